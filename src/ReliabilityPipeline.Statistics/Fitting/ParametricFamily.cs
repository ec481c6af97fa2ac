using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// A family with a few free coordinates, each relative to a reference age, fitted by Newton's method.
/// </summary>
internal abstract class ParametricFamily : LifeFamily
{
    /// <summary>The lower limit of a shape. Lives would spread over dozens of orders of magnitude below it.</summary>
    protected const double FlattestShape = 0.02;

    /// <summary>The upper limit of a shape. A fit that gets here has collapsed onto tied values.</summary>
    protected const double SharpestShape = 1e6;

    /// <summary>
    /// A standard error this large, in coordinates of order 1, means that the data do not settle the parameter.
    /// </summary>
    private const double FlatStandardError = 100;

    /// <summary>
    /// A coordinate far from 0 is allowed more: that standard error again for each this much of its size.
    /// </summary>
    private const double LargeCoordinate = 10;

    /// <summary>Looser than a first fit's, as the noise of resampling dwarfs a gain this small.</summary>
    private const double RefitTolerance = 1e-7;

    /// <summary>A refit starts near its maximum, so it is given up sooner than a first fit.</summary>
    private const int RefitIterations = 100;

    public abstract Coordinate[] Coordinates { get; }

    public override int ParameterCount => Coordinates.Length;

    /// <summary>The model at a point in the family's coordinates.</summary>
    public abstract LifeDistribution Create(double[] point, double referenceAge);

    /// <summary>What the fit maximises.</summary>
    public virtual Objective CreateObjective(LikelihoodTerms terms, double referenceAge) =>
        Objective.Of(point => terms.LogLikelihood(Create(point, referenceAge)));

    /// <summary>Whether every coordinate of the point is within its range.</summary>
    public bool Contains(double[] point)
    {
        for (var i = 0; i < Coordinates.Length; i++)
        {
            var isInRange = point[i] >= Coordinates[i].Lower && point[i] <= Coordinates[i].Upper;
            if (!isInRange)
            {
                return false;
            }
        }

        return true;
    }

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        var referenceAge = terms.TypicalFailureAge;
        var objective = CreateObjective(terms, referenceAge);

        var fits = new List<FitFromStart>();
        foreach (var start in Starts(terms, referenceAge))
        {
            cancellation.ThrowIfCancellationRequested();

            var maximum = BoundedNewton.Maximise(objective, start, Coordinates);
            var fit = Describe(maximum, terms, referenceAge);
            var height = double.IsFinite(maximum.Value) ? maximum.Value : double.MinValue;
            fits.Add(new FitFromStart(fit, height));
        }

        // A mode collapsed onto tied values has the highest likelihood of all, so any sound maximum comes first.
        var bestFirst = fits.OrderByDescending(found => found.Fit.IsUsable).ThenByDescending(found => found.Height);
        return bestFirst.First().Fit;
    }

    internal override LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation)
    {
        var hasFailures = terms.FailureCount > 0;
        if (!hasFailures)
        {
            return LifeFit.Failed(this, "the resample has no failures");
        }

        var objective = CreateObjective(terms, start.ReferenceAge);
        var maximum = BoundedNewton.Maximise(objective, start.Point, Coordinates, RefitTolerance, RefitIterations);
        return Describe(maximum, terms, start.ReferenceAge);
    }

    /// <summary>The points from which to search. The best of the maxima that they lead to is the fit.</summary>
    protected abstract IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge);

    /// <summary>The cumulative hazard at the reference age under a constant failure rate.</summary>
    protected static double ConstantRateHazard(LikelihoodTerms terms, double referenceAge) =>
        terms.FailureCount * referenceAge / terms.Exposure;

    /// <summary>Turns the end of a search into a fit, with its status and reason.</summary>
    protected virtual LifeFit Describe(Maximum maximum, LikelihoodTerms terms, double referenceAge)
    {
        if (!double.IsFinite(maximum.Value))
        {
            return LifeFit.Failed(this, "the likelihood could not be evaluated on these data");
        }

        var fit = new LifeFit(this, Create(maximum.Point, referenceAge), maximum.Value, FitStatus.Ok)
        {
            Point = maximum.Point,
            ReferenceAge = referenceAge,
        };
        if (Degeneracy(maximum) is { } reason)
        {
            return fit with { Status = FitStatus.Boundary, Reason = reason, IsUsable = false };
        }

        if (!maximum.Converged)
        {
            return LifeFit.Failed(
                this,
                "the search for a maximum did not converge; "
                    + "the likelihood may be unbounded, as when all failures are tied"
            );
        }

        return fit;
    }

    /// <summary>Why the search ended at a boundary of the family, or null if it did not.</summary>
    protected virtual string? Degeneracy(Maximum maximum)
    {
        for (var i = Coordinates.Length - 1; i >= 0; i--)
        {
            if (Coordinates[i].IsAtLimit(maximum.Point[i]))
            {
                return $"{Coordinates[i].Name} runs to its limit: "
                    + "the data have too few distinct failures to settle it, or do not follow this family";
            }
        }

        if (maximum.Converged && !SettlesEveryCoordinate(maximum))
        {
            return "the likelihood is flat in some direction: the data do not settle all of the parameters";
        }

        return null;
    }

    private bool SettlesEveryCoordinate(Maximum maximum)
    {
        var covariance = Cholesky.Of(maximum.Curvature)?.Inverse();
        if (covariance is null)
        {
            return false;
        }

        for (var i = 0; i < Coordinates.Length; i++)
        {
            var standardError = Math.Sqrt(covariance[i, i]);
            var limit = FlatStandardError * (1 + Math.Abs(maximum.Point[i]) / LargeCoordinate);
            var isSettled = standardError < limit;
            if (!isSettled)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Where the search from one start ended, and the objective's value there.</summary>
    private readonly record struct FitFromStart(LifeFit Fit, double Height);
}
