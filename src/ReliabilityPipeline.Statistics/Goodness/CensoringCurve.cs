using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Goodness;

/// <summary>The reverse Kaplan-Meier curve: the distribution of the age at which observation ends.</summary>
internal sealed class CensoringCurve
{
    /// <summary>Keeps the cumulative hazard finite where every unit at risk is censored.</summary>
    private const double LeastShareGoingOn = 1e-12;

    private readonly double[] _ages;

    /// <summary>Entry n is the cumulative hazard of censoring after the first n ages.</summary>
    private readonly double[] _hazard;

    public CensoringCurve(LifeData data)
    {
        var steps = SurvivalCurve.Estimate(LikelihoodTerms.Of([.. data.Rows.Select(Reversed)])).Steps;
        _ages = [.. steps.Select(step => step.Age)];
        _hazard = new double[steps.Count + 1];
        for (var i = 0; i < steps.Count; i++)
        {
            var goingOn = Math.Max(LeastShareGoingOn, 1 - steps[i].Failures / steps[i].AtRisk);
            _hazard[i + 1] = _hazard[i] - Math.Log(goingOn);
        }
    }

    /// <summary>When a unit that failed at this age would have been censored; infinite if never.</summary>
    public double DrawEnd(double failedAt, SeededRandom random)
    {
        var hazardSurvived = _hazard[SurvivalCurve.CountUpTo(_ages, Math.BitDecrement(failedAt))];
        var reached = SurvivalCurve.CountUpTo(_hazard, hazardSurvived + random.NextExponential());
        return reached <= _ages.Length ? _ages[reached - 1] : double.PositiveInfinity;
    }

    /// <summary>The row with censoring as its event, and failure as what cuts it short.</summary>
    private static Lifetime Reversed(Lifetime row)
    {
        if (row.IsSurvivor)
        {
            var wasWatched = row.Lower > row.Entry;
            return Lifetime.Failure(row.Lower, row.Entry, wasWatched ? row.Count : 0);
        }

        // A unit censored at the age of a failure was still watched when that failure came.
        var justBefore = Math.Max(row.Entry, Math.BitDecrement(row.Upper));
        return Lifetime.Survivor(justBefore, row.Entry, row.Count);
    }
}
