using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Committing;
using ReliabilityPipeline.Worker.StageContract;
using ReliabilityPipeline.Worker.Versioning;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.Worker.Ordering;

/// <summary>Places a purchase plan.</summary>
/// <remarks>
/// A plan enters. Its orders and transfers as records, the plan itself and an event for each order commit together, or
/// none of them does.
/// </remarks>
public sealed class PlanPlacer
{
    private readonly Store _store;
    private readonly RecordWriter _writer;
    private readonly Outbox _outbox;
    private readonly WakeUps _wakeUps;

    public PlanPlacer(Store store, RecordWriter writer, WakeUps wakeUps)
    {
        _store = store;
        _writer = writer;
        _outbox = new Outbox(store);
        _wakeUps = wakeUps;
    }

    /// <summary>Placing the same plan again changes nothing.</summary>
    /// <param name="follows">The id of the last placed plan, as it was when this one was made.</param>
    /// <returns>False if another plan has been placed since, and then nothing is stored.</returns>
    /// <exception cref="InvalidInputException">An order is not a valid record.</exception>
    public async Task<bool> PlaceAsync(PlacedPlan plan, string? follows, Actor by, CancellationToken cancellation)
    {
        var records = plan.ToRecords().ConvertAll(record => RecordParser.Parse(PipelineJson.ToMessage(record)));
        if (records.Find(record => record.Error is not null) is { } invalid)
        {
            throw new InvalidInputException($"the plan cannot be placed: {invalid.Error}");
        }

        var submission = new Submission(records, $"plan {plan.Id}") { By = by };
        var isPlaced = await _store.WriteAsync(
            db => PlaceAsync(db, plan, follows, submission, cancellation),
            cancellation
        );
        _wakeUps.SendForNewRecords();
        _wakeUps.Send(Stages.Publish);
        return isPlaced;
    }

    private static OutgoingEvent EventOf(OrderRecord order, PlacedPlan plan, int version) =>
        new(
            Topology.OrderPlaced,
            new OrderPlaced
            {
                EventId = Guid.CreateVersion7(),
                Component = order.Component,
                Version = version,
                AsOf = plan.AsOf,
                Order = order.Id,
                Number = order.Number!,
                Plan = plan.Id,
                Quantity = order.Quantity,
                DueAt = order.DueAt!.Value,
                Depot = order.Depot,
                Supplier = order.Supplier,
                UnitCost = order.UnitCost,
                Currency = order.Currency,
            }
        );

    private async Task<bool> PlaceAsync(
        PipelineDbContext db,
        PlacedPlan plan,
        string? follows,
        Submission submission,
        CancellationToken cancellation
    )
    {
        await db.LockLedgerAsync(cancellation);
        var fingerprint = Fingerprint.Of(plan.Orders, plan.Transfers);
        var placed = db
            .Results.Where(result => result.Kind == ResultKinds.PlacedPlan)
            .OrderByDescending(result => result.Batch);
        var last = await placed
            .Select(result => new
            {
                result.Subject,
                result.Fingerprint,
                result.Summary,
            })
            .FirstOrDefaultAsync(cancellation);
        if (last?.Subject != follows)
        {
            return last?.Subject == plan.Id && last.Fingerprint == fingerprint;
        }

        await _writer.WriteAsync(db, submission, cancellation);
        var ledger = await db.Ledger.SingleAsync(cancellation);
        var linesBefore = last is null ? 0 : PipelineJson.Read<PlacedSummary>(last.Summary).LinesSoFar;
        var summary = new PlacedSummary(
            plan.Id,
            plan.PlacedAt,
            plan.AsOf,
            plan.Orders.Count,
            plan.Transfers.Count,
            plan.Planned.Cost,
            plan.Currency,
            linesBefore + plan.Orders.Count
        );
        db.Results.Add(
            new StoredResult
            {
                Kind = ResultKinds.PlacedPlan,
                Subject = plan.Id,
                Version = 1,
                Batch = ledger.Batch,
                Fingerprint = fingerprint,
                ComputedAt = plan.PlacedAt,
                Summary = PipelineJson.Write(summary),
                Document = PipelineJson.Write(plan),
            }
        );

        // Each line has a version of its own, so that no receiver takes a part's second line for a repeat.
        await _outbox.AddAsync(
            db,
            [.. plan.Orders.Select((order, line) => EventOf(order.Record, plan, linesBefore + line + 1))],
            cancellation
        );
        return true;
    }
}

/// <summary>A placed plan in a list.</summary>
/// <param name="LinesSoFar">The order lines of this plan and all before it.</param>
public sealed record PlacedSummary(
    string Id,
    DateTime PlacedAt,
    DateTime? AsOf,
    int Orders,
    int Transfers,
    double Cost,
    string? Currency,
    int LinesSoFar
);
