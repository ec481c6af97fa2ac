using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>Gives each of several tables the mappings that fit it, and refuses a mapping that fits none.</summary>
internal sealed class MappingFit
{
    /// <summary>The headings that some table had, and the names of files that some table answered to.</summary>
    private readonly HashSet<string> _found = [];
    private readonly OrderedDictionary<string, InvalidInputException> _missed = [];

    /// <param name="isAlone">No other table could be meant, so the mappings must fit as they are.</param>
    public List<RecordMapping> For(Table table, bool isAlone)
    {
        var all = table.File.Options.Records;
        var own = all.Where(mapping => mapping.File is { } name && IsFile(table.File, name)).ToList();
        var mappings = own.Count > 0 ? own : [.. all.Where(mapping => mapping.File is null)];
        if (isAlone)
        {
            return mappings;
        }

        if (mappings is [{ IsOfAssignments: true } assignments])
        {
            return FittingPart(table, assignments.WithOwnNames(Vocabulary.Records));
        }

        // What only sets constants, such as a declaration, goes with the rest of its mapping file.
        var needsColumns = mappings.FindAll(mapping => mapping.HeadingsNeeded(table.Header).Any());
        var fitting = needsColumns.FindAll(mapping => HasAll(table, mapping.HeadingsNeeded(table.Header)));
        return needsColumns.Count > 0 && fitting.Count == 0
            ? []
            : mappings.FindAll(mapping => fitting.Contains(mapping) || !needsColumns.Contains(mapping));
    }

    /// <summary>The refusal for the first column or file that no table has had so far; null if there is none.</summary>
    public InvalidInputException? Unused() => _missed.FirstOrDefault(missed => !_found.Contains(missed.Key)).Value;

    /// <summary>These describe vehicles, whichever file the mapped columns are in.</summary>
    private static bool IsOfAnyFile(string field) =>
        field is "observedFrom" or "retiredAt" or "model" or "depot"
        || field.StartsWith("attributes.", StringComparison.Ordinal);

    private List<RecordMapping> FittingPart(Table table, RecordMapping mapping)
    {
        var headingsIn = (string field, string text) =>
            text == "" ? [] : ColumnExpression.HeadingsIn(text, field, table.Header);
        var columns = mapping.Columns.Where(pair => HasAll(table, headingsIn(pair.Key, pair.Value))).ToDictionary();
        var words = mapping.Words.Where(pair => HasAll(table, [pair.Key])).ToDictionary();
        var isForOthers = mapping.File is null && mapping.Columns.Values.Any(IsGiven) && !columns.Values.Any(IsGiven);
        var fitting = mapping with
        {
            Columns = columns,
            Words = words,
            Set = mapping.Set.Where(pair => !isForOthers || IsOfAnyFile(pair.Key)).ToDictionary(),
            Ignore = [.. mapping.Ignore.Where(heading => HasAll(table, [heading]))],
            IsForSeveral = mapping.File is null,
        };
        return fitting.SaysNothing() ? [] : [fitting];

        static bool IsGiven(string heading) => heading != "";
    }

    private bool IsFile(InputFile file, string name)
    {
        string?[] names = [file.Name, file.Options.Sheet, file.Whole.Name, Path.GetFileName(file.Whole.Name)];
        var isFile = names.Contains(name, StringComparer.OrdinalIgnoreCase);
        var missing = $"a mapping is for {Names.Quote(name)}, which is no file or sheet here";
        _found.UnionWith(isFile ? [$"file {name}"] : []);
        _missed.TryAdd($"file {name}", new InvalidInputException(missing));
        return isFile;
    }

    private bool HasAll(Table table, IEnumerable<string> headings)
    {
        var byPresence = headings.ToLookup(heading =>
            ColumnBinding.FindColumn(table.Header, heading.Split(HeadingWords.ListMark)[0]) is not null
        );
        _found.UnionWith(byPresence[true].Select(heading => $"column {heading}"));
        foreach (var heading in byPresence[false])
        {
            _missed.TryAdd($"column {heading}", ColumnBinding.NoSuchColumn(table, heading));
        }

        return !byPresence.Contains(false);
    }
}
