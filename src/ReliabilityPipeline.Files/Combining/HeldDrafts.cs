using ReliabilityPipeline.Files.Drafts;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>Streams a table's drafts, but for those that can only be settled together.</summary>
internal static class HeldDrafts
{
    /// <summary>The drafts that need not wait, and then what the others come to.</summary>
    public static IEnumerable<RecordDraft> Holding(
        this IEnumerable<RecordDraft> drafts,
        Predicate<RecordDraft> waits,
        Func<List<RecordDraft>, IEnumerable<RecordDraft>> settle
    )
    {
        var held = new List<RecordDraft>();
        foreach (var draft in drafts)
        {
            if (waits(draft))
            {
                held.Add(draft);
            }
            else
            {
                yield return draft;
            }
        }

        foreach (var draft in settle(held))
        {
            yield return draft;
        }
    }
}
