using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.PipelineTests.Fleets;

/// <summary>
/// Copies the computed results of "pump" under the names part-0000 to part-1999, with figures that a test can work out.
/// Part n has a level of n + 10 and a warning. Every tenth needs an order, the more urgently the higher its number.
/// </summary>
internal static class LargeCatalogue
{
    public const int Parts = 2000;

    /// <summary>The first so many have an alert each, which is more than one page of the API holds.</summary>
    public const int PartsWithAlerts = 1200;

    /// <summary>Its alert is the only critical one, and the only one of its kind.</summary>
    public const string Drifting = "part-0777";

    public static string Name(int number) => $"part-{number:0000}";

    /// <summary>A worker that has computed the pump, and serves the copies beside it.</summary>
    public static async Task<WorkerInProcess> ServedAsync(params string[] settings)
    {
        var worker = await EmbeddedAsync(settings);
        await worker.SendAsync(Pumps);
        await AddToAsync(SqlDialect.Sqlite(worker.DataFolder));
        return worker;
    }

    public static async Task AddToAsync(SqlDialect dialect)
    {
        using var store = new Store(dialect, TimeProvider.System);
        var model = await store.ResultAsync(ResultKinds.Model, "pump", Stop);
        var forecast = await store.ResultAsync(ResultKinds.Forecast, "pump", Stop);
        var modelSummary = PipelineJson.Read<ModelUpdated>(model!.Summary);
        var level = PipelineJson.Read<StockUpdated>(forecast!.Summary);

        await store.WriteAsync(AddRows, Stop);

        Task AddRows(PipelineDbContext db)
        {
            for (var number = 0; number < Parts; number++)
            {
                var name = Name(number);
                db.Results.Add(Copy(model, name, PipelineJson.Write(modelSummary with { Component = name })));
                db.Results.Add(Copy(forecast, name, PipelineJson.Write(LevelOf(number, level))));
            }

            db.Alerts.AddRange(Enumerable.Range(0, PartsWithAlerts).Select(number => AlertOf(Name(number), store.Now)));
            return Task.CompletedTask;
        }
    }

    private static StockUpdated LevelOf(int number, StockUpdated original)
    {
        var hold = number + 10;
        var order = number % 10 == 0 ? 5 : 0;
        return original with
        {
            Component = Name(number),
            StockLevel = hold,
            OnHand = hold - order,
            OnOrder = 0,
            OrderQuantity = order,
            StockOutProbability = order > 0 ? 0.1 + number / 4000.0 : 0.01,
            Warnings = [$"The fit rests on only {number % 7 + 2} failures."],
        };
    }

    private static StoredResult Copy(StoredResult original, string name, string summary) =>
        new()
        {
            Kind = original.Kind,
            Subject = name,
            Version = original.Version,
            Batch = original.Batch,
            Fingerprint = original.Fingerprint,
            ModelVersion = original.ModelVersion,
            ComputedAt = original.ComputedAt,
            Summary = summary,
            Document = original.Document,
        };

    private static StoredAlert AlertOf(string component, DateTime now)
    {
        var severity = component == Drifting ? Severity.Critical : Severity.Warning;
        return new StoredAlert
        {
            Id = Guid.CreateVersion7(),
            Component = component,
            Kind = component == Drifting ? AlertKinds.FailureRate : AlertKinds.NoFit,
            Key = "",
            Version = 1,
            Severity = severity.ToString(),
            SeverityWhenRaised = severity.ToString(),
            Message = $"Look at {component}.",
            Evidence = "{}",
            RaisedAt = now,
            UpdatedAt = now,
        };
    }
}
