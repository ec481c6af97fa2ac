using System.Linq.Expressions;
using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Outbox;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Schema;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Monitoring;
using ReliabilityPipeline.Worker.Refitting;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.App.Queries;

/// <summary>Reads stored results for the API, the pages and the commands.</summary>
/// <remarks>
/// A store enters, and the documents and lists that the stages saved leave. It writes nothing and fits nothing. Each
/// query reads for itself, so two answers may stand on either side of a commit. Lists of models and levels hold only
/// components that are declared.
/// </remarks>
/// <param name="broker">Null in a command, and in a service without a broker.</param>
internal sealed class ResultReader(Store store, BrokerMonitoring? broker = null)
{
    /// <summary>A rejected message may be huge, and a list holds many.</summary>
    private const int BodyBytesShown = 4096;

    /// <summary>Bounds the size of a component's history in one answer, and leaves room for a year of days.</summary>
    private const int VersionsListed = 400;

    private readonly LatestSummaries<StockUpdated> _levels = new(store, ResultKinds.Forecast);
    private readonly LatestSummaries<ModelUpdated> _models = new(store, ResultKinds.Model);

    public DateTime Now => store.Now;

    public Task<PipelineStatus> StatusAsync(CancellationToken cancellation) =>
        new StatusReader(store, broker).ReadAsync(cancellation);

    /// <summary>Of every declared component; those that can have no stock level say why.</summary>
    public async Task<List<StockUpdated>> LevelsAsync(CancellationToken cancellation)
    {
        var models = await ModelsAsync(cancellation);
        var declared = models.Select(model => model.Component).ToHashSet();

        var levels = await _levels.ReadAsync(cancellation);
        return levels.FindAll(level => declared.Contains(level.Component));
    }

    /// <summary>Null if the component is not declared, or has not been forecast yet.</summary>
    public async Task<StockUpdated?> LevelAsync(string component, CancellationToken cancellation)
    {
        var model = await SummaryAsync<ModelUpdated>(ResultKinds.Model, component, cancellation);
        var isDeclared = model?.Scale is not null;
        return isDeclared ? await SummaryAsync<StockUpdated>(ResultKinds.Forecast, component, cancellation) : null;
    }

    public async Task<List<StockLine>> WithAlertsAsync(List<StockUpdated> levels, CancellationToken cancellation)
    {
        var counts = await CountActiveAlertsAsync(alert => alert.Component, cancellation);
        var byComponent = counts.ToDictionary(count => count.Name, count => count.Count);
        return levels.ConvertAll(level => new StockLine(level, byComponent.GetValueOrDefault(level.Component)));
    }

    /// <summary>Of every declared component, by name.</summary>
    public async Task<List<StockLine>> LinesAsync(CancellationToken cancellation) =>
        await WithAlertsAsync(await LevelsAsync(cancellation), cancellation);

    /// <summary>Of every declared component. The model of any other has no scale.</summary>
    public async Task<List<ModelUpdated>> ModelsAsync(CancellationToken cancellation)
    {
        var models = await _models.ReadAsync(cancellation);
        return models.FindAll(model => model.Scale is not null);
    }

    /// <summary>Every record in force, for a replay.</summary>
    public async Task<List<FieldRecord>> RecordsAsync(CancellationToken cancellation)
    {
        await using var db = store.Open();
        var bodies = db.Records.InForceAt(long.MaxValue).Select(record => record.Body);
        return await bodies.AsAsyncEnumerable().Select(RecordQueries.Parse).ToListAsync(cancellation);
    }

    public Task<List<SystemReport>> SystemsAsync(CancellationToken cancellation) =>
        LatestAsync<SystemReport>(ResultKinds.System, cancellation);

    /// <param name="version">Null for the latest, here and below.</param>
    public async Task<ModelDocument?> ModelAsync(string component, int? version, CancellationToken cancellation)
    {
        var model = await DocumentAsync<ModelDocument>(ResultKinds.Model, component, version, cancellation);
        var isDeclared = model?.Scale is not null;
        return isDeclared ? model : null;
    }

    public Task<ForecastDocument?> ForecastAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<ForecastDocument>(ResultKinds.Forecast, component, version, cancellation);

    public Task<DriftReport?> DriftAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<DriftReport>(ResultKinds.Drift, component, version, cancellation);

    public Task<DegradationReport?> WearAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<DegradationReport>(ResultKinds.Wear, component, version, cancellation);

    public Task<FleetDocument?> FleetAsync(CancellationToken cancellation) =>
        DocumentAsync<FleetDocument>(ResultKinds.Fleet, Stages.Everything, null, cancellation);

    /// <summary>The kept versions' summaries, newest first.</summary>
    public async Task<List<T>> VersionsAsync<T>(string kind, string component, CancellationToken cancellation)
    {
        var summaries = await store.ReadAsync(
            db =>
                db.Versions(kind, component)
                    .Take(VersionsListed)
                    .Select(result => result.Summary)
                    .ToListAsync(cancellation),
            cancellation
        );
        return summaries.ConvertAll(PipelineJson.Read<T>);
    }

    /// <summary>The kept forecasts' summaries, and that of each earlier day's last, newest first.</summary>
    public async Task<List<StockUpdated>> LevelHistoryAsync(string component, CancellationToken cancellation)
    {
        var kept = await VersionsAsync<StockUpdated>(ResultKinds.Forecast, component, cancellation);
        var daily = await VersionsAsync<StockUpdated>(ResultKinds.DailyLevel, component, cancellation);
        return
        [
            .. kept.UnionBy(daily, level => level.ForecastVersion).OrderByDescending(level => level.ForecastVersion),
        ];
    }

    /// <summary>Active ones first, then the newest.</summary>
    public Task<Page<AlertView>> AlertsAsync(
        AlertFilter filter,
        int offset,
        int limit,
        CancellationToken cancellation
    ) => PageAsync(db => db.AlertsMatching(filter).ByRecency(), AlertView.Of, offset, limit, cancellation);

    /// <summary>Unseen ones first, then the most severe, then those with most at stake.</summary>
    public Task<Page<AlertView>> UrgentAlertsAsync(
        AlertFilter filter,
        int offset,
        int limit,
        CancellationToken cancellation
    ) => PageAsync(db => db.AlertsMatching(filter).ByUrgency(), AlertView.Of, offset, limit, cancellation);

    /// <summary>The active alerts of each kind, the commonest first.</summary>
    public async Task<List<AlertCount>> AlertKindsAsync(CancellationToken cancellation)
    {
        var kinds = await CountActiveAlertsAsync(alert => alert.Kind, cancellation);
        return [.. kinds.OrderByDescending(kind => kind.Count).ThenBy(kind => kind.Name, StringComparer.Ordinal)];
    }

    /// <summary>Newest first.</summary>
    public async Task<Page<RejectView>> RejectsAsync(int offset, int limit, CancellationToken cancellation)
    {
        var page = await PageAsync(NewestRejects, reject => reject, offset, limit, cancellation);
        var views = new List<RejectView>();
        foreach (var reject in page.Items)
        {
            var start = reject.ShortBody ?? await RejectStartAsync(reject.Id, cancellation);
            var text = Encoding.UTF8.GetString(start);
            views.Add(
                new RejectView(reject.Id, reject.Reason, reject.Source, reject.ReceivedAt, reject.Size, text)
                {
                    Line = reject.Line,
                }
            );
        }

        return new Page<RejectView>(views, page.Total, page.NextOffset);
    }

    /// <summary>Oldest first.</summary>
    public Task<Page<EventView>> EventsAsync(int offset, int limit, CancellationToken cancellation) =>
        PageAsync(EventsForBus, ViewOf, offset, limit, cancellation);

    public Task<Page<RefusedEventView>> RefusedEventsAsync(
        string destination,
        int offset,
        int limit,
        CancellationToken cancellation
    ) => PageAsync(db => db.Refused(destination), RefusedViewOf, offset, limit, cancellation);

    private static RefusedEventView RefusedViewOf(OutboxMessage message) =>
        new(message.RoutingKey, message.CreatedAt, message.Refusal!, PipelineJson.Read<JsonElement>(message.Payload));

    /// <summary>An event has a row for each destination; the bus's rows list each event once.</summary>
    private static IQueryable<OutboxMessage> EventsForBus(PipelineDbContext db) =>
        db.Outbox.AsNoTracking().Where(message => message.Destination == Stages.Bus).OrderBy(message => message.Id);

    private static IQueryable<ListedReject> NewestRejects(PipelineDbContext db) =>
        db
            .Rejects.OrderByDescending(reject => reject.Id)
            .Select(reject => new ListedReject(
                reject.Id,
                reject.Reason,
                reject.Source,
                reject.ReceivedAt,
                reject.Body.Length,
                reject.Body.Length <= BodyBytesShown ? reject.Body : null,
                reject.Line
            ));

    private Task<byte[]> RejectStartAsync(long id, CancellationToken cancellation) =>
        store.ReadAsync(db => db.RejectStartAsync(id, BodyBytesShown, cancellation), cancellation);

    private static EventView ViewOf(OutboxMessage message)
    {
        var payload = PipelineJson.Read<JsonElement>(message.Payload);
        return new EventView(message.Id, message.RoutingKey, message.CreatedAt, message.SentAt, payload);
    }

    private Task<Page<TView>> PageAsync<TRow, TView>(
        Func<PipelineDbContext, IQueryable<TRow>> query,
        Func<TRow, TView> view,
        int offset,
        int limit,
        CancellationToken cancellation
    )
    {
        return store.ReadAsync(ReadPageAsync, cancellation);

        async Task<Page<TView>> ReadPageAsync(PipelineDbContext db)
        {
            // Rows are streamed, so that only one reject's whole body is in memory at a time.
            var rows = query(db).Skip(offset).Take(limit).AsAsyncEnumerable();
            var items = await rows.Select(view).ToListAsync(cancellation);

            var total = await query(db).CountAsync(cancellation);
            return new Page<TView>(items, total, offset, limit);
        }
    }

    private Task<List<AlertCount>> CountActiveAlertsAsync(
        Expression<Func<StoredAlert, string>> name,
        CancellationToken cancellation
    ) =>
        store.ReadAsync(
            db =>
                db.AlertsMatching(AlertFilter.Active)
                    .GroupBy(name)
                    .Select(alerts => new AlertCount(alerts.Key, alerts.Count()))
                    .ToListAsync(cancellation),
            cancellation
        );

    private async Task<T?> SummaryAsync<T>(string kind, string subject, CancellationToken cancellation)
        where T : class
    {
        var json = await store.ReadAsync(
            db => db.Versions(kind, subject).Select(result => result.Summary).FirstOrDefaultAsync(cancellation),
            cancellation
        );
        return json is null ? null : PipelineJson.Read<T>(json);
    }

    private async Task<T?> DocumentAsync<T>(string kind, string subject, int? version, CancellationToken cancellation)
        where T : class
    {
        var json = await store.ReadAsync(
            db =>
                db.Versions(kind, subject)
                    .Where(result => version == null || result.Version == version)
                    .Select(result => result.Document)
                    .FirstOrDefaultAsync(cancellation),
            cancellation
        );
        return json is null ? null : JsonSerializer.Deserialize<T>(json, PipelineJson.Options);
    }

    /// <summary>The latest document of each subject, by name. One that is stored as null is left out.</summary>
    private async Task<List<T>> LatestAsync<T>(string kind, CancellationToken cancellation)
    {
        var rows = await store.ReadAsync(
            db =>
                db.Latest(kind)
                    .Select(result => new { result.Subject, Json = result.Document })
                    .ToListAsync(cancellation),
            cancellation
        );

        var byName = rows.OrderBy(row => row.Subject, StringComparer.Ordinal);
        var results = byName.Select(row => JsonSerializer.Deserialize<T>(row.Json, PipelineJson.Options));
        return [.. results.OfType<T>()];
    }

    /// <param name="ShortBody">Null if it is longer than is shown.</param>
    private sealed record ListedReject(
        long Id,
        string Reason,
        string Source,
        DateTime ReceivedAt,
        int Size,
        byte[]? ShortBody,
        long? Line
    );
}
