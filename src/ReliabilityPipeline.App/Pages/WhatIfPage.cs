using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Pages.Sections;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Worker.Forecasting;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages;

internal static class WhatIfPage
{
    public static Task<IResult> FormAsync(string? name, ResultReader results, CancellationToken cancellation) =>
        PageAsync(new FormCollection(new() { ["name"] = name }), default, results, cancellation);

    public static async Task<IResult> RunAsync(
        HttpRequest request,
        ResultReader results,
        KnowledgeReader knowledge,
        CancellationToken cancellation
    )
    {
        var form = await request.ReadFormAsync(cancellation);
        try
        {
            var scenario = new Scenario
            {
                HorizonDays = form.Number("horizon", "The horizon"),
                ServiceLevel = form.Number("level", "The service level") / 100,
                IntensiveShare = form.Number("intensive", "The intensive share") / 100,
                Deliveries = form.Whole("vehicles", "The number of vehicles") is { } count
                    ? [new ScenarioDelivery(count, OverYears: form.Number("years", "The delivery period") ?? 0)]
                    : null,
                ReplaceAtAge = form.Number("age", "The replacement age"),
                Families = form.Text("family") is { } family ? [family] : null,
            };
            var name = form.Text("name") ?? "";
            var forecast = await knowledge.WhatIfAsync(name, scenario, cancellation)
                ?? throw new InvalidInputException("Choose a component.");
            var today = await results.ForecastAsync(name, null, cancellation);
            return await PageAsync(
                form,
                Of(
                    $"""
                    <section class="card"><h2>In this scenario</h2><p class="lead">{StockTables.Headline(forecast)}</p>
                    {(
                        today is null
                            ? default
                            : Of($"""<p class="meta">As things stand: {StockTables.Headline(today)}</p>""")
                    )}{Warnings(forecast.Warnings)}</section>
                    {ResultSections.Forecast(forecast, Figures.Unit(forecast.Scale))}
                    """
                ),
                results,
                cancellation
            );
        }
        catch (InvalidInputException impossible)
        {
            return await PageAsync(form, Error(impossible.Message), results, cancellation);
        }
    }

    private static async Task<IResult> PageAsync(
        IFormCollection form,
        Html result,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var components = (await results.LevelsAsync(cancellation))
            .Where(level => level.StockLevel is not null)
            .Select(level => (level.Component, level.Component))
            .ToList();
        return Layout.Page(
            "/what-if",
            "What if",
            components.Count == 0
                ? Empty(
                    "Nothing to vary yet",
                    Of($"""A what-if starts from a forecast. <a href="/upload">Upload records</a> first.""")
                )
                : Of(
                    $"""
                    <form class="card" method="post" action="/what-if" data-inline>
                    <p>Leave a field blank to keep it as it is. Nothing is stored.</p>
                    <div class="fields">
                    {Choice("Component", "name", form.Text("name"), components)}
                    {Field("Horizon (days)", "horizon", form.Text("horizon"))}
                    {Field("Service level (%)", "level", form.Text("level"))}
                    {Field("Intensive (%)", "intensive", form.Text("intensive"), "Share of months")}
                    {Field("More vehicles", "vehicles", form.Text("vehicles"))}
                    {Field("Over (years)", "years", form.Text("years"), "To deliver them")}
                    {Field("Replace at age", "age", form.Text("age"), "On the component's own scale")}
                    {Choice(
                        "Life model",
                        "family",
                        form.Text("family"),
                        Families.Names.Where(name => name != Kumaraswamy.Family).Select(name => (name, name)).Prepend(
                            ("", "as selected")
                        )
                    )}
                    </div><div class="buttons"><button class="primary">Forecast</button></div></form>
                    <div id="result" aria-live="polite">{result}</div>
                    """
                ),
            isLive: false
        );
    }
}
