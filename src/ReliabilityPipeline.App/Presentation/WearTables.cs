using ReliabilityPipeline.Statistics.Degradation;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A wear model in sentences and tables.</summary>
internal static class WearTables
{
    /// <summary>Keeps the table short; the parts most at risk come first.</summary>
    private const int PartsShown = 15;

    public static string Headline(DegradationReport wear, string? unit = null)
    {
        var data = $"{Counted(wear.Units, "part")} and {Counted(wear.Characteristics.Count, "characteristic")}";
        var fit = $"Fitted on {data}. Selected: {wear.Selected}.";
        if (wear.FailureTime is not { } life)
        {
            return fit;
        }

        var meanLife = unit is null ? Number(life.Mttf) : $"{Number(life.Mttf)} {unit}";
        var interval = life.MttfBounds is null ? "" : $" (95% interval {Range(life.MttfBounds)})";
        return $"{fit} A new part lasts {meanLife} on average{interval}; a tenth fail by {Number(life.B10)}.";
    }

    public static TextTable Parts(DegradationReport wear) =>
        new(
            "Parts most at risk",
            ["Part", "Age", "Risk in horizon", "Remaining life", "90% interval", .. wear.Characteristics],
            wear.Parts.Take(PartsShown).Select(ImportRowBody)
        );

    public static IEnumerable<TextTable> Fit(DegradationReport wear) =>
        [Candidates(wear), SelectedParameters(wear), Correlations(wear)];

    private static string[] ImportRowBody(PartOutlook part) =>
        [
            part.Unit,
            Number(part.Age),
            Percent(part.FailureProbability),
            Number(part.RemainingLife),
            $"{Number(part.RemainingLifeLower)} to {Number(part.RemainingLifeUpper)}",
            .. part.Wear.Select(value => Number(value)),
        ];

    private static TextTable Candidates(DegradationReport wear) =>
        new("Wear models, best AIC first", ["Shape", "Log-lik.", "AIC", "Remark"], wear.Models.Select(CandidateRow));

    private static string[] CandidateRow(WearCandidate model) =>
        [model.Shape, Fixed(model.LogLikelihood, 3), Fixed(model.Aic, 2), model.Reason ?? ""];

    private static TextTable SelectedParameters(DegradationReport wear)
    {
        var rows = new List<string[]>();
        foreach (var (name, estimate) in wear.Models[0].Parameters!)
        {
            rows.Add([name, Number(estimate), Range(wear.Intervals?[name])]);
        }

        return new TextTable("Parameters of the selected model", ["Parameter", "Estimate", "95% interval"], rows);
    }

    private static TextTable Correlations(DegradationReport wear) =>
        new(
            "Correlation over time",
            ["Between", "Early", "Midway", "At the last inspection"],
            wear.Correlations.Select(CorrelationRow)
        );

    private static string[] CorrelationRow(WearCorrelation pair)
    {
        var early = pair.Correlation[0];
        var midway = pair.Correlation[pair.Correlation.Count / 2];
        var last = pair.Correlation[^1];
        return [$"{pair.First} and {pair.Second}", Fixed(early, 2), Fixed(midway, 2), Fixed(last, 2)];
    }
}
