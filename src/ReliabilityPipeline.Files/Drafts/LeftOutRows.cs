namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Counts the rows of a table that give no record, by their reason.</summary>
internal sealed class LeftOutRows
{
    private readonly OrderedDictionary<Reason, long> _counts = [];

    /// <summary>Such as "left out: 13 rows marked as cancelled in 'Status'"; null if none was.</summary>
    public string? Remark => _counts.Count == 0 ? null : $"left out: {string.Join(", ", _counts.Select(InWords))}";

    public void Add(string noun, string why, long count)
    {
        if (count > 0)
        {
            var reason = new Reason(noun, why);
            _counts[reason] = _counts.GetValueOrDefault(reason) + count;
        }
    }

    public void Clear() => _counts.Clear();

    private static string InWords(KeyValuePair<Reason, long> rows) =>
        $"{Names.Counted(rows.Value, rows.Key.Noun)} {rows.Key.Why}";

    private sealed record Reason(string Noun, string Why);
}
