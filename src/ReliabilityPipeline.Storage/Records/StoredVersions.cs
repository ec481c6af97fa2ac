using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Finds the stored versions that a batch has to be compared with.</summary>
internal static class StoredVersions
{
    /// <summary>New records and plain duplicates, which are nearly all, need no body to be read.</summary>
    public static async Task<List<StoredVersion>> FindAsync(
        PipelineDbContext db,
        SqlDialect dialect,
        IReadOnlyList<Submission> submissions,
        string[] ids,
        CancellationToken cancellation
    )
    {
        var known = await dialect.FindVersionsAsync(db, ids, cancellation);
        if (known.Count == 0)
        {
            return [];
        }

        var contested = ContestedIds(known.ConvertAll(stored => stored.Row), submissions);
        var versions = await RereadAsync(db, [.. contested], cancellation);
        versions.AddRange(known.Where(stored => !contested.Contains(stored.Row.Id)));
        return versions;
    }

    /// <summary>The stored ids under which something arrives that no stored hash shows to be a duplicate.</summary>
    private static HashSet<string> ContestedIds(List<VersionKey> known, IReadOnlyList<Submission> submissions)
    {
        var rows = known.ToHashSet();
        var keys = known.Select(row => (row.Type, row.Id)).ToHashSet();
        var contested = new HashSet<string>();
        foreach (var submission in submissions)
        {
            foreach (var (index, item) in submission.Items.Index())
            {
                if (item.Record is not { } record || !keys.Contains((record.Type, record.Id)))
                {
                    continue;
                }

                var row = new VersionKey(record.Type, record.Id, submission.Versions[index]);
                if (!rows.Contains(row))
                {
                    contested.Add(record.Id);
                }
            }
        }

        return contested;
    }

    private static async Task<List<StoredVersion>> RereadAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        if (ids.Length == 0)
        {
            return [];
        }

        var rows = await db
            .Records.AsNoTracking()
            .Where(record => EF.Parameter(ids).Contains(record.Id) && !record.IsWithdrawn)
            .ToListAsync(cancellation);
        return rows.ConvertAll(row =>
        {
            var written = new RecordVersion(row.Revision, row.IsRetraction, row.ContentHash);

            // A damaged body must not stand in the way of its correction.
            var understood = RecordParser.ParseStored(row.Body).Record is { } record
                ? RecordVersion.Of(record)
                : written;
            var name = new VersionKey(row.Type, row.Id, written);
            return new StoredVersion(name, understood, row.IsImported, row.IsMerged);
        });
    }
}
