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
    /// <summary>
    /// The terms worked on at once: few enough for their five buffers to stay on the stack and in cache.
    /// </summary>
    private const int BlockSize = 512;

    /// <summary>The terms that one thread takes. It is fixed, so sums do not depend on the number of threads.</summary>
    private const int TaskSize = 64 * BlockSize;

    private readonly double _exactFailures = TensorPrimitives.Sum<double>(terms.Failures.Weights);
    private readonly double _logAgeOfFailures = TensorPrimitives.Dot<double>(
        terms.Failures.Weights,
        terms.Failures.Ages.Logs
    );
    private SumsAtPoint? _latest;

    public override double Value(double[] point) => Evaluate(point).Value;

    public override ValueAndDerivatives Differentiate(double[] point, double value)
    {
        var sums = Evaluate(point);
        double[] gradient = [sums.A, sums.B];
        double[,] curvature =
        {
            { -sums.AA, -sums.AB },
            { -sums.AB, -sums.BB },
        };
        return new ValueAndDerivatives(sums.Value, gradient, curvature);
    }

    /// <summary>
    /// One pass gives the value and the derivatives; the line search's last pass serves the next step.
    /// </summary>
    private DerivativeSums Evaluate(double[] point)
    {
        var location = point[0];
        var logSlope = point[1];
        if (_latest is { } latest && latest.IsAt(location, logSlope))
        {
            return latest.Sums;
        }

        var slope = Math.Exp(logSlope);
        var toZ = onLogScale
            ? new Standardisation(location, slope, Math.Log(referenceAge))
            : new Standardisation(location, slope / referenceAge, referenceAge);

        var sums = SumAllTerms(toZ);
        _latest = new SumsAtPoint(location, logSlope, sums);
        return sums;
    }

    private DerivativeSums SumAllTerms(Standardisation toZ)
    {
        var sums = Jacobian(toZ);
        sums += SumColumn(terms.Failures, toZ, density: true);
        sums += SumColumn(terms.Survivors, toZ, density: false);
        sums += -1 * SumColumn(terms.Entries, toZ, density: false);

        for (var i = 0; i < terms.IntervalStarts.Count; i++)
        {
            var weight = terms.IntervalStarts.Weights[i];
            if (weight > 0)
            {
                sums += weight * Interval(i, toZ);
            }
        }

        return sums;
    }

    /// <summary>Σ ln(dz/dt) over the exact failures, which turns their densities in z into densities in age.</summary>
    private DerivativeSums Jacobian(Standardisation toZ)
    {
        var logAges = onLogScale ? _logAgeOfFailures : 0;
        var value = _exactFailures * Math.Log(toZ.Slope) - logAges;
        return new DerivativeSums(value, A: 0, B: _exactFailures, AA: 0, AB: 0, BB: 0);
    }

    private DerivativeSums SumColumn(WeightedAges column, Standardisation toZ, bool density)
    {
        if (column.Count <= TaskSize)
        {
            return SumTask(column, task: 0, toZ, density);
        }

        var tasks = (column.Count + TaskSize - 1) / TaskSize;
        var byTask = Workers.Map(tasks, task => SumTask(column, task, toZ, density), CancellationToken.None);
        return byTask.Aggregate((total, next) => total + next);
    }

    private DerivativeSums SumTask(WeightedAges column, int task, Standardisation toZ, bool density)
    {
        var positions = Positions(column.Ages);
        var end = Math.Min(column.Count, (task + 1) * TaskSize);

        DerivativeSums total = default;
        for (var from = task * TaskSize; from < end; from += BlockSize)
        {
            var length = Math.Min(BlockSize, column.Count - from);
            total += SumBlock(positions.AsSpan(from, length), column.Weights.AsSpan(from, length), toZ, density);
        }

        return total;
    }

    private DerivativeSums SumBlock(
        ReadOnlySpan<double> positions,
        ReadOnlySpan<double> weights,
        Standardisation toZ,
        bool density
    )
    {
        var count = positions.Length;
        Span<double> u = stackalloc double[count];
        Span<double> z = stackalloc double[count];
        TensorPrimitives.Subtract(positions, toZ.Origin, u);
        TensorPrimitives.Multiply(u, toZ.Slope, u);
        TensorPrimitives.Add(u, toZ.Location, z);

        // Each term, with its first and second derivative by z.
        Span<double> value = stackalloc double[count];
        Span<double> first = stackalloc double[count];
        Span<double> second = stackalloc double[count];
        if (density)
        {
            standard.LogDensity(z, value, first, second);
        }
        else
        {
            standard.LogSurvival(z, value, first, second);
        }

        var total = TensorPrimitives.Dot(value, weights);
        var a = TensorPrimitives.Dot(first, weights);
        var aa = TensorPrimitives.Dot(second, weights);

        // Each derivative by ln β brings a factor u. These products reuse the buffer of z.
        var weightedU = z;
        TensorPrimitives.Multiply(weights, u, weightedU);
        var b = TensorPrimitives.Dot(first, weightedU);
        var ab = TensorPrimitives.Dot(second, weightedU);

        var weightedUSquared = z;
        TensorPrimitives.Multiply(weightedU, u, weightedUSquared);
        var bb = TensorPrimitives.Dot(second, weightedUSquared) + b;

        return new DerivativeSums(total, a, b, aa, ab, bb);
    }

    /// <summary>
    /// For L = ln(eˢ − eᵉ), with s and e the log survival at the start and the end, p = e^(s−L) and q = 1 − p:
    /// L′ = ps′ + qe′ and L″ = ps″ + qe″ + pq(s′ − e′)².
    /// </summary>
    private DerivativeSums Interval(int i, Standardisation toZ)
    {
        var startsAtZero = terms.IntervalStarts.Ages.Values[i] == 0;
        var start = startsAtZero ? default : LogSurvivalAt(terms.IntervalStarts.Ages, i, toZ);
        var end = LogSurvivalAt(terms.IntervalEnds, i, toZ);

        var value = LogMath.Subtract(start.Value, end.Value);
        var p = Math.Exp(start.Value - value);
        var q = -Math.Exp(end.Value - value);

        var gapA = start.A - end.A;
        var gapB = start.B - end.B;
        var crossTerms = new DerivativeSums(
            Value: 0,
            A: 0,
            B: 0,
            AA: p * gapA * (q * gapA),
            AB: p * gapA * (q * gapB),
            BB: p * gapB * (q * gapB)
        );

        var derivatives = p * start + q * end + crossTerms;
        return derivatives with { Value = value };
    }

    private DerivativeSums LogSurvivalAt(Ages ages, int i, Standardisation toZ) =>
        SumBlock(Positions(ages).AsSpan(i, 1), weights: [1], toZ, density: false);

    private double[] Positions(Ages ages) => onLogScale ? ages.Logs : ages.Values;

    /// <summary>z = Location + Slope × (position − Origin), where a position is an age or its logarithm.</summary>
    private readonly record struct Standardisation(double Location, double Slope, double Origin);

    /// <summary>The sums at one point, kept in case it is asked for again.</summary>
    private readonly record struct SumsAtPoint(double Location, double LogSlope, DerivativeSums Sums)
    {
        public bool IsAt(double location, double logSlope) => Location == location && LogSlope == logSlope;
    }

    /// <summary>A value with its first and second derivatives by a (A) and ln β (B).</summary>
    private readonly record struct DerivativeSums(double Value, double A, double B, double AA, double AB, double BB)
    {
        public static DerivativeSums operator +(DerivativeSums x, DerivativeSums y) =>
            new(x.Value + y.Value, x.A + y.A, x.B + y.B, x.AA + y.AA, x.AB + y.AB, x.BB + y.BB);

        public static DerivativeSums operator *(double k, DerivativeSums x) =>
            new(k * x.Value, k * x.A, k * x.B, k * x.AA, k * x.AB, k * x.BB);
    }
}
