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
)
{
    /// <summary>Over the forecast's horizon; negative for a fall.</summary>
    public double? ExtraSpares { get; init; }

    public double? ExtraCost { get; init; }

    public int? OrderQuantity { get; init; }
}

/// <summary>Alerts about a component's life model.</summary>
public static class ModelAlerts
{
    /// <summary>A difference in AIC or EIC below this is no reason to prefer one family.</summary>
    private const double Indifference = 6;

    /// <summary>A new leader must win by far more than indifference, as the question is asked at every refit.</summary>
    private const double DecisiveGap = 2 * Indifference;

    /// <summary>EIC comes from a bootstrap, so the gap must also clear this many of its standard errors.</summary>
    private const double StandardErrors = 2;

    /// <summary>
    /// A rise is critical once even the low end of its interval is this many times the expected rate.
    /// </summary>
    private const double CriticalRatio = 1.5;

    /// <summary>The failure rate has changed, in the fleet or in one cohort.</summary>
    /// <param name="effect">Null without a forecast.</param>
    public static AlertCondition FailureRate(
        string component,
        RateChange change,
        RateEffect? effect,
        bool isOfIssues = false
    )
    {
        var rate = change.InCohort ?? change.Fleet;
        var subject = change.Cohort is null ? $"{component} across the fleet" : $"{component} in {change.Cohort}";
        var comparison = change.Cohort is null ? "its usual rate" : "the rate of the other vehicles";
        var (happened, counted) = isOfIssues
            ? ($"{component} has been issued", "spares")
            : ($"{subject} has failed", "failures");
        var message =
            $"{happened} at {rate.Ratio:0.0#} times {comparison} "
            + $"(95% interval {rate.Lower:0.0#} to {rate.Upper:0.0#}) since about {change.Since:yyyy-MM-dd}, "
            + $"with {rate.Observed:0} {counted} where {rate.Expected:0.#} were expected."
            + (effect is null ? "" : $" {InWords(effect)}");

        var evidence = new RateEvidence(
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
            effect?.StockLevel,
            effect?.StockLevelWithoutChange
        )
        {
            ExtraSpares = effect?.ExtraSpares,
            ExtraCost = effect?.ExtraCost,
            OrderQuantity = effect?.OrderQuantity,
        };
        var key = change.Direction == DriftDirection.Up ? "up" : "down";
        return new AlertCondition(AlertKinds.FailureRate, SeverityOf(change.Direction, rate), message, evidence, key)
        {
            Spares = effect is null ? null : Math.Abs(effect.ExtraSpares),
        };
    }

    /// <summary>The bootstrap K-S test rejects every candidate tested.</summary>
    public static AlertCondition? NoFit(string component, ModelReport model)
    {
        if (!model.AllRejected)
        {
            return null;
        }

        var leader = model.Models[0];
        var message =
            $"No candidate model fits {component}: the bootstrap K-S test rejects them all on "
            + $"{model.Failures:0} failures, so its stock level rests on the least bad one, {leader.Label}.";
        var evidence = new
        {
            model.Selected,
            model.Failures,
            leader.Ks?.PValue,
        };
        return new AlertCondition(AlertKinds.NoFit, Severity.Warning, message, evidence);
    }

    /// <summary>
    /// The leader has moved away from every family that was plausible on the baseline, by more than EIC's noise.
    /// </summary>
    public static AlertCondition? FamilyChanged(string component, ModelReport model, LifeData baseline)
    {
        var plausibleFamilies = PlausibleFamilies(baseline);
        var plausible = model.Models.Where(candidate => plausibleFamilies.Contains(candidate.Family));
        var before = plausible.Where(candidate => Score(candidate) is not null).MinBy(Score);
        if (before is null)
        {
            return null;
        }

        var leader = model.Models[0];
        var gap = Score(before) - Score(leader);
        var noise = double.Hypot(before.EicStandardError ?? 0, leader.EicStandardError ?? 0);
        var isDecisive = gap > DecisiveGap + StandardErrors * noise;
        if (!isDecisive)
        {
            return null;
        }

        var criterion = model.Criterion.ToUpperInvariant();
        var message =
            $"{component} now follows {leader.Label} and no longer {before.Label}, which fitted its baseline: "
            + $"the difference in {criterion} is {gap:0.#}, with a standard error of {noise:0.#}.";
        var evidence = new
        {
            From = before.Label,
            To = leader.Label,
            Difference = gap,
            StandardError = noise,
        };
        return new AlertCondition(AlertKinds.FamilyChanged, Severity.Info, message, evidence);
    }

    private static Severity SeverityOf(DriftDirection direction, RateRatio rate)
    {
        if (direction == DriftDirection.Down)
        {
            return Severity.Info;
        }

        return rate.Lower >= CriticalRatio ? Severity.Critical : Severity.Warning;
    }

    private static string InWords(RateEffect effect)
    {
        var moreOrFewer = effect.ExtraSpares < 0 ? "fewer" : "more";
        var worth = effect.ExtraCost is { } cost ? $", worth {Math.Abs(cost):#,0}," : "";
        var demand =
            $"That is about {Math.Abs(effect.ExtraSpares):0.#} {moreOrFewer} spares{worth} "
            + $"in the next {effect.HorizonDays:0} days";
        var level =
            effect.StockLevel == effect.StockLevelWithoutChange
                ? $"the stock level stays at {effect.StockLevel}"
                : $"the stock level is {effect.StockLevel} instead of {effect.StockLevelWithoutChange}";
        var order = effect.OrderQuantity switch
        {
            null => "",
            0 => ", and nothing needs ordering now",
            var quantity => $", so order {quantity}",
        };
        return $"{demand}; {level}{order}.";
    }

    /// <summary>The classical families whose AIC on these data is about as good as the best.</summary>
    private static List<string> PlausibleFamilies(LifeData data)
    {
        var fits = Families.Classical.Select(family => family.Fit(data)).Where(fit => fit.IsUsable);
        var aic = fits.ToDictionary(fit => fit.Family.Name, fit => 2 * (fit.Family.ParameterCount - fit.LogLikelihood));
        if (aic.Count == 0)
        {
            return [];
        }

        var worstPlausible = aic.Values.Min() + Indifference;
        return [.. aic.Keys.Where(family => aic[family] <= worstPlausible)];
    }

    private static double? Score(CandidateReport candidate) => candidate.Eic ?? candidate.Aic;
}
