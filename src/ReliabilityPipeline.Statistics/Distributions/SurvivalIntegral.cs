using MathNet.Numerics.Integration;

namespace ReliabilityPipeline.Statistics.Distributions;

/// <summary>Integrates a survival curve in pieces, each of which spans a bounded fall in survival.</summary>
internal static class SurvivalIntegral
{
    /// <summary>
    /// The cumulative hazard that ends the first piece, so small that survival is all but flat on it.
    /// </summary>
    private const double FirstHazard = 1e-4;

    /// <summary>Past this cumulative hazard, survival is about to underflow.</summary>
    private const double LastHazard = 700;

    /// <summary>A piece at most triples the hazard and adds at most 3 to it, so that its integrand is smooth.</summary>
    private const double HazardStep = 3;

    /// <summary>The Gauss-Legendre nodes for each piece; a smooth integrand needs few.</summary>
    private const int Nodes = 12;

    /// <summary>Only past this cumulative hazard does a small piece mean that the tail has died out.</summary>
    private const double TailHazard = 10;

    /// <summary>A piece of the tail that adds less than this share of the total ends the sum.</summary>
    private const double NegligibleShare = 1e-9;

    /// <summary>∫ S(t) dt / S(age), from the age on. Infinite if survival levels off.</summary>
    public static double Beyond(LifeDistribution life, double age)
    {
        var logSurvivalAtAge = life.LogSurvival(age);
        double total = 0;
        var from = age;

        for (var hazard = FirstHazard; hazard < LastHazard; hazard = NextHazard(hazard))
        {
            var to = life.AgeAtLogSurvival(logSurvivalAtAge - hazard);
            if (double.IsInfinity(to))
            {
                return to;
            }

            if (to <= from)
            {
                continue;
            }

            // The first piece may start at age 0, which has no logarithm.
            var piece = from == age ? OverAge(from, to) : OverLogAge(from, to);
            total += piece;
            from = to;

            var tailHasDiedOut = hazard > TailHazard && piece < NegligibleShare * total;
            if (tailHasDiedOut)
            {
                break;
            }
        }

        return total;

        double OverAge(double start, double end) =>
            GaussLegendreRule.Integrate(t => Math.Exp(life.LogSurvival(t) - logSurvivalAtAge), start, end, Nodes);

        double OverLogAge(double start, double end) =>
            GaussLegendreRule.Integrate(
                logAge => Math.Exp(logAge + life.LogSurvival(Math.Exp(logAge)) - logSurvivalAtAge),
                Math.Log(start),
                Math.Log(end),
                Nodes
            );
    }

    private static double NextHazard(double hazard) => Math.Min(hazard * HazardStep, hazard + HazardStep);
}
