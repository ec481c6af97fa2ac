using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>The MAPE comparison of Hussain, Akka and Hamza, with γ = 2 and c = 2, at fixed values of θ and for systems of three at t = 0.5.</summary>
internal static class EBayesStudy
{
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
        foreach (
            var (theta, units, failures) in from theta in new[] { 0.5, 3 }
            from size in new[] { (10, 5), (25, 20), (50, 40) }
            select (theta, size.Item1, size.Item2)
        )
        {
            var truth = new Kumaraswamy(2, theta, 1);
            var estimates = Measure.Repeat(repetitions, $"{theta} {units}", random =>
                EBayes
                    .Estimate(
                        Samples.Observe(truth, units, _ => (0, 1), random).StoppedAtFailure(failures),
                        truth,
                        0.5,
                        new EBayesOptions()
                    )
                    .Estimates
            );
            string Mape(int method, Func<KumaraswamyEstimate, double> value, double actual) =>
                $"{estimates.Average(row => Math.Abs(value(row[method]) / actual - 1)):0.0%}";
            Markdown.Row([
                theta,
                units,
                failures,
                .. Enumerable.Range(0, 5).Select(method => Mape(method, row => row.Theta, theta)),
                .. new[] { 0, 3 }.Select(method => Mape(method, row => row.Series, Math.Pow(truth.Survival(0.5), 3))),
            ]);
        }
    }
}
