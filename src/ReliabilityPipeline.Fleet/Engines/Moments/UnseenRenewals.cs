using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>One state that a unit may be in today.</summary>
/// <param name="Factor">What multiplies its hazard.</param>
internal readonly record struct UnitState(double Chance, double Age, double Factor);

/// <summary>
/// Past its warranty a part fails and is replaced with no record. This finds how old it may be today.
/// </summary>
internal static class UnseenRenewals
{
    /// <summary>A whole number of vectors.</summary>
    private const int Steps = 24;

    /// <summary>Keeps the count of successors finite when a life is nothing beside a step.</summary>
    private const double LeastSurvival = 1e-300;

    /// <summary>After this many median lives the age of the part in place no longer depends on the start.</summary>
    private const double LivesToSettle = 6;

    /// <summary>
    /// A long-tailed life settles later: only once a part's cumulative hazard would have reached this.
    /// </summary>
    private const double HazardToSettle = 6;

    /// <summary>
    /// Fills <paramref name="states"/> with the unit last seen, and a successor from each step since.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Find(
        UnitKind kind,
        double factor,
        double successorFactor,
        RemovalHazard hazard,
        List<UnitState> states
    )
    {
        var median = hazard.AgeReaching(Math.Log(2), successorFactor, kind.UnseenUsage);
        var longest = hazard.AgeReaching(HazardToSettle, successorFactor, kind.UnseenUsage);
        var unseen = Math.Min(kind.UnseenUsage, Math.Max(LivesToSettle * median, longest));
        var step = unseen / Steps;

        // A successor is taken as fitted in the middle of its step.
        Span<double> survival = stackalloc double[Steps];
        Span<double> inPlace = stackalloc double[Steps];
        for (var first = 0; first < Steps; first += Vector256<double>.Count)
        {
            var later = Vector256.CreateSequence<double>(first, 1);
            var successorsAges = (later + Vector256.Create(0.5)) * step;
            var firstAges = Vector256.Create(kind.Age) + (later + Vector256<double>.One) * step;
            Vector256.Exp(-hazard.Total(0, successorsAges, successorFactor)).CopyTo(survival[first..]);
            Vector256.Exp(-hazard.Total(kind.Age, firstAges, factor)).CopyTo(inPlace[first..]);
        }

        var firstInPlace = inPlace[^1];

        Span<double> fitted = stackalloc double[Steps];
        var fittedForEachInPlace = 1 / Math.Max(survival[0], LeastSurvival);
        for (var now = 0; now < Steps; now++)
        {
            // Some unit is always in place, so those fitted in this step make up for all that have gone.
            fitted[now] = Math.Max(0, 1 - inPlace[now]) * fittedForEachInPlace;
            for (var later = now + 1; later < Steps; later++)
            {
                inPlace[later] += fitted[now] * survival[later - now];
            }
        }

        states.Add(new UnitState(firstInPlace, kind.Age + unseen, factor));
        for (var earlier = 0; earlier < Steps; earlier++)
        {
            var later = Steps - 1 - earlier;
            states.Add(new UnitState(fitted[earlier] * survival[later], (later + 0.5) * step, successorFactor));
        }
    }
}
