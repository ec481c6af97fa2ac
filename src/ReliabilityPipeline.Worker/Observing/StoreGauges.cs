using System.Diagnostics.Metrics;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Results;

namespace ReliabilityPipeline.Worker.Observing;

/// <summary>
/// Gauges of the shared state, read from the store when they are collected. While the store is away they have no value.
/// </summary>
public sealed class StoreGauges
{
    private readonly Store _store;
    private readonly StatusReader _status;
    private (long At, Reading? Reading) _latest = (long.MinValue / 2, null);

    public StoreGauges(Store store, StatusReader status, IMeterFactory meters)
    {
        (_store, _status) = (store, status);
        var meter = meters.Create(Telemetry.Name);
        Add("store.up", null, "1 while the database answers.", _ => [new(1)], whenAway: 0);
        Add("stored.records", null, "Distinct records stored.", reading => [new(reading.Status.Records)]);
        Add("stored.rejects", null, "Rejects stored.", reading => [new(reading.Status.Rejects)]);
        Add("outbox.depth", null, "Events not yet confirmed by their destination.", reading =>
            [new(reading.Status.UnsentEvents)]
        );
        Add("lag", "s", "The age of each stage's oldest due work.", reading =>
            Stages.All.Select(stage =>
                Of(
                    reading
                        .Status.Pending.Where(work => work.Stage == stage)
                        .Max(work => (store.Now - work.Since)?.TotalSeconds)
                        ?? 0,
                    ("stage", stage)
                )
            )
        );
        Add("work.failing", null, "Work whose last run failed.", reading =>
            [new(reading.Status.Pending.Count(work => work.Failures > 0))]
        );
        Add("result.age", "s", "The time since each result was computed.", reading =>
            reading.Results.Select(result =>
                Of((store.Now - result.At).TotalSeconds, ("kind", result.Kind), ("component", result.Subject))
            )
        );
        Add("stock.level", null, "The stock level.", reading =>
            reading
                .Levels.Where(level => level.StockLevel is not null)
                .Select(level => Of(level.StockLevel!.Value, ("component", level.Component)))
        );
        Add("alerts.open", null, "Alerts not yet cleared.", reading =>
            reading.Alerts.Select(pair => Of(pair.Value, ("component", pair.Key.Component), ("kind", pair.Key.Kind)))
        );

        void Add(
            string name,
            string? unit,
            string description,
            Func<Reading, IEnumerable<Measurement<double>>> measure,
            double? whenAway = null
        ) =>
            meter.CreateObservableGauge(
                $"relpipe.{name}",
                () =>
                    Read() is { } reading ? measure(reading)
                    : whenAway is { } value ? [new Measurement<double>(value)]
                    : [],
                unit,
                description
            );
    }

    private static Measurement<double> Of(double value, params (string Name, string Value)[] tags) =>
        new(value, [.. tags.Select(tag => KeyValuePair.Create(tag.Name, (object?)tag.Value))]);

    /// <summary>One reading serves all the gauges of a collection.</summary>
    private Reading? Read()
    {
        if (Environment.TickCount64 - _latest.At < 250)
        {
            return _latest.Reading;
        }

        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
        var reading = ReadAsync(patience.Token)
            .WaitAsync(patience.Token)
            .ContinueWith(task => task.IsCompletedSuccessfully ? task.Result : null, TaskScheduler.Default)
            .Result;
        return (_latest = (Environment.TickCount64, reading)).Reading;
    }

    private async Task<Reading> ReadAsync(CancellationToken cancellation)
    {
        var status = await _status.ReadAsync(cancellation);
        return await _store.ReadAsync(
            async db =>
            {
                var results = await db.Latest(ResultKinds.Model)
                    .Concat(db.Latest(ResultKinds.Forecast))
                    .Select(result => new
                    {
                        result.Kind,
                        result.Subject,
                        result.ComputedAt,
                        result.Summary,
                    })
                    .ToListAsync(cancellation);
                var alerts = await db
                    .Alerts.Where(alert => alert.ClearedAt == null)
                    .Select(alert => new { alert.Component, alert.Kind })
                    .ToListAsync(cancellation);
                return new Reading(
                    status,
                    [.. results.Select(result => (result.Kind, result.Subject, result.ComputedAt))],
                    [
                        .. results
                            .Where(result => result.Kind == ResultKinds.Forecast)
                            .Select(result => PipelineJson.Read<StockUpdated>(result.Summary)),
                    ],
                    alerts.CountBy(alert => (alert.Component, alert.Kind)).ToDictionary()
                );
            },
            cancellation
        );
    }

    private sealed record Reading(
        PipelineStatus Status,
        List<(string Kind, string Subject, DateTime At)> Results,
        List<StockUpdated> Levels,
        Dictionary<(string Component, string Kind), int> Alerts
    );
}
