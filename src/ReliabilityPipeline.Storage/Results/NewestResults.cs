using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Results;

/// <summary>Reads the newest version of each of some kinds of result about one subject. Keep it, as it is prepared once.</summary>
public sealed class NewestResults(params string[] kinds)
{
    private readonly FrequentQuery<Func<PipelineDbContext, string, IAsyncEnumerable<StoredResult>>> _query = new(() =>
        EF.CompileAsyncQuery(
            (PipelineDbContext db, string subject) =>
                from result in db.Results.AsNoTracking()
                where kinds.Contains(result.Kind) && result.Subject == subject
                where
                    result.Version
                    == db.Results.Where(other => other.Kind == result.Kind && other.Subject == subject)
                        .Max(other => other.Version)
                select result
        )
    );

    /// <summary>By kind.</summary>
    public Task<Dictionary<string, StoredResult>> ReadAsync(
        Store store,
        string subject,
        CancellationToken cancellation
    ) =>
        store.ReadAsync(
            async db =>
                await _query
                    .For(db)(db, subject)
                    .ToDictionaryAsync(result => result.Kind, cancellationToken: cancellation),
            cancellation
        );
}
