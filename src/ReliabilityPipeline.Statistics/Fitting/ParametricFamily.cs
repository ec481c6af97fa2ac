using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>A family with a few free coordinates, each relative to a reference age, fitted by Newton's method.</summary>
internal abstract class ParametricFamily : LifeFamily
{
    /// <summary>A standard error this large, in coordinates of order 1, means that the data do not settle the parameter.</summary>
    private const double FlatStandardError = 100;

    public abstract Coordinate[] Coordinates { get; }

    public override int ParameterCount => Coordinates.Length;

    public abstract LifeDistribution Create(double[] point, double referenceAge);

    /// <summary>What the fit maximises.</summary>
    public virtual Objective CreateObjective(LikelihoodTerms terms, double referenceAge) =>
        Objective.Of(point => terms.LogLikelihood(Create(point, referenceAge)));

    public bool Contains(double[] point) =>
        Coordinates.Select((range, i) => point[i] >= range.Lower && point[i] <= range.Upper).All(inside => inside);

    internal override LifeFit Fit(LikelihoodTerms terms, CancellationToken cancellation)
    {
        var referenceAge = terms.TypicalFailureAge;
        var objective = CreateObjective(terms, referenceAge);
        var fits = new List<(LifeFit Fit, double Value)>();
        foreach (var start in Starts(terms, referenceAge))
        {
            cancellation.ThrowIfCancellationRequested();
            var maximum = BoundedNewton.Maximise(objective, start, Coordinates);
            fits.Add(
                (
                    Describe(maximum, terms, referenceAge),
                    double.IsFinite(maximum.Value) ? maximum.Value : double.MinValue
                )
            );
        }

        // A mode collapsed onto tied values has the highest likelihood of all, so any sound maximum comes first.
        return fits.OrderByDescending(fit => fit.Fit.IsUsable).ThenByDescending(fit => fit.Value).First().Fit;
    }

    internal override LifeFit Refit(LikelihoodTerms terms, LifeFit start, CancellationToken cancellation) =>
        terms.FailureCount > 0
            ? Describe(
                BoundedNewton.Maximise(
                    CreateObjective(terms, start.ReferenceAge),
                    start.Point,
                    Coordinates,
                    tolerance: 1e-7,
                    maxIterations: 100
                ),
                terms,
                start.ReferenceAge
            )
            : LifeFit.Failed(this, "the resample has no failures");

    protected abstract IEnumerable<double[]> Starts(LikelihoodTerms terms, double referenceAge);

    /// <summary>The cumulative hazard at the reference age under a constant failure rate.</summary>
    protected static double ConstantRateHazard(LikelihoodTerms terms, double referenceAge) =>
        terms.FailureCount * referenceAge / terms.Exposure;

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

        return maximum.Converged
            ? fit
            : LifeFit.Failed(
                this,
                "the search for a maximum did not converge; the likelihood may be unbounded, as when all failures are tied"
            );
    }

    protected virtual string? Degeneracy(Maximum maximum)
    {
        for (var i = Coordinates.Length - 1; i >= 0; i--)
        {
            if (Coordinates[i].IsAtLimit(maximum.Point[i]))
            {
                return $"{Coordinates[i].Name} runs to its limit: the data have too few distinct failures to settle it, or do not follow this family";
            }
        }

        if (!maximum.Converged)
        {
            return null;
        }

        var covariance = Cholesky.Of(maximum.Curvature)?.Inverse();
        var settled =
            covariance is not null
            && Enumerable
                .Range(0, Coordinates.Length)
                .All(i => Math.Sqrt(covariance[i, i]) < FlatStandardError * (1 + Math.Abs(maximum.Point[i]) / 10));
        return settled
            ? null
            : "the likelihood is flat in some direction: the data do not settle all of the parameters";
    }
}
