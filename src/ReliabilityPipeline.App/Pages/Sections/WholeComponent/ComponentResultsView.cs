using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Pages.Sections.StockLevels;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Storage.Results;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Sections.WholeComponent;

/// <summary>Everything stored about one component. A result that it does not have is null.</summary>
/// <remarks>
/// A component's stored results enter, and leave as the sections that its page and the fleet's report share.
/// </remarks>
/// <param name="Successor">The part that supersedes this one, and whose level covers both.</param>
public sealed record ComponentResultsView(
    LinkView? Successor,
    StockView? Stock,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<AlertCardView> Alerts,
    ForecastView? Forecast,
    TrackRecordView? TrackRecord,
    CoverageView? Coverage,
    WearView? Wear,
    ModelView Life,
    RepairsView? Repairs,
    DriftView? Drift,
    VersionsView Versions
)
{
    /// <summary>Bounds the length of the page.</summary>
    private const int AlertsShown = 50;

    /// <summary>The life model's own doubts, which are for the engineer.</summary>
    public IReadOnlyList<string> FitWarnings { get; private init; } = [];

    /// <summary>Those behind the newest forecast, if there is one.</summary>
    internal OrderingTerms? Terms { get; private init; }

    /// <summary>Null for a component that has no model.</summary>
    internal static async Task<ComponentResultsView?> LoadAsync(
        ResultReader results,
        string name,
        AlertControls controls,
        CancellationToken cancellation
    )
    {
        if (await results.ModelAsync(name, version: null, cancellation) is not { } model)
        {
            return null;
        }

        var levels = await results.LevelHistoryAsync(name, cancellation);
        var models = await results.VersionsAsync<ModelUpdated>(ResultKinds.Model, name, cancellation);
        var forecast = await results.ForecastAsync(name, version: null, cancellation);
        var wear = await results.WearAsync(name, version: null, cancellation);
        var drift = await results.DriftAsync(name, version: null, cancellation);
        var alerts = await results.AlertsAsync(new AlertFilter("active", name), offset: 0, AlertsShown, cancellation);

        var unit = Figures.Unit(model.Scale);
        var successor = levels.FirstOrDefault()?.SupersededBy;
        return new ComponentResultsView(
            Successor: successor is null ? null : new LinkView(successor, Links.Component(successor)),
            Stock: levels.Count == 0 ? null : StockView.Of(levels[0]),
            Warnings: forecast?.Warnings ?? model.Warnings,
            Alerts: AlertCardView.AllOf(alerts.Items, controls),
            Forecast: forecast is null ? null : ForecastView.Of(forecast, unit, forecast.Depots),
            TrackRecord: TrackRecordView.Of(forecast),
            Coverage: CoverageView.Of(forecast?.Coverage),
            Wear: wear is null ? null : WearView.Of(wear, unit),
            Life: ModelView.Of(model, unit, groups: []),
            Repairs: model.Repairs is null ? null : RepairsView.Of(model.Repairs, unit),
            Drift: drift is null || forecast is null ? null : DriftView.Of(drift),
            Versions: VersionsView.Of(models, levels)
        )
        {
            FitWarnings = forecast is null ? [] : [.. model.Warnings.Except(forecast.Warnings)],
            Terms = forecast?.Terms,
        };
    }
}
