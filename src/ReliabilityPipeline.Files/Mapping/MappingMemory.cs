using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>How the mapping that a user gives and the one that is remembered go together.</summary>
public enum Recall
{
    /// <summary>The remembered one is for a table that is given none.</summary>
    UnlessGiven,

    /// <summary>The given one changes some columns of the remembered one.</summary>
    BeneathGiven,

    Never,
}

/// <summary>
/// Gives a table the mapping that worked for the same headings, and notes what to remember this time.
/// </summary>
public sealed class MappingMemory(IEnumerable<RememberedMapping> remembered, Recall recall)
{
    /// <summary>Enough of a hash to tell any store's sets of headings apart.</summary>
    private const int DigestBytes = 16;

    private readonly Dictionary<string, RememberedMapping> _byHeadings = remembered.ToDictionary(one => one.Headings);
    private readonly Dictionary<InputFile, List<RememberedMapping>> _used = [];
    private readonly Dictionary<string, string> _notes = [];

    /// <summary>By the name of each table that took a remembered mapping, a phrase that says so.</summary>
    public IReadOnlyDictionary<string, string> Notes => _notes;

    /// <summary>Those of earlier files, for a file that is not UTF-8.</summary>
    internal IEnumerable<string> Encodings =>
        _byHeadings.Values.Select(known => recall == Recall.Never ? null : known.Encoding).OfType<string>().Distinct();

    /// <summary>That of the newest import whose times had one.</summary>
    internal TimeSpan? UtcOffset =>
        _byHeadings.Values.Where(known => known.UtcOffset is not null).MaxBy(known => known.Import)?.UtcOffset;

    /// <summary>What to remember if the import of this file works.</summary>
    public IReadOnlyList<RememberedMapping> UsedBy(InputFile file) => _used.GetValueOrDefault(file, []);

    /// <summary>Whether these headings were last read in the encoding in which the table was opened.</summary>
    internal bool KnowsEncodingOf(Table table) =>
        _byHeadings.GetValueOrDefault(Digest(table))?.Encoding == table.File.Options.Encoding;

    /// <summary>Fills in the options of the table's file, before anything is decided from them.</summary>
    internal void ApplyTo(Table table, bool isEncodingRecalled)
    {
        var given = table.File.Options;
        var known =
            recall == Recall.Never || given.Layout is not null ? null : _byHeadings.GetValueOrDefault(Digest(table));
        if (known is null)
        {
            return;
        }

        // An answer about a word adds to the earlier ones.
        var isChange = given.Records is [var only] && (recall == Recall.BeneathGiven || only.OnlyTranslates());
        var canChange = isChange && known.Records.Count == 1;
        var mappings = given.Records.Count == 0 || canChange ? known.Records : [];
        var recalled = known with
        {
            Records = [.. mappings.Select(mapping => Fitted(mapping, table.File))],
            DateFormat = given.DateFormat is null ? known.DateFormat : null,
            DecimalMark = given.DecimalMark is null ? known.DecimalMark : null,
            Encoding = isEncodingRecalled ? known.Encoding : null,
        };
        if (Describe(recalled) is { Length: > 0 } description)
        {
            _notes[table.File.Name] = $"read as in import {known.Import}, with {description}";
        }

        table.File.Options = given with
        {
            Records = canChange
                ? [Changed(recalled.Records[0], given.Records[0])]
                : [.. given.Records, .. recalled.Records],
            DateFormat = given.DateFormat ?? recalled.DateFormat,
            DecimalMark = given.DecimalMark ?? recalled.DecimalMark,
        };
    }

    /// <summary>Notes how a table was read. An empty mapping is noted too, where it ends an earlier one.</summary>
    internal void Note(Table table, TableReading reading, TimeSpan? utcOffset)
    {
        var options = table.File.Options;
        var lasting = options.Records.Select(mapping => Lasting(mapping, options.Records.Count, reading)).ToList();
        var mappings = lasting.TrueForAll(MappingNames.SaysNothing) ? [] : lasting;

        // A month with no accent in it needs no encoding, but the next may.
        var earlier = recall == Recall.Never ? null : _byHeadings.GetValueOrDefault(Digest(table));
        var used = new RememberedMapping(Digest(table), mappings, options.DateFormat, options.DecimalMark)
        {
            Encoding = options.Encoding ?? earlier?.Encoding,
            UtcOffset = utcOffset,
        };
        if (Describe(used) != "" || utcOffset is not null || _byHeadings.ContainsKey(used.Headings))
        {
            _used.TryAdd(table.File.Whole, []);
            _used[table.File.Whole].Add(used);
        }
    }

    private static string Digest(Table table)
    {
        var headings = string.Join('\n', table.Header.Select(Names.Fold).Order(StringComparer.Ordinal));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(headings)), 0, DigestBytes);
    }

    /// <summary>
    /// Without the constants that describe one file: its date, and all but the type where no column had to be named,
    /// as any file may then have the same headings.
    /// </summary>
    private static RecordMapping Lasting(RecordMapping given, int mappings, TableReading reading)
    {
        var mapping = given.WithOwnNames(Vocabulary.Records);
        var isOfOneExport = mappings > 1 || mapping.Columns.Count + mapping.When.Count > 0;
        var hasUsedType = !mapping.IsForSeveral || reading.Types.Contains(mapping.GivenType);
        return mapping with { File = null, Set = mapping.Set.Where(pair => Lasts(pair.Key)).ToDictionary() };

        bool Lasts(string field) =>
            field switch
            {
                "type" => hasUsedType,
                "observedFrom" => isOfOneExport,
                "prefer" or "positive" or "negative" or "missing" or "pricePer" => true,
                _ => isOfOneExport && Fields.KindOf(field) != FieldKind.Time,
            };
    }

    private static RecordMapping Changed(RecordMapping earlier, RecordMapping given)
    {
        var changes = given.WithOwnNames(Vocabulary.Records);
        var headings = changes.Columns.Values.Concat(changes.Ignore).ToHashSet();
        var fields = changes.Columns.Keys.Concat(changes.Set.Keys).ToHashSet();

        var columns = earlier.Columns.Where(pair => !fields.Contains(pair.Key) && !headings.Contains(pair.Value));
        var words = changes.Words.Concat(earlier.Words).GroupBy(column => column.Key, column => column.Value);
        return earlier with
        {
            Columns = columns.Concat(changes.Columns).ToDictionary(),
            Set = earlier.Set.Where(pair => !fields.Contains(pair.Key)).Concat(changes.Set).ToDictionary(),
            Ignore = [.. earlier.Ignore.Except(headings), .. changes.Ignore],
            Words = words.ToDictionary(column => column.Key, FirstMeanings),
        };

        static Dictionary<string, string> FirstMeanings(IEnumerable<Dictionary<string, string>> answers) =>
            answers.SelectMany(answer => answer).DistinctBy(word => word.Key).ToDictionary();
    }

    private static string Describe(RememberedMapping recalled)
    {
        var assignments = recalled.Records.SelectMany(mapping =>
            mapping
                .Columns.Select(pair => $"{pair.Key}={pair.Value}")
                .Concat(mapping.Set.Select(pair => $"{pair.Key}:={pair.Value}"))
                .Concat(mapping.Ignore.Select(heading => $"ignore={heading}"))
                .Concat(mapping.When.Keys.Select(heading => $"rows picked by {heading}"))
                .Concat(mapping.Values.Keys.Concat(mapping.Words.Keys).Select(field => $"its words for {field}"))
        );
        string?[] conventions =
        [
            recalled.DateFormat is { } order ? $"dates {order}" : null,
            recalled.DecimalMark is { } mark ? $"the decimal mark '{mark}'" : null,
            recalled.Encoding is { } encoding ? $"the encoding {encoding}" : null,
        ];
        return string.Join(", ", assignments.Concat(conventions.OfType<string>()).Distinct());
    }

    /// <summary>Receipts may have the headings of a ledger, so a file's name prevails over a remembered type.</summary>
    private static RecordMapping Fitted(RecordMapping mapping, InputFile file)
    {
        var named = Fields.TypesNamedBy(file.ShortName).ToList();
        var isOfOtherType = mapping.Columns.Count == 0 && named.Count > 0 && !named.Contains(mapping.GivenType!);
        var isOverruled = isOfOtherType && Fields.IsOfStores(mapping.GivenType) && named.Exists(Fields.IsOfStores);
        var fitted = isOverruled ? mapping.WithoutConstant("type") : mapping;
        return file.Options.Component is null ? fitted : fitted.WithoutConstant("component");
    }
}
