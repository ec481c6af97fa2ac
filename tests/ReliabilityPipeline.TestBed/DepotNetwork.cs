using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.TestBed;

/// <summary>What a run of a <see cref="DepotNetwork"/> gave, beside what its plans predicted.</summary>
/// <param name="CyclesEnough">The share of a depot's cycles that ended with nothing owed.</param>
/// <param name="Stock">The spares on shelves and between depots, on an average day.</param>
public sealed record NetworkRun(double PredictedFillRate, double FillRate, double CyclesEnough, double Stock);

/// <summary>
/// One part with Poisson demand at several depots, lived day by day on the planner's orders and transfers. The
/// simulation shares no formula with the planner.
/// </summary>
/// <param name="PerMonth">The demand of each depot in 30 days, which is the review period.</param>
public sealed record DepotNetwork(double[] PerMonth, int LeadTimeDays, int TransferDays)
{
    private const int ReviewDays = 30;
    private const string Centre = "centre";

    /// <summary>Until then the shelves are still filling.</summary>
    private const int WarmUpReviews = 12;

    private ComponentRecord Terms => Make.Component("part") with { UnitCost = 1, LeadTimeDays = LeadTimeDays };

    /// <summary>The depots draw on a central store, which is the last site.</summary>
    public PartPosition WithCentre()
    {
        Site Drawing(string depot, double perMonth, int days) =>
            Site.Of(Terms, DemandDistribution.None) with
            {
                Depot = depot,
                SuppliedBy = Centre,
                TransferDays = days,
                DemandPerDay = perMonth / ReviewDays,
                Flow = new DemandFlow(perMonth / ReviewDays, Lumpiness: 1, Doubt: 0),
            };

        var part = new PartPosition
        {
            Terms = Terms,
            Sites =
            [
                .. PerMonth.Select((rate, depot) => Drawing($"{depot}", rate, TransferDays)),
                Drawing(Centre, 0, 0),
            ],
        };
        return part with { Sites = new TwoEchelons(part).AtServiceLevel() };
    }

    /// <summary>Each depot buys for itself.</summary>
    public PartPosition Alone()
    {
        var horizonMonths = (LeadTimeDays + ReviewDays) / (double)ReviewDays;
        var demands = PerMonth.Select(rate => CountDistribution.Of(rate * horizonMonths, rate * horizonMonths));
        return new PartPosition
        {
            Terms = Terms,
            Sites = [.. demands.Select((demand, depot) => Site.Of(Terms, demand) with { Depot = $"{depot}" })],
        };
    }

    public NetworkRun Run(PartPosition part, PlanAim aim, int reviews, Random random)
    {
        var sites = part.Sites.Select(site => site.Depot).ToList();
        var onHand = new int[sites.Count];
        var coming = new List<(int Day, int Site, int Quantity, bool IsTransfer)>();
        var (predicted, enough, stock) = (new List<double>(), new List<double>(), new List<double>());
        double asked = 0,
            met = 0;

        void Deliver(int day)
        {
            coming.FindAll(arrival => arrival.Day == day).ForEach(arrival => onHand[arrival.Site] += arrival.Quantity);
            coming.RemoveAll(arrival => arrival.Day == day);
        }

        for (var day = 0; day < (WarmUpReviews + reviews) * ReviewDays; day++)
        {
            var counts = day >= WarmUpReviews * ReviewDays;
            if (counts && day % ReviewDays == (part.HasEchelons ? TransferDays : LeadTimeDays) % ReviewDays)
            {
                enough.AddRange(onHand.Take(PerMonth.Length).Select(held => held >= 0 ? 1.0 : 0));
            }

            Deliver(day);
            if (day % ReviewDays == 0)
            {
                var stocked = part.Sites.Select(
                    (site, index) =>
                        site with
                        {
                            OnHand = onHand[index],
                            OnOrder = coming.Where(arrival => arrival.Site == index).Sum(arrival => arrival.Quantity),
                        }
                );
                var decision = new Planner([part with { Sites = [.. stocked] }]).Decide(aim, warnings: [])[0];
                predicted.AddRange(
                    counts ? [1 - decision.Order.Service.UnfilledPerDay * ReviewDays / PerMonth.Sum()] : []
                );
                coming.AddRange(
                    decision.Shipments.Bought.Select(
                        (quantity, site) => (day + LeadTimeDays, site, (int)quantity, false)
                    )
                );
                foreach (var (from, to, quantity) in decision.Shipments.Transfers)
                {
                    onHand[sites.IndexOf(from)] -= (int)quantity;
                    coming.Add((day + TransferDays, sites.IndexOf(to), (int)quantity, true));
                }

                Deliver(day);
            }

            foreach (var (depot, rate) in PerMonth.Index())
            {
                var demand = Poisson.Sample(random, rate / ReviewDays);
                asked += counts ? demand : 0;
                met += counts ? Math.Clamp(onHand[depot], 0, demand) : 0;
                onHand[depot] -= demand;
            }

            stock.AddRange(
                counts
                    ?
                    [
                        onHand.Sum(held => Math.Max(0, held))
                            + coming.Where(arrival => arrival.IsTransfer).Sum(arrival => arrival.Quantity),
                    ]
                    : []
            );
        }

        return new NetworkRun(predicted.Average(), met / asked, enough.Average(), stock.Average());
    }
}
