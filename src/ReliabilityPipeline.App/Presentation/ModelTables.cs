using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Selection;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

internal static class ModelTables
{
    public static string Headline(ModelReport model) =>
        $"{Number(model.Units)} parts, {Number(model.Failures)} failures. "
        + (
            model.Selected is null
                ? "There is no model."
                : $"Selected: {model.Models[0].Label} ({Parameters(model.Models[0].Parameters)})."
        );

    /// <summary>The two tables of Nakayama, Wu, Okamura and Dohi, with the tests beside them.</summary>
    public static IEnumerable<TextTable> Rankings(ModelReport model) =>
        model
            .Models.Where(candidate => candidate.LogLikelihood is not null)
            .GroupBy(candidate => candidate.Family == PhaseTypeLife.Family)
            .OrderBy(group => group.Key)
            .Select(group => new TextTable(
                group.Key ? "Phase-type models" : $"Parametric models, best {model.Criterion.ToUpperInvariant()} first",
                [
                    "Model",
                    "k",
                    "Log-lik.",
                    "AIC",
                    "BIC",
                    "EIC",
                    "± s.e.",
                    "Weight",
                    "K-S D",
                    "D < 1.63/√n",
                    "K-S p",
                    "A²",
                    "A² p",
                ],
                (group.Key ? group.OrderBy(candidate => candidate.ParameterCount) : group.AsEnumerable()).Select(
                    candidate =>
                        new[]
                        {
                            candidate.Label
                                + (
                                    model.Selected is not null && ReferenceEquals(candidate, model.Models[0])
                                        ? " *"
                                        : ""
                                ),
                            $"{candidate.ParameterCount}",
                            Fixed(candidate.LogLikelihood, 2),
                            Fixed(candidate.Aic),
                            Fixed(candidate.Bic),
                            Fixed(candidate.Eic),
                            Fixed(candidate.EicStandardError, 2),
                            Percent(candidate.Weight),
                            Fixed(candidate.Ks?.Statistic, 4),
                            candidate.Ks is null ? None
                            : candidate.Ks.PassesCriticalValue ? "yes"
                            : "no",
                            Fixed(candidate.Ks?.PValue, 3),
                            Fixed(candidate.AndersonDarling?.Statistic, 2),
                            Fixed(candidate.AndersonDarling?.PValue, 3),
                        }
                )
            ));

    public static TextTable Estimates(ModelReport model) =>
        new(
            "Estimates",
            ["Model", "Parameters", "Remark"],
            model
                .Models.Where(candidate => candidate.Family != PhaseTypeLife.Family || candidate.Reason is not null)
                .Select(candidate =>
                    new[]
                    {
                        candidate.Label,
                        Parameters(candidate.Parameters),
                        string.Join(
                            "; ",
                            new[]
                            {
                                candidate.Status == FitStatus.Ok
                                    ? candidate.Reason
                                    : $"{Name(candidate.Status)}: {candidate.Reason}",
                                candidate.Brm is { } brm
                                    ? $"posterior mean by BRM, effective sample {brm.EffectiveSampleSize:0}"
                                    : null,
                                candidate.SampleSigma is { } sigma ? $"sigma with n − 1: {sigma:G8}" : null,
                                candidate.Causes is [var first, var second]
                                    ? $"mode 1 is {string.Join(", ", first)}; mode 2 is {string.Join(", ", second)}"
                                    : null,
                            }.OfType<string>()
                        ),
                    }
                )
        );

    public static TextTable Life(LifeSummary? life) =>
        new(
            $"Life under the selected model, with {life?.Confidence:0.#%} bounds",
            ["Quantity", "Estimate", "Wald", "Likelihood", "Bootstrap"],
            life is null
                ? []
                : life
                    .BLives.Select(b => Row($"B{b.Percent} life", b.Life))
                    .Append(Row("Mean life", life.Mean))
                    .Concat(
                        life.AtAges.SelectMany(at =>
                            new[]
                            {
                                Row($"Reliability at {Number(at.Age)}", at.Reliability),
                                Row($"Hazard at {Number(at.Age)}", at.Hazard),
                                Row($"Remaining life at {Number(at.Age)}", at.RemainingLife),
                            }
                        )
                    )
        );

    public static TextTable Migration(ModelReport model) =>
        new(
            $"Closest family by interval; {model.Migration?.BestFamily} is closest over most of the range ({Percent(model.Migration?.ShareOfRange)})",
            ["Family", "From", "To", "Mean distance"],
            (model.Migration?.Intervals ?? []).Select(interval =>
                new[] { interval.Family, Number(interval.From), Number(interval.To), Fixed(interval.MeanDistance, 4) }
            )
        );

    public static IEnumerable<TextTable> EBayes(ModelReport model) =>
        (model.EBayes ?? []).Select(report => new TextTable(
            $"Kumaraswamy estimates at age {Number(report.Age)}, for systems of {report.Parts} parts",
            ["Method", "θ", "Hazard", "Series", "Parallel"],
            report.Estimates.Select(row =>
                new[] { row.Method, $"{row.Theta:G6}", $"{row.Hazard:G6}", $"{row.Series:G6}", $"{row.Parallel:G6}" }
            )
        ));

    public static IEnumerable<TextTable> All(ModelReport model) =>
        [.. Rankings(model), Estimates(model), Life(model.Life), Migration(model), .. EBayes(model)];

    public static IEnumerable<string> Remarks(ModelReport model) =>
        model.WeibullPlot is { } plot
            ? model.Notes.Prepend($"The Weibull plot is {plot.Shape}: {plot.Meaning}.")
            : model.Notes;

    private static string[] Row(string name, BoundedValue value) =>
        [
            name,
            Number(value.Estimate is null or double.NaN ? double.PositiveInfinity : value.Estimate),
            Range(value.Wald),
            Range(value.Likelihood),
            Range(value.Bootstrap),
        ];
}
