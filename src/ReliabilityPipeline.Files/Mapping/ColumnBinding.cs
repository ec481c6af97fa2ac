using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Where a field comes from: a column times a factor, or a constant.</summary>
/// <param name="Column">−1 for a constant.</param>
internal sealed record FieldSource(int Column, double Factor = 1, JsonElement? Constant = null)
{
    /// <summary>The user gave the factor, so neither a unit nor a habit of sign changes it.</summary>
    public bool HasGivenFactor { get; init; }

    /// <summary>Tells the rows whose cell only stands in for a missing value.</summary>
    public Func<Row, bool>? IsBlankIn { get; init; }

    public static FieldSource Of(JsonElement constant) => new(Column: -1, Constant: constant);

    public static FieldSource Of(string constant) => Of(JsonSerializer.SerializeToElement(constant));
}

/// <summary>
/// A table's header and the user's mapping enter, and the <see cref="FieldSource"/> of each field leaves. The mapping
/// comes first, then the fields' own names, then synonyms.
/// </summary>
/// <remarks>It looks at no value. Of two columns with an equal claim to a field it never picks one.</remarks>
internal sealed class ColumnBinding
{
    /// <summary>Keeps a message about a wide table short.</summary>
    private const int HeadingsListed = 30;

    private readonly Table _table;
    private readonly Vocabulary _vocabulary;

    /// <summary>Fields that no heading may claim.</summary>
    private readonly HashSet<string> _leftOut = [];
    private readonly HashSet<int> _ignored = [];

    /// <param name="isWanted">Two columns for one field are refused only if the field is wanted.</param>
    public ColumnBinding(Table table, Vocabulary vocabulary, RecordMapping mapping, Func<string, bool>? isWanted = null)
    {
        _table = table;
        _vocabulary = vocabulary;
        BindMapped(mapping);
        BindByHeading(isWanted ?? (_ => true));
    }

    public Dictionary<string, FieldSource> Sources { get; } = [];

    /// <summary>Whether a heading is known by name or through the user's mappings.</summary>
    public static Func<string, bool> Recogniser(ReadOptions options, params Vocabulary[] vocabularies)
    {
        var mapped = options.Records.SelectMany(mapping => mapping.HeadingsNeeded([])).Select(Names.Fold).ToHashSet();
        return heading =>
            mapped.Contains(Names.Fold(heading)) || vocabularies.Any(vocabulary => vocabulary.Knows(heading));
    }

    /// <summary>
    /// The column with exactly this heading, or else with one that differs in case or punctuation, or has a unit in
    /// brackets after it. Null if there is none.
    /// </summary>
    public static int? FindColumn(IReadOnlyList<string> header, string heading)
    {
        var folded = Names.Fold(Letters.Plain(heading));
        return First(other => other == heading) ?? First(IsAlike) ?? First(other => IsAlike(other.Split('(')[0]));

        bool IsAlike(string other) =>
            other != ""
            && Names.Fold(Letters.Plain(other)) == folded
            && other.EndsWith(HeadingWords.ListMark, StringComparison.Ordinal)
                == heading.EndsWith(HeadingWords.ListMark, StringComparison.Ordinal);

        int? First(Predicate<string> matches) =>
            header.ToList().FindIndex(matches) is >= 0 and var column ? column : null;
    }

    /// <summary>NaN unless it is a number, or <c>miles-to-km</c>.</summary>
    public static double FactorOf(string text) =>
        text == "miles-to-km" ? Unit.Miles.Size
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number
        : double.NaN;

    public static int ColumnNamed(Table table, string heading) =>
        FindColumn(table.Header, heading) ?? throw NoSuchColumn(table, heading);

    public static InvalidInputException NoSuchColumn(Table table, string heading) =>
        table.File.Error($"has no column {Names.Quote(heading)}; {Listing(table)}");

    public static InvalidInputException Rivalry(Table table, string field, List<string> headings) =>
        table.File.Ask(
            $"the columns {string.Join(" and ", headings.Select(Names.Quote))} could both be '{field}'",
            headings.Select(heading => Answer.Map($"{field}={heading}", $"take {Names.Quote(heading)}"))
        );

    public static string Listing(Table table) => $"its columns are {Listing(table.Header)}";

    public static string Listing(IEnumerable<string> headings) =>
        string.Join(", ", headings.Take(HeadingsListed).Select(Names.Quote));

    /// <returns>Their headings, as a list in words; empty if there are none.</returns>
    public static string WarnOfUnused(InputFile file, IEnumerable<string> headings, string caution = "")
    {
        var listing = Listing(headings.Where(heading => heading != ""));
        if (listing != "")
        {
            file.Warn($"{TableReading.UnusedColumnsWarning} {listing}{caution}");
        }
        return listing;
    }

    /// <summary>Records, for a dry run, what feeds each field.</summary>
    public static void Describe(Table table, string what, IEnumerable<KeyValuePair<string, FieldSource>> sources)
    {
        table.File.Understood(
            $"{what}: {string.Join(", ", sources.Select(pair => $"{pair.Key} {Origin(pair.Value)}"))}"
        );

        string Origin(FieldSource source) =>
            source.Constant is { } constant
                ? $"= {constant.GetRawText()}"
                : $"← {Names.Quote(table.Header[source.Column])}{(source.Factor == 1 ? "" : $" × {source.Factor}")}";
    }

    public bool Has(string field) => Sources.ContainsKey(field);

    public bool IsLeftOut(string field) => _leftOut.Contains(field);

    /// <summary>Null if the field has no source, or a constant.</summary>
    public FieldSource? ColumnSource(string field) =>
        Sources.GetValueOrDefault(field) is { Column: >= 0 } source ? source : null;

    private void BindMapped(RecordMapping mapping)
    {
        _ignored.UnionWith(mapping.Ignore.Select(heading => ColumnNamed(_table, heading)));
        foreach (var (name, constant) in mapping.Set)
        {
            Sources[FieldNamed(name)] = FieldSource.Of(constant);
        }

        foreach (var (name, heading) in mapping.Columns)
        {
            var field = FieldNamed(name);

            // What cancels a row is no value of a record, and is read apart.
            if (string.IsNullOrEmpty(heading) || field == "cancelled")
            {
                _leftOut.Add(field);
            }
            else
            {
                Sources[field] = MappedSource(field, heading);
            }
        }

        // These two say the same thing, so mapping either settles both.
        if (Has("event") || Has("censored"))
        {
            _leftOut.UnionWith(["event", "censored"]);
        }
    }

    private void BindByHeading(Func<string, bool> isWanted)
    {
        var mapped = Sources.Values.Select(source => source.Column).Union(_ignored);
        var meanings = _table.Header.Select(_vocabulary.FindUsual).ToList();
        var known = Enumerable.Range(0, meanings.Count).Except(mapped).Where(column => meanings[column] is not null);
        var byField = known.GroupBy(column => meanings[column]!.Field).ToList();
        foreach (var rivals in byField.Where(one => !Has(one.Key) && !_leftOut.Contains(one.Key) && isWanted(one.Key)))
        {
            var best = rivals.GroupBy(column => meanings[column]!.Rank).MinBy(ofRank => ofRank.Key)!.ToList();
            if (best is [var column])
            {
                Sources[rivals.Key] = new FieldSource(column);
            }
            else if (!Fields.IsIn(rivals.Key, "everyday"))
            {
                throw Rivalry(_table, rivals.Key, best.ConvertAll(rival => _table.Header[rival]));
            }
        }
    }

    private string FieldNamed(string name)
    {
        if (_vocabulary.FieldMappedAs(name) is { } field)
        {
            return field;
        }

        var fields = string.Join(", ", _vocabulary.MappableFields);
        throw _table.File.Error($"the mapping names the field {Names.Quote(name)}, but the fields are {fields}");
    }

    /// <summary>From a heading that may end in a factor, as in <c>Miles*1.609344</c>.</summary>
    private FieldSource MappedSource(string field, string heading)
    {
        var star = heading.LastIndexOf('*');
        if (star < 0 || _table.Header.Contains(heading))
        {
            return new FieldSource(ColumnNamed(_table, heading));
        }

        var column = ColumnNamed(_table, heading[..star].Trim());
        var factorText = heading[(star + 1)..].Trim();
        var factor = FactorOf(factorText);
        var turnsSign = field == "count" && factor == -1;
        var isValid = double.IsFinite(factor) && (factor > 0 || turnsSign);
        _table.File.RefuseIf(
            !isValid,
            $"the factor in {Names.Quote(heading)} must be a number above 0, or miles-to-km"
        );

        return new FieldSource(column, factor) { HasGivenFactor = true };
    }
}
