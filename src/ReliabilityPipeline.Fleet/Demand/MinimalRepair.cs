using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// What one part takes when repairs leave its age alone. Its failures are a Poisson count, whose mean is the hazard
/// that it gathers, and its swaps at a declared age are certain.
/// </summary>
/// <param name="Failures">Their expected number.</param>
internal readonly record struct MinimalRepair(double Failures, int Swaps)
{
    /// <summary>Bounds the work and the memory of one part's count.</summary>
    private const double MaxFailures = 1e6;

    /// <summary>Over some further usage of a part of this age.</summary>
    /// <exception cref="InvalidInputException">The failures are impossibly many.</exception>
    public static MinimalRepair Over(LifeDistribution life, double age, double usage, double replaceAtAge)
    {
        var untilSwap = Math.Max(0, replaceAtAge - age);
        if (usage <= 0 || usage < untilSwap)
        {
            return new MinimalRepair(HazardBetween(life, age, age + usage), Swaps: 0);
        }

        var afterSwap = usage - untilSwap;
        var wholeLives = Math.Floor(afterSwap / replaceAtAge);
        var ofFirst = HazardBetween(life, age, age + untilSwap);
        var ofWhole = wholeLives > 0 ? wholeLives * HazardBetween(life, 0, replaceAtAge) : 0;
        var ofLast = HazardBetween(life, 0, afterSwap - wholeLives * replaceAtAge);
        return new MinimalRepair(Checked(ofFirst + ofWhole + ofLast), Swaps: 1 + (int)wholeLives);
    }

    /// <summary>The failures that a part is expected to have between two ages.</summary>
    /// <exception cref="InvalidInputException">They are impossibly many.</exception>
    public static double HazardBetween(LifeDistribution life, double fromAge, double toAge) =>
        toAge > fromAge ? Checked(Math.Max(0, life.LogSurvival(fromAge) - life.LogSurvival(toAge))) : 0;

    /// <exception cref="InvalidInputException">No part can reach this age, so it would fail without end.</exception>
    public static void RequireFinite(LifeDistribution life, double age) =>
        InvalidInputException.ThrowUnless(
            double.IsFinite(life.LogSurvival(age)),
            "under minimal repair a part would fail without end, as it reaches an age that its life model rules out"
        );

    private static double Checked(double failures) =>
        failures <= MaxFailures
            ? failures
            : throw new InvalidInputException(
                $"under minimal repair a part could fail over {MaxFailures:N0} times, as its hazard grows with its "
                    + "age; check the units of life and usage, or give a replaceAtAge"
            );
}
