using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Reads the trail of who did what.</summary>
internal static class TrailListings
{
    /// <summary>Newest first.</summary>
    public static Task<Page<TrailEntry>> TrailAsync(
        this Store store,
        TrailFilter filter,
        int offset,
        int limit,
        CancellationToken cancellation
    ) =>
        store.ReadAsync(
            async db =>
            {
                var found = filter.Apply(db.Trail.AsNoTracking());
                var items = await found
                    .OrderByDescending(entry => entry.Id)
                    .Skip(offset)
                    .Take(limit)
                    .ToListAsync(cancellation);

                return new Page<TrailEntry>(items, await found.CountAsync(cancellation), offset, limit);
            },
            cancellation
        );
}

// What a query asks of the trail. Each must match exactly, and one that is blank asks nothing.
internal sealed record TrailFilter(string? Component, string? Actor, string? Action)
{
    public IQueryable<TrailEntry> Apply(IQueryable<TrailEntry> entries)
    {
        var (component, actor, action) = (Plain(Component), Plain(Actor), Plain(Action));

        return entries
            .Where(entry => component == null || entry.Component == component)
            .Where(entry => actor == null || entry.Actor == actor)
            .Where(entry => action == null || entry.Action == action);
    }

    private static string? Plain(string? text) =>
        string.IsNullOrWhiteSpace(text) ? null : text.Trim().Replace('\0', '?');
}
