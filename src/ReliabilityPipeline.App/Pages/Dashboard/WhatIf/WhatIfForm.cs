using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Fleet.Scenarios;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.App.Pages.Dashboard.WhatIf;

/// <summary>The what-if form as the user filled it in.</summary>
public sealed class WhatIfForm(IFormCollection fields)
{
    public string? Component => Typed("name");

    /// <summary>A field's text, to be shown again even where it makes no sense.</summary>
    public string? Typed(string field) => fields.Text(field);

    /// <summary>Blank but for the component.</summary>
    internal static WhatIfForm For(string? component) => new(new FormCollection(new() { ["name"] = component }));

    /// <exception cref="InvalidInputException">A field does not hold the number that it should.</exception>
    internal Scenario ToScenario() =>
        new()
        {
            HorizonDays = fields.Number("horizon", "The horizon"),
            ServiceLevel = fields.Percent("level", "The service level") / 100,
            UsageFactor = fields.Number("usage", "The factor on usage"),
            IntensiveShare = fields.Percent("intensive", "The intensive share") / 100,
            Deliveries = Delivery() is { } delivery ? [delivery] : null,
            ReplaceAtAge = fields.Number("age", "The replacement age"),
            Families = fields.Text("family") is { } family ? [family] : null,
        };

    private ScenarioDelivery? Delivery()
    {
        if (fields.Whole("vehicles", "The number of vehicles") is not { } vehicles)
        {
            return null;
        }

        var years = fields.Number("years", "The delivery period") ?? 0;
        return new ScenarioDelivery(vehicles, OverYears: years);
    }
}
