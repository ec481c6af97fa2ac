using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// A figure that falls as stock rises, such as the expected shortage. It is linear between its points, and 0 after
/// them.
/// </summary>
/// <param name="First">The stock at the first point.</param>
/// <param name="Step">The spares from one point to the next.</param>
/// <param name="RiseBefore">What each spare short of <paramref name="First"/> adds.</param>
public sealed record StockCurve(long First, int Step, double RiseBefore, IReadOnlyList<double> Values)
{
    /// <summary>Enough to rank spares by, and short to store.</summary>
    private const int Decimals = 7;

    /// <summary>Of a place with no demand, where only what is owed is short.</summary>
    internal static StockCurve NoShortage { get; } = new(First: 0, Step: 1, RiseBefore: 1, []);

    internal long End => First + (long)Step * Values.Count;

    /// <summary>E(N − s)⁺, where the need N is <paramref name="offset"/> plus so many steps.</summary>
    internal static StockCurve OfShortage(DemandDistribution steps, int step, long offset)
    {
        var chances = steps.Probabilities;
        var values = new double[chances.Length];
        double above = 0;
        for (var i = chances.Length - 2; i >= 0; i--)
        {
            above += chances[i + 1];
            values[i] = values[i + 1] + step * above;
        }

        return new StockCurve(offset + (long)steps.First * step, step, RiseBefore: 1, values);
    }

    /// <summary>P(N ≥ s): the chance that no spare is left.</summary>
    internal static StockCurve OfEmptyShelf(DemandDistribution steps, int step, long offset)
    {
        var values = steps.Probabilities.ToArray();
        for (var i = values.Length - 2; i >= 0; i--)
        {
            values[i] += values[i + 1];
        }

        return new StockCurve(offset + (long)steps.First * step, step, RiseBefore: 0, values);
    }

    /// <summary>The share of a period's demand that is added to the shortage, from those at its start and end.</summary>
    internal static StockCurve OfUnfilled(StockCurve atStart, StockCurve atEnd)
    {
        var first = Math.Min(atStart.First, atEnd.First);
        var demand = atEnd.At(first) - atStart.At(first);
        var values = new double[(atEnd.End - first) / atEnd.Step + 1];
        double share = 1;
        for (var i = 0; i < values.Length; i++)
        {
            var stock = first + (long)i * atEnd.Step;
            share = Math.Clamp((atEnd.At(stock) - atStart.At(stock)) / demand, 0, share);
            values[i] = share;
        }

        return new StockCurve(first, atEnd.Step, RiseBefore: 0, values);
    }

    /// <summary>Of curves of one kind and step, with weights that sum to 1.</summary>
    internal static StockCurve Average(IReadOnlyList<StockCurve> curves, IReadOnlyList<double> weights)
    {
        var first = curves.Min(curve => curve.First);
        var step = curves[0].Step;
        var values = new double[(curves.Max(curve => curve.End) - first) / step + 1];
        foreach (var (curve, weight) in curves.Zip(weights))
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] += weight * curve.At(first + (long)i * step);
            }
        }

        return new StockCurve(first, step, curves[0].RiseBefore, values);
    }

    internal double At(long stock)
    {
        if (stock <= First)
        {
            return ValueOf(0) + RiseBefore * (First - stock);
        }

        var (point, beyond) = Math.DivRem(stock - First, Step);
        return ValueOf(point) + (ValueOf(point + 1) - ValueOf(point)) * beyond / Step;
    }

    /// <summary>What one more spare takes off. For a shortage, that is the chance of running out without it.</summary>
    internal double FallAt(long stock) => Math.Clamp(At(stock) - At(stock + 1), 0, 1);

    internal StockCurve Rounded()
    {
        var values = Values.Select(value => Math.Round(value, Decimals)).TakeWhile(value => value > 0);
        return this with { Values = [.. values] };
    }

    private double ValueOf(long point) => point < Values.Count ? Values[(int)point] : 0;
}
