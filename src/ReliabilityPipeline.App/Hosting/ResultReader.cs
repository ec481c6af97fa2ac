using System.Text;
using System.Text.Json;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Alerting;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Observing;
using ReliabilityPipeline.Worker.Refitting;

namespace ReliabilityPipeline.App.Hosting;

/// <param name="NextOffset">Null on the last page.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, int Total, int? NextOffset)
{
    public Page(IReadOnlyList<T> items, int total, int offset, int limit)
        : this(items, total, (long)offset + limit < total ? offset + limit : null) { }
}

/// <param name="State"><c>open</c>, <c>acknowledged</c>, <c>cleared</c>, or <c>active</c> for the first two.</param>
internal sealed record AlertFilter(string? State = null, string? Component = null, string? Kind = null);

/// <param name="Body">The start of it, as text. The route for the bytes gives all of it.</param>
internal sealed record RejectView(long Id, string Reason, string Source, DateTime ReceivedAt, int Size, string Body);

internal sealed record EventView(
    long Sequence,
    string RoutingKey,
    DateTime CreatedAt,
    DateTime? SentAt,
    JsonElement Event
);

/// <summary>Reads stored results for the API, the pages and the commands.</summary>
internal sealed class ResultReader(Store store)
{
    private const int BodyBytesShown = 4096;

    public DateTime Now => store.Now;

    public Task<PipelineStatus> StatusAsync(CancellationToken cancellation) =>
        new StatusReader(store).ReadAsync(cancellation);

    /// <summary>Of every declared component; those that can have no stock level say why.</summary>
    public async Task<List<StockUpdated>> LevelsAsync(CancellationToken cancellation)
    {
        var declared = (await ModelsAsync(cancellation)).Select(model => model.Component).ToHashSet();
        return
        [
            .. (await LatestAsync<StockUpdated>(ResultKinds.Forecast, summary: true, cancellation)).Where(level =>
                declared.Contains(level.Component)
            ),
        ];
    }

    public async Task<List<ModelUpdated>> ModelsAsync(CancellationToken cancellation) =>
        [
            .. (await LatestAsync<ModelUpdated>(ResultKinds.Model, summary: true, cancellation)).Where(model =>
                model.Scale is not null
            ),
        ];

    public Task<List<SystemReport>> SystemsAsync(CancellationToken cancellation) =>
        LatestAsync<SystemReport>(ResultKinds.System, summary: false, cancellation);

    public async Task<ModelDocument?> ModelAsync(string component, int? version, CancellationToken cancellation) =>
        await DocumentAsync<ModelDocument>(ResultKinds.Model, component, version, cancellation)
            is { Scale: not null } model
            ? model
            : null;

    public Task<ForecastDocument?> ForecastAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<ForecastDocument>(ResultKinds.Forecast, component, version, cancellation);

    public Task<DriftReport?> DriftAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<DriftReport>(ResultKinds.Drift, component, version, cancellation);

    public Task<DegradationReport?> WearAsync(string component, int? version, CancellationToken cancellation) =>
        DocumentAsync<DegradationReport>(ResultKinds.Wear, component, version, cancellation);

    public Task<FleetDocument?> FleetAsync(CancellationToken cancellation) =>
        DocumentAsync<FleetDocument>(ResultKinds.Fleet, Stages.Everything, null, cancellation);

    /// <summary>The kept versions' summaries, newest first.</summary>
    public async Task<List<T>> VersionsAsync<T>(string kind, string component, CancellationToken cancellation) =>
        (
            await store.ReadAsync(
                db => db.Versions(kind, component).Take(200).Select(result => result.Summary).ToListAsync(cancellation),
                cancellation
            )
        ).ConvertAll(PipelineJson.Read<T>);

    /// <summary>Active ones first, then the newest.</summary>
    public Task<Page<AlertView>> AlertsAsync(
        AlertFilter filter,
        int offset,
        int limit,
        CancellationToken cancellation
    ) =>
        PageAsync(
            db =>
                db.Alerts.AsNoTracking()
                    .Where(alert =>
                        (filter.Component == null || alert.Component == filter.Component)
                        && (filter.Kind == null || alert.Kind == filter.Kind)
                    )
                    .Where(alert =>
                        filter.State == null
                        || (
                            alert.ClearedAt != null
                                ? filter.State == "cleared"
                                : filter.State == "active"
                                    || filter.State == (alert.AcknowledgedAt == null ? "open" : "acknowledged")
                        )
                    )
                    .OrderBy(alert => alert.ClearedAt != null)
                    .ThenByDescending(alert => alert.RaisedAt)
                    .ThenBy(alert => alert.Id),
            AlertView.Of,
            offset,
            limit,
            cancellation
        );

    public Task<Page<RejectView>> RejectsAsync(int offset, int limit, CancellationToken cancellation) =>
        PageAsync(
            db => db.Rejects.AsNoTracking().OrderByDescending(reject => reject.Id),
            reject => new RejectView(
                reject.Id,
                reject.Reason,
                reject.Source,
                reject.ReceivedAt,
                reject.Body.Length,
                Encoding.UTF8.GetString(reject.Body, 0, Math.Min(BodyBytesShown, reject.Body.Length))
            ),
            offset,
            limit,
            cancellation
        );

    public Task<Page<EventView>> EventsAsync(int offset, int limit, CancellationToken cancellation) =>
        PageAsync(
            db =>
                db.Outbox.AsNoTracking()
                    .Where(message => message.Destination == Stages.Bus)
                    .OrderBy(message => message.Id),
            message => new EventView(
                message.Id,
                message.RoutingKey,
                message.CreatedAt,
                message.SentAt,
                PipelineJson.Read<JsonElement>(message.Payload)
            ),
            offset,
            limit,
            cancellation
        );

    private Task<Page<TView>> PageAsync<TRow, TView>(
        Func<PipelineDbContext, IQueryable<TRow>> query,
        Func<TRow, TView> view,
        int offset,
        int limit,
        CancellationToken cancellation
    ) =>
        store.ReadAsync(
            async db => new Page<TView>(
                await query(db).Skip(offset).Take(limit).AsAsyncEnumerable().Select(view).ToListAsync(cancellation),
                await query(db).CountAsync(cancellation),
                offset,
                limit
            ),
            cancellation
        );

    private async Task<T?> DocumentAsync<T>(string kind, string subject, int? version, CancellationToken cancellation)
        where T : class =>
        await store.ReadAsync(
            db =>
                db.Versions(kind, subject)
                    .Where(result => version == null || result.Version == version)
                    .Select(result => result.Document)
                    .FirstOrDefaultAsync(cancellation),
            cancellation
        )
            is { } json
            ? JsonSerializer.Deserialize<T>(json, PipelineJson.Options)
            : null;

    private async Task<List<T>> LatestAsync<T>(string kind, bool summary, CancellationToken cancellation)
    {
        var rows = await store.ReadAsync(
            db =>
                db.Latest(kind)
                    .Select(result => new { result.Subject, Json = summary ? result.Summary : result.Document })
                    .ToListAsync(cancellation),
            cancellation
        );
        return
        [
            .. rows.OrderBy(row => row.Subject, StringComparer.Ordinal)
                .Select(row => JsonSerializer.Deserialize<T>(row.Json, PipelineJson.Options))
                .OfType<T>(),
        ];
    }
}
