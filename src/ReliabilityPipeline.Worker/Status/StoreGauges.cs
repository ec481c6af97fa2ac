using System.Diagnostics.Metrics;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Observing;

namespace ReliabilityPipeline.Worker.Status;

/// <summary>
/// Gauges of the shared state, read from the store when they are collected. While the store is away they have no value.
/// </summary>
public sealed class StoreGauges
{
    /// <summary>One snapshot serves all the gauges of a collection, which are asked one after another.</summary>
    private const int SnapshotLifeMilliseconds = 250;

    /// <summary>
    /// Every value of a label is a series that Prometheus must keep. A larger catalogue is measured as a whole, because
    /// labelling only its most urgent components would make new series whenever those change.
    /// </summary>
    private const int MostComponentsLabelled = 100;

    /// <summary>The store retries for as long as the database is away, but a collection needs an answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Store _store;
    private readonly StatusReader _status;
    private readonly Meter _meter;
    private CachedSnapshot? _latest;

    public StoreGauges(Store store, StatusReader status, IMeterFactory meters)
    {
        _store = store;
        _status = status;
        _meter = meters.Create(Telemetry.Name);

        _meter.CreateObservableGauge("relpipe.store.up", StoreUp, unit: null, "1 while the database takes writes.");
        AddCount("stored.records", "Distinct records stored.", snapshot => snapshot.Status.Records);
        AddCount("stored.rejects", "Rejects stored.", snapshot => snapshot.Status.Rejects);
        AddCount("outbox.depth", "Events not yet confirmed by their destination.", snapshot =>
            snapshot.Status.UnsentEvents
        );
        AddCount("outbox.parked", "Events refused, or with no worker to send them.", snapshot =>
            snapshot.Status.ParkedEvents
        );
        Add("lag", unit: "s", "The age of each stage's oldest due work.", Lags);
        AddCount("work.failing", "Work whose last run failed.", FailingWork);
        Add("result.age", unit: "s", "The time since each result was computed.", ResultAges);
        Add("stock.level", unit: null, "The stock level.", StockLevels);
        Add("alerts.open", unit: null, "Alerts not yet cleared.", OpenAlerts);
        Add("components", unit: null, "Components by what their stock needs.", ComponentsByState);
    }

    private void Add(
        string name,
        string? unit,
        string description,
        Func<StoreSnapshot, IEnumerable<Measurement<double>>> measure
    )
    {
        _meter.CreateObservableGauge($"relpipe.{name}", Observe, unit, description);

        IEnumerable<Measurement<double>> Observe() => Read() is { } snapshot ? measure(snapshot) : [];
    }

    /// <summary>Adds a gauge of one value, with no unit and no tags.</summary>
    private void AddCount(string name, string description, Func<StoreSnapshot, double> count) =>
        Add(name, unit: null, description, snapshot => [new Measurement<double>(count(snapshot))]);

    private double StoreUp() => Read() is null ? 0 : 1;

    private static double FailingWork(StoreSnapshot snapshot) =>
        snapshot.Status.Pending.Count(work => work.Failures > 0);

    private IEnumerable<Measurement<double>> Lags(StoreSnapshot snapshot)
    {
        foreach (var stage in Stages.All)
        {
            var oldest = snapshot.Status.Pending.Where(work => work.Stage == stage).Min(work => work.Since);
            var lag = _store.Now - oldest;
            yield return new Measurement<double>(lag?.TotalSeconds ?? 0, Tag("stage", stage));
        }
    }

    private IEnumerable<Measurement<double>> ResultAges(StoreSnapshot snapshot)
    {
        var now = _store.Now;
        foreach (var results in snapshot.Results.GroupBy(result => snapshot.LabelsOf(result.Subject, result.Kind)))
        {
            var age = now - results.Min(result => result.ComputedAt);
            yield return results.Key.Measure(age.TotalSeconds);
        }
    }

    private static IEnumerable<Measurement<double>> StockLevels(StoreSnapshot snapshot)
    {
        var published = snapshot.Levels.Where(level => level.StockLevel is not null);
        foreach (var levels in published.GroupBy(level => snapshot.LabelsOf(level.Component)))
        {
            yield return levels.Key.Measure(levels.Sum(level => (double)level.StockLevel!.Value));
        }
    }

    private static IEnumerable<Measurement<double>> OpenAlerts(StoreSnapshot snapshot)
    {
        foreach (
            var (labels, count) in snapshot.Alerts.CountBy(alert => snapshot.LabelsOf(alert.Component, alert.Kind))
        )
        {
            yield return labels.Measure(count);
        }
    }

    private static IEnumerable<Measurement<double>> ComponentsByState(StoreSnapshot snapshot)
    {
        yield return Count("to-order", level => level.OrderQuantity > 0 || level.Transfers.Count > 0);
        yield return Count("enough", level => level is { OrderQuantity: 0, Transfers.Count: 0 });
        yield return Count("no-count", level => level is { StockLevel: not null, OrderQuantity: null });
        yield return Count("no-level", level => level.StockLevel is null);

        Measurement<double> Count(string state, Func<StockUpdated, bool> isInState) =>
            new(snapshot.Levels.Count(isInState), Tag("state", state));
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    /// <summary>Null while the store is away. It blocks, because a gauge's callback cannot be asynchronous.</summary>
    private StoreSnapshot? Read()
    {
        if (_latest is { } latest && Environment.TickCount64 - latest.EndedAt < SnapshotLifeMilliseconds)
        {
            return latest.Snapshot;
        }

        using var patience = new CancellationTokenSource(Patience);
        var read = ReadAsync(patience.Token).WaitAsync(patience.Token);
        var readOrNull = read.ContinueWith(
            task => task.IsCompletedSuccessfully ? task.Result : null,
            TaskScheduler.Default
        );
        var snapshot = readOrNull.Result;

        _latest = new CachedSnapshot(Environment.TickCount64, snapshot);
        return snapshot;
    }

    private async Task<StoreSnapshot> ReadAsync(CancellationToken cancellation)
    {
        await _store.UntilWritableAsync(cancellation);
        var status = await _status.ReadAsync(cancellation);
        return await _store.ReadAsync(db => ReadAsync(db, status, cancellation), cancellation);
    }

    private static async Task<StoreSnapshot> ReadAsync(
        PipelineDbContext db,
        PipelineStatus status,
        CancellationToken cancellation
    )
    {
        var latest = db.Latest(ResultKinds.Model).Concat(db.Latest(ResultKinds.Forecast));
        var results = await latest
            .Select(result => new LatestResult(result.Kind, result.Subject, result.ComputedAt, result.Summary))
            .ToListAsync(cancellation);

        // A component that is not declared has a model without a scale, and results that only grow older.
        var declared = results.Where(IsModelWithScale).Select(model => model.Subject).ToHashSet();
        results.RemoveAll(result => !declared.Contains(result.Subject));

        var open = db.Alerts.Where(alert => alert.ClearedAt == null);
        var alerts = await open.Select(alert => new OpenAlert(alert.Component, alert.Kind)).ToListAsync(cancellation);

        var forecasts = results.Where(result => result.Kind == ResultKinds.Forecast);
        var levels = forecasts.Select(forecast => PipelineJson.Read<StockUpdated>(forecast.Summary)).ToList();
        return new StoreSnapshot(
            status,
            results,
            levels,
            alerts,
            LabelsComponents: declared.Count <= MostComponentsLabelled
        );
    }

    private static bool IsModelWithScale(LatestResult result) =>
        result.Kind == ResultKinds.Model && PipelineJson.Read<ModelUpdated>(result.Summary).Scale is not null;

    /// <summary>All that the gauges need from the store.</summary>
    private sealed record StoreSnapshot(
        PipelineStatus Status,
        List<LatestResult> Results,
        List<StockUpdated> Levels,
        List<OpenAlert> Alerts,
        bool LabelsComponents
    )
    {
        public GaugeLabels LabelsOf(string component, string? kind = null) =>
            new(LabelsComponents ? component : null, kind);
    }

    /// <summary>The labels of one value of a gauge. One that is null is left out.</summary>
    private sealed record GaugeLabels(string? Component, string? Kind)
    {
        public Measurement<double> Measure(double value)
        {
            KeyValuePair<string, object?>[] tags = [new("component", Component), new("kind", Kind)];
            return new Measurement<double>(value, tags.Where(tag => tag.Value is not null));
        }
    }

    /// <summary>The last try at a snapshot, which is null if it failed.</summary>
    private sealed record CachedSnapshot(long EndedAt, StoreSnapshot? Snapshot);

    /// <summary>The newest model or forecast of a component, without its large document.</summary>
    private sealed record LatestResult(string Kind, string Subject, DateTime ComputedAt, string Summary);

    /// <summary>The tags under which an open alert is counted.</summary>
    private sealed record OpenAlert(string Component, string Kind);
}
