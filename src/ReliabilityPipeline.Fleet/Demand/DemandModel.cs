using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>A way of forecasting failures. A forecast weighs them by their record.</summary>
public enum ForecastMethod
{
    /// <summary>The selected life models, or measured wear: age alone decides.</summary>
    LifeModel,

    /// <summary>A life curve with the effects of cohorts, parts and the calendar laid over it.</summary>
    LayeredHazard,

    /// <summary>The rate of the last few horizons.</summary>
    RecentDemand,

    /// <summary>The part's own issues, and those of the catalogue.</summary>
    Issues,
}

/// <summary>What multiplies the hazard of each class of vehicle and part, in one draw.</summary>
/// <param name="AverageVehicle">For a vehicle of no known class.</param>
/// <param name="NextOriginal">For the parts of a vehicle that a scenario adds.</param>
/// <param name="NextReplacement">For every spare that is fitted from now on.</param>
internal sealed record RiskFactors(
    double[] Vehicles,
    double[] Parts,
    double AverageVehicle,
    double NextOriginal,
    double NextReplacement
)
{
    /// <summary>The class of a vehicle or part that the records do not hold.</summary>
    public const int NoClass = -1;

    public static RiskFactors None { get; } = new([], [], 1, 1, 1);

    public double OfVehicle(int vehicleClass) =>
        (uint)vehicleClass < Vehicles.Length ? Vehicles[vehicleClass] : AverageVehicle;

    public double OfPart(int partClass) => (uint)partClass < Parts.Length ? Parts[partClass] : NextOriginal;
}

/// <summary>One possible truth about what takes spares. It applies to the whole fleet at once.</summary>
/// <param name="Life">Until a part sets off a repair, before any factor.</param>
internal sealed record DemandDraw(LifeDistribution Life, double Weight)
{
    /// <summary>Past the months given, the last three years of them repeat.</summary>
    private const int RepeatedMonths = 36;

    public ForecastMethod Method { get; init; } = ForecastMethod.LayeredHazard;

    public RiskFactors Risks { get; init; } = RiskFactors.None;

    /// <summary>What multiplies the hazard in each coming month; empty if the calendar does not matter.</summary>
    public double[] Months { get; init; } = [];

    /// <summary>What further multiplies it over the first <see cref="DemandModel.OpeningDays"/>.</summary>
    public double Opening { get; init; } = 1;

    /// <summary>What multiplies the hazard of a planned swap.</summary>
    public double SwapFactor { get; init; } = 1;

    /// <summary>Planned swaps per unit of a part's usage, where true ages are not at hand to time them.</summary>
    public double SwapRate { get; init; }

    /// <summary>Spares that no age explains, per unit of a part's usage.</summary>
    public double OtherRate { get; init; }

    /// <summary>What multiplies the mean number of spares in a repair.</summary>
    public double SetFactor { get; init; } = 1;

    public bool FollowsCalendar => Months.Length > 0 || Opening != 1;

    public static DemandDraw Of(WeightedModel draw) =>
        new(draw.Model, draw.Weight) { Method = ForecastMethod.LifeModel };

    /// <summary>The mean of the calendar's factor between two days from now.</summary>
    public double CalendarFactor(double fromDay, double toDay, double openingDays)
    {
        var turn = Math.Clamp(openingDays, fromDay, toDay);
        return (Opening * SumOfMonths(fromDay, turn) + SumOfMonths(turn, toDay)) / (toDay - fromDay);
    }

    /// <summary>The same for each step between these days.</summary>
    public double[] CalendarFactors(double[] edges, double openingDays)
    {
        var factors = new double[edges.Length - 1];
        for (var step = 0; step < factors.Length; step++)
        {
            factors[step] = CalendarFactor(edges[step], edges[step + 1], openingDays);
        }

        return factors;
    }

    /// <summary>The spares that no age times, over this much usage of parts. They are Poisson.</summary>
    public DemandMoments AtPlainRates(double partUsage)
    {
        var swaps = SwapRate * partUsage;
        var other = OtherRate * partUsage;
        return new DemandMoments(Repairs: 0, ForRepairs: 0, swaps, other, Variance: swaps + other);
    }

    /// <summary>The integral of the monthly factor.</summary>
    private double SumOfMonths(double fromDay, double toDay)
    {
        if (Months.Length == 0)
        {
            return toDay - fromDay;
        }

        double sum = 0;
        for (var month = (int)(fromDay / Days.PerMonth); month * Days.PerMonth < toDay; month++)
        {
            var days = Math.Min(toDay, (month + 1) * Days.PerMonth) - Math.Max(fromDay, month * Days.PerMonth);
            sum += days * FactorIn(month);
        }

        return sum;
    }

    private double FactorIn(int month)
    {
        var cycle = Math.Min(RepeatedMonths, Months.Length);
        var cycleStart = Months.Length - cycle;
        return Months[month < cycleStart ? month : cycleStart + (month - cycleStart) % cycle];
    }
}

/// <summary>Everything that takes spares from a fleet, with weighted draws that carry the doubt about it.</summary>
/// <remarks>
/// It is what learning hands to the engines. The weights sum to 1. Given one draw, vehicles are independent, so all
/// that they share, from the life curve to a bad quarter, must be in the draw.
/// </remarks>
internal sealed record DemandModel(IReadOnlyList<DemandDraw> Draws)
{
    /// <summary>The stretch to which each draw's <see cref="DemandDraw.Opening"/> applies.</summary>
    public double OpeningDays { get; init; }

    /// <summary>How far those openings pull the draws towards the recent rate, from 0 to 1.</summary>
    public double WeightOfRecentDemand { get; init; }

    /// <summary>The swaps that were learnt. Those at a declared age are the fleet's <c>ReplaceAtAge</c>.</summary>
    public PlannedSwaps? Swaps { get; init; }

    public SetSizes Sets { get; init; } = SetSizes.Single;

    /// <summary>The posterior mean factors, by which the engine tells unlike vehicles and parts apart.</summary>
    public RiskFactors UsualRisks { get; init; } = RiskFactors.None;

    /// <summary>
    /// At most <paramref name="count"/> draws of equal weight, taken at even steps through the weights.
    /// </summary>
    public DemandModel Thinned(int count)
    {
        if (Draws.Count <= count)
        {
            return this;
        }

        var total = Draws.Sum(draw => draw.Weight);
        var kept = new List<DemandDraw>();
        double reached = 0;
        var dealt = 0;
        foreach (var draw in Draws)
        {
            reached += draw.Weight / total;
            var copies = (int)Math.Round(reached * count) - dealt;
            if (copies > 0)
            {
                kept.Add(draw with { Weight = (double)copies / count });
                dealt += copies;
            }
        }

        return this with
        {
            Draws = kept,
        };
    }
}
