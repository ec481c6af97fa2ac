namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Counts the rows of a table that give no record, by their reason.</summary>
internal sealed class LeftOutRows
{
    private readonly OrderedDictionary<(string Noun, string Why), long> _counts = [];

    /// <summary>Such as "left out: 13 rows marked as cancelled in 'Status'"; null if none was.</summary>
    public string? Remark => _counts.Count == 0 ? null : $"left out: {string.Join(", ", _counts.Select(InWords))}";

    public void Add(string noun, string why, long count)
    {
        if (count > 0)
        {
            _counts[(noun, why)] = _counts.GetValueOrDefault((noun, why)) + count;
        }
    }

    public void Clear() => _counts.Clear();

    private static string InWords(KeyValuePair<(string Noun, string Why), long> rows) =>
        $"{Names.Counted(rows.Value, rows.Key.Noun)} {rows.Key.Why}";
}
