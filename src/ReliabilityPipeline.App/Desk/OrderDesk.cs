using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Worker.Ingestion;
using ReliabilityPipeline.Worker.Ordering;

namespace ReliabilityPipeline.App.Desk;

/// <summary>What a planner does with a button or an option, stored as records like every other change.</summary>
/// <remarks>
/// A planner's act enters, and records leave once they are durable. Each is checked first, so that a slip is told to
/// the planner and not kept as a reject.
/// </remarks>
internal sealed class OrderDesk(Store store, Ingestor ingestor, PlanPlacer placer, Actor by)
{
    private const string Source = "dashboard";

    /// <summary>Asking again with the same id gives the plan that was placed, and places nothing.</summary>
    /// <returns>Null if the plan has nothing to order or move.</returns>
    /// <exception cref="InvalidInputException">The plan is not the one that was seen, or is out of date.</exception>
    public async Task<PlacedPlan?> PlaceAsync(PlanRequest request, CancellationToken cancellation)
    {
        var reader = new PlanReader(store);
        if (request.Id is { } id && await reader.PlacedAsync(id, cancellation) is { } earlier)
        {
            var hasSameEdits = request.Edits.All(edit =>
                earlier.Orders.Where(order => order.Record.Component == edit.Key).Sum(order => order.Record.Quantity)
                == edit.Value
            );
            return hasSameEdits ? earlier : throw PlacedMeanwhile();
        }

        return await PlaceAsync(await reader.PlanAsync(request, cancellation), cancellation);
    }

    /// <inheritdoc cref="PlaceAsync(PlanRequest, CancellationToken)"/>
    public async Task<PlacedPlan?> PlaceAsync(PlanOnOffer offer, CancellationToken cancellation)
    {
        InvalidInputException.ThrowUnless(
            offer.KnowsLastPlan,
            "The last plan's orders are still being taken in. Try again in a moment."
        );

        var plan = PlacedPlan.Of(offer.Plan, store.Now);
        if (plan.ToRecords().Count == 0)
        {
            return null;
        }

        return await placer.PlaceAsync(plan, offer.Follows, by, cancellation) ? plan : throw PlacedMeanwhile();
    }

    /// <summary>One that sets nothing gives every part its own service level again.</summary>
    public Task KeepAimAsync(PlanAim aim, CancellationToken cancellation)
    {
        var record = new AimRecord
        {
            Id = NewId(),
            At = store.Now,
            Budget = aim.Budget,
            FillRate = aim.FillRate,
            Availability = aim.Availability,
        };
        return SubmitAsync([record], cancellation);
    }

    /// <summary>An order that says what it has received would take a small receipt to be in that figure, so it is raised.</summary>
    /// <param name="before">What the planner saw as received, so that a form which is sent twice raises it once.</param>
    /// <exception cref="InvalidInputException">The receipt is not valid.</exception>
    public async Task ReceiveAsync(ReceiptRecord receipt, double before, CancellationToken cancellation)
    {
        var orders = before > 0 ? await InForceAsync<OrderRecord>(OrderRecord.TypeName, cancellation) : [];
        var raised = orders
            .Where(order => order.Id == receipt.Order && order.Received > 0)
            .Select(order =>
                order with
                {
                    Received = Math.Max(order.Received!.Value, before + receipt.Quantity),
                    Revision = order.Revision + 1,
                }
            );
        await SubmitAsync([receipt, .. raised], cancellation);
    }

    /// <summary>Sends an order again with a change, under a higher revision.</summary>
    /// <exception cref="InvalidInputException">There is no such order, or the change makes no sense.</exception>
    public async Task ReviseAsync(string id, Func<OrderRecord, OrderRecord> change, CancellationToken cancellation)
    {
        var orders = await InForceAsync<OrderRecord>(OrderRecord.TypeName, cancellation);
        var order = orders.Find(order => order.Id == id)
            ?? throw new InvalidInputException($"There is no order {Names.Quote(id)}.");
        await SubmitAsync([change(order) with { Revision = order.Revision + 1 }], cancellation);
    }

    /// <summary>Withdraws all of a place's overrides, as an older one would otherwise hold again.</summary>
    public async Task EndOverrideAsync(string component, string? depot, CancellationToken cancellation)
    {
        var overrides = await InForceAsync<OverrideRecord>(OverrideRecord.TypeName, cancellation);
        var ofPlace = overrides.Where(level => level.Component == component && level.Depot == depot);
        await SubmitAsync(
            ofPlace.Select(level => new Retraction(level.Type) { Id = level.Id, Revision = level.Revision + 1 }),
            cancellation
        );
    }

    /// <exception cref="InvalidInputException">One of them is not valid, and none is stored.</exception>
    public async Task SubmitAsync(IEnumerable<FieldRecord> records, CancellationToken cancellation)
    {
        var parsed = records.Select(record => RecordParser.Parse(PipelineJson.ToMessage(record))).ToList();
        if (parsed.Find(record => record.Error is not null) is { } invalid)
        {
            throw new InvalidInputException(invalid.Error!);
        }

        await ingestor.SubmitAsync(parsed, Source, cancellation, by);
    }

    public static string NewId() => Guid.CreateVersion7().ToString();

    private static InvalidInputException PlacedMeanwhile() =>
        new("Another plan has just been placed. Check this one again.");

    private async Task<List<T>> InForceAsync<T>(string type, CancellationToken cancellation)
    {
        var bodies = await store.ReadAsync(
            db =>
                db.Records.InForceAt(long.MaxValue)
                    .Where(record => record.Type == type)
                    .Select(record => record.Body)
                    .ToListAsync(cancellation),
            cancellation
        );
        return [.. bodies.Select(RecordQueries.Parse).OfType<T>()];
    }
}
