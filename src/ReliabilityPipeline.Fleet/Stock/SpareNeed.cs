using MathNet.Numerics.Integration;
using ReliabilityPipeline.Fleet.Demand;

namespace ReliabilityPipeline.Fleet.Stock;

/// <summary>
/// The spares that stock must supply by each day of a span: its demand so far, less what comes back from repair. Given
/// its total, demand is taken to fall evenly over the span, singly or in lumps.
/// </summary>
internal sealed class SpareNeed
{
    /// <summary>
    /// Days of the review period at which the need is worked out; enough for demand in the thousands.
    /// </summary>
    private static readonly GaussLegendreRule Moments = new(intervalBegin: 0, intervalEnd: 1, order: 12);

    /// <summary>A share of a smaller demand would be lost in rounding.</summary>
    private const double LeastDemand = 1e-4;

    private readonly DemandDistribution _demand;
    private readonly DemandInSteps _toCome;
    private readonly int _awaiting;
    private readonly double _days;
    private readonly RepairShop _shop;
    private readonly double _lumpiness;

    /// <param name="demand">Over the span, with the parts that await a spare.</param>
    /// <param name="lumpiness">The variance ÷ mean of the spares of a short span.</param>
    public SpareNeed(DemandDistribution demand, int awaiting, double days, RepairShop shop, double lumpiness = 1)
    {
        _lumpiness = lumpiness;
        _demand = demand;
        _toCome = DemandInSteps.Of(demand.Plus(-awaiting), keepsSets: !shop.Repairs);
        _awaiting = awaiting;
        _days = days;
        _shop = shop;
    }

    private Need AtEnd => field ??= Less(ToComeBy(_days), _days);

    /// <summary>The spares that are expected to be missing at the end of the span.</summary>
    public StockCurve Shortages() => AtEnd.Shortage().Rounded();

    /// <summary>The stock that is enough at the end of the span with this chance.</summary>
    public int Level(double serviceLevel) =>
        _shop.Repairs ? AtEnd.Quantile(serviceLevel) : _demand.Quantile(serviceLevel);

    /// <summary>
    /// The site's figures. An order placed now decides the service from its delivery to the span's end.
    /// </summary>
    public Site ToSite(string? depot, double leadTimeDays, double serviceLevel)
    {
        var backorders = new List<StockCurve>();
        var unfilled = new List<StockCurve>();
        var start = ToComeBy(leadTimeDays);
        var ofPeriod = _toCome.Step * (ToComeBy(_days).Steps.Mean - start.Steps.Mean);
        var goesByLumps = _lumpiness > _toCome.Step && !_shop.Repairs && ofPeriod > LeastDemand;
        foreach (var moment in Moments.Abscissas)
        {
            var day = leadTimeDays + moment * (_days - leadTimeDays);
            var toCome = ToComeBy(day);
            backorders.Add(Less(toCome, day).Shortage());
            if (!goesByLumps)
            {
                unfilled.Add(Less(toCome.SeenByADemand(), day).EmptyShelf());
            }
        }

        // A lump may find some spares and not enough, so there the period's shortage is taken as a whole.
        var unfilledShare = goesByLumps
            ? StockCurve.OfUnfilled(Less(start, leadTimeDays).Shortage(), AtEnd.Shortage())
            : StockCurve.Average(unfilled, Moments.Weights);

        return new Site
        {
            Depot = depot,
            Level = Level(serviceLevel),
            DemandPerDay = Math.Max(0, _demand.Mean - _awaiting) / _days,
            AwaitingSpare = _awaiting,
            FromRepair = _shop.Loop.Share * _shop.DueWithin(_days),
            Shortages = Shortages(),
            Backorders = StockCurve.Average(backorders, Moments.Weights).Rounded(),
            Unfilled = unfilledShare.Rounded(),
        };
    }

    private DemandInSteps ToComeBy(double day) => _toCome.Share(_shop.DaysOutstanding(day) / _days, _lumpiness);

    /// <summary>Takes off the parts that are in repair now and back by that day.</summary>
    private Need Less(DemandInSteps toCome, double day)
    {
        var due = _shop.DueWithin(day);
        var share = _shop.Loop.Share;
        if (toCome.Step > 1)
        {
            // Beside so large a demand, the luck of the repairs does not show.
            return new Need(toCome.Steps, toCome.Step, _awaiting - (long)(share * due));
        }

        var scrapped = CountDistribution.Of(due * (1 - share), due * (1 - share) * share);
        return new Need(toCome.Steps.Plus(scrapped), Step: 1, _awaiting - due);
    }

    /// <summary>So many steps of spares, and <paramref name="Offset"/> more.</summary>
    private sealed record Need(DemandDistribution Steps, int Step, long Offset)
    {
        public StockCurve Shortage() => StockCurve.OfShortage(Steps, Step, Offset);

        public StockCurve EmptyShelf() => StockCurve.OfEmptyShelf(Steps, Step, Offset);

        public int Quantile(double chance) => (int)Math.Max(0, Offset + (long)Step * Steps.Quantile(chance));
    }
}
