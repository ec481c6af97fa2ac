using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Makes sense of the names that a user wrote in a mapping: those of fields, and those of columns.</summary>
internal static class MappingNames
{
    /// <summary>The headings that a table must have for the mapping to fit it.</summary>
    public static IEnumerable<string> HeadingsNeeded(this RecordMapping mapping, IReadOnlyList<string> header) =>
        mapping
            .Columns.Where(pair => !string.IsNullOrEmpty(pair.Value))
            .SelectMany(pair => ColumnExpression.HeadingsIn(pair.Value, pair.Key, header))
            .Concat(mapping.When.Keys)
            .Concat(mapping.Words.Keys)
            .Concat(mapping.Ignore);

    /// <summary>The same mapping with each field under its own name, however it was spelt.</summary>
    public static RecordMapping WithOwnNames(this RecordMapping mapping, Vocabulary vocabulary) =>
        mapping with
        {
            Columns = WithOwnNames(mapping.Columns, vocabulary),
            Set = WithOwnNames(mapping.Set, vocabulary),
            Values = WithOwnNames(mapping.Values, vocabulary),
        };

    private static Dictionary<string, T> WithOwnNames<T>(
        IReadOnlyDictionary<string, T> byField,
        Vocabulary vocabulary
    ) =>
        byField
            .GroupBy(pair => vocabulary.FieldMappedAs(pair.Key) ?? pair.Key)
            .ToDictionary(same => same.Key, same => same.Last().Value);

    public static RecordMapping Ignoring(this RecordMapping mapping, IEnumerable<string> headings) =>
        mapping with
        {
            Ignore = [.. mapping.Ignore, .. headings],
        };

    /// <summary>The heading as the table spells it.</summary>
    public static string HeadingNamed(this Table table, string heading) =>
        table.Header[ColumnBinding.ColumnNamed(table, heading)];

    public static bool SaysNothing(this RecordMapping mapping) => mapping.Words.Count == 0 && mapping.OnlyTranslates();

    public static bool OnlyTranslates(this RecordMapping mapping) =>
        mapping.Columns.Count + mapping.Set.Count + mapping.When.Count + mapping.Values.Count + mapping.Ignore.Count
        == 0;
}
