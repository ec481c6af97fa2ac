using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>Λ(T), and the derivative of its logarithm by the bend.</summary>
internal readonly record struct DriftTotal(double Total, double LogSlope);

/// <summary>A drift function at each distinct time, and its derivative by the bend.</summary>
internal readonly record struct DriftCurve(double[] Values, double[] Slopes);

/// <summary>
/// The free coordinates of a wear model: ln γ, then for each process its bend and its size ln Λ(T), with T the last
/// inspection. The bend is ln α for a power, and αT for a loglinear shape, which reaches a straight line at 0. Where β₀
/// is fixed at 1, the common process's size follows from its bend, and that coordinate is pinned.
/// </summary>
internal sealed class WearCoordinates
{
    /// <summary>The index of ln γ.</summary>
    public const int LogGamma = 0;

    /// <summary>
    /// A loglinear bend this small is as good as a straight line. At 0 itself the curve would be 0 ÷ 0.
    /// </summary>
    private const double Straight = 1e-6;

    /// <summary>Bounds whatever is exponentiated: wide enough for any units, and far from overflow.</summary>
    private const double MaxExponent = 40;

    /// <summary>A power of about 0.02, at which nearly all wear comes at once at the start.</summary>
    private const double LeastLogPower = -4;

    /// <summary>A power of about 12, at which nearly all wear comes at the end.</summary>
    private const double GreatestLogPower = 2.5;

    /// <summary>A starting power must be above this, well within its range.</summary>
    private const double LeastStartingPower = 0.05;

    /// <summary>And it must be below this.</summary>
    private const double GreatestStartingPower = 5;

    /// <summary>A coordinate that governs no parameter.</summary>
    private static readonly Coordinate Pinned = new("", 0, 0);

    /// <summary>The distinct times as shares of the last.</summary>
    private readonly double[] _times;
    private readonly double _lastTime;

    public WearCoordinates(WearData data, WearShapes shapes, bool freeScale)
    {
        _lastTime = data.LastTime;
        _times = [.. data.Times.Select(time => time / data.LastTime)];
        Shapes = shapes;
        Processes = data.Characteristics.Count + 1;
        IsTied = !freeScale && shapes.HasCommonEffect;

        Box = new Coordinate[1 + 2 * Processes];
        Box[LogGamma] = new Coordinate("gamma", -MaxExponent, MaxExponent);
        for (var process = 0; process < Processes; process++)
        {
            Box[Bend(process)] = RangeOfBend(process);
            Box[Size(process)] = RangeOfSize(process);
        }
    }

    public WearShapes Shapes { get; }

    /// <summary>The common process, whether the model has it or not, and one for each characteristic.</summary>
    public int Processes { get; }

    /// <summary>Whether the common process's size follows from its bend.</summary>
    public bool IsTied { get; }

    public Coordinate[] Box { get; }

    public int ParameterCount => Box.Count(range => range != Pinned);

    /// <summary>The index of a process's bend.</summary>
    public static int Bend(int process) => 1 + 2 * process;

    /// <summary>The index of a process's size.</summary>
    public static int Size(int process) => 2 + 2 * process;

    public WearShape ShapeOf(int process) => process == 0 ? Shapes.Common : Shapes.Individual;

    public bool HasTiedSize(int process) => process == 0 && IsTied;

    /// <summary>The parameters that this point holds at an end of their range.</summary>
    public List<string> NamesAtLimit(double[] point)
    {
        var atLimit = Box.Where((range, i) => range != Pinned && range.IsAtLimit(point[i]));
        return [.. atLimit.Select(range => range.Name)];
    }

    public DriftTotal TotalOf(int process, double[] point) =>
        HasTiedSize(process) ? TiedTotal(point[Bend(process)]) : new DriftTotal(Math.Exp(point[Size(process)]), 0);

    /// <summary>The common process's total at β₀ = 1.</summary>
    public DriftTotal TiedTotal(double bend)
    {
        if (Shapes.Common == WearShape.Power)
        {
            var power = Math.Exp(bend);
            return new DriftTotal(Math.Pow(_lastTime, power), power * Math.Log(_lastTime));
        }

        return new DriftTotal(LogMath.Expm1(bend), -1 / LogMath.Expm1(-bend));
    }

    /// <summary>
    /// The bend that gives a tied common process this total; a straight line if that takes an extreme power.
    /// </summary>
    public double BendFor(double total)
    {
        if (Shapes.Common == WearShape.Loglinear)
        {
            return LogMath.Log1p(total);
        }

        var power = Math.Log(total) / Math.Log(_lastTime);
        return power is > LeastStartingPower and < GreatestStartingPower ? Math.Log(power) : 0;
    }

    /// <summary>Λ(t) ÷ Λ(T), in new arrays.</summary>
    public DriftCurve Curve(int process, double bend) =>
        ShapeOf(process) == WearShape.Power ? PowerCurve(bend) : LoglinearCurve(bend);

    public WearModel ToModel(double[] point)
    {
        var alpha = new double[Processes];
        var beta = new double[Processes];
        for (var process = 0; process < Processes; process++)
        {
            var bend = point[Bend(process)];
            var total = TotalOf(process, point).Total;
            if (ShapeOf(process) == WearShape.Power)
            {
                alpha[process] = Math.Exp(bend);
                beta[process] = total / Math.Pow(_lastTime, alpha[process]);
            }
            else if (ShapeOf(process) == WearShape.Loglinear)
            {
                alpha[process] = bend / _lastTime;
                beta[process] = total / LogMath.Expm1(bend);
            }
        }

        return new WearModel(Shapes, alpha, beta, Math.Exp(point[LogGamma]));
    }

    private Coordinate RangeOfBend(int process) =>
        ShapeOf(process) switch
        {
            WearShape.Power => new Coordinate($"alpha{process}", LeastLogPower, GreatestLogPower),
            WearShape.Loglinear => new Coordinate($"alpha{process}", Straight, MaxExponent),
            _ => Pinned,
        };

    private Coordinate RangeOfSize(int process)
    {
        var isPinned = ShapeOf(process) == WearShape.None || HasTiedSize(process);
        return isPinned ? Pinned : new Coordinate($"beta{process}", -MaxExponent, MaxExponent);
    }

    /// <summary>(t/T)^α.</summary>
    private DriftCurve PowerCurve(double bend)
    {
        var values = new double[_times.Length];
        var slopes = new double[_times.Length];
        var power = Math.Exp(bend);
        for (var t = 1; t < _times.Length; t++)
        {
            var logValue = power * Math.Log(_times[t]);
            values[t] = Math.Exp(logValue);
            slopes[t] = values[t] * logValue;
        }

        return new DriftCurve(values, slopes);
    }

    /// <summary>(e^(αt) − 1) ÷ (e^(αT) − 1).</summary>
    private DriftCurve LoglinearCurve(double bend)
    {
        var values = new double[_times.Length];
        var slopes = new double[_times.Length];
        var growth = Math.Exp(bend);
        var wholeRise = LogMath.Expm1(bend);
        for (var t = 1; t < _times.Length; t++)
        {
            var rise = LogMath.Expm1(bend * _times[t]);
            values[t] = rise / wholeRise;
            slopes[t] = (_times[t] * (1 + rise) - values[t] * growth) / wholeRise;
        }

        return new DriftCurve(values, slopes);
    }
}
