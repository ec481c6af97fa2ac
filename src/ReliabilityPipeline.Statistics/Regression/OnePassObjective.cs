using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>
/// An objective whose one pass over the rows gives value and derivatives, so a line search's last pass serves the
/// next step.
/// </summary>
internal abstract class OnePassObjective(CancellationToken cancellation) : Objective
{
    /// <summary>The rows worked on at once: few enough for their buffers to stay on the stack and in cache.</summary>
    protected const int BlockSize = 512;

    /// <summary>The rows that one thread takes. It is fixed, so sums do not depend on the number of threads.</summary>
    private const int TaskSize = 64 * BlockSize;

    /// <summary>Bounds each standardised parameter, far beyond any that data can support.</summary>
    private const double Limit = 1e3;

    /// <summary>A step that would gain less than this moves no estimate by a thousandth of its error.</summary>
    private const double Tolerance = 1e-9;

    private double[] _latestPoint = [];
    private ValueAndDerivatives? _latest;

    public override double Value(double[] point) => Differentiate(point, double.NaN).Value;

    public override ValueAndDerivatives Differentiate(double[] point, double value)
    {
        if (_latest is null || !point.SequenceEqual(_latestPoint))
        {
            cancellation.ThrowIfCancellationRequested();
            _latest = Evaluate(point);
            _latestPoint = [.. point];
        }

        return _latest;
    }

    public Maximum Maximise(double[] start)
    {
        var box = Array.ConvertAll(start, _ => new Coordinate("coefficient", -Limit, Limit));
        return BoundedNewton.Maximise(this, start, box, Tolerance);
    }

    protected abstract ValueAndDerivatives Evaluate(double[] point);

    /// <summary>Has every block of rows added, on all cores.</summary>
    protected LikelihoodSums SumBlocks(int rows, int parameters, Action<LikelihoodSums, Range> addBlock)
    {
        var tasks = (rows + TaskSize - 1) / TaskSize;
        var byTask = Workers.Map(tasks, SumTask, cancellation);
        return byTask.Aggregate(new LikelihoodSums(parameters), (total, next) => total.Add(next));

        LikelihoodSums SumTask(int task)
        {
            var sums = new LikelihoodSums(parameters);
            var end = Math.Min(rows, (task + 1) * TaskSize);
            for (var from = task * TaskSize; from < end; from += BlockSize)
            {
                addBlock(sums, from..Math.Min(end, from + BlockSize));
            }

            return sums;
        }
    }
}
