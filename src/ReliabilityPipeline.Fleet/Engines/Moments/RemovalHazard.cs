using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>The chances that a working unit leaves in one step, by cause.</summary>
internal readonly record struct RemovalChance(double Failure, double Swap)
{
    public double Any => Failure + Swap;
}

/// <summary>One draw's competing hazards of failure and of a planned swap, tabulated for many quick look-ups.</summary>
internal sealed class RemovalHazard
{
    private const int Cells = HazardGrid.Cells;

    /// <summary>A cumulative hazard that nothing survives; it stands in for an infinite one.</summary>
    private const double Certain = 50;

    /// <summary>A greater hazard has overflowed, or has been held just short of that.</summary>
    private const double Endless = 1e300;

    /// <summary>Below this, three terms of the series give 1 − e^−x to a part in a hundred thousand.</summary>
    private const double SmallHazard = 0.06;

    private readonly double[] _cumulative = new double[Cells + 2];
    private readonly double _cellsPerRoot;
    private readonly PlannedSwaps? _swaps;
    private readonly double _swapFactor;
    private readonly double _replaceAtAge;

    /// <summary>Null where there are no swaps.</summary>
    private readonly SwapSurvival? _unswapped;

    public RemovalHazard(DemandDraw draw, PlannedSwaps? swaps, double replaceAtAge, HazardGrid grid)
    {
        _swaps = swaps;
        _swapFactor = draw.SwapFactor;
        _replaceAtAge = replaceAtAge;
        var hasSwaps = swaps is not null || double.IsFinite(replaceAtAge);
        _unswapped = hasSwaps ? new SwapSurvival(swaps, draw.SwapFactor, replaceAtAge) : null;
        _cellsPerRoot = grid.CellsPerRoot;

        var atBirth = draw.Life.LogSurvival(0);
        Span<double> logSurvivals = stackalloc double[grid.Ends.Count];
        draw.Life.LogSurvival(grid.Ends, logSurvivals);
        for (var node = 1; node < _cumulative.Length; node++)
        {
            var hazard = atBirth - logSurvivals[node - 1];
            var before = _cumulative[node - 1];
            _cumulative[node] = hazard < Endless ? double.MaxNative(before, hazard) : before + Certain;
        }
    }

    /// <summary>No unit stays in place past this age.</summary>
    public double ReplaceAtAge => _replaceAtAge;

    /// <summary>The cumulative hazard of failure, before any factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double age)
    {
        var position = Math.Sqrt(age) * _cellsPerRoot;
        var cell = Math.Min(Cells, (int)position);

        // Straight in age, not in its root, so that a constant hazard is exact.
        var share = (position * position - cell * cell) / (2 * cell + 1);
        return _cumulative[cell] + share * (_cumulative[cell + 1] - _cumulative[cell]);
    }

    /// <param name="failureHazard">The cumulative hazard of failure between the ages, with every factor.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RemovalChance Between(double fromAge, double toAge, double failureHazard) =>
        Competing(failureHazard, _unswapped is null ? 0 : ChanceOf(SwapHazard(fromAge, toAge)));

    /// <inheritdoc cref="At(double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> At(Vector256<double> ages)
    {
        var position = Vector256.Sqrt(ages) * _cellsPerRoot;
        var cell = Vector256.MinNative(Vector256.Floor(position), Vector256.Create((double)Cells));
        var share = (position * position - cell * cell) / (2 * cell + Vector256<double>.One);

        // Each lane's cell starts and ends at two neighbours in the table.
        var table = _cumulative;
        var (a, b, c, d) = ((int)cell[0], (int)cell[1], (int)cell[2], (int)cell[3]);
        var start = Vector256.Create(table[a], table[b], table[c], table[d]);
        var end = Vector256.Create(table[a + 1], table[b + 1], table[c + 1], table[d + 1]);
        return start + share * (end - start);
    }

    /// <inheritdoc cref="Between(double, double, double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector256<double> Failure, Vector256<double> Swap) Between(
        Vector256<double> fromAges,
        Vector256<double> toAges,
        Vector256<double> failureHazards
    )
    {
        var failure = ChanceOf(failureHazards);
        if (_unswapped is null)
        {
            return (failure, Vector256<double>.Zero);
        }

        var swap = ChanceOf(SwapHazard(fromAges, toAges));
        return (failure * (Vector256<double>.One - swap / 2), swap * (Vector256<double>.One - failure / 2));
    }

    /// <summary>Where both would come within the step, either is as likely to come first.</summary>
    /// <param name="swap">The chance of a swap, if the unit could not fail.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static RemovalChance Competing(double failureHazard, double swap)
    {
        var failure = ChanceOf(failureHazard);
        return new RemovalChance(failure * (1 - swap / 2), swap * (1 - failure / 2));
    }

    /// <summary>The share not yet swapped of units whose ages are spread evenly around one, failures aside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Unswapped(double age, double width) =>
        _unswapped is null || width <= 0 ? 1 : _unswapped.Mean(age - width / 2, width);

    /// <summary>The cumulative hazard of both causes between two ages.</summary>
    public double Total(double fromAge, double toAge, double factor) =>
        factor * (At(toAge) - At(fromAge)) + SwapHazard(fromAge, toAge);

    /// <inheritdoc cref="Total(double, double, double)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Total(double fromAge, Vector256<double> toAges, double factor)
    {
        var ofFailure = factor * (At(toAges) - Vector256.Create(At(fromAge)));
        return _unswapped is null ? ofFailure : ofFailure + SwapHazard(Vector256.Create(fromAge), toAges);
    }

    /// <summary>
    /// The age by which a new unit's cumulative hazard reaches a value; at most <paramref name="limit"/>.
    /// </summary>
    public double AgeReaching(double hazard, double factor, double limit)
    {
        for (var node = 1; node <= Cells; node++)
        {
            var root = node / _cellsPerRoot;
            if (root * root >= limit || Total(0, root * root, factor) >= hazard)
            {
                return Math.Min(limit, root * root);
            }
        }

        return limit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ChanceOf(double hazard) =>
        hazard < SmallHazard ? hazard * (1 - hazard * (0.5 - hazard * (1.0 / 6))) : 1 - Math.Exp(-hazard);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> ChanceOf(Vector256<double> hazards)
    {
        var one = Vector256<double>.One;
        var bySeries = hazards * (one - hazards * (Vector256.Create(0.5) - hazards * (1.0 / 6)));
        var isSmall = Vector256.LessThan(hazards, Vector256.Create(SmallHazard));
        return Vector256.AllWhereAllBitsSet(isSmall)
            ? bySeries
            : Vector256.ConditionalSelect(isSmall, bySeries, one - Vector256.Exp(-hazards));
    }

    /// <summary>A part that is already past the declared age goes as soon as its vehicle runs.</summary>
    private double SwapHazard(double fromAge, double toAge)
    {
        if (toAge >= _replaceAtAge && toAge > fromAge)
        {
            return Certain;
        }

        return _swaps is null ? 0 : _swapFactor * (_swaps.CumulativeHazard(toAge) - _swaps.CumulativeHazard(fromAge));
    }

    private Vector256<double> SwapHazard(Vector256<double> from, Vector256<double> to) =>
        Vector256.Create(
            SwapHazard(from[0], to[0]),
            SwapHazard(from[1], to[1]),
            SwapHazard(from[2], to[2]),
            SwapHazard(from[3], to[3])
        );
}
