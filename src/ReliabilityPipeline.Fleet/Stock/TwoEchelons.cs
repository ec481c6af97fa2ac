namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// A central store buys, and its depots draw on it. A depot covers its transfer time and the review period, and the
/// wait when the store is out. So a spare in the store's reserve serves all depots a little, and one at a depot serves
/// that one much.
/// </summary>
/// <remarks>
/// Several reserves are tried, and for each the other spares go one by one to the depot that needs them most. A
/// store's own demand is a depot with no transfer time. Stock counts with what is on order, and the service is that
/// of the long run in which each review restores these levels.
/// </remarks>
internal sealed class TwoEchelons(PartPosition part) : IStockModel
{
    /// <summary>The reserves that are tried meet the demand of a lead time with these chances.</summary>
    private static readonly double[] ReserveChances =
    [
        0,
        0.02,
        0.1,
        0.2,
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.9,
        0.97,
        0.995,
    ];

    /// <summary>Boole's rule, for five days spread evenly over the review period.</summary>
    private static readonly double[] DayWeights = [7 / 90.0, 32 / 90.0, 12 / 90.0, 32 / 90.0, 7 / 90.0];

    /// <summary>Below this growth of the need within a period, its share that is unfilled is lost in rounding.</summary>
    private const double LeastGrowth = 1e-4;

    /// <summary>A review waits for a delivery that is due within this share of a period.</summary>
    private const double ReviewSlack = 0.05;

    private readonly RepairShop _shop = RepairShop.None with { Loop = part.Terms.Repairable ?? RepairShop.None.Loop };

    private IReadOnlyList<Site> Sites => part.Sites;

    /// <summary>Transfers come from plans, so a delivery to the store goes on to the depots at the next review.</summary>
    private double DaysUntilPassedOn =>
        part.Terms.ReviewDays is > 0 and var review
            ? review * Math.Ceiling(part.LeadTimeDays / review - ReviewSlack)
            : part.LeadTimeDays;

    private List<Layout> Layouts =>
        field ??= [.. ReserveChances.Select(ReservesAt).DistinctBy(reserves => reserves.Sum()).Select(LayoutOf)];

    /// <summary>The sites with the fewest spares in all that give every depot its service level.</summary>
    public List<Site> AtServiceLevel()
    {
        // Of equal sums, the larger reserve is the one that can still go to any depot.
        var best = Layouts
            .OrderBy(layout => layout.Reserves.Sum() + layout.Sites.Sum(site => (long)site.Level))
            .ThenByDescending(layout => layout.Reserves.Sum())
            .First();

        return
        [
            .. best.Sites.Zip(best.Reserves, (site, reserve) =>
                site with
                {
                    Level = Supply.Capped(site.Level + reserve),
                    Reserve = Supply.Capped(reserve),
                }
            ),
        ];
    }

    public PartOption Holding(long[] stock)
    {
        long[] reserves =
        [
            .. Sites.Zip(stock, (site, held) =>
                site.IsCentre ? held - Math.Clamp(held, 0, site.Level - site.Reserve) : 0
            ),
        ];
        var allocation = new SpareAllocation(
            LayoutOf(reserves).Sites,
            [.. stock.Zip(reserves, (held, reserve) => held - reserve)]
        );
        return allocation.ToOption(part, reserves);
    }

    public PartOption Toward(long[] levels, long quantity)
    {
        var beyondLevels = part.Stock + quantity - levels.Sum();
        if (beyondLevels < 0)
        {
            return BestOf(part.Stock + quantity).Option;
        }

        long[] stock = [.. levels];
        stock[LargestCentre()] += beyondLevels;
        return Holding(stock);
    }

    public IEnumerable<PartOption> BestUses(IEnumerable<long> quantities)
    {
        foreach (var quantity in quantities)
        {
            var (option, wantsMore) = BestOf(part.Stock + quantity);
            yield return option;
            if (!wantsMore)
            {
                yield break;
            }
        }
    }

    public long[] Spread(long total) => BestOf(total).Option.Stock;

    private int LargestCentre() =>
        Sites.Index().Where(site => site.Item.IsCentre).MaxBy(site => PipelineOf(site.Item).Mean).Index;

    private Use BestOf(long total)
    {
        if (total < 0)
        {
            var owed = new long[Sites.Count];
            owed[LargestCentre()] = total;
            return new Use(Holding(owed), WantsMore: true);
        }

        var uses = new List<Use>();
        foreach (var layout in Layouts.Where(layout => layout.Reserves.Sum() <= total))
        {
            var allocation = new SpareAllocation(layout.Sites, new long[Sites.Count]);
            allocation.Add(total - layout.Reserves.Sum());
            uses.Add(new Use(allocation.ToOption(part, layout.Reserves), allocation.WantsMore));
        }

        return uses.MinBy(use => use.Option.Service.Stoppages)!;
    }

    private long[] ReservesAt(double chance) =>
        [.. Sites.Select(site => site.IsCentre && chance > 0 ? Quantile(PipelineOf(site), chance) : 0)];

    private static long Quantile(SpareMoments count, double chance) =>
        (long)count.Step * count.InSteps(count.Step).Quantile(chance);

    /// <summary>Repaired parts go back to their own depot, so only the scrapped share draws on the store.</summary>
    private SpareMoments PipelineOf(Site centre)
    {
        var days = DaysUntilPassedOn * (1 - _shop.Loop.Share);
        var flows = Sites.Where(site => site.SuppliedBy == centre.Depot).Select(site => site.Flow!).ToList();
        var mean = days * flows.Sum(flow => flow.PerDay);
        var ofLumps = days * flows.Sum(flow => flow.PerDay * flow.Lumpiness);
        // A supplier's lateness falls on the store, and on its depots only through their wait.
        var lateness = (part.LeadTime?.Sd ?? 0) * (1 - _shop.Loop.Share) * flows.Sum(flow => flow.PerDay);
        return new SpareMoments(mean, ofLumps + part.Doubt * mean * mean + (1 + part.Doubt) * lateness * lateness);
    }

    private Layout LayoutOf(long[] reserves)
    {
        var centres = Sites.Zip(reserves).Where(site => site.First.IsCentre);
        var waits = centres.ToDictionary(
            centre => centre.First.Depot!,
            centre => CentralWait.Of(PipelineOf(centre.First), centre.Second)
        );
        return new Layout(
            reserves,
            [.. Sites.Select(site => site.SuppliedBy is { } centre ? WithWait(site, waits[centre]) : site)]
        );
    }

    private Site WithWait(Site site, CentralWait wait)
    {
        var flow = site.Flow!;
        var ofAll = Sites.Where(other => other.SuppliedBy == site.SuppliedBy).Sum(other => other.Flow!.PerDay);
        var share = ofAll > 0 ? flow.PerDay / ofAll : 0;

        SpareMoments NeedOn(int moment)
        {
            var day = site.TransferDays + part.Terms.ReviewDays * moment / (DayWeights.Length - 1);
            return wait.NeedAt(flow.Over(_shop.DaysOutstanding(day)), share, flow.Lumpiness, part.Doubt);
        }

        var needs = Enumerable.Range(0, DayWeights.Length).Select(NeedOn).ToList();
        var step = needs[^1].Step;
        var offset = site.AwaitingSpare - (long)site.FromRepair;
        var counts = needs.ConvertAll(need => need.InSteps(step));
        var shortages = counts.ConvertAll(count => StockCurve.OfShortage(count, step, offset));
        var grows = needs[^1].Mean - needs[0].Mean > LeastGrowth * step;

        return site with
        {
            Level = Supply.Capped(Math.Max(0, offset + (long)step * counts[^1].Quantile(part.Terms.ServiceLevel))),
            Shortages = shortages[^1].Rounded(),
            Backorders = StockCurve.Average(shortages, DayWeights).Rounded(),
            Unfilled = (
                grows
                    ? StockCurve.OfUnfilled(shortages[0], shortages[^1])
                    : StockCurve.OfEmptyShelf(counts[^1], step, offset)
            ).Rounded(),
        };
    }

    /// <summary>A reserve for each central store, and the sites with the curves that it gives them.</summary>
    private sealed record Layout(long[] Reserves, List<Site> Sites);

    private sealed record Use(PartOption Option, bool WantsMore);
}
