using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Names what a what-if changes, so that its answer can be read without its question.</summary>
public static class ScenarioWords
{
    /// <summary>Phrases such as "a horizon of 120 days"; none if it changes nothing.</summary>
    /// <param name="scale">The component's.</param>
    public static List<string> Of(Scenario scenario, string scale)
    {
        var unit = scale == ComponentRecord.CalendarScale ? "days" : scale;
        string?[] phrases =
        [
            scenario.HorizonDays is { } days ? $"a horizon of {days:#,0.##} days" : null,
            scenario.HorizonYears is { } years ? $"a horizon of {years:0.##} years" : null,
            scenario.ServiceLevel is { } level ? $"a service level of {level:0.####%}" : null,
            scenario.UsageFactor is { } factor ? $"{factor:0.###} times today's usage" : null,
            scenario.IntensiveShare is { } share ? $"{share:0.#%} of months intensive" : null,
            .. (scenario.Deliveries ?? []).Select(Delivery),
            scenario.ReplaceAtAge is { } age ? $"replacement at {age:#,0.##} {unit}" : null,
            scenario.Repair switch
            {
                RepairEffect.Minimal => "minimal repairs",
                RepairEffect.Renewal => "repairs that renew",
                _ => null,
            },
            scenario.Renewals ? null : "first failures only",
            LifeModel(scenario),
            scenario.Uncertainty ? null : "the life model taken as exact",
            scenario.Costs is { } costs ? Prices(costs) : null,
            scenario.UsageCap is { } cap ? $"a cap of {cap:#,0.##} {unit} a year" : null,
            scenario.Engine == Engine.Simulation ? $"a simulation from seed {scenario.Seed}" : null,
        ];
        return [.. phrases.OfType<string>()];
    }

    private static string Delivery(ScenarioDelivery delivery)
    {
        var after = delivery.AfterYears > 0 ? $" after {delivery.AfterYears:0.##} years" : "";
        var over = delivery.OverYears > 0 ? $" over {delivery.OverYears:0.##} years" : "";
        return $"{delivery.Count:N0} more vehicles{after}{over}";
    }

    private static string? LifeModel(Scenario scenario) =>
        scenario switch
        {
            { Model: { } given } => $"a given {given.Family} life model",
            { Families: { } families } => $"a life model fitted as {string.Join(" or ", families)}",
            { HasOwnModel: true } => "the life model fitted again",
            _ => null,
        };

    private static string Prices(Costs costs)
    {
        var planned = costs.Preventive is { } price ? $", {price:#,0.##} for a planned swap" : "";
        var discount = costs.DiscountRate > 0 ? $", discounted at {costs.DiscountRate:0.##%}" : "";
        return $"costs of {costs.Unit:#,0.##} for a part and {costs.Labour:#,0.##} for labour{planned}{discount}";
    }
}
