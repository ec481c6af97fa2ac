using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// The comparison of mean absolute percentage errors (MAPE) of Hussain, Akka and Hamza, with γ = 2 and c = 2, at fixed
/// values of θ and for systems of three at t = 0.5.
/// </summary>
internal static class EBayesStudy
{
    private const double Gamma = 2;
    private const double MaxLife = 1;
    private const double Age = 0.5;

    private static readonly EBayesOptions Options = new();
    private static readonly double[] Thetas = [0.5, 3];
    private static readonly LifeTest[] LifeTests = [new(10, 5), new(25, 20), new(50, 40)];

    public static void Run(int repetitions)
    {
        Markdown.Header(
            "θ",
            "n",
            "r",
            "MAPE of θ: ML",
            "Bayes",
            "E-Bayes 1",
            "E-Bayes 2",
            "E-Bayes 3",
            "Of series reliability: ML",
            "E-Bayes 2"
        );
        foreach (var theta in Thetas)
        {
            foreach (var test in LifeTests)
            {
                PrintRow(theta, test, repetitions);
            }
        }
    }

    private static void PrintRow(double theta, LifeTest test, int repetitions)
    {
        var truth = new Kumaraswamy(Gamma, theta, MaxLife);
        var seriesReliability = Math.Pow(truth.Survival(Age), Options.Parts);

        var reports = Measure.Repeat(repetitions, $"{theta} {test.Units}", random =>
        {
            var complete = Samples.Observe(truth, test.Units, _ => (0, MaxLife), random);
            var censored = complete.StoppedAtFailure(test.Failures);
            return EBayes.Estimate(censored, truth, Age, Options);
        });
        var byMethod = reports.SelectMany(report => report.Estimates).ToLookup(estimate => estimate.Method);

        string ThetaError(string method) => Mape(byMethod[method].Select(estimate => estimate.Theta), theta);

        string SeriesError(string method) =>
            Mape(byMethod[method].Select(estimate => estimate.Series), seriesReliability);

        Markdown.Row(
            theta,
            test.Units,
            test.Failures,
            ThetaError("ml"),
            ThetaError("bayes"),
            ThetaError("e-bayes-1"),
            ThetaError("e-bayes-2"),
            ThetaError("e-bayes-3"),
            SeriesError("ml"),
            SeriesError("e-bayes-2")
        );
    }

    private static string Mape(IEnumerable<double> estimates, double actual)
    {
        var meanError = estimates.Average(estimate => Math.Abs(estimate / actual - 1));
        return $"{meanError:0.0%}";
    }

    /// <summary>A test of n units that stops at failure r.</summary>
    private sealed record LifeTest(int Units, int Failures);
}
