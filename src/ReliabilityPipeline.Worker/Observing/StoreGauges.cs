using System.Diagnostics.Metrics;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.Worker.Observing;

/// <summary>
/// Gauges of the shared state, read from the store when they are collected. While the store is away they have no value.
/// </summary>
public sealed class StoreGauges
{
    /// <summary>One reading serves all the gauges of a collection, which are asked one after another.</summary>
    private const int ReadingLifeMilliseconds = 250;

    /// <summary>The store retries for as long as the database is away, but a collection needs an answer.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private readonly Store _store;
    private readonly StatusReader _status;
    private readonly Meter _meter;
    private Attempt? _latest;

    public StoreGauges(Store store, StatusReader status, IMeterFactory meters)
    {
        _store = store;
        _status = status;
        _meter = meters.Create(Telemetry.Name);

        _meter.CreateObservableGauge("relpipe.store.up", StoreUp, unit: null, "1 while the database answers.");
        AddCount("stored.records", "Distinct records stored.", reading => reading.Status.Records);
        AddCount("stored.rejects", "Rejects stored.", reading => reading.Status.Rejects);
        AddCount("outbox.depth", "Events not yet confirmed by their destination.", reading =>
            reading.Status.UnsentEvents
        );
        Add("lag", unit: "s", "The age of each stage's oldest due work.", Lags);
        AddCount("work.failing", "Work whose last run failed.", FailingWork);
        Add("result.age", unit: "s", "The time since each result was computed.", ResultAges);
        Add("stock.level", unit: null, "The stock level.", StockLevels);
        Add("alerts.open", unit: null, "Alerts not yet cleared.", OpenAlerts);
    }

    private void Add(
        string name,
        string? unit,
        string description,
        Func<Reading, IEnumerable<Measurement<double>>> measure
    )
    {
        _meter.CreateObservableGauge($"relpipe.{name}", Observe, unit, description);

        IEnumerable<Measurement<double>> Observe() => Read() is { } reading ? measure(reading) : [];
    }

    /// <summary>Adds a gauge of one value, with no unit and no tags.</summary>
    private void AddCount(string name, string description, Func<Reading, double> count) =>
        Add(name, unit: null, description, reading => [new Measurement<double>(count(reading))]);

    private double StoreUp() => Read() is null ? 0 : 1;

    private static double FailingWork(Reading reading) => reading.Status.Pending.Count(work => work.Failures > 0);

    private IEnumerable<Measurement<double>> Lags(Reading reading)
    {
        foreach (var stage in Stages.All)
        {
            var oldest = reading.Status.Pending.Where(work => work.Stage == stage).Min(work => work.Since);
            var lag = _store.Now - oldest;
            yield return new Measurement<double>(lag?.TotalSeconds ?? 0, Tag("stage", stage));
        }
    }

    private IEnumerable<Measurement<double>> ResultAges(Reading reading)
    {
        foreach (var result in reading.Results)
        {
            var age = _store.Now - result.ComputedAt;
            yield return new Measurement<double>(
                age.TotalSeconds,
                Tag("kind", result.Kind),
                Tag("component", result.Subject)
            );
        }
    }

    private static IEnumerable<Measurement<double>> StockLevels(Reading reading)
    {
        foreach (var level in reading.Levels)
        {
            if (level.StockLevel is { } parts)
            {
                yield return new Measurement<double>(parts, Tag("component", level.Component));
            }
        }
    }

    private static IEnumerable<Measurement<double>> OpenAlerts(Reading reading)
    {
        foreach (var (alert, count) in reading.Alerts.CountBy(alert => alert))
        {
            yield return new Measurement<double>(count, Tag("component", alert.Component), Tag("kind", alert.Kind));
        }
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    /// <summary>Null while the store is away. It blocks, because a gauge's callback cannot be asynchronous.</summary>
    private Reading? Read()
    {
        if (_latest is { } latest && Environment.TickCount64 - latest.EndedAt < ReadingLifeMilliseconds)
        {
            return latest.Reading;
        }

        using var patience = new CancellationTokenSource(Patience);
        var read = ReadAsync(patience.Token).WaitAsync(patience.Token);
        var readOrNull = read.ContinueWith(
            task => task.IsCompletedSuccessfully ? task.Result : null,
            TaskScheduler.Default
        );
        var reading = readOrNull.Result;

        _latest = new Attempt(Environment.TickCount64, reading);
        return reading;
    }

    private async Task<Reading> ReadAsync(CancellationToken cancellation)
    {
        var status = await _status.ReadAsync(cancellation);
        return await _store.ReadAsync(db => ReadAsync(db, status, cancellation), cancellation);
    }

    private static async Task<Reading> ReadAsync(
        PipelineDbContext db,
        PipelineStatus status,
        CancellationToken cancellation
    )
    {
        var latest = db.Latest(ResultKinds.Model).Concat(db.Latest(ResultKinds.Forecast));
        var results = await latest
            .Select(result => new LatestResult(result.Kind, result.Subject, result.ComputedAt, result.Summary))
            .ToListAsync(cancellation);

        var open = db.Alerts.Where(alert => alert.ClearedAt == null);
        var alerts = await open.Select(alert => new OpenAlert(alert.Component, alert.Kind)).ToListAsync(cancellation);

        var forecasts = results.Where(result => result.Kind == ResultKinds.Forecast);
        var levels = forecasts.Select(forecast => PipelineJson.Read<StockUpdated>(forecast.Summary)).ToList();
        return new Reading(status, results, levels, alerts);
    }

    /// <summary>All that the gauges need from the store.</summary>
    private sealed record Reading(
        PipelineStatus Status,
        List<LatestResult> Results,
        List<StockUpdated> Levels,
        List<OpenAlert> Alerts
    );

    /// <summary>A try at a reading, which is null if it failed.</summary>
    private sealed record Attempt(long EndedAt, Reading? Reading);

    /// <summary>The newest model or forecast of a component, without its large document.</summary>
    private sealed record LatestResult(string Kind, string Subject, DateTime ComputedAt, string Summary);

    /// <summary>The tags under which an open alert is counted.</summary>
    private sealed record OpenAlert(string Component, string Kind);
}
