using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Text;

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

    /// <summary>What to remember if the import of this file works.</summary>
    public IReadOnlyList<RememberedMapping> UsedBy(InputFile file) => _used.GetValueOrDefault(file, []);

    /// <summary>Fills in the options of the table's file, before anything is decided from them.</summary>
    internal void ApplyTo(Table table)
    {
        var given = table.File.Options;
        if (
            recall == Recall.Never
            || given.Layout is not null
            || !_byHeadings.TryGetValue(Digest(table), out var known)
        )
        {
            return;
        }

        var records = known.Records.Select(mapping =>
            given.Component is null ? mapping : mapping.WithoutConstant("component")
        );
        var recalled = new RememberedMapping(
            known.Headings,
            given.Records.Count == 0 || CanChange(known, given) ? [.. records] : [],
            given.DateFormat is null ? known.DateFormat : null,
            given.DecimalMark is null ? known.DecimalMark : null
        );
        if (IsEmpty(recalled))
        {
            return;
        }

        _notes[table.File.Name] = $"read as in import {known.Import}, with {Describe(recalled)}";
        table.File.Options = given with
        {
            Records = (given.Records, recalled.Records) switch
            {
                ([var changes], [var earlier]) => [Changed(earlier, changes)],
                ([], var earlier) => earlier,
                _ => given.Records,
            },
            DateFormat = given.DateFormat ?? recalled.DateFormat,
            DecimalMark = given.DecimalMark ?? recalled.DecimalMark,
        };
    }

    /// <summary>Notes how a table was read. An empty mapping is noted too, where it ends an earlier one.</summary>
    internal void Note(Table table, TableReading reading)
    {
        var options = table.File.Options;
        var lasting = options.Records.Select(mapping => Lasting(mapping, options.Records.Count, reading)).ToList();
        var used = new RememberedMapping(
            Digest(table),
            lasting.TrueForAll(SaysNothing) ? [] : lasting,
            options.DateFormat,
            options.DecimalMark
        );
        if (!IsEmpty(used) || _byHeadings.ContainsKey(used.Headings))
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
                _ => isOfOneExport && Vocabulary.Records.KindOf(field) != FieldKind.Time,
            };
    }

    private static RecordMapping Changed(RecordMapping earlier, RecordMapping given)
    {
        var changes = given.WithOwnNames(Vocabulary.Records);
        var headings = changes.Columns.Values.Concat(changes.Ignore).ToHashSet();
        var fields = changes.Columns.Keys.Concat(changes.Set.Keys).ToHashSet();

        var columns = earlier.Columns.Where(pair => !fields.Contains(pair.Key) && !headings.Contains(pair.Value));
        return earlier with
        {
            Columns = columns.Concat(changes.Columns).ToDictionary(),
            Set = earlier.Set.Where(pair => !fields.Contains(pair.Key)).Concat(changes.Set).ToDictionary(),
            Ignore = [.. earlier.Ignore.Except(headings), .. changes.Ignore],
        };
    }

    private static bool SaysNothing(RecordMapping mapping) =>
        mapping.Columns.Count + mapping.Set.Count + mapping.When.Count + mapping.Values.Count + mapping.Ignore.Count
        == 0;

    private static bool IsEmpty(RememberedMapping mapping) =>
        mapping is { Records.Count: 0, DateFormat: null, DecimalMark: null };

    private static string Describe(RememberedMapping recalled)
    {
        var assignments = recalled.Records.SelectMany(mapping =>
            mapping
                .Columns.Select(pair => $"{pair.Key}={pair.Value}")
                .Concat(mapping.Set.Select(pair => $"{pair.Key}:={pair.Value}"))
                .Concat(mapping.Ignore.Select(heading => $"ignore={heading}"))
                .Concat(mapping.When.Keys.Select(heading => $"rows picked by {heading}"))
                .Concat(mapping.Values.Keys.Select(field => $"its words for {field}"))
        );
        string?[] conventions =
        [
            recalled.DateFormat is { } order ? $"dates {order}" : null,
            recalled.DecimalMark is { } mark ? $"the decimal mark '{mark}'" : null,
        ];
        return string.Join(", ", assignments.Concat(conventions.OfType<string>()).Distinct());
    }

    private bool CanChange(RememberedMapping known, ReadOptions given) =>
        recall == Recall.BeneathGiven && known.Records.Count == 1 && given.Records.Count == 1;
}
