using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Degradation;

internal sealed record WearFit(
    WearCoordinates Coordinates,
    double[] Point,
    double LogLikelihood,
    bool Converged,
    int Order
)
{
    public WearModel Model => Coordinates.ToModel(Point);

    public double Aic => 2 * (Coordinates.ParameterCount - LogLikelihood);
}

/// <summary>
/// EM from several starts finds the neighbourhood; it would take hundreds of iterations to finish, so quasi-Newton steps on
/// the E-step's exact gradient do that. The quadrature order then doubles until it stops mattering.
/// </summary>
internal sealed class WearFitter(WearData data, WearCoordinates coordinates, int order)
{
    private const int FirstOrder = 64,
        MaxOrder = 1024,
        EmIterations = 4;
    private readonly WearLikelihood _likelihood = new(data, order);

    /// <summary>For each process, the increments that it is part of and its place among their reciprocals.</summary>
    private readonly (int Increment, int Place)[][] _uses =
    [
        .. Enumerable
            .Range(0, coordinates.Processes)
            .Select(p =>
                coordinates.ShapeOf(p) == WearShape.None
                    ? []
                    : data
                        .Increments.Select(
                            (increment, i) => (Increment: i, Place: Array.IndexOf(increment.Characteristics, p - 1) + 1)
                        )
                        .Where(use => p == 0 || use.Place > 0)
                        .ToArray()
            ),
    ];

    public static WearFit Fit(WearData data, WearShapes shapes, bool freeScale, CancellationToken cancellation)
    {
        var coordinates = new WearCoordinates(data, shapes, freeScale);
        var fitter = new WearFitter(data, coordinates, shapes.Common == WearShape.None ? 2 : FirstOrder);
        var starts =
            shapes.Common == WearShape.None
                ? [fitter.MomentStart()]
                : fitter.Starts(Fit(data, shapes with { Common = WearShape.None }, freeScale, cancellation).Point);
        var fit = starts
            .Select(start =>
            {
                cancellation.ThrowIfCancellationRequested();
                return fitter.Finish(
                    Enumerable.Range(0, EmIterations).Aggregate(start, (point, _) => fitter.EmStep(point))
                );
            })
            .MaxBy(candidate => candidate.LogLikelihood)!;
        while (shapes.Common != WearShape.None && fit.Order < MaxOrder && double.IsFinite(fit.LogLikelihood))
        {
            cancellation.ThrowIfCancellationRequested();
            var finer = new WearFitter(data, coordinates, 2 * fit.Order);
            if (
                Math.Abs(finer.Expect(fit.Point).Expectations.LogLikelihood - fit.LogLikelihood)
                < 1e-4 + 1e-6 * data.Increments.Length
            )
            {
                break;
            }

            fit = finer.Finish(fit.Point);
        }

        return fit;
    }

    public static double LogLikelihood(WearData data, WearModel model, int order) =>
        new WearLikelihood(data, order)
            .Evaluate(
                [
                    .. model.Alpha.Select(
                        (_, p) =>
                            p == 0 && model.Shapes.Common == WearShape.None
                                ? null
                                : data.Times.Select(time => model.Drift(p, 0, time)).ToArray()
                    ),
                ],
                model.Gamma
            )
            .LogLikelihood;

    public WearFit Finish(double[] start, double tolerance = 1e-8)
    {
        double[] scales =
        [
            .. coordinates.Box.Select(
                (_, i) =>
                    i == WearCoordinates.Bend(0) && coordinates.IsTied
                        ? 0.02 / data.Increments.Length
                        : 0.2 / data.Increments.Length
            ),
        ];
        var (point, value, converged) = BoundedBfgs.Maximise(
            ValueAndGradient,
            start,
            coordinates.Box,
            scales,
            tolerance
        );
        return new WearFit(coordinates, point, value, converged, order);
    }

    /// <summary>Equations S11 to S15: each process's Q is maximised given γ, and then γ has a closed form.</summary>
    public double[] EmStep(double[] point)
    {
        var (expected, _, _) = Expect(point);
        if (!double.IsFinite(expected.LogLikelihood))
        {
            return point;
        }

        double[] next = [.. point];
        double gamma = Math.Exp(point[0]),
            totalDrift = 0;
        for (var p = 0; p < coordinates.Processes; p++)
        {
            if (_uses[p].Length == 0)
            {
                continue;
            }

            var (process, bend) = (p, WearCoordinates.Bend(p));
            next[bend] = BoundedNewton
                .Maximise(
                    Objective.Of(x => Q(process, x[0]).Value),
                    [point[bend]],
                    [coordinates.Box[bend]],
                    tolerance: 1e-3,
                    maxIterations: 2
                )
                .Point[0];
            var (_, total, drift) = Q(p, next[bend]);
            if (p > 0 || !coordinates.IsTied)
            {
                next[WearCoordinates.Size(p)] = Math.Log(total);
            }

            totalDrift += drift;
        }

        next[0] = Math.Log(totalDrift / expected.TotalWear);
        return next;

        // Q = Σ ln ΔΛ + γΔΛ − ΔΛ² E[1/x] / 2. Given the bend, the best size solves a quadratic.
        (double Value, double Total, double Drift) Q(int process, double bend)
        {
            var curve = coordinates.Curve(process, bend).Values;
            double logs = 0,
                sum = 0,
                squares = 0,
                count = _uses[process].Length;
            foreach (var (i, place) in _uses[process])
            {
                var share = curve[data.Increments[i].To] - curve[data.Increments[i].From];
                (logs, sum, squares) = (
                    logs + Math.Log(share),
                    sum + share,
                    squares + share * share * expected.Reciprocals[i][place]
                );
            }

            var total =
                process == 0 && coordinates.IsTied
                    ? coordinates.TotalOf(0, bend, 0).Total
                    : (gamma * sum + Math.Sqrt(gamma * gamma * sum * sum + 4 * count * squares)) / (2 * squares);
            return (
                logs + count * Math.Log(total) + gamma * total * sum - total * total * squares / 2,
                total,
                total * sum
            );
        }
    }

    public (WearExpectations Expectations, double[]?[] Levels, double[]?[] Slopes) Expect(double[] point)
    {
        double[]?[] levels = new double[coordinates.Processes][],
            slopes = new double[coordinates.Processes][];
        for (var p = coordinates.Shapes.Common == WearShape.None ? 1 : 0; p < levels.Length; p++)
        {
            var (total, logSlope) = coordinates.TotalOf(
                p,
                point[WearCoordinates.Bend(p)],
                point[WearCoordinates.Size(p)]
            );
            var (curve, bends) = coordinates.Curve(p, point[WearCoordinates.Bend(p)]);
            for (var t = 0; t < curve.Length; t++)
            {
                (curve[t], bends[t]) = (total * curve[t], total * (bends[t] + logSlope * curve[t]));
            }

            (levels[p], slopes[p]) = (curve, bends);
        }

        return (_likelihood.Evaluate(levels, Math.Exp(point[0])), levels, slopes);
    }

    /// <summary>∂ℓ/∂ΔΛ = 1/ΔΛ + γ − ΔΛ E[1/x], and ∂ℓ/∂γ = Σ ΔΛ − γ E[Σ x].</summary>
    private (double, double[]) ValueAndGradient(double[] point)
    {
        var (expected, levels, slopes) = Expect(point);
        var (gamma, gradient) = (Math.Exp(point[0]), new double[point.Length]);
        gradient[0] = -gamma * gamma * expected.TotalWear;
        for (var p = 0; p < levels.Length; p++)
        {
            foreach (var (i, place) in _uses[p])
            {
                var (from, to) = (data.Increments[i].From, data.Increments[i].To);
                var drift = levels[p]![to] - levels[p]![from];
                var pull = 1 / drift + gamma - drift * expected.Reciprocals[i][place];
                gradient[0] += gamma * drift;
                gradient[WearCoordinates.Bend(p)] += pull * (slopes[p]![to] - slopes[p]![from]);
                gradient[WearCoordinates.Size(p)] += pull * drift;
            }
        }

        return (expected.LogLikelihood, gradient);
    }

    /// <summary>Straight lines through the data, with γ from the scatter: an increment's variance is its mean ÷ γ².</summary>
    private double[] MomentStart()
    {
        var point = new double[coordinates.Box.Length];
        var rises = data
            .Increments.SelectMany(increment =>
                increment.Characteristics.Select(
                    (k, j) =>
                        (K: k, Rise: increment.Rises[j], Span: data.Times[increment.To] - data.Times[increment.From])
                )
            )
            .ToList();
        var rates = rises
            .GroupBy(rise => rise.K)
            .ToDictionary(group => group.Key, group => group.Sum(rise => rise.Rise) / group.Sum(rise => rise.Span));
        var total = rises.Sum(rise => rise.Rise);
        point[0] =
            0.5
            * Math.Log(
                total
                    / Math.Max(
                        rises.Sum(rise => Math.Pow(rise.Rise - rates[rise.K] * rise.Span, 2)),
                        1e-8 * total * total / rises.Count
                    )
            );
        foreach (var (k, rate) in rates)
        {
            (point[WearCoordinates.Bend(k + 1)], point[WearCoordinates.Size(k + 1)]) = (
                coordinates.ShapeOf(1) == WearShape.Power ? 0 : 0.1,
                point[0] + Math.Log(rate * data.LastTime)
            );
        }

        return point;
    }

    /// <summary>The independent fit, with more or less of the slowest characteristic's wear moved into the common effect.</summary>
    private IEnumerable<double[]> Starts(double[] independent) =>
        new[] { (0.1, 0.0), (0.45, -0.3), (0.45, 0.3), (0.85, 0.0) }.Select(start =>
        {
            var (share, bend) = start;
            double[] point = [.. independent];
            var own = Enumerable.Range(1, coordinates.Processes - 1).Select(WearCoordinates.Size).ToList();
            var common = share * own.Min(size => Math.Exp(point[size]));
            foreach (var size in own)
            {
                point[size] = Math.Log(Math.Exp(point[size]) - common);
            }

            (point[1], point[2]) = coordinates.IsTied
                ? (coordinates.BendFor(common * Math.Exp(bend)), 0)
                : (coordinates.Shapes.Common == WearShape.Power ? bend : 0.7 + 2 * bend, Math.Log(common));
            return point;
        });
}
