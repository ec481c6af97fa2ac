using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Integration;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>
/// P(N ≥ n) for one part on a grid of usage: its remaining life, given its age, convolved with n − 1 new lives.
/// Columns are computed when first asked for. Not for use by several threads.
/// </summary>
internal sealed class RenewalGrid
{
    private const double Negligible = 1e-11;
    private readonly LifeDistribution _model;
    private readonly double _step,
        _replaceAt;
    private readonly int _cells;
    private readonly double[] _ages;
    private readonly Part?[] _parts;

    /// <summary>The distribution functions of the sums of 1, 2, … new lives.</summary>
    private readonly List<double[]> _sums = [];

    public RenewalGrid(LifeDistribution model, double[] ages, double span, int cells, double replaceAt)
    {
        (_model, _ages, _cells, _step, _replaceAt, _parts) = (
            model,
            ages,
            cells,
            span / (cells - 2),
            replaceAt,
            new Part?[ages.Length]
        );
        var fresh = Discretise(0);
        var convolve = Convolver(fresh);
        for (var sum = fresh.Cdf; sum[^1] > Negligible; sum = convolve(sum))
        {
            InvalidInputException.ThrowUnless(
                _sums.Count < 3 * ExactEngine.MaxRenewals,
                $"a part could be replaced over {3 * ExactEngine.MaxRenewals} times within the horizon; check the units of life and usage"
            );
            _sums.Add(sum);
        }
    }

    /// <summary>P(N ≥ 1), P(N ≥ 2), … after this much usage, by cubic interpolation between columns.</summary>
    public double[] Tails(int ageBucket, double usage)
    {
        var part = _parts[ageBucket] ??= Discretise(_ages[ageBucket]);
        var first = Math.Clamp((int)(usage / _step) - 1, 0, _cells - 3);
        var x = usage / _step - first;
        ReadOnlySpan<double> weights =
        [
            (1 - x) * (2 - x) * (3 - x) / 6,
            x * (2 - x) * (3 - x) / 2,
            x * (x - 1) * (3 - x) / 2,
            x * (x - 1) * (x - 2) / 6,
        ];
        var tails = new double[Column(part, first + 3).Length];
        for (var k = 0; k < 4; k++)
        {
            var column = Column(part, first + k);
            for (var n = 0; n < Math.Min(column.Length, tails.Length); n++)
            {
                tails[n] += weights[k] * column[n];
            }
        }

        return tails;
    }

    private double[] Column(Part part, int node)
    {
        if (part.Columns[node] is { } known)
        {
            return known;
        }

        var tails = new List<double> { part.Cdf[node] };
        for (var n = 0; n < _sums.Count && tails[^1] > Negligible; n++)
        {
            tails.Add(part.Convolved(_sums[n], node));
        }

        return part.Columns[node] = [.. tails];
    }

    /// <summary>Each cell's probability is shared between its two nodes so as to keep its mean.</summary>
    private Part Discretise(double age)
    {
        var (life, untilReplaced) = (_model.After(age), Math.Max(0, _replaceAt - age));
        double Failed(double usage) => life.Cdf(Math.Min(usage, untilReplaced));
        double[] cdf = new double[_cells + 1],
            mass = new double[_cells + 2];
        for (var j = 1; j <= _cells; j++)
        {
            cdf[j] = cdf[j - 1] >= 1 ? 1 : Math.Max(cdf[j - 1], Failed(j * _step));

            // A young part's density can be infinite at 0, so its first cell is integrated; the others are close to level.
            var toLower =
                j == 1 && age < _step
                    ? GaussLegendreRule.Integrate(s => 2 * s * Failed(_step * s * s), 0, 1, 8)
                    : (cdf[j] - cdf[j - 1]) / 2;
            mass[j - 1] += toLower;
            mass[j] += cdf[j] - cdf[j - 1] - toLower;
        }

        if (untilReplaced / _step is var position && position <= _cells)
        {
            var reaches = 1 - Failed(untilReplaced);
            mass[(int)position] += reaches * (1 - position % 1);
            mass[(int)position + 1] += reaches * (position % 1);
            cdf.AsSpan((int)Math.Ceiling(position)).Fill(1);
        }

        return new Part(cdf, [.. Enumerable.Reverse(mass[..^1])], new double[]?[_cells + 1]);
    }

    private Func<double[], double[]> Convolver(Part life)
    {
        if (_cells <= 1024)
        {
            return cdf => [.. cdf.Select((_, node) => life.Convolved(cdf, node))];
        }

        var size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * _cells + 2));
        var spectrum = Transform([.. Enumerable.Reverse(life.ReversedMass)]);
        return cdf =>
        {
            Complex[] product = [.. Transform(cdf).Zip(spectrum, (a, b) => a * b)];
            Fourier.Inverse(product, FourierOptions.Matlab);
            return [.. product.Take(_cells + 1).Select(value => Math.Max(0, value.Real))];
        };

        Complex[] Transform(double[] values)
        {
            var padded = new Complex[size];
            for (var i = 0; i < values.Length; i++)
            {
                padded[i] = values[i];
            }

            Fourier.Forward(padded, FourierOptions.Matlab);
            return padded;
        }
    }

    private sealed record Part(double[] Cdf, double[] ReversedMass, double[]?[] Columns)
    {
        public double Convolved(double[] cdf, int node) =>
            TensorPrimitives.Dot<double>(ReversedMass.AsSpan(ReversedMass.Length - node - 1), cdf.AsSpan(0, node + 1));
    }
}
