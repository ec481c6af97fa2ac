using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Degradation;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

internal static class WearTables
{
    public static string Headline(DegradationReport wear, string? unit = null) =>
        $"Fitted on {wear.Units} parts and {wear.Characteristics.Count} characteristics. Selected: {wear.Selected}."
        + (
            wear.FailureTime is { } life
                ? $" A new part lasts {Number(life.Mttf)}{(unit is null ? "" : $" {unit}")} on average{(life.MttfBounds is null ? "" : $" (95% interval {Range(life.MttfBounds)})")}; a tenth fail by {Number(life.B10)}."
                : ""
        );

    public static TextTable Parts(DegradationReport wear) =>
        new(
            "Parts most at risk",
            ["Part", "Age", "Risk in horizon", "Remaining life", "90% interval", .. wear.Characteristics],
            wear.Parts.Take(15)
                .Select(
                    string[] (part) =>
                        [
                            part.Unit,
                            Number(part.Age),
                            Percent(part.FailureProbability),
                            Number(part.RemainingLife),
                            $"{Number(part.RemainingLifeLower)} to {Number(part.RemainingLifeUpper)}",
                            .. part.Wear.Select(value => Number(value)),
                        ]
                )
        );

    public static IEnumerable<TextTable> Fit(DegradationReport wear) =>
        [
            new(
                "Wear models, best AIC first",
                ["Shape", "Log-lik.", "AIC", "Remark"],
                wear.Models.Select(model =>
                    new[] { model.Shape, Fixed(model.LogLikelihood, 3), Fixed(model.Aic, 2), model.Reason ?? "" }
                )
            ),
            new(
                "Parameters of the selected model",
                ["Parameter", "Estimate", "95% interval"],
                wear.Models[0]
                    .Parameters!.Select(pair =>
                        new[] { pair.Key, Number(pair.Value), Range(wear.Intervals?[pair.Key]) }
                    )
            ),
            new(
                "Correlation over time",
                ["Between", "Early", "Midway", "At the last inspection"],
                wear.Correlations.Select(pair =>
                    new[]
                    {
                        $"{pair.First} and {pair.Second}",
                        Fixed(pair.Correlation[0], 2),
                        Fixed(pair.Correlation[pair.Correlation.Count / 2], 2),
                        Fixed(pair.Correlation[^1], 2),
                    }
                )
            ),
        ];
}

internal static class SystemTables
{
    public static string Headline(SystemReport system) =>
        system.Refused is { } why
            ? $"{system.System} is refused: {why}."
            : $"{system.System}, built from new parts, lasts {Number(system.MissionDays)} days with a chance of {Chance(system.Reliability)} (90% interval {Chance(system.Lower)} to {Chance(system.Upper)}).";

    /// <summary>Near certainty, the digits after the nines are what matters.</summary>
    private static string Chance(double? chance) => chance > 0.99 ? $"{chance:0.00##%}" : Percent(chance);

    public static TextTable Members(SystemReport system) =>
        new(
            "Members, most important first",
            ["Member", "Copies", "Mission usage", "Reliability", "Birnbaum", "Criticality"],
            system.Members.Select(member =>
                new[]
                {
                    member.Member,
                    $"{member.Copies}",
                    Number(member.Usage),
                    Fixed(member.Reliability, 5),
                    Fixed(member.Birnbaum, 4),
                    Fixed(member.Criticality, 4),
                }
            )
        );
}
