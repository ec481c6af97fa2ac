using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.Files;

/// <summary>A table of lives: <c>time[,event][,entry][,count]</c>, <c>lower,upper[,entry][,count]</c>, or a warranty summary.</summary>
public sealed class LifetimeFile
{
    private readonly Table _table;
    private readonly ColumnBinding _binding;
    private readonly Conventions _conventions;

    private LifetimeFile(Table table) =>
        (_table, _conventions, _binding) = (
            table,
            new Conventions(table),
            new ColumnBinding(
                table,
                Vocabulary.Lifetimes,
                table.File.Options.Records is [var mapping, ..] ? mapping : null
            )
        );

    public static LifeData Read(InputFile file, string? modeColumn = null) =>
        new(ReadRows(file, modeColumn, null).Select(row => row.Life));

    /// <summary>The rows with their values in <paramref name="groupColumn"/>.</summary>
    public static List<(Lifetime Life, string Group)> ReadRows(InputFile file, string? modeColumn, string? groupColumn)
    {
        var isField = ColumnBinding.Recogniser(file.Options, Vocabulary.Lifetimes);
        var table = Table.Open(file, heading => isField(heading) || WarrantyLayouts.Knows(heading));
        var rows = WarrantyLayouts.Read(table) is { } summary
            ? [.. summary.Lives.Select(cell => (cell.Life, ""))]
            : new LifetimeFile(table).Rows(modeColumn, groupColumn);
        return rows.Count > 0 ? rows : throw file.Error("has no lifetimes below its header");
    }

    private List<(Lifetime Life, string Group)> Rows(string? modeColumn, string? groupColumn)
    {
        if (_binding.Has("lower") && _binding.Has("time") && Vocabulary.Lifetimes.Find(Heading("time"))?.Rank > 0)
        {
            _binding.Sources.Remove("time");
        }

        if (!_binding.Has("time") && !(_binding.Has("lower") && _binding.Has("upper")))
        {
            throw _table.File.Error(
                $"has no 'time' column, nor 'lower' and 'upper'; {ColumnBinding.Listing(_table)}. Name it with --map time=COLUMN"
            );
        }

        ColumnBinding.Describe(_table, "lifetime", _binding.Sources);
        Func<Row, double?> time = Number("time"),
            lower = Number("lower"),
            upper = Number("upper", mayBeInfinite: true),
            entry = Number("entry"),
            count = Number("count");
        var hasFailed = Event();
        Func<Row, string> mode = Text(modeColumn),
            group = Text(groupColumn);
        var component = Text(_binding.Has("component") ? Heading("component") : null);
        var components = new HashSet<string>();
        var rows = _conventions
            .ReadAll(row =>
            {
                if (
                    _table.File.Options.Component is { } wanted
                    && _binding.Has("component")
                    && component(row) != wanted
                )
                {
                    return default((Lifetime Life, string Group)?);
                }

                components.Add(component(row));
                var (from, to) =
                    time(row) is { } age ? (age, hasFailed(row) ? age : double.PositiveInfinity)
                    : (lower(row) ?? upper(row)) is not null ? (lower(row) ?? 0, upper(row) ?? double.PositiveInfinity)
                    : throw Empty(_binding.Has("time") ? "time" : "lower");
                var life = new Lifetime(
                    from,
                    to,
                    entry(row) ?? 0,
                    count(row) ?? (_binding.Has("count") && _table.Delimiter is not null ? throw Empty("count") : 1),
                    mode(row) is not "" and var cause && double.IsFinite(to) ? cause : null
                );
                return life.Problem() is var (field, why)
                    ? throw new FormatException(
                        $"column {Names.Quote(Heading(field == "lower" && time(row) is not null ? "time" : field))} {why}"
                    )
                    : (life, group(row));
            })
            .OfType<(Lifetime Life, string Group)>()
            .ToList();
        if (components.Count > 1 && groupColumn is null)
        {
            _table.File.Warn(
                $"{components.Count} components are fitted as one; choose one with --component, or compare them with --by component"
            );
        }

        return rows;
    }

    private Func<Row, bool> Event()
    {
        var fields = new[] { "event", Vocabulary.Censored }.Where(_binding.Has).ToList();
        if (fields.Count == 0)
        {
            if (_binding.Has("time"))
            {
                WarnOfUnnamedEvents();
            }

            return _ => true;
        }

        var readers = fields
            .Select(
                Func<Row, bool> (field) =>
                {
                    if (_binding.Sources[field].Constant is { } constant)
                    {
                        return _ => constant.ToString() is "1" or "true" == (field == "event");
                    }

                    var column = _conventions.Event(_binding.Sources[field].Column, field == Vocabulary.Censored);

                    // A lifetime record may leave its event out; a table's cell may not.
                    return row => column.Read(row) ?? (_table.Header.Contains("type") ? true : throw Empty(field));
                }
            )
            .ToList();
        return row =>
            readers.Count == 1 || readers[0](row) == readers[1](row)
                ? readers[0](row)
                : throw new FormatException(
                    $"columns {Names.Quote(Heading(fields[0]))} and {Names.Quote(Heading(fields[1]))} contradict each other"
                );
    }

    /// <summary>Reading survivors as failures is the worst misreading there is, so a column that looks like events is never passed over in silence.</summary>
    private void WarnOfUnnamedEvents()
    {
        var sample = _table.Rows.Take(2000).ToList();
        foreach (
            var column in Enumerable
                .Range(0, _table.Header.Count)
                .Except(_binding.Sources.Values.Select(source => source.Column))
        )
        {
            var values = sample.Select(row => row[column].Text?.ToLowerInvariant()).Distinct().Order().ToArray();
            if (values is ["0", "1"] or ["f", "s"] or ["false", "true"] or ["no", "yes"] or ["failed", "suspended"])
            {
                _table.File.Warn(
                    $"every row is read as a failure, but column {Names.Quote(_table.Header[column])} looks like events; if it is, give --map event=COLUMN or --map censored=COLUMN"
                );
            }
        }
    }

    private Func<Row, double?> Number(string field, bool mayBeInfinite = false)
    {
        if (!_binding.Sources.TryGetValue(field, out var source))
        {
            return _ => null;
        }

        if (source.Constant is { } constant)
        {
            return double.TryParse(
                constant.ToString(),
                System.Globalization.CultureInfo.InvariantCulture,
                out var value
            )
                ? _ => value
                : throw _table.File.Error($"the constant for '{field}' must be a number");
        }

        var column = _conventions.Number(source.Column);
        return row =>
            mayBeInfinite && row[source.Column].Text?.ToLowerInvariant() is "inf" or "+inf" or "infinity" or "∞"
                ? null
                : column.Read(row) * source.Factor;
    }

    private Func<Row, string> Text(string? heading) =>
        heading is not null && ColumnBinding.ColumnNamed(_table, heading) is var column
            ? row => row[column].Text ?? ""
            : _ => "";

    private string Heading(string field) =>
        _binding.Sources.GetValueOrDefault(field) is { Column: >= 0 } source ? _table.Header[source.Column] : field;

    private FormatException Empty(string field) => new($"column {Names.Quote(Heading(field))} is empty");
}
