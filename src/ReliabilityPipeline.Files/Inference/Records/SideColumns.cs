using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Judges the columns that are left and hold units or quantities, as either may change what a row's numbers mean.</summary>
internal static class SideColumns
{
    public static void Bind(RecordColumns columns, string type)
    {
        foreach (
            var column in columns.Free.Where(column => column.Words.Is("unit") || !column.Words.Is("aside")).ToList()
        )
        {
            if (FieldOfUnits(columns, column) is { } field && Fields.IsOfType(field, type))
            {
                columns.Bind(field, column);
            }
        }

        if (type == StockRecord.TypeName || Fields.IsOfStores(type))
        {
            columns
                .Free.Where(column => column.HoldsNumbers && column.Numbers.Any(number => Math.Abs(number) > 0))
                .ToList()
                .ForEach(column => AskOfQuantity(columns, column, type));
        }

        if (
            columns.ColumnOf("purchaseUnit") is { } unit
            && columns.ColumnOf("packSize") is { } size
            && columns.ColumnOf("unitCost") is { } price
            && columns.MayBind("pricePer")
            && size.Numbers.Any(number => number > 1)
        )
        {
            throw columns.Table.File.Ask(
                $"column {price.Name} may be the price of a whole {unit.Name}, or of one unit of issue",
                size.As("pricePer", "of the whole pack"),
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
        var isHeadedSo = column.Words.Is("unit");
        if (
            columns.HasAnyUnder("counters.")
            && (isHeadedSo || ColumnChoice.HoldsUnits(column))
            && column.FewValues.Exists(value => UnitOfMeter(value) is { IsOfUsage: true } || IsOdometer(value))
        )
        {
            return "counterUnit";
        }

        var isOfTimes =
            column.AllAre(value => Unit.Named(value) is { Kind: Dimension.Time } or { Name: "m" })
            && !column.AllAre(value => value == "m");
        if (isOfTimes && columns.Has("leadTimeDays") && (isHeadedSo || ColumnChoice.HoldsUnits(column)))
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
