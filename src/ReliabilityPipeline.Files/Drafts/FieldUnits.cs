using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>
/// Brings a number to the unit of its field. Its own unit is that in its cell, or else in a column of units, or else in
/// its heading.
/// </summary>
internal sealed class FieldUnits(TableContext context, RecordColumns columns)
{
    /// <summary>No vehicle runs this many miles, so an odometer "(m)" that passes it is in metres.</summary>
    private const double MostMiles = 3_000_000;

    /// <summary>A service level above this is a percentage; one from 1 up to it is a mistake.</summary>
    private const double LeastPercentage = 50;

    private static readonly Dictionary<string, Unit?> OwnUnits = Lexicon.ByWord("own units", Unit.Named);

    /// <summary>The units in the headings of the counters that the user has given no factor.</summary>
    private readonly Dictionary<string, Unit?> _counters = columns
        .Sources.Where(pair => Fields.IsCounter(pair.Key) && pair.Value is { Column: >= 0, HasGivenFactor: false })
        .ToDictionary(pair => pair.Key, pair => UnitInHeading(columns.Table.File, columns.Profiles[pair.Value.Column]));

    private readonly bool _isKmAssumed =
        !columns.IsMapped(Fields.Kilometres) && columns.ColumnOf(Fields.Kilometres)?.Words.Is("kilometres") is false;

    public bool HasBareOdometer =>
        _isKmAssumed
        && _counters.GetValueOrDefault(Fields.Kilometres) is null
        && !columns.Has("counterUnit")
        && columns.ColumnOf(Fields.Kilometres)!.Samples.TrueForAll(value => Measure.Of(value).Unit is null);

    public bool HasOdometerWithUnit =>
        !HasBareOdometer && (columns.Has(Fields.Kilometres) || columns.Has("counters.miles"));

    /// <summary>What was converted or assumed in the present pass.</summary>
    public HashSet<string> Remarks { get; } = [];

    /// <returns>The value with its field, as a counter's follows its unit.</returns>
    /// <exception cref="FormatException">The unit does not fit the field.</exception>
    public (string Field, double Value) Convert(RecordDraft draft, string field, double value, Measure measure)
    {
        var column = columns.ColumnOf(field)!;
        if (Fields.IsCounter(field))
        {
            return Counter(draft, field, value, measure.Unit);
        }

        var packs = new PackUnits(context, columns, Remarks);
        var converted = field switch
        {
            "unitCost" => packs.InWholeMoney(value, column) / packs.PiecesPriced(draft, column, measure),
            _ when Fields.IsIn(field, "prices") => packs.InWholeMoney(value, column),
            _ when Fields.IsIn(field, "shares") => Share(field, value, measure.Unit),
            _ when Fields.IsIn(field, "quantities") => value * packs.SizeOfQuantity(draft, column, measure.Unit),
            _ when Fields.IsIn(field, "on the scale") => value * FactorToScale(draft, field, measure.Unit),
            _ when OwnUnits.ContainsKey(field) => value * FactorOfTime(draft, field, measure.Unit),
            _ => value,
        };
        return (field, converted);
    }

    /// <summary>What turns an age into one on the scale of the row's part.</summary>
    public double FactorToScale(RecordDraft draft, string field, Unit? inCell = null)
    {
        var scale = draft.Text("scale")?.ToLowerInvariant() ?? context.ScaleOf(draft.Text("component") ?? "");
        var target = scale == ComponentRecord.CalendarScale ? Unit.Days : Unit.Named(scale ?? "");
        var column = columns.Sources[field].HasGivenFactor ? null : columns.ColumnOf(field);
        var unit = column is null || target is null ? null : inCell ?? column.Words.Unit;
        if (unit is not null && unit.FactorTo(target!) is null)
        {
            var doubt = $"column {column!.Name} cannot be converted to the scale {scale}";
            columns.Table.File.Warn($"{doubt}, and is taken as it is");
        }

        return unit?.FactorTo(target!) is null ? 1 : Factor(column!, unit, target!);
    }

    private static double Share(string field, double value, Unit? unit)
    {
        var isPercentage = field == "serviceLevel" ? value is >= LeastPercentage and < 100 : value > 1;
        var isConverted = (isPercentage || unit?.Kind == Dimension.Share) && Math.Abs(value) <= 100;
        return isConverted ? (double)((decimal)value / 100) : value;
    }

    private static Unit? UnitInHeading(InputFile file, ColumnProfile column)
    {
        if (column.Words.Unit == Unit.MetresOrMiles && !column.Numbers.Any(value => value > MostMiles))
        {
            var metres = Answer.Map($"counters.km={column.Heading}*0.001", "metres");
            var miles = Answer.Map($"counters.miles={column.Heading}*1", "miles");
            throw file.Ask($"column {column.Name} may be in metres or in miles", metres, miles);
        }

        return column.Words.Unit == Unit.MetresOrMiles ? Unit.Named("metres") : column.Words.Unit;
    }

    private double Factor(ColumnProfile column, Unit unit, Unit target)
    {
        var size = unit.FactorTo(target)
            ?? throw new FormatException($"column {column.Name}: {unit.Name} are no {target.Name}");
        if (size * column.Words.Multiple != 1)
        {
            var multiple = column.Words.Multiple == 1 ? "" : "thousands of ";
            Remarks.Add($"{column.Name} is converted from {multiple}{unit.Name} to {target.Name}");
        }

        return size * column.Words.Multiple;
    }

    private (string Field, double Value) Counter(RecordDraft draft, string field, double value, Unit? inCell)
    {
        if (Unit.Named(field.Split('.')[1]) is not { IsOfUsage: true } own)
        {
            return (field, value);
        }

        // A column of units is about the first counter whose heading has none.
        var column = columns.ColumnOf(field)!;
        var named = field == _counters.MinBy(one => one.Value is not null).Key ? draft.Text("counterUnit") : null;
        var unit = inCell ?? (named is null ? null : SideColumns.UnitOfMeter(named));
        if (unit is null && (named is null || SideColumns.IsOdometer(named)))
        {
            // "Hours per day" is no counter of days.
            var headed = _counters[field]?.Kind == own.Kind && Fields.CounterFor(_counters[field]) is not null;
            if (headed || field != Fields.Kilometres || !_isKmAssumed)
            {
                return (field, value * Factor(column, headed ? _counters[field]! : own, own));
            }

            unit = context.BareUnit(column.Words);
            Remarks.Add($"{column.Name} is taken as {unit.Name}");
        }

        if (unit == Unit.MetresOrMiles || Fields.CounterFor(unit) is not { } counter)
        {
            var name = Names.Quote(named ?? unit!.Name);
            throw new FormatException($"the unit {name} must be km, miles, metres, hours or minutes");
        }

        return (counter, value * Factor(column, unit!, Unit.Named(counter.Split('.')[1])!));
    }

    /// <summary>Of a time, "M" is months.</summary>
    private double FactorOfTime(RecordDraft draft, string field, Unit? inCell)
    {
        var column = columns.ColumnOf(field)!;
        var inColumn = field == "leadTimeDays" ? Unit.Of(draft.Text("leadTimeUnit")) : null;
        var unit = inCell ?? inColumn ?? column.Words.Unit ?? OwnUnits[field]!;
        return Factor(column, unit == Unit.MetresOrMiles ? Unit.Named("months")! : unit, OwnUnits[field]!);
    }
}
