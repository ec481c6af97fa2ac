using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Input;

/// <summary>What a file cannot say for itself. Everything is optional.</summary>
public sealed record ReadOptions
{
    /// <summary>
    /// <c>dmy</c>, <c>mdy</c> or <c>ymd</c>, or a pattern such as <c>dd/MM/yyyy</c> that shows the order.
    /// </summary>
    public string? DateFormat { get; init; }

    /// <summary>"." or ",".</summary>
    public string? DecimalMark { get; init; }

    public string? Delimiter { get; init; }

    /// <summary>A name such as <c>windows-1250</c>.</summary>
    public string? Encoding { get; init; }

    public string? Sheet { get; init; }

    /// <summary>
    /// <c>nevada</c>, <c>sales-returns</c> or <c>monthly-issues</c>; recognised from the header when null.
    /// </summary>
    public string? Layout { get; init; }

    /// <summary>The last day that a summary table covers; taken from the table when null.</summary>
    public DateTime? AsOf { get; init; }

    /// <summary>The component of rows that name none.</summary>
    public string? Component { get; init; }

    /// <summary>Each yields one record from a row. With none, the columns' names decide.</summary>
    public IReadOnlyList<RecordMapping> Records { get; init; } = [];

    /// <summary>The usual encodings beside UTF-8.</summary>
    public static IEnumerable<Answer> Encodings =>
        Lexicon.Section("encodings").Select(entry => new Answer(entry.Value.Trim(), "--encoding", entry.Key));

    /// <summary>The options in a mapping file.</summary>
    public static ReadOptions Read(InputFile file)
    {
        var options = JsonFile.Read<ReadOptions>(file);

        // The serialiser refuses a null field, but not a null entry of a list.
        foreach (var (index, mapping) in options.Records.Index())
        {
            file.RefuseIf(mapping is null, $"field 'records[{index}]' must not be null");
            var lacksMeaning = mapping.Words.Values.Any(words => words?.ContainsValue(null!) is not false);
            file.RefuseIf(lacksMeaning, $"field 'records[{index}].words' must give a meaning for each word");
            file.RefuseIf(mapping.Ignore.Contains(null), $"field 'records[{index}].ignore' must list headings");
        }

        return options;
    }
}
