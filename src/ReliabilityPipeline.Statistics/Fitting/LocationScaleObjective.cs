using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// The likelihood of <see cref="LikelihoodTerms"/> with analytic derivatives, for a <see cref="LocationScaleFamily"/>.
/// With z = a + u and u = βy: ∂z/∂a = 1, and ∂z/∂ln β = ∂²z/∂(ln β)² = u.
/// </summary>
internal sealed class LocationScaleObjective(
    LikelihoodTerms terms,
    StandardDistribution standard,
    bool onLogScale,
    double referenceAge
) : Objective
{
    private const int BlockSize = 512,
        BlocksPerTask = 64;
    private readonly double _exactFailures = TensorPrimitives.Sum<double>(terms.Failures.Weights);
    private readonly double _logAgeOfFailures = TensorPrimitives.Dot<double>(
        terms.Failures.Weights,
        terms.Failures.Ages.Logs
    );
    private (double Location, double LogSlope, Sums Sums)? _latest;

    public override double Value(double[] point) => Evaluate(point).Value;

    public override Expansion Expand(double[] point, double value)
    {
        var sums = Evaluate(point);
        return new Expansion(
            sums.Value,
            [sums.A, sums.B],
            new[,]
            {
                { -sums.AA, -sums.AB },
                { -sums.AB, -sums.BB },
            }
        );
    }

    /// <summary>One pass gives the value and the derivatives; the line search's last pass serves the next step.</summary>
    private Sums Evaluate(double[] point)
    {
        if (_latest is var (location, logSlope, known) && location == point[0] && logSlope == point[1])
        {
            return known;
        }

        var slope = Math.Exp(point[1]);
        var line = onLogScale
            ? new Line(point[0], slope, Math.Log(referenceAge))
            : new Line(point[0], slope / referenceAge, referenceAge);
        var jacobian = new Sums(
            _exactFailures * Math.Log(line.Slope) - (onLogScale ? _logAgeOfFailures : 0),
            0,
            _exactFailures,
            0,
            0,
            0
        );
        var sums =
            jacobian
            + Sum(terms.Failures, line, density: true)
            + Sum(terms.Survivors, line, density: false)
            + -1 * Sum(terms.Entries, line, density: false);
        for (var i = 0; i < terms.IntervalStarts.Count; i++)
        {
            if (terms.IntervalStarts.Weights[i] > 0)
            {
                sums += terms.IntervalStarts.Weights[i] * Interval(i, line);
            }
        }

        _latest = (point[0], point[1], sums);
        return sums;
    }

    private Sums Sum(WeightedAges part, Line line, bool density)
    {
        const int taskSize = BlockSize * BlocksPerTask;
        if (part.Count <= taskSize)
        {
            return Task(0);
        }

        return Workers
            .Map((part.Count + taskSize - 1) / taskSize, Task, CancellationToken.None)
            .Aggregate((a, b) => a + b);

        Sums Task(int task)
        {
            Sums total = default;
            for (var from = task * taskSize; from < Math.Min(part.Count, (task + 1) * taskSize); from += BlockSize)
            {
                var length = Math.Min(BlockSize, part.Count - from);
                total += Block(
                    Positions(part.Ages).AsSpan(from, length),
                    part.Weights.AsSpan(from, length),
                    line,
                    density
                );
            }

            return total;
        }
    }

    private Sums Block(ReadOnlySpan<double> positions, ReadOnlySpan<double> weights, Line line, bool density)
    {
        var n = positions.Length;
        Span<double> u = stackalloc double[n],
            z = stackalloc double[n],
            value = stackalloc double[n],
            first = stackalloc double[n],
            second = stackalloc double[n];
        TensorPrimitives.Subtract(positions, line.Origin, u);
        TensorPrimitives.Multiply(u, line.Slope, u);
        TensorPrimitives.Add(u, line.Location, z);
        if (density)
        {
            standard.LogDensity(z, value, first, second);
        }
        else
        {
            standard.LogSurvival(z, value, first, second);
        }

        var weightedU = z;
        TensorPrimitives.Multiply(weights, u, weightedU);
        double b = TensorPrimitives.Dot(first, weightedU),
            ab = TensorPrimitives.Dot(second, weightedU);
        TensorPrimitives.Multiply(weightedU, u, weightedU);
        return new Sums(
            TensorPrimitives.Dot(value, weights),
            TensorPrimitives.Dot(first, weights),
            b,
            TensorPrimitives.Dot(second, weights),
            ab,
            TensorPrimitives.Dot(second, weightedU) + b
        );
    }

    /// <summary>For L = ln(eᴬ − eᴮ), with p = e^(A−L): L′ = pA′ + (1 − p)B′ and L″ = pA″ + (1 − p)B″ + p(1 − p)(A′ − B′)².</summary>
    private Sums Interval(int i, Line line)
    {
        var start =
            terms.IntervalStarts.Ages.Values[i] > 0
                ? Block(Positions(terms.IntervalStarts.Ages).AsSpan(i, 1), [1], line, density: false)
                : default;
        var end = Block(Positions(terms.IntervalEnds).AsSpan(i, 1), [1], line, density: false);
        var value = LogMath.Subtract(start.Value, end.Value);
        double p = Math.Exp(start.Value - value),
            q = -Math.Exp(end.Value - value),
            da = start.A - end.A,
            db = start.B - end.B;
        return (p * start + q * end + new Sums(0, 0, 0, p * da * (q * da), p * da * (q * db), p * db * (q * db))) with
        {
            Value = value,
        };
    }

    private double[] Positions(Ages ages) => onLogScale ? ages.Logs : ages.Values;

    private readonly record struct Line(double Location, double Slope, double Origin);

    /// <summary>A value with its first and second derivatives by a (A) and ln β (B).</summary>
    private readonly record struct Sums(double Value, double A, double B, double AA, double AB, double BB)
    {
        public static Sums operator +(Sums x, Sums y) =>
            new(x.Value + y.Value, x.A + y.A, x.B + y.B, x.AA + y.AA, x.AB + y.AB, x.BB + y.BB);

        public static Sums operator *(double k, Sums x) =>
            new(k * x.Value, k * x.A, k * x.B, k * x.AA, k * x.AB, k * x.BB);
    }
}
