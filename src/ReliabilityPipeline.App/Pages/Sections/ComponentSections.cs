using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Storage.Results;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages.Sections;

/// <summary>Everything stored about one component.</summary>
internal static class ComponentSections
{
    /// <summary>Null for a component that has no model.</summary>
    public static async Task<Html?> AllAsync(
        ResultReader results,
        string name,
        bool withActions,
        CancellationToken cancellation
    )
    {
        if (await results.ModelAsync(name, null, cancellation) is not { } model)
        {
            return null;
        }

        var (levels, models) = (
            await results.VersionsAsync<StockUpdated>(ResultKinds.Forecast, name, cancellation),
            await results.VersionsAsync<ModelUpdated>(ResultKinds.Model, name, cancellation)
        );
        var (forecast, wear, drift) = (
            await results.ForecastAsync(name, null, cancellation),
            await results.WearAsync(name, null, cancellation),
            await results.DriftAsync(name, null, cancellation)
        );
        var alerts = await results.AlertsAsync(new AlertFilter("active", name), 0, 50, cancellation);
        var unit = Figures.Unit(model.Scale);
        return Of(
            $"""
            <section class="card summary">{(levels is [var level, ..]
                ? Of($"""<div><p class="lead">{StockSections.Headline(level)}</p>{StockSections.Supply(level)}</div>{StockSections.Action(level)}""")
                : Of($"""<p class="lead">The first forecast is being computed.</p>"""))}</section>
            {Warnings(forecast?.Warnings ?? model.Warnings)}{StockSections.Alerts(alerts.Items, withActions, withLinks: false)}
            {(forecast is null ? default : ResultSections.Forecast(forecast, unit, Table(StockTables.Depots(forecast.Depots))))}
            {(wear is null ? default : ResultSections.Wear(wear, unit))}
            {ResultSections.Model(model, unit)}
            {(drift is null || forecast is null ? default : Section("Drift", Of($"""<p class="lead">{DriftInWords(drift)}</p>{Parts.Charts(FleetCharts.Drift(drift))}""")))}
            {Section("Versions", Of($"{Parts.Charts(FleetCharts.Versions(levels))}{Table(Versions(models, levels))}"))}
            """
        );
    }

    private static string DriftInWords(DriftReport drift) =>
        drift switch
        {
            { Change: { } change } =>
                $"The failure rate has {(change.Direction == DriftDirection.Up ? "risen" : "fallen")}{(change.Cohort is null ? "" : $" in {change.Cohort}")} since about {Figures.Date(change.Since)}.",
            { BaselineUntil: null } => "The baseline is still gathering failures, so drift is not watched yet.",
            _ => $"Parts fail as they did up to {Figures.Date(drift.BaselineUntil)}.",
        };

    private static TextTable Versions(List<ModelUpdated> models, List<StockUpdated> levels) =>
        new(
            "The latest models, and the stock level that each led to",
            ["Version", "Data as of", "Failures", "Selected", "Stock level"],
            models
                .Take(10)
                .Select(model =>
                    new[]
                    {
                        $"{model.Version}",
                        Figures.Date(model.AsOf),
                        Figures.Number(model.Failures),
                        model.Selected ?? Figures.None,
                        Figures.Number(levels.Find(level => level.ModelVersion == model.Version)?.StockLevel),
                    }
                )
        );
}
