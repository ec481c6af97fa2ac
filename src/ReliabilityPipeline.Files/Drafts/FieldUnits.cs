using System.Text.RegularExpressions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>
/// Brings a number to the unit of its field. Its own unit is that in its cell, or else in a column of units, or else in
/// its heading.
/// </summary>
internal sealed partial class FieldUnits
{
    /// <summary>No vehicle runs this many miles, so an odometer "(m)" that passes it is in metres.</summary>
    private const double MostMiles = 3_000_000;

    /// <summary>A service level above this is a percentage; one from 1 up to it is a mistake.</summary>
    private const double LeastPercentage = 50;

    private static readonly Dictionary<string, Unit?> OwnUnits = Lexicon.ByWord("own units", Unit.Named);

    private readonly TableContext _context;
    private readonly RecordColumns _columns;
    private readonly Dictionary<string, Unit?> _headed;

    /// <summary>The counter that a column of units is about.</summary>
    private readonly string? _openCounter;

    public FieldUnits(TableContext context, RecordColumns columns)
    {
        _context = context;
        _columns = columns;
        var fields = columns
            .Sources.Where(pair => pair.Value is { Column: >= 0, HasGivenFactor: false })
            .Select(pair => pair.Key);
        _headed = fields.ToDictionary(field => field, UnitInHeading);
        _openCounter = _headed.Keys.Where(Fields.IsCounter).MinBy(field => _headed[field] is not null);

        var odometer = _headed.ContainsKey(Fields.Kilometres) ? columns.ColumnOf(Fields.Kilometres) : null;
        HasBareOdometer =
            odometer is { Words.Unit: null }
            && IsBare(Fields.Kilometres)
            && !columns.Has("counterUnit")
            && !odometer.Samples.Exists(value => Measure.Of(value).Unit is not null);
        HasOdometerWithUnit = !HasBareOdometer && (columns.Has(Fields.Kilometres) || columns.Has("counters.miles"));
    }

    public bool HasBareOdometer { get; }

    public bool HasOdometerWithUnit { get; }

    /// <summary>What was converted or assumed in the present pass.</summary>
    public HashSet<string> Remarks { get; } = [];

    /// <returns>The value with its field, as a counter's follows its unit.</returns>
    /// <exception cref="FormatException">The unit does not fit the field.</exception>
    public (string Field, double Value) Convert(RecordDraft draft, string field, double value, Measure measure)
    {
        var column = _columns.ColumnOf(field)!;
        if (Fields.IsCounter(field))
        {
            return Counter(draft, field, value, measure.Unit);
        }

        var isPercentage =
            measure.Unit?.Kind == Dimension.Share
            || (field == "serviceLevel" ? value is >= LeastPercentage and < 100 : value is > 1 and <= 100);
        return (
            field,
            field switch
            {
                _ when Fields.IsIn(field, "shares") => isPercentage && Math.Abs(value) <= 100
                    ? (double)((decimal)value / 100)
                    : value,
                _ when Fields.IsIn(field, "quantities") => value * SizeOfQuantity(draft, column, measure.Unit),
                _ when Fields.IsIn(field, "on the scale") => value * FactorToScale(draft, field, measure.Unit),
                _ when OwnUnits.GetValueOrDefault(field) is { } own => value
                    * Factor(column, TimeUnit(draft, field, measure.Unit) ?? own, own),
                "unitCost" => value / PiecesPriced(draft, column, measure),
                _ => value,
            }
        );
    }

    /// <summary>What turns an age into one on the scale of the row's part.</summary>
    public double FactorToScale(RecordDraft draft, string field, Unit? inCell = null)
    {
        var scale = draft.Text("scale")?.ToLowerInvariant() ?? _context.ScaleOf(draft.Text("component") ?? "");
        var target = scale == ComponentRecord.CalendarScale ? Unit.Days : Unit.Named(scale ?? "");
        if (
            _columns.ColumnOf(field) is not { } column
            || _columns.Sources[field].HasGivenFactor
            || (inCell ?? column.Words.Unit) is not { } unit
            || target is null
        )
        {
            return 1;
        }

        if (unit.FactorTo(target) is null)
        {
            _columns.Table.File.Warn(
                $"column {column.Name} cannot be converted to the scale {scale}, and is taken as it is"
            );
            return 1;
        }

        return Factor(column, unit, target);
    }

    private bool IsBare(string field) =>
        field == Fields.Kilometres
        && !_columns.MappedFields.Contains(field)
        && !_columns.ColumnOf(field)!.Words.Is("kilometres");

    private Unit? UnitInHeading(string field)
    {
        var column = _columns.ColumnOf(field)!;
        if (column.Words.Unit != Unit.MetresOrMiles || field is not (Fields.Kilometres or "counters.miles"))
        {
            return column.Words.Unit;
        }

        return column.Numbers.Any(value => value > MostMiles)
            ? Unit.Named("metres")
            : throw _columns.Table.File.Ask(
                $"column {column.Name} may be in metres or in miles",
                Answer.Map($"counters.km={column.Heading}*0.001", "metres"),
                Answer.Map($"counters.miles={column.Heading}*1", "miles")
            );
    }

    private double Factor(ColumnProfile column, Unit unit, Unit target)
    {
        var factor =
            column.Words.Multiple
            * (
                unit.FactorTo(target)
                ?? throw new FormatException(
                    $"column {column.Name} is in {unit.Name}, which cannot be converted to {target.Name}"
                )
            );
        if (factor != 1)
        {
            Remarks.Add(
                $"{column.Name} is converted from {(column.Words.Multiple == 1 ? "" : "thousands of ")}{unit.Name} to {target.Name}"
            );
        }

        return factor;
    }

    private (string Field, double Value) Counter(RecordDraft draft, string field, double value, Unit? inCell)
    {
        var column = _columns.ColumnOf(field)!;
        var named = field == _openCounter ? draft.Text("counterUnit") : null;
        var written = inCell ?? (named is null ? null : SideColumns.UnitOfMeter(named));
        if (Unit.Named(field.Split('.')[1]) is not { IsOfUsage: true } own)
        {
            return (field, value);
        }

        if (written is null && (named is null || SideColumns.IsOdometer(named)))
        {
            // "Hours per day" is no counter of days.
            var headed =
                _headed[field]?.Kind == own.Kind && Fields.CounterFor(_headed[field]) is not null
                    ? _headed[field]
                    : null;
            if (headed is not null || !IsBare(field))
            {
                return (field, value * Factor(column, headed ?? own, own));
            }

            written = _context.BareUnit(isAnyMeter: column.Words.Is("meter") && !column.Words.Is("odometer"));
            Remarks.Add($"{column.Name} is taken as {written.Name}");
        }

        return written != Unit.MetresOrMiles && Fields.CounterFor(written) is { } counter
            ? (counter, value * Factor(column, written!, Unit.Named(counter.Split('.')[1])!))
            : throw new FormatException(
                $"the unit {Names.Quote(named ?? written!.Name)} must be km, miles, metres, hours or minutes"
            );
    }

    /// <summary>Of a time, "M" is months.</summary>
    private Unit? TimeUnit(RecordDraft draft, string field, Unit? inCell)
    {
        var named = field == "leadTimeDays" ? draft.Text("leadTimeUnit") : null;
        var unit = inCell
            ?? (
                named is null
                    ? _headed[field]
                    : Unit.Named(named) ?? throw new FormatException($"{Names.Quote(named)} is no unit of time")
            );
        return unit == Unit.MetresOrMiles ? Unit.Named("months") : unit;
    }

    /// <summary>In pieces, litres or kilograms. A unit of unknown size is kept, as long as its part has no other.</summary>
    private double SizeOfQuantity(RecordDraft draft, ColumnProfile column, Unit? inCell)
    {
        var named = draft.Text("quantityUnit");
        if (
            (
                inCell
                ?? (
                    named is null
                        ? null
                        : Unit.Named(named) ?? new Unit(named.ToLowerInvariant(), Dimension.Other, double.NaN)
                )
            )
            is not { } unit
        )
        {
            return 1;
        }

        var part = draft.Text("component") ?? "";
        if (_context.PackOf(part, unit) is { } packSize)
        {
            return packSize;
        }

        var isSized = unit.Kind is Dimension.Pieces or Dimension.Volume or Dimension.Mass && !double.IsNaN(unit.Size);
        var first = _context.FirstUnitOf(part, unit);
        if (first.Name != unit.Name && !(isSized && unit.FactorTo(first) is not null))
        {
            throw MixedUnits(draft, first, unit);
        }

        if (isSized && unit.Size != 1)
        {
            Remarks.Add($"{column.Name} is converted from {unit.Name}");
        }

        return isSized ? unit.Size : 1;
    }

    private InvalidInputException MixedUnits(RecordDraft draft, Unit first, Unit second)
    {
        int[] usualSizes = [12, 10, 1, 2, 3, 4, 5, 6, 8, 20, 24, 25, 48, 50, 100, 200, 250, 500, 1000];
        var doubt =
            $"the part {Names.Quote(draft.Text("component") ?? "")} is counted in {first.Name} and in {second.Name}";
        var odd = second.Kind == Dimension.Pieces ? first : second;
        var units = _columns.ColumnOf("quantityUnit");
        return units?.Samples.Find(word => (Unit.Named(word)?.Name ?? word.ToLowerInvariant()) == odd.Name) is { } word
            ? _columns.Table.File.Ask(
                draft.Row.Line,
                $"{doubt}. Say how many pieces a {Names.Quote(word)} in column {units.Name} holds",
                usualSizes.Select(size => units.Reading(word, $"{size}", $"{size}"))
            )
            : _columns.Table.File.Error(
                draft.Row.Line,
                $"{doubt}; give its quantities in one unit, or the size of the pack, as in 'Box of 12'"
            );
    }

    /// <summary>The number of pieces that a price is for. Its currency goes into the record.</summary>
    private double PiecesPriced(RecordDraft draft, ColumnProfile column, Measure measure)
    {
        var words = Regex.Matches(column.Heading, @"\p{Sc}|\p{L}+").Select(word => Unit.Named(word.Value));
        var inCurrencyColumn = draft.Text("currency") is { } code
            ? Unit.Named(code) ?? new Unit(code, Dimension.Money, 1)
            : null;
        var basis = draft.Text("pricePer") ?? PerInHeading().Match(column.Heading).Groups[1].Value;
        var per = Unit.Named(BasisFiller().Replace(basis == "" ? draft.Text("quantityUnit") ?? "" : basis, ""));

        // A bare "$" is the money of many countries, and names none.
        Unit?[] currencies = [measure.Unit, inCurrencyColumn, per, .. words];
        draft.Set(
            "currency",
            currencies.FirstOrDefault(unit => unit is { Kind: Dimension.Money, Name.Length: 3 })?.Name
        );

        var pieces = measure.Per ?? (per?.Kind == Dimension.Pieces ? per.Size : 1);
        var isPerPack =
            basis != ""
            && per?.Kind is null or Dimension.Pack
            && per?.Name != Unit.Named(draft.Text("quantityUnit") ?? "each")?.Name;
        if (isPerPack && basis != "0")
        {
            pieces =
                draft.Number("packSize") is > 0 and var size && per is not null
                    ? size
                    : throw new FormatException(
                        $"column {column.Name} is a price per {Names.Quote(basis)}, whose size is not known"
                    );
        }

        if (pieces != 1)
        {
            Remarks.Add($"{column.Name} is divided by the pieces that it is for");
        }

        return pieces;
    }

    [GeneratedRegex(@"(?:per|/) ?([0-9][0-9,.]*|hundred|thousand|dozen)", RegexOptions.IgnoreCase)]
    private static partial Regex PerInHeading();

    [GeneratedRegex("^per|[.,]00?$|,", RegexOptions.IgnoreCase)]
    private static partial Regex BasisFiller();
}
