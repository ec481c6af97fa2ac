using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>The evidence of a <c>failure-rate</c> alert.</summary>
/// <param name="Observed">In the cohort, if one is named; otherwise in the fleet.</param>
public sealed record RateEvidence(
    DriftDirection Direction,
    double Observed,
    double Expected,
    double RateRatio,
    double RateRatioLower,
    double RateRatioUpper,
    DateTime Since,
    DateTime DetectedAt,
    Cohort? Cohort,
    RateRatio Fleet,
    int? StockLevel,
    int? StockLevelWithoutChange
);

/// <summary>Alerts about a component's life model.</summary>
public static class ModelAlerts
{
    /// <summary>A difference in AIC or EIC below this is no reason to prefer one family.</summary>
    private const double Indifference = 6;

    public static AlertCondition FailureRate(
        string component,
        RateChange change,
        int? stockLevel,
        int? stockLevelWithoutChange
    )
    {
        var rate = change.InCohort ?? change.Fleet;
        var (where, against) = change.Cohort is null
            ? ("", "the baseline rate")
            : ($" in {change.Cohort}", "the rate of the other vehicles");
        var stock =
            stockLevel is null || stockLevelWithoutChange is null ? ""
            : stockLevel == stockLevelWithoutChange ? $"; the stock level stays at {stockLevel}"
            : $"; the stock level is {stockLevel} instead of {stockLevelWithoutChange}";
        return new AlertCondition(
            AlertKinds.FailureRate,
            change.Direction == DriftDirection.Down ? Severity.Info
                : rate.Lower >= 1.5 ? Severity.Critical
                : Severity.Warning,
            $"{component}{where} has failed at {rate.Ratio:0.0#} times {against} (95% interval {rate.Lower:0.0#} to {rate.Upper:0.0#}) since about {change.Since:yyyy-MM-dd}, with {rate.Observed:0} failures where {rate.Expected:0.#} were expected{stock}.",
            new RateEvidence(
                change.Direction,
                rate.Observed,
                rate.Expected,
                rate.Ratio,
                rate.Lower,
                rate.Upper,
                change.Since,
                change.DetectedAt,
                change.Cohort,
                change.Fleet,
                stockLevel,
                stockLevelWithoutChange
            ),
            change.Direction == DriftDirection.Up ? "up" : "down"
        );
    }

    public static AlertCondition? NoFit(string component, ModelReport model) =>
        !model.AllRejected
            ? null
            : new AlertCondition(
                AlertKinds.NoFit,
                Severity.Warning,
                $"No candidate model fits {component}: the bootstrap K-S test rejects them all on {model.Failures:0} failures, so its stock level rests on the least bad one, {model.Models[0].Label}.",
                new
                {
                    model.Selected,
                    model.Failures,
                    model.Models[0].Ks?.PValue,
                }
            );

    /// <summary>The leader has moved away from every family that was plausible on the baseline, by more than EIC's noise.</summary>
    public static AlertCondition? FamilyChanged(string component, ModelReport model, LifeData baseline)
    {
        var scores = Families
            .Classical.Select(family => family.Fit(baseline))
            .Where(fit => fit.IsUsable)
            .ToDictionary(fit => fit.Family.Name, fit => 2 * (fit.Family.ParameterCount - fit.LogLikelihood));
        var plausible = model.Models.Where(candidate =>
            scores.TryGetValue(candidate.Family, out var score) && score <= scores.Values.Min() + Indifference
        );
        if (
            plausible
                .Where(candidate => (candidate.Eic ?? candidate.Aic) is not null)
                .MinBy(candidate => candidate.Eic ?? candidate.Aic)
            is not { } before
        )
        {
            return null;
        }

        var leader = model.Models[0];
        var (gap, noise) = (
            (before.Eic ?? before.Aic) - (leader.Eic ?? leader.Aic),
            double.Hypot(before.EicStandardError ?? 0, leader.EicStandardError ?? 0)
        );
        return !(gap > 2 * Indifference + 2 * noise)
            ? null
            : new AlertCondition(
                AlertKinds.FamilyChanged,
                Severity.Info,
                $"{component} now follows {leader.Label} and no longer {before.Label}, which fitted its baseline: the difference in {model.Criterion.ToUpperInvariant()} is {gap:0.#}, with a standard error of {noise:0.#}.",
                new
                {
                    From = before.Label,
                    To = leader.Label,
                    Difference = gap,
                    StandardError = noise,
                }
            );
    }
}
