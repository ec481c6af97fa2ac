using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>Judges a model by its greatest distance from the empirical curve.</summary>
/// <param name="Statistic">D, two-sided, from 0 to 1.</param>
/// <param name="CriticalValue">
/// 1.63/√n, the 1% limit of Bella, Salhi and Lagrat. It assumes known parameters and no censoring.
/// </param>
/// <param name="PassesCriticalValue">Whether D is below that limit, which is the paper's verdict.</param>
/// <param name="PValue">
/// From a parametric bootstrap that refits under the same censoring and truncation: the one to trust. Null where there
/// were too few resamples.
/// </param>
/// <param name="Resamples">How many simulated samples could be refitted.</param>
public sealed record KolmogorovSmirnovTest(
    double Statistic,
    double CriticalValue,
    bool PassesCriticalValue,
    double? PValue,
    int Resamples
);

/// <summary>Judges a model by its squared distance from the empirical curve, with most weight on the tails.</summary>
/// <param name="Statistic">A²; greater is worse.</param>
/// <param name="PValue">
/// From the same bootstrap as <see cref="KolmogorovSmirnovTest.PValue"/>, and null where that is.
/// </param>
public sealed record AndersonDarlingTest(double Statistic, double? PValue);

/// <summary>Tests fitted models against one sample.</summary>
/// <remarks>
/// Reference for the Kolmogorov-Smirnov rule: Bella, Salhi and Lagrat, "Methodical Approach to Selecting the
/// Appropriate Distribution for Reliability Analysis: Automotive Application". That rule assumes known parameters and
/// no censoring, so the p-values come from a parametric bootstrap that refits.
/// </remarks>
internal sealed class GoodnessOfFit(LifeData data, SimulationEffort effort, SeededRandom random)
{
    /// <summary>The 1% point of Kolmogorov's distribution of √n·D.</summary>
    private const double KolmogorovAtOnePercent = 1.63;

    /// <summary>
    /// The rule for stopping is checked between batches of a fixed size, so the result does not depend on the threads.
    /// </summary>
    private const int BatchSize = 20;

    /// <summary>
    /// With fewer resamples a p-value cannot fall below 0.05, so none is given unless so few were asked for.
    /// </summary>
    private const int MinResamples = 20;

    /// <summary>Up to this many cells and failures together, a sample is cheap to simulate.</summary>
    private const int SmallSample = 150;

    private readonly Lazy<ObservationDesign?> _design = new(() =>
        ObservationDesign.Of(data, effort, random.Fork("design"))
    );

    public EmpiricalDistance Empirical { get; } = new(data.CurveTerms, data.Curve);

    /// <summary>With no <paramref name="resamples"/>, or no design to simulate, the p-values are null.</summary>
    public (KolmogorovSmirnovTest KolmogorovSmirnov, AndersonDarlingTest AndersonDarling) Test(
        LifeFit fit,
        LifeDistribution model,
        int resamples,
        CancellationToken cancellation
    )
    {
        var observed = Empirical.To(model);
        var design = resamples > 0 ? _design.Value : null;
        var compared = design?.SampledShare < 1 ? OverSampledRange(design).To(model) : observed;
        var simulated = design is null ? [] : Simulate(fit, model, design, compared, resamples, cancellation);

        var critical = KolmogorovAtOnePercent / Math.Sqrt(data.Units);
        var kolmogorovSmirnov = new KolmogorovSmirnovTest(
            observed.KolmogorovSmirnov,
            critical,
            PassesCriticalValue: observed.KolmogorovSmirnov < critical,
            PValue(distances => distances.KolmogorovSmirnov),
            simulated.Count
        );
        var andersonDarling = new AndersonDarlingTest(
            observed.AndersonDarling,
            PValue(distances => distances.AndersonDarling)
        );
        return (kolmogorovSmirnov, andersonDarling);

        double? PValue(Func<EmpiricalDistances, double> statistic)
        {
            if (simulated.Count == 0 || simulated.Count < Math.Min(resamples, MinResamples))
            {
                return null;
            }

            var exceedances = simulated.Count(distances => statistic(distances) >= statistic(compared));
            return (1.0 + exceedances) / (1 + simulated.Count);
        }
    }

    /// <summary>
    /// A scaled-down sample runs short of units at risk sooner, and so lacks the noisy tail. A distance that took in
    /// that tail would look too large beside it.
    /// </summary>
    private EmpiricalDistance OverSampledRange(ObservationDesign design) =>
        new(data.CurveTerms, data.Curve, design.SampledShare);

    /// <summary>The distances of samples drawn from the model, each to its own refit.</summary>
    private List<EmpiricalDistances> Simulate(
        LifeFit fit,
        LifeDistribution model,
        ObservationDesign design,
        EmpiricalDistances observed,
        int resamples,
        CancellationToken cancellation
    )
    {
        var most = MostResamples(fit.Family, design, resamples);
        var draw = design.Simulator(model);
        var stream = random.Fork(fit.Family.Label);

        var simulated = new List<EmpiricalDistances>();
        for (var done = 0; done < most; done += BatchSize)
        {
            var batch = Workers.Map(Math.Min(BatchSize, most - done), i => Replicate(done + i), cancellation);
            simulated.AddRange(batch.OfType<EmpiricalDistances>());

            var exceedances = simulated.Count(distances => distances.KolmogorovSmirnov >= observed.KolmogorovSmirnov);
            if (exceedances >= effort.EnoughExceedances && simulated.Count >= MinResamples)
            {
                break;
            }
        }

        return simulated;

        EmpiricalDistances? Replicate(int index)
        {
            var terms = draw(stream.Fork(index));
            if (fit.Family.Refit(terms, fit, cancellation).Distribution is not { } refitted)
            {
                return null;
            }

            // D falls as 1/√n, so that of a scaled-down sample is brought to the full size.
            var distances = new EmpiricalDistance(terms).To(refitted);
            return distances with { KolmogorovSmirnov = distances.KolmogorovSmirnov * Math.Sqrt(design.SampledShare) };
        }
    }

    private int MostResamples(LifeFamily family, ObservationDesign design, int resamples)
    {
        // Flexible models are costly to refit, so they get half.
        if (family.IsFlexible)
        {
            return (resamples + 1) / 2;
        }

        var isSmall = design.Cells.Length + data.Failures <= SmallSample;
        return isSmall ? effort.SmallSampleFactor * resamples : resamples;
    }
}
