using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>A column that gives each row's type of record.</summary>
/// <param name="OnlyType">Set if the table is a user's own, and has just one type.</param>
internal sealed record TypeColumn(string? OnlyType)
{
    /// <summary>Null if there is none: a column called "Type" may as well be the type of vehicle or of claim.</summary>
    public static TypeColumn? Find(Table table, RecordMapping mapping)
    {
        var binding = new ColumnBinding(table, Vocabulary.Records, mapping, field => field == "type");
        if (binding.ColumnSource("type") is not { } source)
        {
            return null;
        }

        if (mapping.Values.ContainsKey("type"))
        {
            return new TypeColumn(OnlyType: null);
        }

        // Two types settle it, so an export of all records is seldom read to its end.
        var types = new HashSet<string>();
        var hasOtherWords = false;
        foreach (
            var word in table
                .Rows.Select(row => row[source.Column].Text?.ToLowerInvariant())
                .Where(word => word is { Length: > 0 })
        )
        {
            hasOtherWords |= !RecordTypes.IsType(word!);
            if (RecordTypes.IsType(word!) && types.Add(word!) && types.Count > 1)
            {
                return new TypeColumn(OnlyType: null);
            }
        }

        var isExport = table.Header.Contains("type") && table.Header.Contains("id");
        if (types.Count == 0 || (hasOtherWords && !isExport))
        {
            return null;
        }

        return new TypeColumn(isExport ? null : types.Single());
    }
}
