using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Engines.Convolution;

/// <summary>
/// P(N ≥ n) for one part on a grid of usage: its remaining life, given its age, convolved with n − 1 new lives.
/// Columns are computed when first asked for. Not for use by several threads.
/// </summary>
internal sealed class RenewalGrid
{
    /// <summary>A count that is less likely than this to be reached ends the convolutions.</summary>
    private const double Negligible = 1e-11;

    /// <summary>The limit on renewals is on their mean; the tail of the count needs room beyond it.</summary>
    private const int MaxConvolutions = 3 * DemandLimits.MaxRenewals;

    /// <summary>Convolving directly takes cells² steps, so larger grids use the FFT.</summary>
    private const int MaxCellsWithoutFft = 1024;

    /// <summary>Gauss-Legendre nodes for the first cell; few will do, as substitution smooths the integrand.</summary>
    private const int FirstCellOrder = 8;

    private readonly LifeDistribution _model;
    private readonly double[] _ages;
    private readonly int _cells;
    private readonly double _step;
    private readonly double _replaceAt;

    /// <summary>The remaining life of a part in each age bucket.</summary>
    private readonly GridLife?[] _remainingLives;

    /// <summary>The distribution functions of the sums of 1, 2, … new lives.</summary>
    private readonly List<double[]> _sums;

    /// <param name="ages">The age of each bucket.</param>
    /// <param name="span">The most usage that will be asked about. Two cells lie beyond it, for interpolation.</param>
    public RenewalGrid(LifeDistribution model, double[] ages, double span, int cells, double replaceAt)
    {
        _model = model;
        _ages = ages;
        _cells = cells;
        _step = span / (cells - 2);
        _replaceAt = replaceAt;
        _remainingLives = new GridLife?[ages.Length];
        _sums = SumsOfNewLives();
    }

    /// <summary>P(N ≥ 1), P(N ≥ 2), … after this much usage, by cubic interpolation between columns.</summary>
    public double[] Tails(int ageBucket, double usage)
    {
        var life = _remainingLives[ageBucket] ??= Discretise(_ages[ageBucket]);

        // Lagrange's weights for the four nodes around the usage, which lies x steps past the first of them.
        var firstNode = Math.Clamp((int)(usage / _step) - 1, 0, _cells - 3);
        var x = usage / _step - firstNode;
        ReadOnlySpan<double> weights =
        [
            (1 - x) * (2 - x) * (3 - x) / 6,
            x * (2 - x) * (3 - x) / 2,
            x * (x - 1) * (3 - x) / 2,
            x * (x - 1) * (x - 2) / 6,
        ];

        var lastColumn = Column(life, firstNode + 3);
        var tails = new double[lastColumn.Length];
        for (var k = 0; k < weights.Length; k++)
        {
            var column = Column(life, firstNode + k);
            var shared = Math.Min(column.Length, tails.Length);
            for (var n = 0; n < shared; n++)
            {
                tails[n] += weights[k] * column[n];
            }
        }

        return tails;
    }

    /// <summary>P(N ≥ 1), P(N ≥ 2), … at one node of the grid.</summary>
    private double[] Column(GridLife life, int node)
    {
        if (life.Columns[node] is { } known)
        {
            return known;
        }

        var tails = new List<double> { life.Cdf[node] };
        for (var n = 0; n < _sums.Count && tails[^1] > Negligible; n++)
        {
            tails.Add(life.Convolved(_sums[n], node));
        }

        var column = tails.ToArray();
        life.Columns[node] = column;
        return column;
    }

    private List<double[]> SumsOfNewLives()
    {
        var newLife = Discretise(age: 0);
        var addOneLife = Convolver(newLife);

        var sums = new List<double[]>();
        var sum = newLife.Cdf;
        while (sum[^1] > Negligible)
        {
            if (sums.Count >= MaxConvolutions)
            {
                throw new InvalidInputException(
                    $"a part could be replaced over {MaxConvolutions} times within the horizon; "
                        + "check the units of life and usage"
                );
            }

            sums.Add(sum);
            sum = addOneLife(sum);
        }

        return sums;
    }

    /// <summary>Each cell's probability is shared between its two nodes so as to keep its mean.</summary>
    private GridLife Discretise(double age)
    {
        var life = _model.After(age);
        var untilReplaced = Math.Max(0, _replaceAt - age);
        double FailedBy(double usage) => life.Cdf(Math.Min(usage, untilReplaced));

        // The mean of F over the first cell, with usage = step × s².
        double MeanOverFirstCell() =>
            GaussLegendreRule.Integrate(s => 2 * s * FailedBy(_step * s * s), 0, 1, FirstCellOrder);

        var cdf = new double[_cells + 1];
        var mass = new double[_cells + 2];
        for (var node = 1; node <= _cells; node++)
        {
            var before = cdf[node - 1];
            cdf[node] = before >= 1 ? 1 : Math.Max(before, FailedBy(node * _step));
            var inCell = cdf[node] - before;

            // A young part's density can be infinite at 0, so its first cell is integrated; the others are close to
            // level.
            var mayBeSteep = node == 1 && age < _step;
            var toLowerNode = mayBeSteep ? MeanOverFirstCell() : inCell / 2;
            mass[node - 1] += toLowerNode;
            mass[node] += inCell - toLowerNode;
        }

        // Every part that survives to the replacement age ends its life there.
        var replacedAt = untilReplaced / _step;
        if (replacedAt <= _cells)
        {
            var survives = 1 - FailedBy(untilReplaced);
            var lowerNode = (int)replacedAt;
            var fraction = replacedAt % 1;
            mass[lowerNode] += survives * (1 - fraction);
            mass[lowerNode + 1] += survives * fraction;
            cdf.AsSpan((int)Math.Ceiling(replacedAt)).Fill(1);
        }

        var reversedMass = mass[..^1];
        Array.Reverse(reversedMass);
        return new GridLife(cdf, reversedMass, Columns: new double[]?[_cells + 1]);
    }

    /// <summary>A function from the distribution function of a sum to that of the sum plus this life.</summary>
    private Func<double[], double[]> Convolver(GridLife life)
    {
        if (_cells <= MaxCellsWithoutFft)
        {
            return cdf => ConvolveDirectly(life, cdf);
        }

        // Padded to twice the grid, so that the transform does not wrap around.
        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * _cells + 2));
        var mass = Enumerable.Reverse(life.ReversedMass).ToArray();
        var lifeSpectrum = Transform(mass, size);
        return cdf => ConvolveByFft(lifeSpectrum, cdf);
    }

    private static double[] ConvolveDirectly(GridLife life, double[] cdf)
    {
        var convolved = new double[cdf.Length];
        for (var node = 0; node < convolved.Length; node++)
        {
            convolved[node] = life.Convolved(cdf, node);
        }

        return convolved;
    }

    private static double[] ConvolveByFft(Complex[] lifeSpectrum, double[] cdf)
    {
        var product = Transform(cdf, lifeSpectrum.Length);
        for (var i = 0; i < product.Length; i++)
        {
            product[i] *= lifeSpectrum[i];
        }

        Fourier.Inverse(product, FourierOptions.Matlab);

        var convolved = new double[cdf.Length];
        for (var node = 0; node < convolved.Length; node++)
        {
            convolved[node] = Math.Max(0, product[node].Real);
        }

        return convolved;
    }

    private static Complex[] Transform(double[] values, int size)
    {
        var padded = new Complex[size];
        for (var i = 0; i < values.Length; i++)
        {
            padded[i] = values[i];
        }

        Fourier.Forward(padded, FourierOptions.Matlab);
        return padded;
    }

    /// <summary>A remaining life on the grid's nodes.</summary>
    /// <param name="ReversedMass">Last node first, which makes a convolution a dot product.</param>
    /// <param name="Columns">The tails at each node, where they have been computed.</param>
    private sealed record GridLife(double[] Cdf, double[] ReversedMass, double[]?[] Columns)
    {
        /// <summary>The chance that this life plus another, with this distribution function, ends by a node.</summary>
        public double Convolved(double[] cdf, int node)
        {
            var massUpToNode = ReversedMass.AsSpan(ReversedMass.Length - node - 1);
            return TensorPrimitives.Dot<double>(massUpToNode, cdf.AsSpan(0, node + 1));
        }
    }
}
