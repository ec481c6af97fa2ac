using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Judges the leftover columns of units or quantities, which may change what a row's numbers mean.</summary>
internal static class SideColumns
{
    public static void Bind(RecordColumns columns, string type)
    {
        var candidates = columns.Free.Where(column => column.Words.Is("unit") || !column.Words.Is("aside"));
        foreach (var column in candidates.ToList())
        {
            if (FieldOfUnits(columns, column) is { } field && Fields.IsOfType(field, type))
            {
                columns.Bind(field, column);
            }
        }

        if (type == StockRecord.TypeName || Fields.IsOfStores(type))
        {
            var quantities = columns.Free.Where(one =>
                one.HoldsNumbers && one.Numbers.Any(number => Math.Abs(number) > 0)
            );
            quantities.ToList().ForEach(column => AskOfQuantity(columns, column, type));
        }

        var mayAdd =
            type == ComponentRecord.TypeName && columns.Has("leadTimeDays") && columns.MayBind("extraLeadDays");
        if (mayAdd && columns.Free.FirstOrDefault(one => one.Words.Is("transit") && one.HoldsNumbers) is { } transit)
        {
            throw columns.Table.File.Ask(
                $"column {transit.Name} may be a part of the lead time, or come on top of it",
                transit.As("extraLeadDays", "add it"),
                Answer.Ignore(transit.Heading, "the lead time includes it")
            );
        }

        var (unit, size) = (columns.ColumnOf("purchaseUnit"), columns.ColumnOf("packSize"));
        var hasPacks = unit is not null && size is not null && size.Numbers.Any(number => number > 1);
        if (hasPacks && columns.ColumnOf("unitCost") is { } price && columns.MayBind("pricePer"))
        {
            throw columns.Table.File.Ask(
                $"column {price.Name} may be the price of a whole {unit!.Name}, or of one unit of issue",
                size!.As("pricePer", "of the whole pack"),
                Answer.Map("pricePer:=1", "of one unit of issue")
            );
        }
    }

    /// <summary>From a unit, or from the name of a meter.</summary>
    public static Unit? UnitOfMeter(string text) =>
        Unit.Named(text)
        ?? new HeadingWords(text).Unit
        ?? (Vocabulary.Records.Find(text)?.Field == "counters.hours" ? Unit.Hours : null);

    public static bool IsOdometer(string text) => Vocabulary.Records.Find(text)?.Field == Fields.Kilometres;

    private static string? FieldOfUnits(RecordColumns columns, ColumnProfile column)
    {
        var mayBeUnits = column.Words.Is("unit") || ColumnChoice.HoldsUnits(column);
        if (column.HoldsNumbers)
        {
            var unit = column.Words.Unit ?? Measure.Of(column.Samples[0]).Unit;
            return column.Words.Is("lead time") && unit?.Kind == Dimension.Time ? "leadTimeDays" : null;
        }

        var namesMeter = (string value) => UnitOfMeter(value) is { IsOfUsage: true } || IsOdometer(value);
        if (mayBeUnits && columns.HasAnyUnder("counters.") && column.FewValues.Any(namesMeter))
        {
            return "counterUnit";
        }

        var isOfTimes =
            column.AllAre(value => Unit.Named(value) is { Kind: Dimension.Time } or { Name: "m" })
            && !column.AllAre(value => value == "m");
        if (isOfTimes && columns.Has("leadTimeDays") && mayBeUnits)
        {
            return "leadTimeUnit";
        }

        var isOfMoney = column.AllAre(value => Unit.Named(value)?.Kind == Dimension.Money);
        return isOfMoney ? "currency"
            : ColumnChoice.HoldsUnits(column) ? "quantityUnit"
            : null;
    }

    private static void AskOfQuantity(RecordColumns columns, ColumnProfile column, string type)
    {
        var field = columns.FieldByHeading(column);
        var isStock = type == StockRecord.TypeName;
        if (field == "unusable" && isStock && columns.ColumnOf("onHand") is { } onHand)
        {
            // More than is on hand cannot be a part of it.
            var isApart =
                onHand.Words.Is("usable") || column.Numbers.Zip(onHand.Numbers).Any(row => row.First > row.Second);
            if (!isApart && columns.MayBind("unusable"))
            {
                throw columns.Table.File.Ask(
                    $"column {column.Name} may count spares in {onHand.Name} that cannot be used",
                    column.As("unusable", "take them off"),
                    Answer.Ignore(column.Heading, "they are not among those")
                );
            }

            // One answer holds for the damaged, the blocked and the rest alike.
            if (!isApart && columns.Has("unusable"))
            {
                columns.Bind($"alsoUnusable.{column.Column}", column);
            }
        }
        else if (field is null && column.Words.Is("any quantity") && !column.Words.Is("harmless quantity"))
        {
            throw columns.Table.File.Ask(
                $"column {column.Name} is a second quantity, which may change what the rows mean",
                column.As(isStock ? "onHand" : "count", "it is the one to read"),
                isStock
                    ? column.As("unusable", "spares that cannot be used")
                    : column.As("returned", "spares that came back unused"),
                Answer.Ignore(column.Heading)
            );
        }
    }
}
