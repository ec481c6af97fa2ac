using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Inference.Lifetimes;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts.Lifetimes;

/// <summary>Makes a life of a row, once it is known which column is which.</summary>
internal sealed class LifeReader
{
    private readonly LifeColumns _columns;
    private readonly IReadOnlyDictionary<string, FieldSource> _sources;
    private readonly Conventions _conventions;
    private readonly Func<Row, double?> _time;
    private readonly Func<Row, double?> _lower;
    private readonly Func<Row, double?> _upper;
    private readonly Func<Row, double?> _entry;
    private readonly Func<Row, double?> _count;
    private readonly Func<Row, LifeState?>? _stateByEvent;
    private readonly Func<Row, LifeState?>? _stateByCensored;
    private readonly bool _needsCount;
    private readonly bool _boundsShowSurvivors;

    /// <summary>A lifetime record may leave its event out; a table's cell may not.</summary>
    private readonly bool _holdsRecords;

    /// <summary>Where a row may give two lives: the column that is empty if it has none of this kind.</summary>
    private int? _optionalColumn;

    private LifeReader(LifeColumns columns, IReadOnlyDictionary<string, FieldSource> sources, Conventions conventions)
    {
        _columns = columns;
        _sources = sources;
        _conventions = conventions;
        _holdsRecords = _columns.Table.Header.Contains("type");
        _needsCount = sources.ContainsKey("count") && !_columns.Table.IsJson && !_holdsRecords;
        _boundsShowSurvivors = columns["upper"] is { HasGaps: true };

        _time = NumberReader("time");
        _lower = NumberReader("lower", mayBeOpen: true);
        _upper = NumberReader("upper", mayBeOpen: true);
        _entry = NumberReader("entry");
        _count = NumberReader("count");
        _stateByEvent = StateReader("event");
        _stateByCensored = StateReader("censored");
    }

    /// <summary>One reader, or two where each row gives both failures and survivors.</summary>
    public static LifeReader[] AllOf(LifeColumns columns, Conventions conventions)
    {
        var first = new LifeReader(columns, columns.Sources, conventions);
        if (columns.Survivors is not var (field, source))
        {
            return [first];
        }

        // Those taken off test during an interval are counted at its end.
        var ofSurvivors = new Dictionary<string, FieldSource>(columns.Sources)
        {
            [field] = source,
            ["event"] = FieldSource.Of("0"),
        };
        if (ofSurvivors.Remove("upper", out var end))
        {
            ofSurvivors["time"] = end;
        }

        first._optionalColumn = columns.Sources[field].Column;
        return [first, new LifeReader(columns, ofSurvivors, conventions) { _optionalColumn = source.Column }];
    }

    public bool IsIn(Row row) => _optionalColumn is not { } column || !_columns.Table.Checked(row, column).IsMissing;

    /// <summary>A failure at age 0 is returned too, though no model can be fitted to it.</summary>
    /// <exception cref="FormatException">The row is no life.</exception>
    public Lifetime Read(Row row)
    {
        var time = _time(row);
        var bounds = time is { } age ? BoundsFromTime(row, age) : BoundsAsGiven(row);
        var count = _count(row) ?? (_needsCount ? throw Empty("count") : 1);
        var life = bounds with { Entry = _entry(row) ?? 0, Count = count };

        var toCheck = life is { Lower: 0, Upper: 0 } ? life with { Upper = double.PositiveInfinity } : life;
        if (toCheck.Problem() is (var field, var cause))
        {
            var isOfTime = field is "lower" or "upper" && time is not null;
            throw new FormatException($"column {Heading(isOfTime ? "time" : field)} {cause}");
        }

        return life;
    }

    /// <summary>A row that says nothing of its state is a failure.</summary>
    private Lifetime BoundsFromTime(Row row, double age) =>
        State(row, isRequired: !_holdsRecords) switch
        {
            LifeState.Survived => Lifetime.Survivor(age),
            LifeState.FailedEarlier => new Lifetime(0, age),
            LifeState.FailedBetween => new Lifetime(_lower(row) ?? throw NoInterval(), age),
            _ => new Lifetime(_lower(row) ?? age, age),
        };

    private Lifetime BoundsAsGiven(Row row)
    {
        var lower = _lower(row);
        var upper = _upper(row);
        var age = upper ?? lower ?? throw Empty(_sources.ContainsKey("time") ? "time" : "lower");
        var given = new Lifetime(lower ?? 0, upper ?? double.PositiveInfinity);
        var isOneAge = (lower ?? age) == age;
        return (_holdsRecords ? null : State(row, isRequired: false)) switch
        {
            LifeState.Survived when isOneAge && !(lower is null && _boundsShowSurvivors) => Lifetime.Survivor(age),

            // Where empty upper bounds mark the survivors, "censored" may mean no more than "not exact".
            LifeState.Survived when !_boundsShowSurvivors => throw new FormatException(
                $"the event says that the unit survived, but the bounds that it failed between {lower} and {upper}; "
                    + "give --map event= to go by the bounds, or map them to 'entry' and 'time'"
            ),
            LifeState.Failed when upper is null => new Lifetime(age, age),
            LifeState.FailedEarlier => new Lifetime(0, age),
            _ => given,
        };
    }

    private LifeState? State(Row row, bool isRequired)
    {
        var byEvent = _stateByEvent?.Invoke(row);
        var byCensored = _stateByCensored?.Invoke(row);
        if (byEvent is not null && byCensored is not null && byEvent != byCensored)
        {
            throw new FormatException($"columns {Heading("event")} and {Heading("censored")} contradict each other");
        }

        var state = byEvent ?? byCensored;
        if (state is null && isRequired && (_stateByEvent ?? _stateByCensored) is not null)
        {
            throw Empty(_stateByEvent is null ? "censored" : "event");
        }

        return state;
    }

    /// <summary>From <c>event</c> or <c>censored</c>; null without that field.</summary>
    private Func<Row, LifeState?>? StateReader(string field)
    {
        if (!_sources.TryGetValue(field, out var source))
        {
            return null;
        }

        var meansCensored = field == "censored";
        if (source.Constant is { } constant)
        {
            var word = constant.ToString();
            var state = LifeStates.From(EventColumn.HasFailed(word, meansCensored))
                ?? throw _columns.Table.File.Error($"the constant for '{field}': {EventColumn.NotAnEvent(word)}");
            return _ => state;
        }

        var column = _conventions.Event(source.Column, meansCensored);
        return row =>
            row[source.Column] is { StartsWithDigit: false, Text.Length: > 1 } cell
            && LifeStates.OfCensoring(cell.Text) is { } state
                ? state
                : LifeStates.From(column.Read(row));
    }

    private Func<Row, double?> NumberReader(string field, bool mayBeOpen = false)
    {
        if (!_sources.TryGetValue(field, out var source))
        {
            return _ => null;
        }

        if (source.Constant is { } constant)
        {
            var isNumber = double.TryParse(constant.ToString(), CultureInfo.InvariantCulture, out var value);
            _columns.Table.File.RefuseIf(!isNumber, $"the constant for '{field}' must be a number");

            return _ => value;
        }

        var column = _conventions.Number(source.Column);
        return row => mayBeOpen && IsOpenBound(row[source.Column], field) ? null : column.Read(row) * source.Factor;
    }

    /// <summary>A failed look-up leaves a bound unknown, which is not the same as there being none.</summary>
    private bool IsOpenBound(Cell cell, string field) =>
        cell.Fault == CellFault.None
            ? ColumnProfile.IsOpen(cell)
            : throw new FormatException($"column {Heading(field)} holds {cell.Fault.Describe()}");

    /// <summary>What the file calls a field, in quotes.</summary>
    private string Heading(string field) =>
        _sources.GetValueOrDefault(field) is { Column: >= 0 } source ? _columns.All[source.Column].Name : $"'{field}'";

    private FormatException Empty(string field) => new($"column {Heading(field)} is empty");

    private static FormatException NoInterval() =>
        new("the unit failed within an interval that has no start; name its column with --map lower=COLUMN");
}
