using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.App.Queries;

/// <summary>The newest summary of each subject of one kind of result.</summary>
/// <remarks>
/// An open page asks every few seconds, and parsing a large catalogue takes most of one. So every call asks the store
/// which results are the newest, but reads and parses only those that the last call did not have.
/// </remarks>
internal sealed class LatestSummaries<T>(Store store, string kind)
    where T : class
{
    /// <summary>With more changes, reading all is as quick as naming them.</summary>
    private const int MostNamed = 1000;

    /// <summary>Never changed, only replaced, since calls may overlap.</summary>
    private Dictionary<Stamp, T> _known = [];

    /// <summary>By name.</summary>
    public async Task<List<T>> ReadAsync(CancellationToken cancellation)
    {
        var known = _known;
        var stamps = known.Count == 0 ? [] : await StampsAsync(cancellation);
        string[] changed = [.. stamps.Where(stamp => !known.ContainsKey(stamp)).Select(stamp => stamp.Subject)];

        var readsAll = known.Count == 0 || changed.Length > MostNamed;
        var latest = readsAll
            ? []
            : stamps.Where(known.ContainsKey).ToDictionary(stamp => stamp, stamp => known[stamp]);
        if (readsAll || changed.Length > 0)
        {
            foreach (var (stamp, json) in await RowsAsync(readsAll ? null : changed, cancellation))
            {
                latest[stamp] = known.GetValueOrDefault(stamp) ?? PipelineJson.Read<T>(json);
            }
        }

        _known = latest;
        return [.. latest.OrderBy(pair => pair.Key.Subject, StringComparer.Ordinal).Select(pair => pair.Value)];
    }

    private Task<List<Stamp>> StampsAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Latest(kind)
                    .Select(result => new Stamp(result.Subject, result.Version, result.Batch, result.ComputedAt))
                    .ToListAsync(cancellation),
            cancellation
        );

    /// <param name="subjects">Null for all.</param>
    private Task<List<Row>> RowsAsync(string[]? subjects, CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
            {
                var results = db.Latest(kind);
                var wanted = subjects is null
                    ? results
                    : results.Where(result => EF.Parameter(subjects).Contains(result.Subject));
                return wanted
                    .Select(result => new Row(
                        new Stamp(result.Subject, result.Version, result.Batch, result.ComputedAt),
                        result.Summary
                    ))
                    .ToListAsync(cancellation);
            },
            cancellation
        );

    /// <summary>A draft is replaced under its number, and a model is confirmed under its own, so a number is not enough.</summary>
    private sealed record Stamp(string Subject, int Version, long Batch, DateTime ComputedAt);

    private sealed record Row(Stamp Stamp, string Json);
}
