using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Worker.Alerting;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages.Sections;

/// <summary>One result each, for the dashboard and the reports alike: a plain sentence first, statistics beneath.</summary>
internal static class ResultSections
{
    public static Html Model(ModelReport model, string unit, IEnumerable<TextTable>? more = null) =>
        Section(
            "How the parts fail",
            Of(
                $"""
                <p class="lead">{LifeInWords(model, unit)}</p>
                {Paragraphs(ModelTables.Remarks(model).Prepend(ModelTables.Headline(model)))}
                {(model.Selected is null ? default : Parts.Charts(new ModelCharts(model, unit).All()))}
                {(more ?? []).Select(Table)}{Table(ModelTables.Life(model.Life))}
                {Folded(
                    "All candidates and tests",
                    Of(
                        $"{ModelTables.Rankings(model).Append(ModelTables.Estimates(model)).Append(ModelTables.Migration(model)).Concat(ModelTables.EBayes(model)).Select(Table)}"
                    )
                )}
                """
            )
        );

    public static Html Forecast(ForecastReport forecast, string unit, Html more = default) =>
        Section(
            "Demand and cost",
            Of(
                $"""
                {Paragraphs(StockTables.Remarks(forecast))}
                {Parts.Charts(
                    FleetCharts.Demand(forecast),
                    FleetCharts.Fan(forecast),
                    FleetCharts.Cost(forecast),
                    FleetCharts.Usage(forecast, unit)
                )}
                {more}{Folded(
                    "Other service levels, and each year",
                    Of($"{Table(StockTables.Quantiles(forecast))}{Table(StockTables.Years(forecast))}")
                )}
                """
            )
        );

    public static Html Wear(DegradationReport wear, string unit) =>
        Section(
            "Wear",
            Of(
                $"""
                <p class="lead">{WearTables.Headline(wear, unit)}</p>{Warnings(wear.Warnings)}
                {Parts.Charts(FleetCharts.Wear(wear, unit))}{Table(WearTables.Parts(wear))}
                {Folded("The wear models", Of($"{WearTables.Fit(wear).Select(Table)}"))}
                """
            )
        );

    public static Html System(SystemReport system) =>
        Section(
            system.System,
            Of(
                $"""
                <p class="{(system.Refused is null ? "lead" : "notice critical")}">{SystemTables.Headline(
                    system
                )}</p>{Warnings(system.Warnings)}
                {(
                    system.Members is [var first, ..]
                        ? Paragraphs([$"Improving {first.Member} would help most."])
                        : default
                )}{Table(SystemTables.Members(system))}
                """
            )
        );

    public static Html Profiles(FleetDocument fleet) =>
        Section(
            "Usage profiles",
            fleet.Profiles.Count == 0
                ? Paragraphs([
                    "Profiles need about one reading a month from most vehicles. Until then, each vehicle keeps its own average rate.",
                ])
                : Of(
                    $"""
            <p class="lead">{(fleet.Profiles.Count == 1 ? "All months are alike." : $"{Figures.Percent(fleet.Profiles[^1].Share)} of vehicle-months are intensive, and an intensive month is followed by another {Figures.Percent(fleet.Profiles[^1].Persistence)} of the time.")}</p>
            {Table(new TextTable(
                "Average usage in a month",
                ["Profile", "Share of months", "Same next month", .. fleet.Profiles[0].MeanPerMonth.Keys],
                fleet.Profiles.Select(string[] (profile) => [profile.Name, Figures.Percent(profile.Share), Figures.Percent(profile.Persistence), .. profile.MeanPerMonth.Values.Select(value => Figures.Number(value))])))}
            """
                )
        );

    private static string LifeInWords(ModelReport model, string unit) =>
        model switch
        {
            { Selected: null } => "Nothing is known of this part's life yet.",
            { Life: null } =>
                $"Too few failures to see a pattern: about one in {Figures.Number(1 / model.Models[0].Parameters!["rate"].Number)} {unit}.",
            _ when model.Life.BLives.LastOrDefault(b => b.Percent <= 10 && b.Life.Estimate < double.PositiveInfinity)
                    is { } early => $"{early.Percent}% have failed by {Figures.Number(early.Life.Estimate)} {unit}"
                + (
                    model.Life.BLives.FirstOrDefault(b => b.Percent == 50)?.Life.Estimate is { } median
                    && median <= 1.5 * model.OldestAge
                        ? $", and half by {Figures.Number(median)}."
                        : "."
                ),
            _ => "Most parts show no sign of failing.",
        };
}
