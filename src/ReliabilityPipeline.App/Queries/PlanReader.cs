using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Ordering;

namespace ReliabilityPipeline.App.Queries;

/// <summary>A purchase plan, and how it stands to those that were placed.</summary>
/// <param name="Follows">The id of the last placed plan.</param>
/// <param name="KnowsLastPlan">Whether its parts' forecasts have seen that plan's orders.</param>
internal sealed record PlanOnOffer(PurchasePlan Plan, string? Follows, bool KnowsLastPlan);

/// <summary>Reads plans and orders from what the forecasts have stored. It forecasts nothing itself.</summary>
internal sealed class PlanReader(Store store)
{
    /// <summary>A page waits no longer than this for the forecasts to follow what was just entered.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private static readonly string[] StagesBeforePlan = [Stages.Survey, Stages.Refit, Stages.Forecast, Stages.Aim];

    /// <exception cref="InvalidInputException">The target cannot be reached, or the plan is not the one that was seen.</exception>
    public async Task<PlanOnOffer> PlanAsync(PlanRequest request, CancellationToken cancellation)
    {
        // Asked first, so that work which ends during the reading is not taken as read.
        var isUpdating = await IsUpdatingAsync(cancellation);
        var missing = await MissingAsync(cancellation);
        var last = await store.ReadAsync(db => Placed(db).FirstOrDefaultAsync(cancellation), cancellation);
        var rows = await PositionRowsAsync(cancellation);

        var lastPlaced = last is null ? null : PipelineJson.Read<PlacedPlan>(last.Document);
        var planner = new Planner(rows.Select(row => PipelineJson.Read<PartPosition>(row.Json)))
        {
            LastPlaced = lastPlaced,
        };
        var plan = planner.Plan(request.Aim, request.Edits);
        InvalidInputException.ThrowUnless(
            request.Id is null || request.Id == plan.Id,
            "The plan has changed since it was shown. Check it again."
        );

        List<string> warnings = [];
        if (isUpdating)
        {
            warnings.Add("Some forecasts have not caught up with the records, so the plan may still change.");
        }

        if (missing.Count > 0)
        {
            warnings.Add($"Left out until they are forecast again: {PlanWarnings.Listing(missing)}.");
        }

        var placedParts = (lastPlaced?.ToRecords() ?? []).Select(record => record.Component).ToHashSet();
        var knowsLastPlan = !rows.Exists(row => placedParts.Contains(row.Component) && row.Batch < last!.Batch);
        return new PlanOnOffer(plan with { Warnings = [.. warnings, .. plan.Warnings] }, lastPlaced?.Id, knowsLastPlan);
    }

    public async Task<List<PartPosition>> PositionsAsync(CancellationToken cancellation) =>
        (await PositionRowsAsync(cancellation)).ConvertAll(row => PipelineJson.Read<PartPosition>(row.Json));

    /// <summary>The earliest due first. An order that names no supplier is taken to be with the part's own.</summary>
    public async Task<OpenOrders> OpenOrdersAsync(CancellationToken cancellation)
    {
        var parts = await PositionsAsync(cancellation);
        var open = parts
            .SelectMany(
                part => part.OpenOrders,
                (part, order) =>
                    order.From is null ? order with { Supplier = order.Supplier ?? part.Terms.Supplier } : order
            )
            .OrderBy(order => order.DueAt)
            .ThenBy(order => order.Component, StringComparer.Ordinal)
            .ToList();

        return new OpenOrders(
            parts.Max(part => part.AsOf),
            open.FindAll(order => order.From is null),
            open.FindAll(order => order.From is not null)
        );
    }

    /// <summary>The newest first.</summary>
    public async Task<List<PlacedSummary>> PlacedPlansAsync(CancellationToken cancellation)
    {
        var summaries = await store.ReadAsync(
            db => Placed(db).Select(result => result.Summary).ToListAsync(cancellation),
            cancellation
        );
        return summaries.ConvertAll(PipelineJson.Read<PlacedSummary>);
    }

    /// <summary>Null for an unknown id.</summary>
    public async Task<PlacedPlan?> PlacedAsync(string id, CancellationToken cancellation)
    {
        // PostgreSQL refuses some text that a caller may give, such as a NUL.
        var result = id.All(char.IsAsciiHexDigit)
            ? await store.ResultAsync(ResultKinds.PlacedPlan, id, cancellation)
            : null;
        return result is null ? null : PipelineJson.Read<PlacedPlan>(result.Document);
    }

    /// <summary>Waits a little for the results to reflect the records. False if they still do not.</summary>
    public async Task<bool> CatchUpAsync(CancellationToken cancellation)
    {
        for (var waited = TimeSpan.Zero; waited < Patience; waited += PollInterval)
        {
            if (!await IsUpdatingAsync(cancellation))
            {
                return true;
            }

            await Task.Delay(PollInterval, cancellation);
        }

        return false;
    }

    public Task<bool> IsUpdatingAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db => db.Unfinished(store).AnyAsync(work => StagesBeforePlan.Contains(work.Stage), cancellation),
            cancellation
        );

    /// <summary>The components whose newest forecast is from a release that made no plans.</summary>
    public Task<List<string>> MissingAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
            {
                IQueryable<string> Subjects(string kind) =>
                    db.Results.Where(result => result.Kind == kind).Select(result => result.Subject);

                return Subjects(ResultKinds.Forecast).Except(Subjects(ResultKinds.Position)).ToListAsync(cancellation);
            },
            cancellation
        );

    private static IQueryable<StoredResult> Placed(PipelineDbContext db) =>
        db
            .Results.AsNoTracking()
            .Where(result => result.Kind == ResultKinds.PlacedPlan)
            .OrderByDescending(result => result.Batch);

    private Task<List<PositionRow>> PositionRowsAsync(CancellationToken cancellation) =>
        store.ReadAsync(
            db =>
                db.Results.Where(result => result.Kind == ResultKinds.Position && result.Workings != null)
                    .Select(result => new PositionRow(result.Subject, result.Batch, result.Workings!))
                    .ToListAsync(cancellation),
            cancellation
        );

    private sealed record PositionRow(string Component, long Batch, string Json);
}

/// <summary>What is on its way, from suppliers and between depots.</summary>
internal sealed record OpenOrders(DateTime? AsOf, IReadOnlyList<OpenOrder> Items, IReadOnlyList<OpenOrder> Transfers);
