using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Fleet.Planning;

/// <summary>The figures behind one part's order in a plan.</summary>
/// <param name="Level">The sum of its sites' service levels.</param>
/// <param name="Stock">On hand, and due within the horizon.</param>
/// <param name="Vehicles">In service; 0 for a part that goes by its issues.</param>
public sealed record OrderGrounds(
    long Advised,
    long Level,
    long Stock,
    double HorizonDays,
    double ServiceLevel,
    int Vehicles
)
{
    internal static OrderGrounds Of(Decision decision)
    {
        var part = decision.Part;
        return new OrderGrounds(
            decision.Order.Quantity,
            part.Sites.Sum(site => (long)site.Level),
            part.Stock,
            part.LeadTimeDays + part.Terms.ReviewDays,
            part.Terms.ServiceLevel,
            part.GoesByVehicles ? part.VehiclesInService : 0
        );
    }
}

/// <summary>Why a part's order is not what the last placed plan advised. The four causes add up to the difference.</summary>
/// <param name="Demand">From the forecast for each vehicle, or of the issues.</param>
/// <param name="Stock">From what is on hand and on order.</param>
/// <param name="Terms">From the lead time, service level, packs and minimum, an override or the aim.</param>
/// <param name="Fleet">From the number of vehicles in service.</param>
public sealed record OrderChange(
    string Component,
    long Before,
    long Now,
    long Demand,
    long Stock,
    long Terms,
    long Fleet
)
{
    internal static OrderChange Of(OrderGrounds before, Decision decision)
    {
        var now = OrderGrounds.Of(decision);
        var levelOnOldTerms = LevelOn(before, now, decision.Part);
        var growth = before.Vehicles > 0 && now.Vehicles > 0 ? (double)now.Vehicles / before.Vehicles - 1 : 0;
        var expected = decision.Part.Sites.Sum(site => site.DemandPerDay) * before.HorizonDays / (1 + growth);
        var fleet = Scaled(before.Level, Math.Min(expected, before.Level), 1 + growth, surer: 1) - before.Level;
        var demand = levelOnOldTerms - before.Level - fleet;

        // Stock above the level takes nothing off an order, so only the rest is a cause.
        var stock = Math.Min(before.Stock, before.Level) - Math.Min(now.Stock, now.Level);
        var terms = now.Advised - before.Advised - fleet - demand - stock;
        return new OrderChange(decision.Part.Component, before.Advised, now.Advised, demand, stock, terms, fleet);
    }

    private static long LevelOn(OrderGrounds before, OrderGrounds now, PartPosition part)
    {
        var longer = before.HorizonDays / now.HorizonDays;
        var expected = part.Sites.Sum(site => site.DemandPerDay) * now.HorizonDays;
        var deviations = Normal.InvCDF(0, 1, now.ServiceLevel);
        var surer = now.ServiceLevel > 0.5 ? Normal.InvCDF(0, 1, before.ServiceLevel) / deviations : 1;
        return Scaled(now.Level, expected, longer, surer);
    }

    /// <summary>The demand goes with the factor, and the safety stock with its root and the normal quantile.</summary>
    private static long Scaled(long level, double expected, double factor, double surer) =>
        (long)Math.Max(0, Math.Round(expected * factor + (level - expected) * Math.Sqrt(factor) * surer));
}
