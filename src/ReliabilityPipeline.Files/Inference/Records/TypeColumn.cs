using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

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

        // In a user's own table, "Issue" and "Receipt" are movements, and "Warranty" and "Campaign" are types of work.
        var isExport = table.Header.Contains("type") && table.Header.Contains("id");
        var types = new HashSet<string>();
        var hasOtherWords = false;
        var words = table.Rows.Select(row => row[source.Column].Text?.ToLowerInvariant() ?? "");
        foreach (var word in words.Where(word => word != ""))
        {
            hasOtherWords |= !Fields.IsType(word);
            var isNew = Fields.IsType(word) && types.Add(word);

            // An export of all records is seldom read to its end.
            if (isNew && (isExport || (types.Count > 1 && !types.All(IsAlsoAWord))))
            {
                return new TypeColumn(OnlyType: null);
            }
        }

        var isWord = types.Overlaps(["issue", "receipt", "transfer", "campaign"]) && !table.Header.Contains("type");
        return types.Count == 1 && !hasOtherWords && !isWord ? new TypeColumn(types.Single()) : null;

        static bool IsAlsoAWord(string type) => Fields.IsOfStores(type) || Glossary.Work.OfWhole(type) is not null;
    }
}
