using MathNet.Numerics;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <param name="Parts">The number of identical parts in the series and the parallel system.</param>
/// <param name="A">With <paramref name="B"/>, the Gamma(a, b) prior of the plain Bayes estimate.</param>
/// <param name="C">The upper limit of b in the three hyperpriors.</param>
public sealed record EBayesOptions(int Parts = 3, double A = 0.5, double B = 1, double C = 2);

/// <param name="Method"><c>ml</c>, <c>bayes</c>, or <c>e-bayes-1</c> to <c>e-bayes-3</c>.</param>
public sealed record KumaraswamyEstimate(string Method, double Theta, double Hazard, double Series, double Parallel);

/// <summary>The estimates at one age, with γ taken as known.</summary>
/// <param name="D">The total time on test, on the scale u(t) = −ln(1 − t^γ).</param>
public sealed record EBayesReport(double Age, int Parts, double D, IReadOnlyList<KumaraswamyEstimate> Estimates);

/// <summary>
/// Maximum-likelihood, Bayes and E-Bayes estimates for the Kumaraswamy model, after Hussain, Akka and Hamza. The
/// likelihood is θʳe^(−θD) under type II censoring, any other right censoring, and truncation alike.
/// </summary>
public static class EBayes
{
    /// <summary>Past this many parts the alternating binomial sum cancels, and the posterior is integrated instead.</summary>
    private const int MaxPartsSummed = 20;

    /// <param name="model">Supplies γ and the maximum life.</param>
    public static EBayesReport Estimate(LifeData data, Kumaraswamy model, double age, EBayesOptions options)
    {
        InvalidInputException.ThrowUnless(
            !data.HasIntervals && data.Failures > 0,
            "E-Bayes estimates need at least one failure, and exact ages"
        );
        double r = data.Failures,
            d = data.Rows.Sum(row => row.Count * (model.Transformed(row.Lower) - model.Transformed(row.Entry)));
        double u = model.Transformed(age),
            hazardPerTheta = model.Hazard(age) / model.Theta,
            c = options.C,
            l = LogMath.Log1p(c / d);
        var m = options.Parts;
        return new EBayesReport(
            age,
            m,
            d,
            [
                Row("ml", r / d, Math.Exp(-m * r / d * u), 1 - Math.Pow(-LogMath.Expm1(-r / d * u), m)),
                Row(
                    "bayes",
                    (r + options.A) / (d + options.B),
                    Series(options.A, options.B),
                    Parallel(options.A, options.B)
                ),
                Expected("e-bayes-1", (2 * r + 1) * ((d + c) * l - c) / (c * c), b => 2 * (c - b) / (c * c)),
                Expected("e-bayes-2", (2 * r + 1) * l / (2 * c), _ => 1 / c),
                Expected("e-bayes-3", (2 * r + 1) * (c - d * l) / (c * c), b => 2 * b / (c * c)),
            ]
        );

        KumaraswamyEstimate Row(string method, double theta, double series, double parallel) =>
            new(method, theta, theta * hazardPerTheta, series, parallel);

        // a is uniform on (0, 1), and b has the given density on (0, c).
        KumaraswamyEstimate Expected(string method, double theta, Func<double, double> density) =>
            Row(
                method,
                theta,
                GaussLegendreRule.Integrate((a, b) => Series(a, b) * density(b), 0, 1, 0, c, 16),
                GaussLegendreRule.Integrate((a, b) => Parallel(a, b) * density(b), 0, 1, 0, c, 16)
            );

        // The posterior mean of R^j.
        double Power(double a, double b, int j) => Math.Exp(-(r + a) * LogMath.Log1p(j * u / (d + b)));

        double Series(double a, double b) => Power(a, b, m);

        double Parallel(double a, double b)
        {
            if (m <= MaxPartsSummed)
            {
                return Enumerable
                    .Range(1, m)
                    .Sum(j => (j % 2 == 1 ? 1 : -1) * SpecialFunctions.Binomial(m, j) * Power(a, b, j));
            }

            double shape = r + a,
                logGamma = SpecialFunctions.GammaLn(shape),
                reach = 8 / Math.Sqrt(shape);
            return 1
                - GaussLegendreRule.Integrate(
                    y =>
                        Math.Exp(
                            shape * y - Math.Exp(y) - logGamma + m * LogMath.LogComplement(-Math.Exp(y) / (d + b) * u)
                        ),
                    Math.Log(shape) - reach - 10 / shape,
                    Math.Log(shape) + Math.Log(1 + reach + 20 / shape),
                    128
                );
        }
    }
}
