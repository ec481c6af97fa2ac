using ReliabilityPipeline.Statistics.Numerics;
using static ReliabilityPipeline.Statistics.Degradation.WearCoordinates;

namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>
/// The E-step at a point, with each process's Λ and its derivative by the bend at each distinct time. Both are null for
/// a common effect that the model lacks.
/// </summary>
internal sealed record WearEvaluation(WearExpectations Expectations, double[]?[] Levels, double[]?[] Slopes);

/// <summary>
/// EM from several starts finds the neighbourhood; it would take hundreds of iterations to finish, so quasi-Newton
/// steps on the E-step's exact gradient do that. The quadrature order then doubles until it stops mattering.
/// </summary>
internal sealed class WearFitter(WearData data, WearCoordinates coordinates, int order)
{
    /// <summary>The supplement's ten nodes overstate the likelihood, so the doubling starts well above that.</summary>
    private const int FirstOrder = 64;

    /// <summary>Ends the doubling, as the work grows with the order.</summary>
    private const int MaxOrder = 1024;

    /// <summary>Without a common effect nothing is integrated, so the smallest rule does.</summary>
    private const int UnusedOrder = 2;

    /// <summary>A change of the log-likelihood below this, on doubling the order, cannot matter to AIC.</summary>
    private const double OrderTolerance = 1e-4;

    /// <summary>The quadrature errors of the increments add up, so each widens that tolerance.</summary>
    private const double OrderTolerancePerIncrement = 1e-6;

    /// <summary>EM gains most in its first few steps.</summary>
    private const int EmIterations = 4;

    /// <summary>An EM step need only raise Q, so its bend is found roughly.</summary>
    private const double BendTolerance = 1e-3;

    /// <summary>For the same reason, the bend gets few Newton steps.</summary>
    private const int BendIterations = 2;

    /// <summary>A rough inverse curvature for each increment, for the quasi-Newton search to start from.</summary>
    private const double InverseCurvature = 0.2;

    /// <summary>A tied bend moves the size too, so the likelihood is more sharply curved in it.</summary>
    private const double InverseCurvatureOfTiedBend = 0.02;

    private readonly WearLikelihood _likelihood = new(data, order);

    /// <summary>For each process, the increments that it is part of.</summary>
    private readonly ProcessInIncrement[][] _uses =
    [
        .. Enumerable.Range(0, coordinates.Processes).Select(process => UsesOf(process, data, coordinates)),
    ];

    public static WearFit Fit(WearData data, WearShapes shapes, bool freeScale, CancellationToken cancellation)
    {
        var coordinates = new WearCoordinates(data, shapes, freeScale);
        if (!shapes.HasCommonEffect)
        {
            var start = WearStarts.FromMoments(data, coordinates);
            return new WearFitter(data, coordinates, UnusedOrder).Climb(start, cancellation);
        }

        var independent = Fit(data, shapes with { Common = WearShape.None }, freeScale, cancellation);
        var starts = WearStarts.FromIndependent(independent.Point, coordinates);
        var fitter = new WearFitter(data, coordinates, FirstOrder);
        var best = starts.Select(start => fitter.Climb(start, cancellation)).MaxBy(fit => fit.LogLikelihood)!;
        return RaiseOrder(data, best, cancellation);
    }

    /// <summary>The observed-data log-likelihood of a given model, by quadrature of the given order.</summary>
    public static double LogLikelihood(WearData data, WearModel model, int order)
    {
        var levels = new double[]?[model.Alpha.Count];
        for (var process = FirstProcess(model.Shapes); process < levels.Length; process++)
        {
            levels[process] = Array.ConvertAll(data.Times, time => model.Drift(process, 0, time));
        }

        return new WearLikelihood(data, order).Evaluate(levels, model.Gamma).LogLikelihood;
    }

    /// <summary>Quasi-Newton steps from a start that is near the maximum.</summary>
    public WearFit Finish(double[] start, double tolerance = 1e-8)
    {
        var scales = new double[coordinates.Box.Length];
        Array.Fill(scales, InverseCurvature / data.Increments.Length);
        if (coordinates.IsTied)
        {
            scales[Bend(0)] = InverseCurvatureOfTiedBend / data.Increments.Length;
        }

        var ascent = BoundedBfgs.Maximise(LogLikelihoodAndGradient, start, coordinates.Box, scales, tolerance);
        return new WearFit(coordinates, ascent.Point, ascent.Value, ascent.Converged, order);
    }

    /// <summary>Equations S11 to S15: each process's Q is maximised given γ, and then γ has a closed form.</summary>
    public double[] EmStep(double[] point)
    {
        var expected = Expect(point).Expectations;
        if (!double.IsFinite(expected.LogLikelihood))
        {
            return point;
        }

        double[] next = [.. point];
        var gamma = Math.Exp(point[LogGamma]);
        double totalDrift = 0;
        for (var process = 0; process < coordinates.Processes; process++)
        {
            if (_uses[process].Length == 0)
            {
                continue;
            }

            var bend = BetterBend(process, point[Bend(process)], gamma, expected);
            var best = BestSize(process, bend, gamma, expected);
            next[Bend(process)] = bend;
            if (!coordinates.HasTiedSize(process))
            {
                next[Size(process)] = Math.Log(best.Total);
            }

            totalDrift += best.DriftOverIncrements;
        }

        next[LogGamma] = Math.Log(totalDrift / expected.TotalWear);
        return next;
    }

    public WearEvaluation Expect(double[] point)
    {
        var levels = new double[]?[coordinates.Processes];
        var slopes = new double[]?[coordinates.Processes];
        for (var process = FirstProcess(coordinates.Shapes); process < levels.Length; process++)
        {
            // From shares of the total to Λ itself, in place.
            var (total, logSlope) = coordinates.TotalOf(process, point);
            var curve = coordinates.Curve(process, point[Bend(process)]);
            for (var t = 0; t < curve.Values.Length; t++)
            {
                var share = curve.Values[t];
                curve.Values[t] = total * share;
                curve.Slopes[t] = total * (curve.Slopes[t] + logSlope * share);
            }

            levels[process] = curve.Values;
            slopes[process] = curve.Slopes;
        }

        var expectations = _likelihood.Evaluate(levels, Math.Exp(point[LogGamma]));
        return new WearEvaluation(expectations, levels, slopes);
    }

    private static int FirstProcess(WearShapes shapes) => shapes.HasCommonEffect ? 0 : 1;

    private static ProcessInIncrement[] UsesOf(int process, WearData data, WearCoordinates coordinates)
    {
        if (coordinates.ShapeOf(process) == WearShape.None)
        {
            return [];
        }

        var uses = new List<ProcessInIncrement>();
        for (var i = 0; i < data.Increments.Length; i++)
        {
            var increment = data.Increments[i];
            var place = Array.IndexOf(increment.Characteristics, process - 1) + 1;
            if (process == 0 || place > 0)
            {
                uses.Add(new ProcessInIncrement(i, place, increment.From, increment.To));
            }
        }

        return [.. uses];
    }

    private static WearFit RaiseOrder(WearData data, WearFit fit, CancellationToken cancellation)
    {
        var tolerance = OrderTolerance + OrderTolerancePerIncrement * data.Increments.Length;
        while (fit.Order < MaxOrder && double.IsFinite(fit.LogLikelihood))
        {
            cancellation.ThrowIfCancellationRequested();
            var finer = new WearFitter(data, fit.Coordinates, 2 * fit.Order);
            var change = finer.Expect(fit.Point).Expectations.LogLikelihood - fit.LogLikelihood;
            if (Math.Abs(change) < tolerance)
            {
                break;
            }

            fit = finer.Finish(fit.Point);
        }

        return fit;
    }

    private WearFit Climb(double[] start, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var point = start;
        for (var iteration = 0; iteration < EmIterations; iteration++)
        {
            point = EmStep(point);
        }

        return Finish(point);
    }

    private double BetterBend(int process, double bend, double gamma, WearExpectations expected)
    {
        var objective = Objective.Of(x => BestSize(process, x[0], gamma, expected).Q);
        var range = coordinates.Box[Bend(process)];
        return BoundedNewton.Maximise(objective, [bend], [range], BendTolerance, BendIterations).Point[0];
    }

    /// <summary>Q = Σ ln ΔΛ + γΔΛ − ΔΛ² E[1/x] / 2. Given the bend, the best total solves a quadratic.</summary>
    private SizedProcess BestSize(int process, double bend, double gamma, WearExpectations expected)
    {
        // Each ΔΛ is the total times the increment's share of the curve.
        var curve = coordinates.Curve(process, bend).Values;
        double logs = 0;
        double sum = 0;
        double squares = 0;
        foreach (var use in _uses[process])
        {
            var share = curve[use.To] - curve[use.From];
            logs += Math.Log(share);
            sum += share;
            squares += share * share * expected.Reciprocals[use.Increment][use.Place];
        }

        double count = _uses[process].Length;
        var total = coordinates.HasTiedSize(process)
            ? coordinates.TiedTotal(bend).Total
            : (gamma * sum + Math.Sqrt(gamma * gamma * sum * sum + 4 * count * squares)) / (2 * squares);
        var q = logs + count * Math.Log(total) + gamma * total * sum - total * total * squares / 2;
        return new SizedProcess(q, total, total * sum);
    }

    /// <summary>∂ℓ/∂ΔΛ = 1/ΔΛ + γ − ΔΛ E[1/x], and ∂ℓ/∂γ = Σ ΔΛ − γ E[Σ x].</summary>
    private ValueAndGradient LogLikelihoodAndGradient(double[] point)
    {
        var (expected, levels, slopes) = Expect(point);
        var gamma = Math.Exp(point[LogGamma]);
        var gradient = new double[point.Length];
        gradient[LogGamma] = -gamma * gamma * expected.TotalWear;

        for (var process = FirstProcess(coordinates.Shapes); process < levels.Length; process++)
        {
            var level = levels[process]!;
            var slope = slopes[process]!;
            foreach (var use in _uses[process])
            {
                var drift = level[use.To] - level[use.From];
                var byDrift = 1 / drift + gamma - drift * expected.Reciprocals[use.Increment][use.Place];
                gradient[LogGamma] += gamma * drift;
                gradient[Bend(process)] += byDrift * (slope[use.To] - slope[use.From]);
                gradient[Size(process)] += byDrift * drift;
            }
        }

        return new ValueAndGradient(expected.LogLikelihood, gradient);
    }

    /// <summary>
    /// A process's part in an increment: the increment's index, the process's place among its reciprocals, and its
    /// span.
    /// </summary>
    private readonly record struct ProcessInIncrement(int Increment, int Place, int From, int To);

    /// <summary>A process at its best size: its Q, its Λ(T), and the sum of its ΔΛ.</summary>
    private readonly record struct SizedProcess(double Q, double Total, double DriftOverIncrements);
}
