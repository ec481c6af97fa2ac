using System.Globalization;
using System.Text.Json;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Where a field comes from: a column times a factor, or a constant.</summary>
internal sealed record Source(int Column, double Factor = 1, JsonElement? Constant = null);

/// <summary>Decides which column feeds which field: the user's mapping first, then the fields' own names, then synonyms.</summary>
internal sealed class ColumnBinding
{
    private const double KilometresPerMile = 1.609344;
    private readonly Table _table;

    /// <param name="isWanted">Two columns for one field are refused only if the field is wanted.</param>
    public ColumnBinding(
        Table table,
        Vocabulary vocabulary,
        RecordMapping? mapping,
        Func<string, bool>? isWanted = null
    )
    {
        _table = table;
        var leftOut = new HashSet<string>();
        foreach (var (name, constant) in mapping?.Set ?? new Dictionary<string, JsonElement>())
        {
            Sources[Field(name)] = new Source(-1, Constant: constant);
        }

        foreach (var (name, heading) in mapping?.Columns ?? new Dictionary<string, string>())
        {
            if (string.IsNullOrEmpty(heading))
            {
                leftOut.Add(Field(name));
            }
            else
            {
                Sources[Field(name)] = Mapped(heading);
            }
        }

        if (Sources.ContainsKey("event") || Sources.ContainsKey(Vocabulary.Censored))
        {
            leftOut.UnionWith(["event", Vocabulary.Censored]);
        }

        var taken = Sources.Values.Select(source => source.Column).ToHashSet();
        var named = table
            .Header.Select((heading, column) => (Column: column, Match: vocabulary.Find(heading)))
            .Where(item => item.Match is not null && !taken.Contains(item.Column));
        foreach (
            var group in named
                .GroupBy(item => item.Match!.Value.Field)
                .Where(group =>
                    !Sources.ContainsKey(group.Key)
                    && !leftOut.Contains(group.Key)
                    && (isWanted?.Invoke(group.Key) ?? true)
                )
        )
        {
            var best = group
                .Where(item => item.Match!.Value.Rank == group.Min(other => other.Match!.Value.Rank))
                .ToList();
            if (best.Count > 1)
            {
                throw table.File.Error(
                    $"the columns {string.Join(" and ", best.Select(item => Names.Quote(table.Header[item.Column])))} could both be '{group.Key}'; choose with --map {group.Key}=COLUMN"
                );
            }

            Sources[group.Key] = new Source(best[0].Column);
        }

        string Field(string name) =>
            vocabulary.Find(name)?.Field
            ?? throw table.File.Error(
                $"the mapping names the field {Names.Quote(name)}, but the fields are {string.Join(", ", vocabulary.Fields)}"
            );
    }

    public Dictionary<string, Source> Sources { get; } = [];

    /// <summary>Whether a heading is known by name or through the user's mappings.</summary>
    public static Func<string, bool> Recogniser(ReadOptions options, params Vocabulary[] vocabularies)
    {
        var mapped = options
            .Records.SelectMany(mapping => mapping.Columns.Values.Concat(mapping.When.Keys))
            .Select(heading => Names.Fold((heading ?? "").Split('*')[0]))
            .ToHashSet();
        return heading =>
            mapped.Contains(Names.Fold(heading)) || vocabularies.Any(vocabulary => vocabulary.Knows(heading));
    }

    public static int ColumnNamed(Table table, string heading)
    {
        var columns = Enumerable.Range(0, table.Header.Count);
        return
            columns
                .Where(i => table.Header[i] == heading)
                .Concat(columns.Where(i => Names.Fold(table.Header[i]) == Names.Fold(heading)))
                .FirstOrDefault(-1)
                is >= 0
                    and var column
            ? column
            : throw table.File.Error($"has no column {Names.Quote(heading)}; {Listing(table)}");
    }

    public static string Listing(Table table) =>
        $"its columns are {string.Join(", ", table.Header.Take(30).Select(Names.Quote))}";

    public bool Has(string field) => Sources.ContainsKey(field);

    /// <summary>Records, for a dry run, what feeds each field.</summary>
    public static void Describe(Table table, string what, IEnumerable<KeyValuePair<string, Source>> sources) =>
        table.File.Understood(
            $"{what}: "
                + string.Join(
                    ", ",
                    sources.Select(pair =>
                        pair.Value.Constant is { } constant
                            ? $"{pair.Key} = {constant.GetRawText()}"
                            : $"{pair.Key} ← {Names.Quote(table.Header[pair.Value.Column])}{(pair.Value.Factor == 1 ? "" : $" × {pair.Value.Factor}")}"
                    )
                )
        );

    private Source Mapped(string heading)
    {
        var star = heading.LastIndexOf('*');
        if (star < 0 || _table.Header.Contains(heading))
        {
            return new Source(ColumnNamed(_table, heading));
        }

        var factor = heading[(star + 1)..].Trim();
        return new Source(
            ColumnNamed(_table, heading[..star].Trim()),
            factor == "miles-to-km" ? KilometresPerMile
                : double.TryParse(factor, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && number > 0
                && double.IsFinite(number)
                    ? number
                : throw _table.File.Error(
                    $"the factor in {Names.Quote(heading)} must be a number above 0, or miles-to-km"
                )
        );
    }
}
