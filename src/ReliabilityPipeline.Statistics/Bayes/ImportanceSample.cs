using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>Weighted draws from a posterior. The weights sum to 1.</summary>
internal sealed record ImportanceSample(double[][] Points, double[] Weights)
{
    private const int KernelCount = 80,
        CloudSize = 400,
        MaxRounds = 6;

    public double EffectiveSize => 1 / Weights.Sum(weight => weight * weight);

    public double[] Mean =>
        [.. Points[0].Select((_, axis) => Points.Select((point, i) => Weights[i] * point[axis]).Sum())];

    /// <summary>
    /// Draws from the proposal and weighs by posterior ÷ proposal. While the effective size is below the target, the
    /// proposal is rebuilt around the weighted draws. The <paramref name="anchors"/> stay in every proposal. Null if no draw has any weight.
    /// </summary>
    public static ImportanceSample? Draw(
        Func<double[], double> logPosterior,
        IEnumerable<Kernel> proposal,
        IReadOnlyList<Kernel> anchors,
        int count,
        double targetSize,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        ImportanceSample? best = null;
        for (var round = 0; round < MaxRounds && !(best?.EffectiveSize >= targetSize); round++)
        {
            List<Kernel> kernels = [.. proposal];
            var copies = Math.Max(1, kernels.Count / 5 / Math.Max(1, anchors.Count));
            kernels.AddRange(anchors.SelectMany(anchor => Enumerable.Repeat(anchor, copies)));
            if (kernels.Count == 0)
            {
                break;
            }

            var density = new KernelDensity(kernels);
            var points = density.Sample(count, random);
            double[] logWeights = [.. points.Zip(density.Densities(points), (point, proposed) =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    var value = logPosterior(point);
                    return double.IsFinite(value) ? value - Math.Log(proposed) : double.NegativeInfinity;
                })];
            if (!double.IsFinite(logWeights.Max()))
            {
                break;
            }

            var sample = Tempered(points, logWeights, 1);
            if (!(best?.EffectiveSize > sample.EffectiveSize))
            {
                best = sample;
            }

            // Flattening the weights leaves enough distinct draws to shape the next proposal.
            for (var power = 0.7; sample.EffectiveSize < KernelCount && power > 1e-6; power *= 0.7)
            {
                sample = Tempered(points, logWeights, power);
            }

            proposal = KernelDensity.Around(sample.Resample(KernelCount), sample.Resample(CloudSize));
        }

        return best;
    }

    /// <summary>Equally weighted draws at evenly spaced quantiles of the sample's order.</summary>
    public double[][] Resample(int count)
    {
        var chosen = new double[count][];
        var reached = Weights[0];
        for (int k = 0, i = 0; k < count; k++)
        {
            while (reached < (k + 0.5) / count && i < Weights.Length - 1)
            {
                reached += Weights[++i];
            }

            chosen[k] = Points[i];
        }

        return chosen;
    }

    /// <summary>The draws that have weight, in rising order of the key.</summary>
    public ImportanceSample OrderedBy(Func<double[], double> key)
    {
        var order = Enumerable
            .Range(0, Points.Length)
            .Where(i => Weights[i] > 1e-12)
            .OrderBy(i => key(Points[i]))
            .ToArray();
        return new ImportanceSample([.. order.Select(i => Points[i])], [.. order.Select(i => Weights[i])]);
    }

    private static ImportanceSample Tempered(double[][] points, double[] logWeights, double power)
    {
        var largest = logWeights.Max();
        double[] weights = [.. logWeights.Select(value => Math.Exp(power * (value - largest)))];
        var total = weights.Sum();
        return new ImportanceSample(points, [.. weights.Select(weight => weight / total)]);
    }
}
