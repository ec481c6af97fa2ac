using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>The model ln T = x·β + σZ, in which a covariate multiplies every life by the same factor.</summary>
internal sealed class AcceleratedLifeFit(
    Maximum maximum,
    double nullLogLikelihood,
    StandardDistribution standard,
    bool hasScale
) : RegressionFit(maximum, nullLogLikelihood)
{
    public override int FirstTerm => 1;

    public override double? LogScale => hasScale ? Maximum.Point[^1] : null;

    private double Scale => Math.Exp(LogScale ?? 0);

    public override double CumulativeHazard(double age, double[] terms)
    {
        if (age == 0 || double.IsInfinity(age))
        {
            return age;
        }

        Span<double> logSurvival = stackalloc double[1];
        var z = (Math.Log(age) - Location(terms)) / Scale;
        standard.LogSurvival([z], logSurvival, stackalloc double[1], stackalloc double[1]);
        return -logSurvival[0];
    }

    /// <summary>ln t = x·β + σq, whose slope in ln σ is σq.</summary>
    public override LifeAtShare Life(double share, double[] terms, double z)
    {
        var offset = Scale * standard.Quantile(share);
        var logLife = Location(terms) + offset;
        double[] slopes = hasScale ? [1, .. terms, offset] : [1, .. terms];
        return new LifeAtShare(100 * share, Math.Exp(logLife), BoundsOfLog(logLife, z * Math.Sqrt(VarianceOf(slopes))));
    }

    private double Location(double[] terms) =>
        Maximum.Point[0] + TensorPrimitives.Dot<double>(terms, Maximum.Point.AsSpan(1, terms.Length));

    /// <summary>Fits the families on one sample, which is laid out once for all.</summary>
    internal sealed class Fitter(Lifetime[] lives, DesignMatrix design, CancellationToken cancellation)
    {
        private readonly AcceleratedLifeRows[] _all = AcceleratedLifeRows.Of(lives, design, stride: 1);
        private readonly AcceleratedLifeRows[]? _pilot = PilotSample.StrideFor(lives) is { } stride
            ? AcceleratedLifeRows.Of(lives, design, stride)
            : null;

        public AcceleratedLifeFit Fit(string family)
        {
            var hasScale = family != Exponential.Family;
            StandardDistribution standard = family switch
            {
                Lognormal.Family => new StandardNormal(),
                Loglogistic.Family => new StandardLogistic(),
                _ => new StandardExtremeValue(),
            };

            double[] logScale = hasScale ? [0] : [];
            var plain = Maximise(standard, rows => rows.WithInterceptOnly(), [LogMeanLife(), .. logScale]);
            double[] withoutEffects = [plain.Point[0], .. new double[design.Terms.Length], .. plain.Point[1..]];
            var full = Maximise(standard, rows => rows, withoutEffects);
            return new AcceleratedLifeFit(full, plain.Value, standard, hasScale);
        }

        /// <summary>That of a constant rate, with a failure in an interval put at its end.</summary>
        private double LogMeanLife()
        {
            double exposure = 0;
            double failures = 0;
            foreach (var life in lives)
            {
                exposure += life.Count * (life.IsSurvivor ? life.Lower : life.Upper);
                failures += life.IsSurvivor ? 0 : life.Count;
            }

            return Math.Log(exposure / failures);
        }

        private Maximum Maximise(
            StandardDistribution standard,
            Converter<AcceleratedLifeRows, AcceleratedLifeRows> withTerms,
            double[] start
        )
        {
            AcceleratedLifeObjective On(AcceleratedLifeRows[] groups) =>
                new(Array.ConvertAll(groups, withTerms), standard, cancellation);

            return PilotSample.Maximise(On(_all), _pilot is null ? null : On(_pilot), start);
        }
    }
}
