using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Selection;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A model selection in sentences and tables.</summary>
internal static class ModelTables
{
    private static readonly string[] RankingHeadings =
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
    ];

    public static string Headline(ModelReport model)
    {
        var data = $"{Number(model.Units)} parts, {Number(model.Failures)} failures.";
        if (model.Selected is null)
        {
            return $"{data} There is no model.";
        }

        var selected = model.Models[0];
        return $"{data} Selected: {selected.Label} ({Parameters(selected.Parameters)}).";
    }

    public static IEnumerable<string> Remarks(ModelReport model) =>
        model.WeibullPlot is { } plot ? model.Notes.Prepend(PlotRemark(plot, model.Selected)) : model.Notes;

    public static IEnumerable<TextTable> All(ModelReport model) =>
        [.. Rankings(model), Estimates(model), Life(model.Life), Migration(model), .. EBayes(model)];

    /// <summary>The two tables of Nakayama, Wu, Okamura and Dohi, with the tests beside them.</summary>
    public static IEnumerable<TextTable> Rankings(ModelReport model)
    {
        var fitted = model.Models.Where(candidate => candidate.LogLikelihood is not null).ToList();

        var parametric = fitted.FindAll(candidate => !IsPhaseType(candidate));
        if (parametric.Count > 0)
        {
            yield return Ranking(
                $"Parametric models, best {model.Criterion.ToUpperInvariant()} first",
                model.Selected == ColdStart.Family ? parametric : parametric.OrderBy(row => row.Rank ?? int.MaxValue),
                model
            );
        }

        var phaseType = fitted.FindAll(IsPhaseType);
        if (phaseType.Count > 0)
        {
            yield return Ranking("Phase-type models", phaseType.OrderBy(candidate => candidate.ParameterCount), model);
        }
    }

    /// <summary>A phase-type model's parameters are lists, so it appears only if there is a remark on it.</summary>
    public static TextTable Estimates(ModelReport model)
    {
        var shown = model.Models.Where(candidate => !IsPhaseType(candidate) || candidate.Reason is not null);
        return new TextTable("Estimates", ["Model", "Parameters", "Remark"], shown.Select(EstimateRow));
    }

    public static TextTable Life(LifeSummary? life) =>
        new(
            $"Life under the selected model, with {life?.Confidence:0.#%} bounds",
            ["Quantity", "Estimate", "Wald", "Likelihood", "Bootstrap"],
            life is null ? [] : LifeRows(life)
        );

    public static TextTable Migration(ModelReport model)
    {
        var migration = model.Migration;
        var title =
            $"Closest family by interval; {migration?.BestFamily} is closest over most of the range "
            + $"({Percent(migration?.ShareOfRange)})";

        var intervals = migration?.Intervals ?? [];
        return new TextTable(title, ["Family", "From", "To", "Mean distance"], intervals.Select(IntervalRow));
    }

    public static IEnumerable<TextTable> EBayes(ModelReport model) => (model.EBayes ?? []).Select(EBayesTable);

    /// <summary>The plot's test is coarser than the ranking, so its meaning is given only where they agree.</summary>
    private static string PlotRemark(WeibullPlotDiagnosis plot, string? selected)
    {
        var opening = $"The Weibull plot is {plot.Shape}";
        var isStraight = plot.Shape == "straight";
        var isFlexible =
            selected
            is WeibullMixture.Family
                or WeibullCompetingRisks.Family
                or WeibullDefective.Family
                or PhaseTypeLife.Family;
        return (isStraight, isFlexible) switch
        {
            (true, true) =>
                $"The Weibull plot shows no clear bend, but the ranking, which sees more, selects {selected}.",
            (false, false) => $"{opening}, so a Weibull is in doubt, but no second mode is clear enough to be named.",
            _ => $"{opening}: {plot.Meaning}.",
        };
    }

    private static bool IsPhaseType(CandidateReport candidate) => candidate.Family == PhaseTypeLife.Family;

    private static TextTable Ranking(string title, IEnumerable<CandidateReport> candidates, ModelReport model) =>
        new(title, RankingHeadings, candidates.Select(candidate => RankingRow(candidate, model)));

    private static string[] RankingRow(CandidateReport candidate, ModelReport model)
    {
        var isSelected = model.Selected is not null && ReferenceEquals(candidate, model.Models[0]);
        var passes = candidate.Ks?.PassesCriticalValue switch
        {
            null => None,
            true => "yes",
            false => "no",
        };

        return
        [
            isSelected ? $"{candidate.Label} *" : candidate.Label,
            $"{candidate.ParameterCount}",
            Fixed(candidate.LogLikelihood, 2),
            Fixed(candidate.Aic),
            Fixed(candidate.Bic),
            Fixed(candidate.Eic),
            Fixed(candidate.EicStandardError, 2),
            Percent(candidate.Weight),
            Fixed(candidate.Ks?.Statistic, 4),
            passes,
            Fixed(candidate.Ks?.PValue, 3),
            Fixed(candidate.AndersonDarling?.Statistic, 2),
            Fixed(candidate.AndersonDarling?.PValue, 3),
        ];
    }

    private static string[] EstimateRow(CandidateReport candidate) =>
        [candidate.Label, Parameters(candidate.Parameters), string.Join("; ", RemarksOn(candidate))];

    private static IEnumerable<string> RemarksOn(CandidateReport candidate)
    {
        if (candidate.Status != FitStatus.Ok)
        {
            yield return $"{Name(candidate.Status)}: {candidate.Reason}";
        }
        else if (candidate.Reason is not null)
        {
            yield return candidate.Reason;
        }

        if (candidate.Brm is { } brm)
        {
            yield return $"posterior mean by BRM, effective sample {brm.EffectiveSampleSize:0}";
        }

        if (candidate.SampleSigma is { } sigma)
        {
            yield return $"sigma with n − 1: {sigma:G8}";
        }

        if (candidate.Causes is [var first, var second])
        {
            yield return $"mode 1 is {string.Join(", ", first)}; mode 2 is {string.Join(", ", second)}";
        }
    }

    private static IEnumerable<string[]> LifeRows(LifeSummary life)
    {
        foreach (var quantile in life.BLives)
        {
            yield return BoundedRow($"B{quantile.Percent} life", quantile.Life);
        }

        yield return BoundedRow("Mean life", life.Mean);

        foreach (var at in life.AtAges)
        {
            yield return BoundedRow($"Reliability at {Number(at.Age)}", at.Reliability);
            yield return BoundedRow($"Hazard at {Number(at.Age)}", at.Hazard);
            yield return BoundedRow($"Remaining life at {Number(at.Age)}", at.RemainingLife);
        }
    }

    private static string[] BoundedRow(string name, BoundedValue value) =>
        [name, NumberOrInfinity(value.Estimate), Range(value.Wald), Range(value.Likelihood), Range(value.Bootstrap)];

    private static string[] IntervalRow(MigrationInterval interval) =>
        [interval.Family, Number(interval.From), Number(interval.To), Fixed(interval.MeanDistance, 4)];

    private static TextTable EBayesTable(EBayesReport report)
    {
        var rows = new List<string[]>();
        foreach (var row in report.Estimates)
        {
            rows.Add([row.Method, $"{row.Theta:G6}", $"{row.Hazard:G6}", $"{row.Series:G6}", $"{row.Parallel:G6}"]);
        }

        var title = $"Kumaraswamy estimates at age {Number(report.Age)}, for systems of {report.Parts} parts";
        return new TextTable(title, ["Method", "θ", "Hazard", "Series", "Parallel"], rows);
    }
}
