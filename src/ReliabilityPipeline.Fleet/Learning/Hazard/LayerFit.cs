using System.Numerics.Tensors;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// The posterior of the weights under one choice of variants, by Laplace's approximation. With effects θ = Cz and
/// z standard normal, a Newton step solves (I + CᵀHC) z = Cᵀ(g + Hθ).
/// </summary>
internal sealed class LayerFit
{
    /// <summary>Newton's method has settled when its next step promises less log-likelihood than this.</summary>
    private const double SettledGain = 0.02;

    /// <summary>It settles in a few steps; this only ends a search among effects that run off to infinity.</summary>
    private const int MaxSteps = 25;

    /// <summary>
    /// A step that changes a rate by more than e² leaves the range in which a quadratic is any guide.
    /// </summary>
    private const double LongestStep = 2;

    private readonly IReadOnlyList<Layer> _layers;
    private readonly LayerColumn[] _columns;
    private readonly double[] _weights;
    private readonly Cholesky _precision;

    /// <summary>Takes one Newton step from the expansion, and trusts the quadratic for the evidence.</summary>
    public LayerFit(IReadOnlyList<Layer> layers, int[] choice, CountExpansion around)
    {
        _layers = layers;
        _columns = ColumnsOf(layers, choice);
        Choice = choice;
        Around = around;

        _precision = Precision(around.Information);
        var projected = Project(around.PseudoData);
        _weights = _precision.Solve(projected);
        Effects = EffectsOf(_weights);

        // With θ′ = Cz, θ′ᵀHθ′ = zᵀCᵀ(g + Hθ) − zᵀz, which spares a product with H for every variant tried.
        var step = new double[Effects.Length];
        TensorPrimitives.Subtract(Effects, around.Effects, step);
        var newSquare =
            TensorPrimitives.Dot<double>(_weights, projected) - TensorPrimitives.SumOfSquares<double>(_weights);
        var cross = TensorPrimitives.Dot<double>(Effects, around.Pull);
        var oldSquare = TensorPrimitives.Dot<double>(around.Effects, around.Pull);
        Curvature = (newSquare - 2 * cross + oldSquare) / 2;

        var logLikelihood = around.LogLikelihood + TensorPrimitives.Dot<double>(around.Gradient, step) - Curvature;
        var logEvidence =
            logLikelihood - TensorPrimitives.SumOfSquares<double>(_weights) / 2 - _precision.LogDeterminantOfFactor;
        LogPosterior = logEvidence + LogPrior();
    }

    /// <summary>The index of each layer's variant.</summary>
    public int[] Choice { get; }

    /// <summary>Where the likelihood was last expanded.</summary>
    public CountExpansion Around { get; }

    /// <summary>The most likely effect of each level, on the log hazard.</summary>
    public double[] Effects { get; }

    /// <summary>Of this choice of variants, up to a constant.</summary>
    public double LogPosterior { get; }

    /// <summary>½ δᵀHδ for the step δ that was taken.</summary>
    private double Curvature { get; }

    public Variant VariantOf(int layer) => _layers[layer].Variants[Choice[layer]];

    /// <summary>Repeats the Newton step on the true likelihood until it settles.</summary>
    public LayerFit Settled(CountTable table)
    {
        var fit = this;
        for (var step = 0; step < MaxSteps && !fit.HasSettled(); step++)
        {
            fit = new LayerFit(_layers, Choice, table.Expand(fit.LimitedStep()));
        }

        return fit;
    }

    /// <summary>What one layer adds to each level of its factor, at the mode.</summary>
    public double[] EffectsOfLayer(int layer)
    {
        var effects = new double[_layers[layer].Factor.Count];
        for (var i = 0; i < _columns.Length; i++)
        {
            if (_columns[i].Layer == layer)
            {
                TensorPrimitives.MultiplyAdd(_columns[i].Past, _weights[i], effects, effects);
            }
        }

        return effects;
    }

    /// <summary>The posterior variance of one weight, whose prior variance is 1.</summary>
    public double VarianceOfWeight(int index)
    {
        var unit = new double[_weights.Length];
        unit[index] = 1;
        return _precision.Solve(unit)[index];
    }

    /// <summary>Draws the effects, and adds what the calendar layers do in the coming months to the span.</summary>
    public double[] Draw(SeededRandom random, Span<double> comingMonths)
    {
        var noise = new double[_weights.Length];
        for (var i = 0; i < noise.Length; i++)
        {
            noise[i] = random.NextNormal();
        }

        var weights = _precision.SolveTransposed(noise);
        TensorPrimitives.Add(weights, _weights, weights);

        for (var i = 0; i < _columns.Length; i++)
        {
            AddFuture(_columns[i].Future, weights[i], comingMonths);
        }

        for (var layer = 0; layer < _layers.Count; layer++)
        {
            foreach (var column in VariantOf(layer).FutureColumns)
            {
                AddFuture(column.AsSpan(_layers[layer].Factor.Count), random.NextNormal(), comingMonths);
            }
        }

        return EffectsOf(weights);
    }

    private static void AddFuture(ReadOnlySpan<double> column, double weight, Span<double> comingMonths)
    {
        if (!column.IsEmpty)
        {
            TensorPrimitives.MultiplyAdd(column, weight, comingMonths, comingMonths);
        }
    }

    private static LayerColumn[] ColumnsOf(IReadOnlyList<Layer> layers, int[] choice)
    {
        var columns = new List<LayerColumn>();
        for (var layer = 0; layer < layers.Count; layer++)
        {
            foreach (var values in layers[layer].Variants[choice[layer]].Columns)
            {
                columns.Add(new LayerColumn(layer, layers[layer].Factor, values));
            }
        }

        return [.. columns];
    }

    private bool HasSettled() => Curvature < SettledGain;

    private double[] LimitedStep()
    {
        var step = new double[Effects.Length];
        TensorPrimitives.Subtract(Effects, Around.Effects, step);

        // A level with no exposure is a mere extrapolation, and can go anywhere without harm.
        double longest = 0;
        for (var level = 0; level < step.Length; level++)
        {
            if (Around.Expected[level] > 0)
            {
                longest = Math.Max(longest, step[level]);
            }
        }

        var share = Math.Min(1, LongestStep / longest);
        TensorPrimitives.MultiplyAdd(step, share, Around.Effects, step);
        return step;
    }

    /// <summary>I + CᵀHC</summary>
    private Cholesky Precision(double[][] information)
    {
        var rows = new double[_columns.Length][];
        var product = new double[information.Length];
        for (var i = 0; i < _columns.Length; i++)
        {
            Array.Clear(product);
            var column = _columns[i];
            for (var level = 0; level < column.Factor.Count; level++)
            {
                if (column.Values[level] != 0)
                {
                    var row = information[column.Factor.First + level];
                    TensorPrimitives.MultiplyAdd(row, column.Values[level], product, product);
                }
            }

            rows[i] = new double[i + 1];
            for (var j = 0; j <= i; j++)
            {
                rows[i][j] = _columns[j].Dot(product);
            }

            rows[i][i] += 1;
        }

        return Cholesky.OfSemidefinite(rows);
    }

    private double[] Project(double[] byLevel) => Array.ConvertAll(_columns, column => column.Dot(byLevel));

    private double[] EffectsOf(double[] weights)
    {
        var effects = new double[Around.Effects.Length];
        for (var i = 0; i < _columns.Length; i++)
        {
            var ofFactor = effects.AsSpan(_columns[i].Factor.Range);
            TensorPrimitives.MultiplyAdd(_columns[i].Past, weights[i], ofFactor, ofFactor);
        }

        return effects;
    }

    private double LogPrior()
    {
        double logPrior = 0;
        for (var layer = 0; layer < _layers.Count; layer++)
        {
            logPrior += Math.Log(VariantOf(layer).Prior);
        }

        return logPrior;
    }

    private readonly record struct LayerColumn(int Layer, Factor Factor, double[] Values)
    {
        public ReadOnlySpan<double> Past => Values.AsSpan(0, Factor.Count);

        public ReadOnlySpan<double> Future => Values.AsSpan(Factor.Count);

        public double Dot(double[] byLevel) => TensorPrimitives.Dot(Past, byLevel.AsSpan(Factor.Range));
    }
}
