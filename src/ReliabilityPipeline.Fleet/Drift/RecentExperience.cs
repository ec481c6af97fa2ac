using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// The failures and the exposure since the rate changed, in a form from which any model's expected count follows.
/// </summary>
/// <param name="Weights">
/// Exits minus entries, shared between neighbouring <paramref name="Ages"/>: expected failures are Σ weight × H(age).
/// </param>
public sealed record RecentExperience(
    DateTime Since,
    double Failures,
    IReadOnlyList<double> Ages,
    IReadOnlyList<double> Weights
)
{
    private const int Cells = 200;

    internal static RecentExperience? Of(DateTime since, LifeData lives)
    {
        if (!(lives.Exposure > 0))
        {
            return null;
        }

        double[] ages =
            [.. Enumerable.Range(0, Cells + 1).Select(node => lives.OldestAge * Math.Pow((double)node / Cells, 2))],
            weights = new double[Cells + 1];
        foreach (
            var (age, weight) in lives.Rows.SelectMany(row => new[] { (row.Lower, row.Count), (row.Entry, -row.Count) })
        )
        {
            var node = Math.Min(Cells - 1, (int)(Cells * Math.Sqrt(age / lives.OldestAge)));
            var toUpper = (age - ages[node]) / (ages[node + 1] - ages[node]);
            (weights[node], weights[node + 1]) = (
                weights[node] + weight * (1 - toUpper),
                weights[node + 1] + weight * toUpper
            );
        }

        return new RecentExperience(since, lives.Failures, ages, weights);
    }

    internal double Expected(LifeDistribution model) =>
        Ages.Zip(Weights, (age, weight) => weight == 0 ? 0 : -weight * model.LogSurvival(age)).Sum();

    /// <summary>
    /// The models with their hazards scaled to this experience. A fit to the whole history lags a change, so each draw
    /// keeps its shape and takes its level from the posterior Gamma(failures + ½, expected).
    /// </summary>
    internal ModelEnsemble Adjust(ModelEnsemble model)
    {
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        var (plugIn, draws) = (
            Scaled(model.PlugIn, Failures + 0.5),
            model.Draws.Select(draw =>
                draw with
                {
                    Model = Scaled(draw.Model, Tails.GammaQuantile(Failures + 0.5, shares.Next())),
                }
            )
        );
        return model with { PlugIn = plugIn, Draws = [.. draws] };

        LifeDistribution Scaled(LifeDistribution life, double failures) =>
            Expected(life) is > 0 and < double.PositiveInfinity and var expected
                ? ScaledHazard.Of(life, failures / expected)
                : life;
    }
}
