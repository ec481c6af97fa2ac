using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.App.Pages.Sections.Analyses;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Worker.Forecasting;

namespace ReliabilityPipeline.App.Pages.Dashboard.WhatIf;

/// <summary>The what-if form and, once it is sent, its outcome or why it has none.</summary>
/// <param name="Components">Those that have a forecast to vary.</param>
public sealed record WhatIfView(WhatIfForm Form, IReadOnlyList<string> Components, PresentValues Today)
{
    public static IReadOnlyList<ChoiceOption> LifeModels { get; } =
    [new("", "as selected"), .. Families.Names.Where(family => family != Kumaraswamy.Family).Select(ChoiceOption.Of)];

    public string? Chosen { get; init; }

    public WhatIfOutcomeView? Outcome { get; init; }

    public string? Error { get; init; }

    /// <summary>The form alone.</summary>
    internal static async Task<WhatIfView> LoadAsync(
        WhatIfForm form,
        ResultReader results,
        CancellationToken cancellation
    )
    {
        var levels = await results.LevelsAsync(cancellation);
        var components = levels.Where(level => level.StockLevel is not null).Select(level => level.Component).ToList();

        // A list shows its first entry until another is chosen.
        var chosen = form.Component ?? components.FirstOrDefault();
        var forecast = chosen is null ? null : await results.ForecastAsync(chosen, version: null, cancellation);
        var today = PresentValues.Of(forecast, await results.FleetAsync(cancellation));
        return new WhatIfView(form, components, today) { Chosen = chosen };
    }

    /// <summary>The form, and what comes of it.</summary>
    internal static async Task<WhatIfView> RunAsync(
        WhatIfForm form,
        ResultReader results,
        StoredModelsReader storedModels,
        CancellationToken cancellation
    )
    {
        var view = await LoadAsync(form, results, cancellation);
        try
        {
            var outcome = await WhatIfOutcomeView.ComputeAsync(form, results, storedModels, cancellation);
            return view with { Outcome = outcome };
        }
        catch (InvalidInputException impossible)
        {
            return view with { Error = impossible.Message };
        }
    }
}

/// <summary>A scenario's forecast, beside the stored one.</summary>
/// <param name="Caveat">What the scenario leaves out of the stored forecast, unasked.</param>
/// <param name="TrackRecord">Of the stored forecast, as a scenario has no past.</param>
public sealed record WhatIfOutcomeView(
    string Inputs,
    string Headline,
    string? Comparison,
    string? Caveat,
    IReadOnlyList<string> Warnings,
    ForecastView Forecast,
    TrackRecordView? TrackRecord
)
{
    private const string AgeAlone =
        "With a life model of your choice, failures go by age alone. "
        + "Measured wear, the recent pace and differences between vehicles, parts and times are left out.";

    internal static async Task<WhatIfOutcomeView> ComputeAsync(
        WhatIfForm form,
        ResultReader results,
        StoredModelsReader storedModels,
        CancellationToken cancellation
    )
    {
        var component = form.Component ?? "";
        var scenario = form.ToScenario();
        var forecast = await storedModels.WhatIfAsync(component, scenario, cancellation);
        if (forecast is null)
        {
            throw new InvalidInputException(
                component == "" ? "Choose a component." : $"There is no component '{component}' to forecast."
            );
        }

        var stored = await results.ForecastAsync(component, version: null, cancellation);
        var inputs = forecast.Inputs is [_, ..] ? string.Join(", ", forecast.Inputs) : "nothing changed";
        return new WhatIfOutcomeView(
            $"{component}, with {inputs}:",
            StockTables.Headline(forecast),
            stored is null ? null : $"As things stand: {StockTables.Headline(stored)}",
            scenario.HasOwnModel ? AgeAlone : null,
            forecast.Warnings,
            ForecastView.Of(forecast, Figures.Unit(forecast.Scale), depots: []),
            TrackRecordView.Of(stored)
        );
    }
}
