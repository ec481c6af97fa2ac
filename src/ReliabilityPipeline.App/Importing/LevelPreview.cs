using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Histories;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.App.Importing;

/// <summary>A stock level before an import and after it. Null is no level.</summary>
internal sealed record LevelMove(string Component, int? Now, int? After)
{
    /// <summary>On a log scale, so that 2 to 6 counts for more than 200 to 210.</summary>
    public double Size => Math.Abs(Math.Log((1.0 + (After ?? 0)) / (1.0 + (Now ?? 0))));
}

/// <summary>
/// Estimates which stock levels an import would move most. Each part is forecast with and without the import, from one
/// quick life model, and the difference is added to its published level.
/// </summary>
internal sealed class LevelPreview
{
    /// <summary>The whole store is read twice, so a larger one gets no estimate.</summary>
    private const int MostRecords = 250_000;

    /// <summary>The planner is waiting, so the parts with most changes go first and others may be left out.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private static readonly RunSettings Quick = RunSettings.Default with
    {
        Selection = new SelectionOptions
        {
            Candidates = Families.Resolve(["weibull"], null, null, null),
            Bootstrap = 0,
            Diagnostics = false,
        },
    };

    private List<byte[]>? _after;

    /// <summary>The parts that there was no time for.</summary>
    public int LeftOut { get; private set; }

    /// <summary>Call it within the trial of the import.</summary>
    public async Task InspectAsync(PipelineDbContext db, CancellationToken cancellation) =>
        _after = await BodiesAsync(db, cancellation);

    /// <summary>The largest first. Null if the store or the import is too large.</summary>
    public async Task<List<LevelMove>?> MovesAsync(
        Store store,
        IReadOnlyList<StockUpdated> published,
        CancellationToken cancellation
    )
    {
        if (
            _after is null
            || await store.ReadAsync(db => BodiesAsync(db, cancellation), cancellation) is not { } bodies
        )
        {
            return null;
        }

        var before = bodies.ConvertAll(ComposedNames.Parse);
        var after = _after.ConvertAll(ComposedNames.Parse);
        var (fleetBefore, fleetAfter) = (FleetSnapshot.Of(before, store.Now), FleetSnapshot.Of(after, store.Now));
        var levels = published.ToDictionary(level => level.Component, level => level.StockLevel);
        var parts = MostChangedFirst(fleetAfter.Components.Keys.Union(levels.Keys), before, after);

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        var moves = new List<LevelMove>();
        try
        {
            foreach (var part in parts.TakeWhile(_ => !patience.IsCancellationRequested))
            {
                var (without, with) = (
                    LevelOf(fleetBefore, part, patience.Token),
                    LevelOf(fleetAfter, part, patience.Token)
                );
                var now = levels.GetValueOrDefault(part, without);
                moves.Add(new LevelMove(part, now, now + with - without is { } moved ? Math.Max(0, moved) : with));
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // What is done so far is shown, with the number of the others.
        }

        LeftOut = parts.Count - moves.Count;
        return [.. moves.Where(move => move.Now != move.After).OrderByDescending(move => move.Size)];
    }

    private static async Task<List<byte[]>?> BodiesAsync(PipelineDbContext db, CancellationToken cancellation) =>
        await db.Ledger.AnyAsync(ledger => ledger.Records > MostRecords, cancellation)
            ? null
            : await db.Records.InForceAt(long.MaxValue).Select(record => record.Body).ToListAsync(cancellation);

    private static List<string> MostChangedFirst(
        IEnumerable<string> parts,
        List<FieldRecord> before,
        List<FieldRecord> after
    )
    {
        var known = before.Select(RecordVersion.Of).ToHashSet();
        var byPart = after.ToLookup(
            record => record.NamedComponent(),
            record => known.Contains(RecordVersion.Of(record)) ? 0.0 : 1
        );
        return
        [
            .. parts
                .OrderByDescending(part => byPart[part].DefaultIfEmpty(1).Average())
                .ThenBy(part => part, StringComparer.Ordinal),
        ];
    }

    private static int? LevelOf(FleetSnapshot fleet, string part, CancellationToken cancellation) =>
        fleet.Components.GetValueOrDefault(part) is { } component
            ? new ComponentRun(fleet, component, Quick, cancellation).Advise(hasOutlook: false).Forecast?.StockLevel
            : null;
}
