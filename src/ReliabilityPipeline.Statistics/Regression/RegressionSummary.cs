using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>Turns a fit on standardised terms into estimates, tests and lives in the covariates' own units.</summary>
internal sealed class RegressionSummary(RegressionFit fit, DesignMatrix design, RegressionOptions options)
{
    /// <summary>A standardised coefficient with a larger error is on its way to infinity.</summary>
    private const double LargestSoundError = 100;

    /// <summary>Below this σ, the failures lie on the fitted line and the likelihood has no maximum.</summary>
    private const double SmallestSoundScale = 1e-6;

    /// <summary>Enough rows to show a wrong shape, and few enough to cost nothing beside the fit.</summary>
    private const int ResidualRows = 5000;

    private const int ResidualPoints = 100;

    private readonly double[] _point = fit.Maximum.Point;
    private readonly double _z = LogMath.NormalQuantile((1 + options.Confidence) / 2);

    private bool HasIntercept => fit.FirstTerm > 0;

    public RegressionModel Model(
        string family,
        Lifetime[] lives,
        IEnumerable<IReadOnlyDictionary<string, string>> units
    )
    {
        if (WhyNotFitted() is { } failure)
        {
            return Failed(family, failure);
        }

        var coefficients = Coefficients().ToList();
        var runaway = WhyAtBoundary();
        var logLikelihood = fit.Maximum.Value;
        return new RegressionModel
        {
            Family = family,
            Status = runaway is null ? FitStatus.Ok : FitStatus.Boundary,
            Reason = runaway,
            LogLikelihood = logLikelihood,
            Aic = HasIntercept ? -2 * logLikelihood + 2 * _point.Length : null,
            Scale = HasIntercept ? Math.Exp(fit.LogScale ?? 0) : null,
            Coefficients = coefficients.ToDictionary(term => term.Name, term => term.Estimate),
            Terms = fit.LogScale is null ? coefficients : [.. coefficients, Term("log-scale", Slopes(^1, 1))],
            Tests = [.. WaldTests(), LikelihoodRatioTest()],
            ProportionalHazards = runaway is null ? [.. ProportionalHazardsTests()] : [],
            Predictions = [.. units.Select(Predict)],
            Residuals = Residuals(lives),
        };
    }

    public static RegressionModel Failed(string family, string reason) =>
        new()
        {
            Family = family,
            Status = FitStatus.Failed,
            Reason = reason,
        };

    private string? WhyNotFitted()
    {
        if (fit.LogScale < Math.Log(SmallestSoundScale))
        {
            return "the covariates give every failure's age exactly, so the likelihood has no maximum";
        }

        return fit.Maximum.Converged ? null : "the search for the maximum did not converge";
    }

    private string? WhyAtBoundary()
    {
        if (fit.Covariance is null)
        {
            return "the data cannot separate the coefficients, so there are no standard errors";
        }

        var runaways = design.Terms.Where((_, term) => ErrorOf(Slopes(fit.FirstTerm + term, 1)) > LargestSoundError);
        var names = string.Join(", ", runaways);
        return names == ""
            ? null
            : $"there is no finite estimate for {names}, as when some level has no failures; "
                + "its size and its Wald test mean nothing";
    }

    /// <summary>Each is a linear function of the standardised ones: βⱼ = bⱼ/sⱼ and β₀ = b₀ − Σ bⱼmⱼ/sⱼ.</summary>
    private IEnumerable<RegressionTerm> Coefficients()
    {
        if (HasIntercept)
        {
            var slopes = Slopes(0, 1);
            for (var term = 0; term < design.Terms.Length; term++)
            {
                slopes[fit.FirstTerm + term] = -design.Centres[term] / design.Spreads[term];
            }

            yield return Term(LifeRegression.Intercept, slopes);
        }

        var transformed = design.Covariates.Where(covariate => covariate.IsTransformed).Select(stress => stress.Name);
        foreach (var (index, name) in design.Terms.Index())
        {
            var term = Term(name, Slopes(fit.FirstTerm + index, 1 / design.Spreads[index]));
            yield return transformed.Contains(name) ? term : term with { Factor = Math.Exp(term.Estimate) };
        }
    }

    /// <summary>Of a function of one parameter.</summary>
    private double[] Slopes(Index parameter, double slope)
    {
        var slopes = new double[_point.Length];
        slopes[parameter] = slope;
        return slopes;
    }

    private double ErrorOf(double[] slopes) => Math.Sqrt(fit.VarianceOf(slopes));

    private RegressionTerm Term(string name, double[] slopes)
    {
        var estimate = TensorPrimitives.Dot<double>(slopes, _point);
        var error = ErrorOf(slopes);
        if (!double.IsFinite(error))
        {
            return new RegressionTerm(name, estimate, null, null, null);
        }

        var bounds = new Bounds(estimate - _z * error, estimate + _z * error);
        return new RegressionTerm(name, estimate, error, Tails.TwoSidedNormal(estimate / error), bounds);
    }

    /// <summary>b′V⁻¹b over each covariate's own coefficients.</summary>
    private IEnumerable<EffectTest> WaldTests()
    {
        var first = fit.FirstTerm;
        foreach (var covariate in design.Covariates)
        {
            var size = covariate.Terms.Count;
            var estimates = _point[first..(first + size)];
            if (fit.Covariance is { } covariance && Cholesky.Of(Block(covariance, first, size)) is { } factor)
            {
                yield return Test(
                    covariate.Name,
                    TensorPrimitives.Dot<double>(estimates, factor.Solve(estimates)),
                    size
                );
            }

            first += size;
        }
    }

    private IEnumerable<EffectTest> ProportionalHazardsTests()
    {
        if (fit is not CoxFit { Drift: { } drift })
        {
            yield break;
        }

        var first = 0;
        foreach (var covariate in design.Covariates)
        {
            if (drift.Statistic(first, covariate.Terms.Count) is { } statistic)
            {
                yield return Test(covariate.Name, statistic, covariate.Terms.Count);
            }

            first += covariate.Terms.Count;
        }

        if (drift.Statistic(0, design.Terms.Length) is { } ofAll)
        {
            yield return Test("all", ofAll, design.Terms.Length);
        }
    }

    private EffectTest LikelihoodRatioTest() =>
        Test("all", Math.Max(0, 2 * (fit.Maximum.Value - fit.NullLogLikelihood)), design.Terms.Length);

    private static EffectTest Test(string name, double statistic, int size) =>
        new(name, statistic, size, Tails.ChiSquare(statistic, size));

    public static double[,] Block(double[,] matrix, int first, int size)
    {
        var block = new double[size, size];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                block[i, j] = matrix[first + i, first + j];
            }
        }

        return block;
    }

    private LifePrediction Predict(IReadOnlyDictionary<string, string> given)
    {
        var terms = design.Encode(given);
        var lives = options.BLives.Select(percent => fit.Life(percent / 100, terms, _z) with { Percent = percent });
        return new LifePrediction(given, [.. lives]);
    }

    /// <summary>
    /// A unit's cumulative hazard is a unit exponential life, censored and truncated as the unit itself was.
    /// </summary>
    private List<ResidualPoint> Residuals(Lifetime[] lives)
    {
        var residuals = Thinning.Indices(lives.Length, ResidualRows).Select(row => OnHazardScale(lives[row], row));
        var sample = new LifeData(residuals.Where(residual => residual.IsPossible));
        var steps = SurvivalCurve.Estimate(sample).Steps.Where(step => step.Survival > 0).ToList();
        var shown = Thinning.Indices(steps.Count, ResidualPoints).Select(index => steps[index]);
        return [.. shown.Select(step => new ResidualPoint(step.Age, -Math.Log(step.Survival)))];
    }

    private Lifetime OnHazardScale(Lifetime life, int row)
    {
        var terms = design.Row(row);
        return life with
        {
            Lower = fit.CumulativeHazard(life.Lower, terms),
            Upper = fit.CumulativeHazard(life.Upper, terms),
            Entry = fit.CumulativeHazard(life.Entry, terms),
        };
    }
}
