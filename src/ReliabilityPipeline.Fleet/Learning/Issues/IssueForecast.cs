using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>What one part's issues say of its demand: in all, at each depot, and as it looked on past dates.</summary>
internal sealed class IssueForecast
{
    /// <summary>Enough periods to judge by, and few enough to show.</summary>
    private const int TrackedPeriods = 12;

    /// <summary>A horizon this close to a whole number of months is tracked as that number.</summary>
    private const double MonthTolerance = 0.1;

    /// <summary>Shared among the depots, so that one that has long been quiet keeps a small share.</summary>
    private const double UnseenSpares = 0.5;

    /// <summary>In a depot's share a month counts this much of the next, which remembers about a year.</summary>
    private const double DepotFading = 0.9;

    /// <summary>Most parts are used far less than the mean, so the usual part is worth only half a lump.</summary>
    private const double LumpsLent = 0.5;

    /// <summary>The variance ÷ mean² of a lump that has never been seen.</summary>
    private const double SpreadIfUnissued = 0.2;

    /// <summary>Fewer months show too little of how demand varies.</summary>
    private const int FewMonths = 3;

    /// <summary>A month of which less is on record would flatter any level.</summary>
    private const double ShareOnRecord = 0.9;

    private readonly WatchedIssues _watched;
    private readonly IReadOnlyList<IssueRecord> _issues;
    private readonly IssuePrior _prior;
    private readonly IssueMonths _months;
    private readonly PaceHistory _pace;

    private IssueForecast(FleetSnapshot fleet, ComponentRecord component, IssuePrior prior)
    {
        _watched = PartCoverage.Of(fleet, component).Issues;
        _issues = _watched.Counted;
        _prior = prior;
        _months = IssueMonths.Of(fleet, component, prior.Calendar);
        _pace = _months.Pace(prior.Pace, _months.Periods.Length);
    }

    /// <summary>The demand of the next so many days.</summary>
    /// <param name="distributions">How many of this size the caller will hold at once.</param>
    /// <exception cref="InvalidInputException">The demand is impossibly large.</exception>
    public DemandDistribution Over(double days, int distributions = 1) =>
        MomentsOver(days).Distribution(distributions).InSetsOf(_months.SetSize);

    /// <summary>Null for a part that is not forecast from issues.</summary>
    public static IssueForecast? Of(FleetSnapshot fleet, string component) =>
        IssuePriors.For(fleet, component) is { } prior
            ? new IssueForecast(fleet, fleet.Components[component], prior)
            : null;

    /// <summary>Each named depot takes its share of the recent issues. Those with no depot keep theirs.</summary>
    public List<DepotDemand> ByDepot(double horizonDays)
    {
        var depots = _issues.GroupBy(issue => issue.Depot).ToList();
        var recent = depots.ConvertAll(depot => RecentSpares(depot) + UnseenSpares / depots.Count);
        var total = recent.Sum();

        var whole = MomentsOver(horizonDays);
        var demands = new List<DepotDemand>();
        foreach (var (depot, spares) in depots.Zip(recent))
        {
            var share = whole.Share(spares / total);
            demands.Add(new DepotDemand(depot.Key, share.Distribution(depots.Count), AwaitingSpare: 0));
        }

        return demands;
    }

    /// <summary>Past levels use today's prior, to which one part adds little. Null with no period to show.</summary>
    public TrackRecord? TrackRecord(double horizonDays, double serviceLevel)
    {
        var months = horizonDays / Days.PerMonth;
        var step = Math.Max(1, (int)Math.Ceiling(months - MonthTolerance));
        var isWholeMonths = step - months <= MonthTolerance;

        var periods = new List<TrackedPeriod>();
        for (
            var month = _months.Periods.Length - step;
            _months.HasIssues && month > _months.First && periods.Count < TrackedPeriods;
            month -= step
        )
        {
            if (
                Enumerable
                    .Range(month, step)
                    .Any(later => _watched.ShareOf(_prior.Calendar.SpanOf(later)) < ShareOnRecord)
            )
            {
                continue;
            }

            var from = _prior.Calendar.StartOf(month);
            var until = isWholeMonths ? _prior.Calendar.StartOf(month + step) : from.AddDays(horizonDays);
            var taken = IssueLedger.Net(_issues.Where(issue => issue.At >= from && issue.At < until));
            var demand = _pace.After(month)!.Over(horizonDays, months).Distribution().InSetsOf(_months.SetSize);
            periods.Add(new TrackedPeriod(from, demand.Quantile(serviceLevel), demand.Mean, taken));
        }

        periods.Reverse();
        return periods.Count == 0 ? null : new TrackRecord(periods);
    }

    public IEnumerable<string> Warnings()
    {
        var calendar = _prior.Calendar;
        if (_issues.Sum(issue => issue.Quantity) < 0)
        {
            yield return "More spares were returned than issued; "
                + "an issue has a positive quantity, and a return a negative one.";
        }
        else if (!_months.HasIssues)
        {
            yield return "The part has had no issue, so its level is that of a quiet part of the catalogue.";
        }

        if (_months.EmptyMonths >= 1)
        {
            yield return $"The shelf was empty for about {_months.EmptyMonths:0} of the months on record, "
                + "which count as no evidence of demand.";
        }

        if (calendar.Months < FewMonths)
        {
            yield return $"The issues cover less than {FewMonths} months, so the level is a rough guess.";
        }
    }

    private CountMoments MomentsOver(double days) =>
        _months.HasIssues ? _pace.After(_months.Periods.Length)!.Over(days, days / Days.PerMonth) : IfUnissued(days);

    /// <summary>Lumps of the usual size, as seldom as the usual part's use and the catalogue's idle parts suggest.</summary>
    private CountMoments IfUnissued(double days)
    {
        var (use, size, _, _) = _prior.Usual.Lumps;
        var quietMonths = LumpsLent * _prior.MonthsToFirstIssue;
        var lumps = new LumpMember(new Memory(Fading: 1), SpreadIfUnissued, _prior.Usual.Lumps, BorrowedMonths: 0);
        var lent = new Recollection(
            LumpsLent * size,
            LumpsLent / use + quietMonths,
            Periods: 1,
            LumpsLent,
            EffectiveUses: 1,
            use * size
        );
        return lumps.Forecast(lent, days / Days.PerMonth, days / Days.PerMonth);
    }

    /// <summary>As if the depot had been on record in every month.</summary>
    private double RecentSpares(IGrouping<string?, IssueRecord> depot)
    {
        var calendar = _prior.Calendar;
        var window = _watched.Depots.First(open => open.Depot == depot.Key).Window;
        double Weight(int month) => Math.Pow(DepotFading, calendar.Months - 1 - month);

        var months = Enumerable.Range(0, calendar.Months);
        var shareOnRecord =
            months.Sum(month => Weight(month) * _watched.ShareIn(calendar.SpanOf(month), window)) / months.Sum(Weight);
        var spares = depot.Sum(issue => issue.Quantity * Math.Pow(DepotFading, calendar.MonthsBack(issue.At)));
        return spares > 0 && shareOnRecord > 0 ? spares / shareOnRecord : 0;
    }
}
