using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>
/// The free coordinates of a wear model: ln γ, then for each process its bend and ln Λ(T), with T the last inspection. The bend
/// is ln α for a power, and αT for a loglinear shape, which reaches a straight line at 0. Where β₀ is fixed at 1, the common
/// process's size follows from its bend, and that coordinate is pinned.
/// </summary>
internal sealed class WearCoordinates
{
    private const double Straight = 1e-6;
    private readonly double[] _times;
    private readonly double _last;

    public WearCoordinates(WearData data, WearShapes shapes, bool freeScale)
    {
        (Shapes, _last, _times, Processes) = (
            shapes,
            data.LastTime,
            [.. data.Times.Select(time => time / data.LastTime)],
            data.Characteristics.Count + 1
        );
        IsTied = !freeScale && shapes.Common != WearShape.None;
        Box =
        [
            new("gamma", -40, 40),
            .. Enumerable
                .Range(0, Processes)
                .SelectMany(p =>
                    new Coordinate[]
                    {
                        ShapeOf(p) switch
                        {
                            WearShape.Power => new($"alpha{p}", -4, 2.5),
                            WearShape.Loglinear => new($"alpha{p}", Straight, 40),
                            _ => new("", 0, 0),
                        },
                        ShapeOf(p) == WearShape.None || (p == 0 && IsTied) ? new("", 0, 0) : new($"beta{p}", -40, 40),
                    }
                ),
        ];
    }

    public WearShapes Shapes { get; }

    public int Processes { get; }

    public bool IsTied { get; }

    public Coordinate[] Box { get; }

    public int ParameterCount => Box.Count(range => range.Name != "");

    public static int Bend(int process) => 1 + 2 * process;

    public static int Size(int process) => 2 + 2 * process;

    public WearShape ShapeOf(int process) => process == 0 ? Shapes.Common : Shapes.Individual;

    /// <summary>Λ(T), and the derivative of its logarithm by the bend.</summary>
    public (double Total, double LogSlope) TotalOf(int process, double bend, double size) =>
        process > 0 || !IsTied ? (Math.Exp(size), 0)
        : Shapes.Common == WearShape.Power ? (Math.Pow(_last, Math.Exp(bend)), Math.Exp(bend) * Math.Log(_last))
        : (LogMath.Expm1(bend), -1 / LogMath.Expm1(-bend));

    /// <summary>The bend that gives a tied common process this total.</summary>
    public double BendFor(double total) =>
        Shapes.Common == WearShape.Loglinear ? LogMath.Log1p(total)
        : Math.Log(total) / Math.Log(_last) is > 0.05 and < 5 and var alpha ? Math.Log(alpha)
        : 0;

    /// <summary>Λ(t) ÷ Λ(T) at each distinct time, and its derivative by the bend.</summary>
    public (double[] Values, double[] Slopes) Curve(int process, double bend)
    {
        double[] values = new double[_times.Length],
            slopes = new double[_times.Length];
        double growth = Math.Exp(bend),
            whole = LogMath.Expm1(bend);
        for (var t = 1; t < _times.Length; t++)
        {
            var power = ShapeOf(process) == WearShape.Power ? growth * Math.Log(_times[t]) : double.NaN;
            var rise = double.IsNaN(power) ? LogMath.Expm1(bend * _times[t]) : 0;
            values[t] = double.IsNaN(power) ? rise / whole : Math.Exp(power);
            slopes[t] = double.IsNaN(power) ? (_times[t] * (1 + rise) - values[t] * growth) / whole : values[t] * power;
        }

        return (values, slopes);
    }

    public WearModel ToModel(double[] point)
    {
        var processes = Enumerable
            .Range(0, Processes)
            .Select(p =>
            {
                var (bend, total) = (point[Bend(p)], TotalOf(p, point[Bend(p)], point[Size(p)]).Total);
                return ShapeOf(p) switch
                {
                    WearShape.Power => (Alpha: Math.Exp(bend), Beta: total / Math.Pow(_last, Math.Exp(bend))),
                    WearShape.Loglinear => (Alpha: bend / _last, Beta: total / LogMath.Expm1(bend)),
                    _ => (Alpha: 0.0, Beta: 0.0),
                };
            })
            .ToList();
        return new WearModel(
            Shapes,
            [.. processes.Select(process => process.Alpha)],
            [.. processes.Select(process => process.Beta)],
            Math.Exp(point[0])
        );
    }
}
