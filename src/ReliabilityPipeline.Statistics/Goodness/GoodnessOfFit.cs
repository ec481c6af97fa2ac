using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <param name="CriticalValue">1.63/√n, the 1% limit of Bella, Salhi and Lagrat. It assumes known parameters and no censoring.</param>
/// <param name="PValue">From a parametric bootstrap that refits under the same censoring and truncation: the one to trust.</param>
public sealed record KolmogorovSmirnovTest(
    double Statistic,
    double CriticalValue,
    bool PassesCriticalValue,
    double? PValue,
    int Resamples
);

public sealed record AndersonDarlingTest(double Statistic, double? PValue);

/// <summary>Tests fitted models against one sample.</summary>
internal sealed class GoodnessOfFit(LifeData data, SeededRandom random)
{
    /// <summary>Besag and Clifford's rule: once this many resamples fit worse than the data, the p-value is known well enough.</summary>
    private const int EnoughExceedances = 40;

    private readonly Lazy<ObservationDesign?> _design = new(() => ObservationDesign.Of(data, random.Fork("design")));

    public EmpiricalDistance Empirical { get; } = new(data.CurveTerms);

    /// <summary>With no <paramref name="resamples"/>, or no design to simulate, the p-values are null.</summary>
    public (KolmogorovSmirnovTest KolmogorovSmirnov, AndersonDarlingTest AndersonDarling) Test(
        LifeFit fit,
        LifeDistribution model,
        int resamples,
        CancellationToken cancellation
    )
    {
        var observed = Empirical.To(model);
        var simulated =
            resamples > 0 && _design.Value is { } design
                ? Simulate(fit, model, design, observed, resamples, cancellation)
                : [];
        var critical = 1.63 / Math.Sqrt(data.Units);
        return (
            new KolmogorovSmirnovTest(
                observed.KolmogorovSmirnov,
                critical,
                observed.KolmogorovSmirnov < critical,
                PValue(d => d.KolmogorovSmirnov),
                simulated.Count
            ),
            new AndersonDarlingTest(observed.AndersonDarling, PValue(d => d.AndersonDarling))
        );

        double? PValue(Func<Distances, double> statistic) =>
            simulated.Count < Math.Min(resamples, 20) || simulated.Count == 0
                ? null
                : (1.0 + simulated.Count(d => statistic(d) >= statistic(observed))) / (1 + simulated.Count);
    }

    private List<Distances> Simulate(
        LifeFit fit,
        LifeDistribution model,
        ObservationDesign design,
        Distances observed,
        int resamples,
        CancellationToken cancellation
    )
    {
        // Small samples are cheap to simulate, and more resamples let the p-value fall well below 0.01.
        var most =
            fit.Family.IsFlexible ? (resamples + 1) / 2
            : design.Cells.Length + data.Failures <= 150 ? 5 * resamples
            : resamples;
        var draw = design.Simulator(model);
        var stream = random.Fork(fit.Family.Label);
        var simulated = new List<Distances>();
        for (
            var done = 0;
            done < most && simulated.Count(d => d.KolmogorovSmirnov >= observed.KolmogorovSmirnov) < EnoughExceedances;
            done += 20
        )
        {
            simulated.AddRange(
                Workers
                    .Map(Math.Min(20, most - done), i => Replicate(stream.Fork(done + i)), cancellation)
                    .OfType<Distances>()
            );
        }

        return simulated;

        Distances? Replicate(SeededRandom source)
        {
            var terms = draw(source);
            if (fit.Family.Refit(terms, fit, cancellation).Distribution is not { } refitted)
            {
                return null;
            }

            var distances = new EmpiricalDistance(terms).To(refitted);
            return distances with { KolmogorovSmirnov = distances.KolmogorovSmirnov * Math.Sqrt(design.SampledShare) };
        }
    }
}
