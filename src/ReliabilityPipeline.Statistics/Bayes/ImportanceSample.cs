using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Bayes;

/// <summary>Weighted draws from a posterior. The weights sum to 1.</summary>
internal sealed record ImportanceSample(double[][] Points, double[] Weights)
{
    /// <summary>The kernels of a rebuilt proposal. Every one is evaluated at every draw.</summary>
    private const int KernelCount = 80;

    /// <summary>The draws among which each of those kernels finds the neighbours that shape it.</summary>
    private const int CloudSize = 400;

    /// <summary>Bounds the work on a posterior that no proposal fits; the best round is then kept.</summary>
    private const int MaxRounds = 6;

    /// <summary>
    /// The anchors are repeated to about one for this many other kernels, so that they keep their share.
    /// </summary>
    private const int KernelsPerAnchor = 5;

    /// <summary>
    /// Each flattening multiplies the weights' power by this, so that they are flattened little more than needed.
    /// </summary>
    private const double Flattening = 0.7;

    /// <summary>At this power the weights are as good as equal, and more flattening cannot help.</summary>
    private const double LeastPower = 1e-6;

    /// <summary>A draw with no more weight than this counts for nothing.</summary>
    private const double NegligibleWeight = 1e-12;

    /// <summary>How many equally weighted draws would be as informative.</summary>
    public double EffectiveSize => 1 / Weights.Sum(weight => weight * weight);

    public double[] Mean => [.. Enumerable.Range(0, Points[0].Length).Select(MeanAlong)];

    /// <summary>
    /// Draws from the proposal and weighs by posterior ÷ proposal. While the effective size is below the target, the
    /// proposal is rebuilt around the weighted draws. The <paramref name="anchors"/> stay in every proposal.
    /// Null if no draw has any weight.
    /// </summary>
    public static ImportanceSample? Draw(
        Func<double[], double> logPosterior,
        IEnumerable<StudentKernel> proposal,
        IReadOnlyList<StudentKernel> anchors,
        int count,
        double targetSize,
        SeededRandom random,
        CancellationToken cancellation
    )
    {
        ImportanceSample? best = null;
        for (var round = 0; round < MaxRounds; round++)
        {
            var kernels = WithAnchors(proposal, anchors);
            if (kernels.Count == 0)
            {
                break;
            }

            var density = new KernelDensity(kernels);
            var points = density.Sample(count, random);
            var logWeights = LogWeights(logPosterior, density, points, cancellation);
            if (!double.IsFinite(logWeights.Max()))
            {
                break;
            }

            var sample = Tempered(points, logWeights, power: 1);
            var isWorse = best is not null && best.EffectiveSize > sample.EffectiveSize;
            if (!isWorse)
            {
                best = sample;
            }

            if (best?.EffectiveSize >= targetSize)
            {
                break;
            }

            proposal = ProposalAround(sample, logWeights);
        }

        return best;
    }

    /// <summary>Equally weighted draws at evenly spaced quantiles of the sample's order.</summary>
    public double[][] Resample(int count)
    {
        var chosen = new double[count][];
        var index = 0;
        var reached = Weights[0];
        for (var k = 0; k < count; k++)
        {
            var quantile = (k + 0.5) / count;
            while (reached < quantile && index < Weights.Length - 1)
            {
                index++;
                reached += Weights[index];
            }

            chosen[k] = Points[index];
        }

        return chosen;
    }

    /// <summary>The draws that have weight, in rising order of the key.</summary>
    public ImportanceSample OrderedBy(Func<double[], double> key)
    {
        var weighty = Enumerable.Range(0, Points.Length).Where(i => Weights[i] > NegligibleWeight);
        var order = weighty.OrderBy(i => key(Points[i])).ToArray();
        return new ImportanceSample([.. order.Select(i => Points[i])], [.. order.Select(i => Weights[i])]);
    }

    private double MeanAlong(int axis) => Points.Select((point, i) => Weights[i] * point[axis]).Sum();

    private static List<StudentKernel> WithAnchors(
        IEnumerable<StudentKernel> proposal,
        IReadOnlyList<StudentKernel> anchors
    )
    {
        List<StudentKernel> kernels = [.. proposal];
        var copies = Math.Max(1, kernels.Count / KernelsPerAnchor / Math.Max(1, anchors.Count));
        foreach (var anchor in anchors)
        {
            kernels.AddRange(Enumerable.Repeat(anchor, copies));
        }

        return kernels;
    }

    private static double[] LogWeights(
        Func<double[], double> logPosterior,
        KernelDensity proposal,
        double[][] points,
        CancellationToken cancellation
    )
    {
        var proposed = proposal.Densities(points);
        var logWeights = new double[points.Length];
        for (var i = 0; i < points.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var value = logPosterior(points[i]);
            logWeights[i] = double.IsFinite(value) ? value - Math.Log(proposed[i]) : double.NegativeInfinity;
        }

        return logWeights;
    }

    private static IEnumerable<StudentKernel> ProposalAround(ImportanceSample sample, double[] logWeights)
    {
        // Flattening the weights leaves enough distinct draws to shape the next proposal.
        var flattened = sample;
        for (var power = Flattening; flattened.EffectiveSize < KernelCount && power > LeastPower; power *= Flattening)
        {
            flattened = Tempered(sample.Points, logWeights, power);
        }

        return KernelDensity.Around(flattened.Resample(KernelCount), flattened.Resample(CloudSize));
    }

    /// <summary>The sample with its weights raised to a power, and scaled to sum to 1.</summary>
    private static ImportanceSample Tempered(double[][] points, double[] logWeights, double power)
    {
        var largest = logWeights.Max();
        double[] weights = [.. logWeights.Select(value => Math.Exp(power * (value - largest)))];
        var total = weights.Sum();
        return new ImportanceSample(points, [.. weights.Select(weight => weight / total)]);
    }
}
