using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>A life whose log hazard is a straight line in log age between knots: a Weibull, piece by piece.</summary>
internal sealed class HazardCurve : LifeDistribution
{
    private const string Family = "layered";

    /// <summary>The first knot stands for the mean hazard of its band, which a steeper fall would overshoot.</summary>
    private const double LowestOuterShape = 0.7;

    /// <summary>Keeps a piece's shape off 0, where its integral is a logarithm and not a power.</summary>
    private const double SmallestShape = 1e-4;

    private readonly double[] _logAges;

    /// <summary>Piece i ends at knot i, and the last runs on for ever.</summary>
    private readonly Piece[] _pieces;

    /// <param name="logAges">Two or more, rising.</param>
    public HazardCurve(double[] logAges, ReadOnlySpan<double> logHazards)
    {
        _logAges = logAges;
        _pieces = new Piece[logAges.Length + 1];
        for (var i = 0; i < _pieces.Length; i++)
        {
            var upper = Math.Clamp(i, 1, logAges.Length - 1);
            var slope = (logHazards[upper] - logHazards[upper - 1]) / (logAges[upper] - logAges[upper - 1]);
            var isOuter = i == 0 || i == logAges.Length;
            var shape = isOuter ? Math.Max(LowestOuterShape, 1 + slope) : 1 + slope;
            if (Math.Abs(shape) < SmallestShape)
            {
                shape = SmallestShape;
            }

            var knot = Math.Max(0, i - 1);
            var amplitude = Math.Exp(logHazards[knot] + logAges[knot]) / shape;
            var offset = i == 0 ? 0 : _pieces[i - 1].Cumulative(logAges[knot]) - amplitude;
            _pieces[i] = new Piece(logAges[knot], shape, amplitude, offset);
        }
    }

    /// <summary>The curve is fitted afresh for each forecast and never stored, so this only names it.</summary>
    public override ModelSpec Spec => ModelSpec.Of(Family);

    protected override double TypicalAge => Math.Exp(_logAges[^1]);

    public override double LogSurvival(double age)
    {
        var logAge = Math.Log(age);
        return age <= 0 ? 0 : -PieceAt(logAge).Cumulative(logAge);
    }

    public override void LogSurvival(Ages ages, Span<double> result)
    {
        var logAges = ages.Logarithms;
        var piece = 0;
        for (var i = 0; i < logAges.Length; i++)
        {
            // Ages mostly rise, so the search goes on from the last one's piece.
            piece = piece > 0 && logAges[i] <= _logAges[piece - 1] ? 0 : piece;
            while (piece < _logAges.Length && _logAges[piece] < logAges[i])
            {
                piece++;
            }

            result[i] = -_pieces[piece].Cumulative(logAges[i]);
        }
    }

    public override double LogDensity(double age)
    {
        var logAge = Math.Log(age);
        var piece = PieceAt(logAge);
        var logHazard = Math.Log(piece.Amplitude * piece.Shape) + piece.Shape * (logAge - piece.LogAge) - logAge;
        return logHazard - piece.Cumulative(logAge);
    }

    public override double AgeAtLogSurvival(double logSurvival)
    {
        if (logSurvival >= 0)
        {
            return 0;
        }

        var index = 0;
        while (index < _logAges.Length && _pieces[index].Cumulative(_logAges[index]) < -logSurvival)
        {
            index++;
        }

        var piece = _pieces[index];
        return Math.Exp(piece.LogAge + Math.Log((-logSurvival - piece.Offset) / piece.Amplitude) / piece.Shape);
    }

    private Piece PieceAt(double logAge)
    {
        var found = Array.BinarySearch(_logAges, logAge);
        return _pieces[found < 0 ? ~found : found];
    }

    /// <summary>H(t) = offset + amplitude × (t ÷ knot)^shape.</summary>
    private readonly record struct Piece(double LogAge, double Shape, double Amplitude, double Offset)
    {
        public double Cumulative(double logAge) => Offset + Amplitude * Math.Exp(Shape * (logAge - LogAge));
    }
}
