using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.TestBed;

/// <summary>A part whose demand over its horizon is Poisson.</summary>
public sealed record PoissonPart(ComponentRecord Terms, double Mean, int OnHand)
{
    /// <summary>
    /// With a price from 5 to 500, a mean from 0.2 to 12, and often a pack, a minimum or a criticality.
    /// </summary>
    public static PoissonPart Draw(string name, Random random)
    {
        var mean = 0.2 * Math.Pow(60, random.NextDouble());
        var terms = Make.Component(name) with
        {
            UnitCost = Math.Round(5 * Math.Pow(100, random.NextDouble())),
            PackSize = random.GetItems([1, 1, 2, 5, 10], 1)[0],
            MinOrder = random.GetItems([1, 1, 1, 4, 12], 1)[0],
            Criticality = random.GetItems([1.0, 1, 5], 1)[0],
        };
        return new PoissonPart(terms, mean, random.Next((int)mean + 2));
    }

    /// <summary>As the planner takes it.</summary>
    public PartPosition Position(int vehicles = 100)
    {
        var counts = Enumerable.Range(0, (int)(Mean + 10 * Math.Sqrt(Mean)) + 10);
        var demand = new DemandDistribution(0, [.. counts.Select(count => Poisson.PMF(Mean, count))]);
        return new PartPosition
        {
            Terms = Terms,
            VehiclesInService = vehicles,
            Sites = [Site.Of(Terms, demand) with { OnHand = OnHand }],
        };
    }

    /// <summary>E(N − s)⁺ by the horizon, weighted by criticality.</summary>
    public double WeightedShortage(long bought) => (Terms.Criticality ?? 1) * Shortage(Mean, OnHand + bought);

    /// <summary>The demand between the delivery and the horizon that finds the shelf empty.</summary>
    public double Unfilled(long bought)
    {
        var meanByDelivery = Mean * Terms.LeadTimeDays / (Terms.LeadTimeDays + Terms.ReviewDays);
        return Shortage(Mean, OnHand + bought) - Shortage(meanByDelivery, OnHand + bought);
    }

    /// <summary>Every order that the supplier takes, until the stock is far beyond any demand.</summary>
    public IEnumerable<int> Orders()
    {
        var pack = Terms.PackSize ?? 1;
        var most = (int)(Mean + 5 * Math.Sqrt(Mean)) + pack + (Terms.MinOrder ?? 1) + 2;
        return Enumerable.Range(0, most).Where(order => order == 0 || (order % pack == 0 && order >= Terms.MinOrder));
    }

    private static double Shortage(double mean, long stock)
    {
        var leftover = Enumerable.Range(0, (int)stock).Sum(count => (stock - count) * Poisson.PMF(mean, count));
        return mean - stock + leftover;
    }
}
