using MathNet.Numerics;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>
/// Maximum-likelihood, Bayes and E-Bayes estimates for the Kumaraswamy model, after Hussain, Akka and Hamza. The
/// likelihood is θʳe^(−θD) under type II censoring, any other right censoring, and truncation alike.
/// </summary>
/// <remarks>
/// Reference: Hussain, Akka and Hamza, "E-Bayesian Estimation of System Reliability (Series, Parallel) and Failure Rate
/// Functions with Kumaraswamy Distribution based on Type II Censoring Data". The hyperpriors are the customary ones,
/// and the estimates are derived afresh from them, so they do not reproduce the paper's tables.
/// </remarks>
public static class EBayes
{
    /// <summary>
    /// Past this many parts the alternating binomial sum cancels, and the posterior is integrated instead.
    /// </summary>
    private const int MaxPartsSummed = 20;

    /// <summary>The quadrature order in each of a and b, in which the reliabilities vary gently.</summary>
    private const int HyperpriorNodes = 16;

    /// <summary>The quadrature order in ln θ, where the posterior is a peak within a wide range.</summary>
    private const int PosteriorNodes = 128;

    /// <summary>
    /// Estimates θ, the hazard, and the reliability of a series and a parallel system, by each method.
    /// </summary>
    /// <param name="data">Exact failures and survivors, with or without late entry.</param>
    /// <param name="model">Supplies γ and the maximum life.</param>
    /// <param name="age">Where to give the hazard and the reliabilities, below the maximum life.</param>
    /// <param name="options">The size of the systems, and the priors.</param>
    /// <exception cref="InvalidInputException">There is no failure, or one is known only to an interval.</exception>
    public static EBayesReport Estimate(LifeData data, Kumaraswamy model, double age, EBayesOptions options)
    {
        InvalidInputException.ThrowUnless(
            !data.HasIntervals && data.Failures > 0,
            "E-Bayes estimates need at least one failure, and exact ages"
        );

        var timeOnTest = data.Rows.Sum(row =>
            row.Count * (model.Transformed(row.Lower) - model.Transformed(row.Entry))
        );
        var estimator = new KumaraswamyEstimator(
            r: data.Failures,
            d: timeOnTest,
            u: model.Transformed(age),
            m: options.Parts,
            hazardPerTheta: model.Hazard(age) / model.Theta
        );

        return new EBayesReport(
            age,
            options.Parts,
            timeOnTest,
            [
                estimator.MaximumLikelihood(),
                estimator.Bayes(options.A, options.B),
                .. estimator.ExpectedBayes(options.C),
            ]
        );
    }

    /// <summary>The estimates at one age, in the paper's symbols. One part's reliability is R = e^(−θu).</summary>
    /// <param name="r">The number of failures.</param>
    /// <param name="d">The total time on test.</param>
    /// <param name="u">The age, on the scale of <paramref name="d"/>.</param>
    /// <param name="m">The number of parts in a system.</param>
    /// <param name="hazardPerTheta">The hazard is linear in θ.</param>
    private sealed class KumaraswamyEstimator(double r, double d, double u, int m, double hazardPerTheta)
    {
        public KumaraswamyEstimate MaximumLikelihood()
        {
            var theta = r / d;
            var series = Math.Exp(-m * r / d * u);
            var partFailed = -LogMath.Expm1(-theta * u);
            return Row("ml", theta, series, 1 - Math.Pow(partFailed, m));
        }

        public KumaraswamyEstimate Bayes(double a, double b) =>
            Row("bayes", (r + a) / (d + b), Series(a, b), Parallel(a, b));

        /// <summary>The Bayes estimates averaged over a falling, a flat and a rising density of b on (0, c).</summary>
        public KumaraswamyEstimate[] ExpectedBayes(double c)
        {
            var logRatio = LogMath.Log1p(c / d);
            var thetaIfFalling = (2 * r + 1) * ((d + c) * logRatio - c) / (c * c);
            var thetaIfFlat = (2 * r + 1) * logRatio / (2 * c);
            var thetaIfRising = (2 * r + 1) * (c - d * logRatio) / (c * c);

            return
            [
                Averaged("e-bayes-1", thetaIfFalling, c, b => 2 * (c - b) / (c * c)),
                Averaged("e-bayes-2", thetaIfFlat, c, _ => 1 / c),
                Averaged("e-bayes-3", thetaIfRising, c, b => 2 * b / (c * c)),
            ];
        }

        /// <summary>Here a is uniform on (0, 1), and b has the given density on (0, c).</summary>
        private KumaraswamyEstimate Averaged(string method, double theta, double c, Func<double, double> density)
        {
            return Row(method, theta, Average(Series), Average(Parallel));

            double Average(Func<double, double, double> estimate) =>
                GaussLegendreRule.Integrate((a, b) => estimate(a, b) * density(b), 0, 1, 0, c, HyperpriorNodes);
        }

        private KumaraswamyEstimate Row(string method, double theta, double series, double parallel) =>
            new(method, theta, theta * hazardPerTheta, series, parallel);

        /// <summary>The posterior mean of Rʲ.</summary>
        private double MeanPower(double a, double b, int j) => Math.Exp(-(r + a) * LogMath.Log1p(j * u / (d + b)));

        private double Series(double a, double b) => MeanPower(a, b, m);

        /// <summary>The posterior mean of 1 − (1 − R)ᵐ.</summary>
        private double Parallel(double a, double b) =>
            m <= MaxPartsSummed ? ParallelBySum(a, b) : ParallelByIntegral(a, b);

        private double ParallelBySum(double a, double b)
        {
            return Enumerable.Range(1, m).Sum(Term);

            double Term(int j)
            {
                var sign = j % 2 == 1 ? 1 : -1;
                return sign * SpecialFunctions.Binomial(m, j) * MeanPower(a, b, j);
            }
        }

        /// <summary>Integrates over y = ln(θ (d + b)), the log of a gamma variable of scale 1.</summary>
        private double ParallelByIntegral(double a, double b)
        {
            var shape = r + a;
            var logGamma = SpecialFunctions.GammaLn(shape);

            // Eight standard deviations to each side, and more for the long tails of a small shape.
            var reach = 8 / Math.Sqrt(shape);
            var from = Math.Log(shape) - reach - 10 / shape;
            var to = Math.Log(shape) + Math.Log(1 + reach + 20 / shape);
            return 1 - GaussLegendreRule.Integrate(AllFailed, from, to, PosteriorNodes);

            double AllFailed(double y)
            {
                var logDensity = shape * y - Math.Exp(y) - logGamma;
                var theta = Math.Exp(y) / (d + b);
                return Math.Exp(logDensity + m * LogMath.LogComplement(-theta * u));
            }
        }
    }
}
