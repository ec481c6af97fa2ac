using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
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

    /// <summary>A part with no issue yet may be new or may be idle, so only so many quiet months count against it.</summary>
    private const double QuietMonthsIfUnissued = 5;

    /// <summary>Most parts are used far less than the mean, so the usual part is worth only half a lump.</summary>
    private const double LumpsLent = 0.5;

    /// <summary>The variance ÷ mean² of a lump that has never been seen.</summary>
    private const double SpreadIfUnissued = 0.2;

    /// <summary>Fewer months show too little of how demand varies.</summary>
    private const int FewMonths = 3;

    /// <summary>A monthly ledger is up to a month behind; one that is further behind may have been forgotten.</summary>
    private const int SilentMonthsToWarn = 2;

    private readonly IReadOnlyList<IssueRecord> _issues;
    private readonly IssuePrior _prior;
    private readonly IssueMonths _months;
    private readonly PaceHistory _pace;

    private IssueForecast(FleetSnapshot fleet, ComponentRecord component, IssuePrior prior)
    {
        _issues = fleet.Issues.Of(component.Component);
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
        var recent = depots.ConvertAll(depot => RecentSpares(depot) / ShareOpen(depot) + UnseenSpares / depots.Count);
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

        if (calendar.SilentMonths >= SilentMonthsToWarn)
        {
            yield return $"No part has had an issue for {calendar.SilentMonths} months, which count as months without "
                + "demand; send the missing issues, or confirm it with a complete record.";
        }
    }

    private CountMoments MomentsOver(double days) =>
        _months.HasIssues ? _pace.After(_months.Periods.Length)!.Over(days, days / Days.PerMonth) : IfUnissued(days);

    /// <summary>Lumps of the usual size, as seldom as the usual part's use and its own quiet months suggest.</summary>
    private CountMoments IfUnissued(double days)
    {
        var (use, size, _, _) = _prior.Usual.Lumps;
        var quietMonths = Math.Min(QuietMonthsIfUnissued, _months.Periods.Sum(month => month.Exposure) / 2);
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

    private double RecentSpares(IEnumerable<IssueRecord> issues)
    {
        double Weight(IssueRecord issue) => Math.Pow(DepotFading, _prior.Calendar.MonthsBack(issue.At));

        return Math.Max(0, issues.Sum(issue => issue.Quantity * Weight(issue)));
    }

    /// <summary>
    /// The share of the recent past in which a depot was open. It opened late only if its issues would hardly all have
    /// fallen so late by chance.
    /// </summary>
    private double ShareOpen(IEnumerable<IssueRecord> ofDepot)
    {
        const double Coincidence = 0.001;
        var open = 1.0 + ofDepot.Max(issue => _prior.Calendar.MonthsBack(issue.At));
        var all = 1.0 + _issues.Max(issue => _prior.Calendar.MonthsBack(issue.At));
        var openedLate = Math.Pow(open / all, ofDepot.Count(issue => issue.Quantity > 0)) < Coincidence;
        return openedLate ? Weight(open) / Weight(all) : 1;

        static double Weight(double months) => 1 - Math.Pow(DepotFading, months);
    }
}
