using System.Numerics.Tensors;
using static ReliabilityPipeline.Fleet.Drift.ShortVectors;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// A normal belief about the weights of the hazard's layers, which learns one period at a time as a Kalman filter does.
/// The first two weights are the passing shock and the lasting step, both in log hazard.
/// </summary>
internal sealed class HazardBelief
{
    public const int Shock = 0;
    public const int Step = 1;
    public const int FirstLayerWeight = 2;

    /// <summary>Neighbouring bands of age are taken together, as a smooth curve hardly tells them apart.</summary>
    private const int CellsInGroup = 4;

    /// <summary>In log hazard. Newton's next step would be about the square of this.</summary>
    private const double ModeTolerance = 1e-2;

    /// <summary>Newton's method falls by up to 1 a step, and no count is e^50 times too small.</summary>
    private const int MaxNewtonSteps = 50;

    private readonly int _size;
    private readonly double[] _mean;
    private readonly double[] _covariance;

    /// <summary>The layers' weights start as standard normals, with no shock and no step.</summary>
    public HazardBelief(int layerWeights, double logPrior)
    {
        _size = SizeFor(layerWeights);
        _mean = new double[_size];
        _covariance = new double[_size * _size];
        for (var weight = FirstLayerWeight; weight < FirstLayerWeight + layerWeights; weight++)
        {
            RowOf(weight)[weight] = 1;
        }

        LogWeight = logPrior;
    }

    private HazardBelief(HazardBelief other)
    {
        _size = other._size;
        _mean = [.. other._mean];
        _covariance = [.. other._covariance];
        LogWeight = other.LogWeight;
    }

    /// <summary>Its log prior, and the log probability that it gave the counts so far, up to a constant.</summary>
    public double LogWeight { get; private set; }

    /// <summary>The period in which the step came.</summary>
    public int StepPeriod { get; private init; }

    /// <summary>What was believed of the step when it came.</summary>
    public StepSize StepPrior { get; private init; }

    public ReadOnlySpan<double> Mean => _mean;

    /// <summary>The length of the weights, and of a design's rows.</summary>
    public static int SizeFor(int layerWeights) => Padded(FirstLayerWeight + layerWeights);

    /// <summary>A copy in which a step of this size replaces any earlier one, from this period on.</summary>
    public HazardBelief WithStep(StepSize size, int period)
    {
        var copy = new HazardBelief(this) { StepPeriod = period, StepPrior = size };
        copy.Fade(Step, kept: 0, addedVariance: size.Spread * size.Spread);
        copy._mean[Step] = size.Mean;
        return copy;
    }

    /// <summary>Moves on to the next period, in which part of the shock remains and a new one joins it.</summary>
    public void FadeShock(double kept, double addedVariance) => Fade(Shock, kept, addedVariance);

    /// <summary>
    /// Learns from a period's total, and then from how it splits by age, which says nothing about the calendar.
    /// </summary>
    public void Learn(PeriodDesign period)
    {
        var groups = (period.Cells.Length + CellsInGroup - 1) / CellsInGroup;
        Span<double> before = stackalloc double[_size];
        Span<double> rows = stackalloc double[groups * _size];
        Span<double> meanRow = stackalloc double[_size];
        Span<double> expected = stackalloc double[groups];
        Span<double> observed = stackalloc double[groups];
        _mean.CopyTo(before);

        for (var cell = 0; cell < period.Cells.Length; cell++)
        {
            var group = cell / CellsInGroup;
            var inCell = period.Expected(cell, _mean);
            AddTo(rows.Slice(group * _size, _size), inCell, period.Row(cell));
            AddTo(meanRow, inCell, period.Row(cell));
            expected[group] += inCell;
            observed[group] += period.Cells[cell].Failures;
        }

        var allExpected = TensorPrimitives.Sum<double>(expected);
        var allObserved = TensorPrimitives.Sum<double>(observed);
        if (!(allExpected > 0))
        {
            return;
        }

        TensorPrimitives.Divide(meanRow, allExpected, meanRow);
        LearnCount(meanRow, allObserved, allExpected);

        for (var group = 0; group < groups && allObserved > 0; group++)
        {
            if (!(expected[group] > 0))
            {
                continue;
            }

            var row = rows.Slice(group * _size, _size);
            TensorPrimitives.Divide(row, expected[group], row);
            AddTo(row, -1, meanRow);

            var learntSince = Dot(row, _mean) - Dot(row, before);
            var share = expected[group] / allExpected * Math.Exp(learntSince);
            LearnCount(row, observed[group], share * allObserved);
        }
    }

    /// <summary>The weights with no shock and no step.</summary>
    public double[] UsualWeights() => WithoutCalendar([.. _mean]);

    /// <summary>
    /// What the counts alone say of the step. Its prior is divided out, as that was chosen to detect and not to
    /// measure.
    /// </summary>
    /// <returns>The variance of the step, and the other weights that go with its estimate.</returns>
    public (double Variance, double[] UsualWeights) MeasureStep()
    {
        // Keeps the estimate finite where the counts say nothing, as when there are none.
        const double vaguePrecision = 0.1;

        var variance = RowOf(Step)[Step];
        var priorPrecision = 1 / (StepPrior.Spread * StepPrior.Spread);
        var precision = 1 / variance - priorPrecision + vaguePrecision;
        var step = (_mean[Step] / variance - (priorPrecision - vaguePrecision) * StepPrior.Mean) / precision;

        double[] weights = [.. _mean];
        AddTo(weights, (step - _mean[Step]) / variance, RowOf(Step));
        return (1 / precision, WithoutCalendar(weights));
    }

    /// <summary>The δ that solves observed − expected × e^δ − δ/variance = 0, approached from above.</summary>
    private static double Mode(double observed, double expected, double variance)
    {
        var shift = observed > expected ? Math.Min(variance * (observed - expected), Math.Log(observed / expected)) : 0;
        for (var step = 0; step < MaxNewtonSteps; step++)
        {
            var fitted = expected * Math.Exp(shift);
            var move = (observed - fitted - shift / variance) / (fitted + 1 / variance);
            shift += move;
            if (Math.Abs(move) < ModeTolerance)
            {
                break;
            }
        }

        return shift;
    }

    private static double[] WithoutCalendar(double[] weights)
    {
        weights[Shock] = 0;
        weights[Step] = 0;
        return weights;
    }

    /// <summary>Laplace's update for one Poisson count, whose log mean moves by row · weights.</summary>
    private void LearnCount(ReadOnlySpan<double> row, double observed, double expected)
    {
        Span<double> gain = stackalloc double[_size];
        for (var weight = 0; weight < _size; weight++)
        {
            gain[weight] = Dot(RowOf(weight), row);
        }

        var variance = Dot(gain, row);
        if (!(variance > 0))
        {
            LogWeight += observed * Math.Log(expected) - expected;
            return;
        }

        var shift = Mode(observed, expected, variance);
        var fitted = expected * Math.Exp(shift);
        var logLikelihood = observed * (Math.Log(expected) + shift) - fitted;
        LogWeight += logLikelihood - (shift * shift / variance + Math.Log(1 + variance * fitted)) / 2;

        AddTo(_mean, shift / variance, gain);
        var shrinkage = fitted / (1 + variance * fitted);
        for (var weight = 0; weight < _size; weight++)
        {
            AddTo(RowOf(weight), -shrinkage * gain[weight], gain);
        }
    }

    private void Fade(int weight, double kept, double addedVariance)
    {
        _mean[weight] *= kept;
        for (var other = 0; other < _size; other++)
        {
            RowOf(weight)[other] *= kept;
            RowOf(other)[weight] *= kept;
        }

        RowOf(weight)[weight] += addedVariance;
    }

    private Span<double> RowOf(int weight) => _covariance.AsSpan(weight * _size, _size);
}
