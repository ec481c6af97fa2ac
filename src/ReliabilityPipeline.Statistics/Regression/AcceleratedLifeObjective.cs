using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>
/// The likelihood of ln T = η + σZ with η = x·β. A point is β, and then s = ln σ unless σ is held at 1.
/// With z = (ln t − η)/σ: ∂z/∂η = −1/σ and ∂z/∂s = −z.
/// </summary>
internal sealed class AcceleratedLifeObjective(
    AcceleratedLifeRows[] groups,
    StandardDistribution standard,
    CancellationToken cancellation
) : OnePassObjective(cancellation)
{
    private int Coefficients => groups[0].Columns.Length;

    protected override ValueAndDerivatives Evaluate(double[] point)
    {
        var logScale = point.Length > Coefficients ? point[^1] : 0;
        var total = new LikelihoodSums(Coefficients + 1);
        foreach (var rows in groups)
        {
            var model = new CoefficientsAndScale(point[..Coefficients], logScale);
            total.Add(SumBlocks(rows.Weights.Length, Coefficients + 1, (sums, block) => Add(sums, rows, block, model)));
        }

        return total.ToDerivatives(point.Length);
    }

    private void Add(LikelihoodSums sums, AcceleratedLifeRows rows, Range block, CoefficientsAndScale model)
    {
        var weights = rows.Weights.AsSpan(block);
        var terms = new BlockTerms(stackalloc double[BlockTerms.Buffers * weights.Length]);
        Fill(terms, rows, rows.LogAges, block, model);

        if (rows.Kind == ContributionKind.Interval)
        {
            var ends = new BlockTerms(stackalloc double[BlockTerms.Buffers * weights.Length]);
            Fill(ends, rows, rows.LogEnds, block, model);
            terms.EndAt(ends, rows.LogAges.AsSpan(block));
        }

        if (rows.Kind == ContributionKind.Density)
        {
            // ln(dz/dt) = −s − ln t turns a density in z into one in age.
            var failures = TensorPrimitives.Sum<double>(weights);
            sums.Value -= failures * model.LogScale + TensorPrimitives.Dot<double>(weights, rows.LogAges.AsSpan(block));
            sums.Gradient[^1] -= failures;
        }

        terms.AddTo(sums, weights, rows.Columns, block.Start.Value);
    }

    private void Fill(
        BlockTerms terms,
        AcceleratedLifeRows rows,
        double[] logAges,
        Range block,
        CoefficientsAndScale model
    )
    {
        var inverseScale = Math.Exp(-model.LogScale);
        Span<double> z = stackalloc double[terms.Value.Length];
        logAges.AsSpan(block).CopyTo(z);
        for (var i = 0; i < model.Coefficients.Length; i++)
        {
            TensorPrimitives.MultiplyAdd(rows.Columns[i].AsSpan(block), -model.Coefficients[i], z, z);
        }

        TensorPrimitives.Multiply(z, inverseScale, z);

        Span<double> first = stackalloc double[z.Length];
        Span<double> second = stackalloc double[z.Length];
        if (rows.Kind == ContributionKind.Density)
        {
            standard.LogDensity(z, terms.Value, first, second);
        }
        else
        {
            standard.LogSurvival(z, terms.Value, first, second);
        }

        // For a term g(z), with m = g″z + g′: ∂²/∂η∂s = m/σ and ∂²/∂s² = mz.
        TensorPrimitives.Multiply(first, -inverseScale, terms.ByEta);
        TensorPrimitives.Multiply<double>(first, z, terms.ByS);
        TensorPrimitives.Negate(terms.ByS, terms.ByS);
        TensorPrimitives.Multiply(second, inverseScale * inverseScale, terms.ByEtaEta);
        TensorPrimitives.MultiplyAdd<double>(second, z, first, second);
        TensorPrimitives.Multiply(second, inverseScale, terms.ByEtaS);
        TensorPrimitives.Multiply<double>(second, z, terms.BySS);
    }

    private sealed record CoefficientsAndScale(double[] Coefficients, double LogScale);

    /// <summary>For a block of rows, each term with its first and second derivatives by η and s.</summary>
    private readonly ref struct BlockTerms(Span<double> buffer)
    {
        public const int Buffers = 6;

        private readonly Span<double> _buffer = buffer;

        public Span<double> Value => Part(0);

        public Span<double> ByEta => Part(1);

        public Span<double> ByS => Part(2);

        public Span<double> ByEtaEta => Part(3);

        public Span<double> ByEtaS => Part(4);

        public Span<double> BySS => Part(5);

        private int Length => _buffer.Length / Buffers;

        /// <summary>
        /// For L = ln(eᵃ − eᵇ), with a and b the log survival at the start and the end, p = e^(a−L) and q = 1 − p:
        /// L′ = pa′ + qb′ and L″ = pa″ + qb″ + pq(a′ − b′)².
        /// </summary>
        public void EndAt(BlockTerms end, ReadOnlySpan<double> logStarts)
        {
            for (var i = 0; i < Length; i++)
            {
                if (double.IsNegativeInfinity(logStarts[i]))
                {
                    ClearRow(i);
                }

                var value = LogMath.Subtract(Value[i], end.Value[i]);
                var p = Math.Exp(Value[i] - value);
                var q = -Math.Exp(end.Value[i] - value);
                Value[i] = value;

                // An end that nothing survives has derivatives too large to multiply by its weight of 0.
                if (q == 0)
                {
                    continue;
                }

                var gapEta = ByEta[i] - end.ByEta[i];
                var gapS = ByS[i] - end.ByS[i];
                ByEta[i] = p * ByEta[i] + q * end.ByEta[i];
                ByS[i] = p * ByS[i] + q * end.ByS[i];
                ByEtaEta[i] = p * ByEtaEta[i] + q * end.ByEtaEta[i] + p * q * gapEta * gapEta;
                ByEtaS[i] = p * ByEtaS[i] + q * end.ByEtaS[i] + p * q * gapEta * gapS;
                BySS[i] = p * BySS[i] + q * end.BySS[i] + p * q * gapS * gapS;
            }
        }

        public void AddTo(LikelihoodSums sums, ReadOnlySpan<double> weights, double[][] columns, int from)
        {
            sums.Value += TensorPrimitives.Dot(Value, weights);
            sums.Gradient[^1] += TensorPrimitives.Dot(ByS, weights);
            sums.Hessian[^1][^1] += TensorPrimitives.Dot(BySS, weights);

            TensorPrimitives.Multiply(ByEta, weights, ByEta);
            TensorPrimitives.Multiply(ByEtaEta, weights, ByEtaEta);
            sums.AddLinear(columns, from, ByEta, ByEtaEta);

            TensorPrimitives.Multiply(ByEtaS, weights, ByEtaS);
            for (var i = 0; i < columns.Length; i++)
            {
                sums.Hessian[^1][i] += TensorPrimitives.Dot<double>(ByEtaS, columns[i].AsSpan(from, Length));
            }
        }

        private Span<double> Part(int index) => _buffer.Slice(index * Length, Length);

        /// <summary>At age 0, ln S is 0 whatever the parameters.</summary>
        private void ClearRow(int row)
        {
            for (var part = 0; part < Buffers; part++)
            {
                Part(part)[row] = 0;
            }
        }
    }
}
