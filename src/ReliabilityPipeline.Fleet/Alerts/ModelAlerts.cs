using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>Alerts about a component's life model. Their sentences name no model: that is left to the evidence.</summary>
public static class ModelAlerts
{
    /// <summary>A difference in AIC or EIC below this is no reason to prefer one family.</summary>
    private const double Indifference = 6;

    /// <summary>A new leader must win by far more than indifference, as the question is asked at every refit.</summary>
    private const double DecisiveGap = 2 * Indifference;

    /// <summary>EIC comes from a bootstrap, so the gap must also clear this many of its standard errors.</summary>
    private const double StandardErrors = 2;

    /// <summary>Two curves differ in a way that matters if a year's failures do by this ratio, and by this number.</summary>
    private const double NotableRatio = 1.2;

    private const double NotableFailures = 3;

    /// <summary>The bootstrap K-S test rejects every candidate tested, and the stock level rests mostly on them.</summary>
    public static AlertCondition? NoFit(string component, ModelReport model, ForecastReport? forecast)
    {
        var otherMethods = forecast?.Methods.Where(method => method.Method != ForecastMethod.LifeModel);
        if (!model.AllRejected || !(otherMethods?.Sum(method => method.Weight) < 0.5))
        {
            return null;
        }

        var message =
            $"The {model.Failures:0} failures of {component} follow none of the usual patterns of ageing, so its stock "
            + "level is less sure than it says. Look for mixed causes of failure, or for wrong readings.";
        var evidence = new
        {
            model.Selected,
            model.Failures,
            model.Models[0].Ks?.PValue,
        };
        return new AlertCondition(AlertKinds.NoFit, Severity.Warning, message, evidence);
    }

    /// <summary>
    /// The leader has moved away from every family that was plausible on the baseline, by more than EIC's noise, and it
    /// expects another number of failures.
    /// </summary>
    /// <param name="inNextYear">The failures that a curve expects of the parts now fitted.</param>
    public static AlertCondition? FamilyChanged(
        string component,
        ModelReport model,
        LifeData baseline,
        Func<LifeDistribution, double> inNextYear
    )
    {
        var fits = Families.Classical.Select(family => family.Fit(baseline)).Where(fit => fit.IsUsable).ToList();
        double Aic(LifeFit fit) => 2 * (fit.Family.ParameterCount - fit.LogLikelihood);
        var plausible = fits.Where(fit => Aic(fit) <= fits.Min(Aic) + Indifference)
            .Select(fit => fit.Family.Name)
            .ToList();
        if (
            model
                .Models.Where(candidate => plausible.Contains(candidate.Family) && Score(candidate) is not null)
                .MinBy(Score)
            is not { } before
        )
        {
            return null;
        }

        var leader = model.Models[0];
        var gap = Score(before) - Score(leader);
        var noise = double.Hypot(before.EicStandardError ?? 0, leader.EicStandardError ?? 0);
        if (!(gap > DecisiveGap + StandardErrors * noise))
        {
            return null;
        }

        // If today's curve also fits the baseline clearly better than any plain one, the pattern is not new.
        var curve = CurveOf(leader);
        var wasInBaseline = 2 * (LogLikelihood(curve, baseline) - fits.Max(fit => fit.LogLikelihood)) > Indifference;
        var (now, earlier) = (inNextYear(curve), inNextYear(CurveOf(before)));
        var matters =
            Math.Abs(now - earlier) >= NotableFailures
            && Math.Max(now, earlier) >= NotableRatio * Math.Min(now, earlier);
        if (wasInBaseline || !matters)
        {
            return null;
        }

        var message =
            $"{component} fails at other ages than it used to. The new pattern gives about {now:0} failures in the next "
            + $"year, where the old one gives {earlier:0}. Look for a new cause of failure.";
        var evidence = new
        {
            From = before.Label,
            To = leader.Label,
            Difference = gap,
            StandardError = noise,
            FailuresInNextYear = now,
            ByOldPattern = earlier,
        };
        return new AlertCondition(AlertKinds.FamilyChanged, Severity.Info, message, evidence);
    }

    /// <summary>Of lives on vehicles, whose failures are all exact.</summary>
    private static double LogLikelihood(LifeDistribution curve, LifeData lives) =>
        lives.Rows.Sum(row =>
            row.Count
            * (
                (row.IsExact ? curve.LogDensity(row.Lower) : curve.LogSurvival(row.Lower))
                - curve.LogSurvival(row.Entry)
            )
        );

    private static LifeDistribution CurveOf(CandidateReport candidate) =>
        new ModelSpec(candidate.Family, candidate.Parameters!).ToDistribution();

    private static double? Score(CandidateReport candidate) => candidate.Eic ?? candidate.Aic;
}
