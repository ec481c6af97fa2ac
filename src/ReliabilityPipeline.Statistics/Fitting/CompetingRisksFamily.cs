using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Statistics.Fitting;

/// <summary>
/// Fits two Weibull modes that act on every unit. The first has the lower shape; where causes are known, it is the
/// first by name of the two commonest.
/// </summary>
internal sealed class CompetingRisksFamily() : TwoModeFamily(modes: 2, shareName: null)
{
    /// <summary>
    /// A start's modes have equal cumulative hazards this far along the Weibull plot, so both matter.
    /// </summary>
    private const double CrossingPoint = 0.9;

    // The flatter mode shows in the first third of the plot, and the steeper one in the last.
    private const double EarlyStretchEnd = 0.33;
    private const double LateStretchStart = 0.67;

    /// <summary>The flatter mode still acts on the late stretch, so the steeper one is steeper than the plot.</summary>
    private const double LateSteepening = 1.5;

    /// <summary>Further starts put one shape on each side of the single Weibull's, by these factors.</summary>
    private static readonly ShapePair[] ShapeFactors = [new(0.5, 2), new(0.8, 6), new(0.3, 1.2)];

    public override string Name => WeibullCompetingRisks.Family;

    /// <summary>
    /// The causes that each mode stands for: the two commonest in order of name, with any rarer ones in the second.
    /// </summary>
    public static string[][]? CauseNames(LikelihoodTerms terms)
    {
        var unitsByCause = new Dictionary<string, double>();
        foreach (var (term, cause) in (terms.FailureModes ?? []).Index())
        {
            if (cause is not null)
            {
                unitsByCause[cause] = unitsByCause.GetValueOrDefault(cause) + terms.Failures.Weights[term];
            }
        }

        var commonestFirst = unitsByCause
            .OrderByDescending(pair => pair.Value)
            .ThenBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => pair.Key)
            .ToList();
        if (commonestFirst.Count < 2)
        {
            return null;
        }

        var first = commonestFirst.Take(2).Min(StringComparer.Ordinal)!;
        string[] ofFirstMode = [first];
        string[] ofSecondMode = [.. commonestFirst.Where(cause => cause != first)];
        return [ofFirstMode, ofSecondMode];
    }

    public override LifeDistribution Create(double[] point, double referenceAge) =>
        new WeibullCompetingRisks(Mode(point, 0, referenceAge), Mode(point, 1, referenceAge));

    /// <summary>The odds are the ratio of the hazards, and age × hazard = shape × cumulative hazard.</summary>
    public override double ChanceOfMode(double[] point, double referenceAge, double age, int mode)
    {
        var logAge = Math.Log(age / referenceAge);
        var firstLogShape = point[1];
        var secondLogShape = point[3];
        var firstLogCumulative = Math.Exp(firstLogShape) * (logAge - point[0]);
        var secondLogCumulative = Math.Exp(secondLogShape) * (logAge - point[2]);

        var logOddsOfFirst = firstLogShape + firstLogCumulative - secondLogShape - secondLogCumulative;
        return ChanceFromLogOdds(logOddsOfFirst, mode);
    }

    public override int[]? KnownCauses(LikelihoodTerms terms)
    {
        var namesByMode = CauseNames(terms);
        if (namesByMode is null)
        {
            return null;
        }

        var causeOfFirstMode = namesByMode[0][0];
        return [.. terms.FailureModes!.Select(ModeOf)];

        int ModeOf(string? cause)
        {
            if (cause is null)
            {
                return MaskedCause;
            }

            return cause == causeOfFirstMode ? 0 : 1;
        }
    }

    public override bool IsInOrder(double[] point) => point[1] <= point[3];

    protected override IEnumerable<StartingModel> StartingModels(Weibull single, WeibullPlot plot, double oldestAge)
    {
        var crossingAge = plot.PointAt(CrossingPoint).Age;
        var hazardOfEach = -single.LogSurvival(crossingAge) / 2;

        var earlySlope = plot.Slope(0, EarlyStretchEnd);
        var lateSlope = plot.Slope(LateStretchStart, 1);
        yield return WithShapes(earlySlope, LateSteepening * lateSlope);

        foreach (var factors in ShapeFactors)
        {
            yield return WithShapes(factors.Flatter * single.Shape, factors.Steeper * single.Shape);
        }

        StartingModel WithShapes(double flatter, double steeper) =>
            new([Through(flatter, crossingAge, hazardOfEach), Through(steeper, crossingAge, hazardOfEach)]);
    }

    private readonly record struct ShapePair(double Flatter, double Steeper);
}
