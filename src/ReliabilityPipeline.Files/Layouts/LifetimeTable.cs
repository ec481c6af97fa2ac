using System.Globalization;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files.Layouts;

/// <summary>A table with a life on each row: a time and an event, or a lower and an upper bound.</summary>
internal sealed class LifetimeTable
{
    /// <summary>Enough rows to see which values a column takes, without another pass over a large file.</summary>
    private const int RowsSearchedForEvents = 2000;

    private readonly Table _table;
    private readonly Conventions _conventions;
    private readonly ColumnBinding _binding;
    private readonly Func<Row, double?> _time;
    private readonly Func<Row, double?> _lower;
    private readonly Func<Row, double?> _upper;
    private readonly Func<Row, double?> _entry;
    private readonly Func<Row, double?> _count;
    private readonly Func<Row, bool>? _failedByEvent;
    private readonly Func<Row, bool>? _failedByCensored;
    private readonly int? _modeColumn;
    private readonly int? _groupColumn;
    private readonly int? _componentColumn;
    private readonly HashSet<string> _componentsSeen = [];

    public LifetimeTable(Table table, string? modeHeading, string? groupHeading)
    {
        _table = table;
        _conventions = new Conventions(table);
        _binding = Bind(table);

        _time = NumberReader("time");
        _lower = NumberReader("lower");
        _upper = NumberReader("upper", mayBeInfinite: true);
        _entry = NumberReader("entry");
        _count = NumberReader("count");

        _failedByEvent = FailureReader("event");
        _failedByCensored = FailureReader(Vocabulary.Censored);
        if (_binding.Has("time") && _failedByEvent is null && _failedByCensored is null)
        {
            WarnOfUnnamedEvents();
        }

        _modeColumn = ColumnNamed(modeHeading);
        _groupColumn = ColumnNamed(groupHeading);
        _componentColumn = _binding.ColumnSource("component")?.Column;
    }

    public List<LifetimeRow> Read()
    {
        var rows = ReadWanted();
        if (_componentsSeen.Count > 1 && _groupColumn is null)
        {
            _table.File.Warn(
                $"{_componentsSeen.Count} components are fitted as one; "
                    + "choose one with --component, or compare them with --by component"
            );
        }

        return rows;
    }

    private static ColumnBinding Bind(Table table)
    {
        var mapping = table.File.Options.Records is [var first, ..] ? first : null;
        var binding = new ColumnBinding(table, Vocabulary.Lifetimes, mapping);

        // Beside bounds, a column such as "hours" is not the time.
        var isTimeBySynonym =
            binding.ColumnSource("time") is { } time && Vocabulary.Lifetimes.Find(table.Header[time.Column])?.Rank > 0;
        if (binding.Has("lower") && isTimeBySynonym)
        {
            binding.Sources.Remove("time");
        }

        var hasBounds = binding.Has("lower") && binding.Has("upper");
        if (!binding.Has("time") && !hasBounds)
        {
            throw table.File.Error(
                $"has no 'time' column, nor 'lower' and 'upper'; {ColumnBinding.Listing(table)}. "
                    + "Name it with --map time=COLUMN"
            );
        }

        ColumnBinding.Describe(table, "lifetime", binding.Sources);
        return binding;
    }

    private List<LifetimeRow> ReadWanted()
    {
        var all = _conventions.ReadAll(ReadIfWanted);

        // Growing a list of a million rows would take longer than fitting them.
        var wantsAll = _table.File.Options.Component is null;
        var rows = new List<LifetimeRow>(wantsAll ? int.CreateSaturating(_conventions.RowCount) : 0);
        foreach (var row in all)
        {
            if (row is { } wanted)
            {
                rows.Add(wanted);
            }
        }

        return rows;
    }

    /// <summary>Null for a row of another component than the one asked for.</summary>
    private LifetimeRow? ReadIfWanted(Row row)
    {
        var component = Text(row, _componentColumn);
        var wanted = _table.File.Options.Component;
        if (wanted is not null && _componentColumn is not null && component != wanted)
        {
            return null;
        }

        if (_componentColumn is not null)
        {
            _componentsSeen.Add(component);
        }

        return new LifetimeRow(ReadLife(row), Text(row, _groupColumn));
    }

    private Lifetime ReadLife(Row row)
    {
        var time = _time(row);
        var bounds = time is { } age ? BoundsFromEvent(row, age) : BoundsAsGiven(row);
        var entry = _entry(row) ?? 0;
        var count = Count(row);
        var mode = Text(row, _modeColumn);
        var hasKnownCause = mode != "" && double.IsFinite(bounds.Upper);

        var life = new Lifetime(bounds.Lower, bounds.Upper, entry, count, hasKnownCause ? mode : null);
        if (life.Problem() is (var field, var cause))
        {
            var fieldAsGiven = field == "lower" && time is not null ? "time" : field;
            throw new FormatException($"column {Names.Quote(Heading(fieldAsGiven))} {cause}");
        }

        return life;
    }

    private AgeBounds BoundsFromEvent(Row row, double age) => new(age, HasFailed(row) ? age : double.PositiveInfinity);

    private AgeBounds BoundsAsGiven(Row row)
    {
        var lower = _lower(row);
        var upper = _upper(row);
        if (lower is null && upper is null)
        {
            throw Empty(_binding.Has("time") ? "time" : "lower");
        }

        return new AgeBounds(lower ?? 0, upper ?? double.PositiveInfinity);
    }

    /// <summary>A row without an event column is a failure.</summary>
    private bool HasFailed(Row row)
    {
        var byEvent = _failedByEvent?.Invoke(row);
        var byCensored = _failedByCensored?.Invoke(row);
        if (byEvent is not null && byCensored is not null && byEvent != byCensored)
        {
            var eventHeading = Names.Quote(Heading("event"));
            var censoredHeading = Names.Quote(Heading(Vocabulary.Censored));
            throw new FormatException($"columns {eventHeading} and {censoredHeading} contradict each other");
        }

        return byEvent ?? byCensored ?? true;
    }

    private double Count(Row row)
    {
        var count = _count(row);
        var isRequired = _binding.Has("count") && _table.Delimiter is not null;
        if (count is null && isRequired)
        {
            throw Empty("count");
        }

        return count ?? 1;
    }

    /// <summary>Reads from <c>event</c> or <c>censored</c> whether a unit failed; null without that field.</summary>
    private Func<Row, bool>? FailureReader(string field)
    {
        if (!_binding.Sources.TryGetValue(field, out var source))
        {
            return null;
        }

        var meansCensored = field == Vocabulary.Censored;
        if (source.Constant is { } constant)
        {
            var word = constant.ToString();
            var hasFailed = EventColumn.HasFailed(word, meansCensored)
                ?? throw _table.File.Error($"the constant for '{field}': {EventColumn.NotAnEvent(word)}");
            return _ => hasFailed;
        }

        var column = _conventions.Event(source.Column, meansCensored);

        // A lifetime record may leave its event out; a table's cell may not.
        var holdsRecords = _table.Header.Contains("type");
        if (holdsRecords)
        {
            return row => column.Read(row) ?? true;
        }

        return row => column.Read(row) ?? throw Empty(field);
    }

    private Func<Row, double?> NumberReader(string field, bool mayBeInfinite = false)
    {
        if (!_binding.Sources.TryGetValue(field, out var source))
        {
            return _ => null;
        }

        if (source.Constant is { } constant)
        {
            if (!double.TryParse(constant.ToString(), CultureInfo.InvariantCulture, out var value))
            {
                throw _table.File.Error($"the constant for '{field}' must be a number");
            }

            return _ => value;
        }

        var column = _conventions.Number(source.Column);
        return row => mayBeInfinite && IsInfinity(row[source.Column]) ? null : column.Read(row) * source.Factor;
    }

    /// <summary>
    /// Reading survivors as failures is the worst misreading there is, so a column that looks like events is never
    /// passed over in silence.
    /// </summary>
    private void WarnOfUnnamedEvents()
    {
        var sample = _table.Rows.Take(RowsSearchedForEvents).ToList();
        var usedColumns = _binding.Sources.Values.Select(source => source.Column);
        foreach (var column in Enumerable.Range(0, _table.Header.Count).Except(usedColumns))
        {
            var values = sample.Select(row => row[column].Text?.ToLowerInvariant()).Distinct().Order().ToArray();
            if (values is ["0", "1"] or ["f", "s"] or ["false", "true"] or ["no", "yes"] or ["failed", "suspended"])
            {
                var heading = Names.Quote(_table.Header[column]);
                _table.File.Warn(
                    $"every row is read as a failure, but column {heading} looks like events; "
                        + "if it is, give --map event=COLUMN or --map censored=COLUMN"
                );
            }
        }
    }

    private static bool IsInfinity(Cell cell) => cell.Text?.ToLowerInvariant() is "inf" or "+inf" or "infinity" or "∞";

    private static string Text(Row row, int? column) => column is null ? "" : row[column.Value].Text ?? "";

    private int? ColumnNamed(string? heading) => heading is null ? null : ColumnBinding.ColumnNamed(_table, heading);

    /// <summary>What the file calls a field.</summary>
    private string Heading(string field) =>
        _binding.ColumnSource(field) is { } source ? _table.Header[source.Column] : field;

    private FormatException Empty(string field) => new($"column {Names.Quote(Heading(field))} is empty");

    /// <summary>The ages between which a unit fails. A survivor's upper bound is infinite.</summary>
    private readonly record struct AgeBounds(double Lower, double Upper);
}
