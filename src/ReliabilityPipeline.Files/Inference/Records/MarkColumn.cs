using System.Collections.Concurrent;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>A column whose words say what their rows mean: a status, a type of work or movement, or a flag.</summary>
/// <param name="fieldName">What to call it among the columns that were read.</param>
/// <param name="meaningOf">Null for a word that says nothing of its row.</param>
internal sealed class MarkColumn(ColumnProfile profile, string fieldName, Func<string, string?> meaningOf)
{
    private readonly ConcurrentDictionary<string, string?> _meanings = [];

    public ColumnProfile Profile => profile;

    public string Field => fieldName;

    /// <summary>Null for a flag.</summary>
    public Glossary? Glossary { get; init; }

    public string? MeaningOf(string word) => _meanings.GetOrAdd(word, meaningOf);

    public string? MeaningIn(Row row) =>
        row[profile.Column] is { IsMissing: false, Text: { } text } ? MeaningOf(text) : null;
}
