using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Brings a table's numbers from the units that its headings or cells give to those of their fields.</summary>
internal sealed class ColumnUnits
{
    /// <summary>No vehicle runs this many miles, so an odometer "(m)" that passes it is in metres.</summary>
    private const double MostMiles = 3_000_000;

    /// <summary>A service level above this is a percentage; one from 1 up to it is a mistake.</summary>
    private const double LeastPercentage = 50;

    private static readonly Dictionary<string, UsageUnit?> OwnUnits = new()
    {
        ["leadTimeDays"] = HeadingWords.Day,
        ["reviewDays"] = HeadingWords.Day,
        ["missionDays"] = HeadingWords.Day,
        ["repairable.turnaroundDays"] = HeadingWords.Day,
        ["coverage.months"] = HeadingWords.UnitNamed("months"),
        ["contract.years"] = HeadingWords.UnitNamed("years"),
    };

    private static readonly string[] OnScale =
        "time lower upper entry replaceAtAge maxLife coverage.usage prior.meanLife contract.usageCap".Split(' ');

    private readonly Table _table;
    private readonly TableContext _context;
    private readonly RecordColumns _columns;
    private readonly Dictionary<string, ColumnProfile> _onScale = [];
    private readonly List<string> _conversions = [];

    /// <summary>The counter whose unit is left to each row, or to the scale in use.</summary>
    private readonly string? _openCounter;
    private readonly bool _isAnyMeter;

    /// <summary>Sets the factors of the columns' sources. One that the user gave stands.</summary>
    public ColumnUnits(Table table, TableContext context, RecordColumns columns)
    {
        _table = table;
        _context = context;
        _columns = columns;

        var fields = columns
            .Sources.Where(pair => pair.Value is { Column: >= 0, HasGivenFactor: false })
            .Select(pair => pair.Key)
            .ToList();
        var counters = fields
            .Where(RecordHeadings.IsCounter)
            .OrderBy(field => columns.ColumnOf(field)!.Words.Unit is not null)
            .ToList();
        if (counters.Count > 0)
        {
            columns.Bind(Vocabulary.CounterUnit, columns.Free.FirstOrDefault(IsOfUnits));
        }

        var isBare =
            counters.Contains(RecordHeadings.Kilometres)
            && !columns.MappedFields.Contains(RecordHeadings.Kilometres)
            && columns.ColumnOf(RecordHeadings.Kilometres)!.Words is { Unit: null } words
            && !words.HasStem("km kilom");
        _openCounter =
            isBare ? RecordHeadings.Kilometres
            : columns.Has(Vocabulary.CounterUnit) ? counters.FirstOrDefault()
            : null;
        _isAnyMeter = isBare && !RecordHeadings.IsOdometer(columns.ColumnOf(RecordHeadings.Kilometres)!.Words);

        HasBareOdometer = isBare && !columns.Has(Vocabulary.CounterUnit);
        HasOdometerWithUnit =
            !HasBareOdometer && (columns.Has(RecordHeadings.Kilometres) || columns.Has("counters.miles"));
        fields.ForEach(SetFactor);
    }

    public bool HasBareOdometer { get; }

    public bool HasOdometerWithUnit { get; }

    /// <summary>What was converted or assumed.</summary>
    public IEnumerable<string> Remarks =>
        HasBareOdometer
            ? _conversions.Append($"{_columns.ColumnOf(_openCounter!)!.Name} is taken as {BareUnit.Name}")
            : _conversions;

    /// <summary>A meter of no stated kind counts hours where every scale is a time.</summary>
    private UsageUnit BareUnit
    {
        get
        {
            var units = _context.Scales.Select(UsageUnit.Named).OfType<UsageUnit>().ToList();
            var countsTime = _isAnyMeter && units.Count > 0 && units.TrueForAll(unit => !unit.IsDistance);
            return countsTime ? UsageUnit.Hours : _context.BareDistance;
        }
    }

    /// <summary>Converts what hangs on the record: on its own unit, or on its part's scale.</summary>
    /// <exception cref="FormatException">The row's unit is not known.</exception>
    public void Convert(JsonObject record)
    {
        MoveOpenCounter(record);
        foreach (var (field, column) in _onScale)
        {
            ConvertToScale(record, field, column);
        }

        if (
            _columns.ColumnOf("serviceLevel") is not null
            && NumberOf(record["serviceLevel"]) is >= LeastPercentage and < 100 and var percent
        )
        {
            record["serviceLevel"] = (double)((decimal)percent / 100);
        }
    }

    private static double? NumberOf(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out double number) ? number : null;

    private static bool IsOfUnits(ColumnProfile column) =>
        column.Words.HasStem("unit uom einheit meter counter")
        && column.FewValues.Any(value => UnitInCell(value) is not null || IsOdometerName(value));

    private static bool IsOdometerName(string text) => RecordHeadings.Find(text)?.Field == RecordHeadings.Kilometres;

    /// <summary>From a unit, or from the name of a meter.</summary>
    private static UsageUnit? UnitInCell(string text) =>
        HeadingWords.UnitNamed(text)
        ?? new HeadingWords(text).Unit
        ?? (RecordHeadings.Find(text)?.Field == "counters.hours" ? UsageUnit.Hours : null);

    private static string CounterName(string field) => field.Split('.', 2)[1];

    private void SetFactor(string field)
    {
        var column = _columns.ColumnOf(field)!;
        var isCounter = RecordHeadings.IsCounter(field);
        if (OnScale.Contains(field) && column.Words.Unit is not null)
        {
            _onScale[field] = column;
        }

        var own = isCounter ? UsageUnit.Named(CounterName(field)) : OwnUnits.GetValueOrDefault(field);
        if (own is null)
        {
            return;
        }

        var unit = own.IsDistance ? DistanceOrOther(column) : column.Words.Unit;
        var isLeftToRow = field == _openCounter && _columns.Has(Vocabulary.CounterUnit) && unit is null;
        var isTimeOfCounter = isCounter && unit?.Size > 1 && !unit.IsDistance;
        var factor = (isLeftToRow || isTimeOfCounter ? 1 : unit?.FactorTo(own) ?? 1) * column.Words.Multiple;
        _columns.Sources[field] = _columns.Sources[field] with { Factor = factor };
        if (factor != 1)
        {
            var multiple = column.Words.Multiple == 1 ? "" : "thousands of ";
            _conversions.Add($"{column.Name} is converted from {multiple}{(unit ?? own).Name} to {own.Name}");
        }
    }

    private UsageUnit? DistanceOrOther(ColumnProfile column)
    {
        if (column.Words.Unit != HeadingWords.MetresOrMiles)
        {
            return column.Words.Unit;
        }

        return column.Magnitudes.Any(value => value > MostMiles)
            ? UsageUnit.Metres
            : throw _table.File.Error(
                $"column {column.Name} may be in metres or in miles; give "
                    + $"--map \"counters.km={column.Heading}*0.001\" or --map \"counters.miles={column.Heading}*1\""
            );
    }

    private void MoveOpenCounter(JsonObject record)
    {
        var named = record[Vocabulary.CounterUnit]?.ToString();
        record.Remove(Vocabulary.CounterUnit);
        if (
            _openCounter is null
            || record["counters"] is not JsonObject counters
            || NumberOf(counters[CounterName(_openCounter)]) is not { } value
        )
        {
            return;
        }

        var byHeading = _columns.ColumnOf(_openCounter)!.Words.Unit;
        if (named is null && (byHeading is not null || _openCounter != RecordHeadings.Kilometres))
        {
            return;
        }

        var unit = named is null || (UnitInCell(named) is null && IsOdometerName(named)) ? BareUnit : UnitInCell(named);
        if (unit == HeadingWords.MetresOrMiles || RecordHeadings.CounterFor(unit) is not { } field)
        {
            throw new FormatException($"the unit {Names.Quote(named!)} must be km, miles, metres, hours or minutes");
        }

        counters.Remove(CounterName(_openCounter));
        counters.TryAdd(CounterName(field), value * unit!.FactorTo(UsageUnit.Named(CounterName(field))));
    }

    private void ConvertToScale(JsonObject record, string field, ColumnProfile column)
    {
        var path = field.Split('.');
        var parent = path.Length == 1 ? record : record[path[0]];
        var scale = record["scale"]?.ToString().ToLowerInvariant()
            ?? _context.ScaleOf(record["component"]?.ToString() ?? "");
        var target = scale == ComponentRecord.CalendarScale ? HeadingWords.Day : HeadingWords.UnitNamed(scale ?? "");
        if (NumberOf(parent?[path[^1]]) is not { } value || target is null)
        {
            return;
        }

        if (column.Words.Unit!.FactorTo(target) is not { } factor || double.IsNaN(factor))
        {
            _table.File.Warn($"column {column.Name} cannot be converted to the scale {scale}, and is taken as it is");
            return;
        }

        parent![path[^1]] = value * factor * column.Words.Multiple;
        var conversion = $"{column.Name} is converted to {target.Name}";
        if (factor != 1 && !_conversions.Contains(conversion))
        {
            _conversions.Add(conversion);
        }
    }
}
