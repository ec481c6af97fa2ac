using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Population;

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

    /// <summary>Fewer months show too little of how demand varies.</summary>
    private const int FewMonths = 3;

    /// <summary>A monthly ledger is up to a month behind; one that is further behind may have been forgotten.</summary>
    private const int SilentMonthsToWarn = 2;

    private readonly IReadOnlyList<IssueRecord> _issues;
    private readonly IssuePrior _prior;
    private readonly double[] _totals;

    /// <summary>As it was known at the start of each month; null before the part's first issue.</summary>
    private readonly IssueRate?[] _pastRates;

    private IssueForecast(IReadOnlyList<IssueRecord> issues, IssuePrior prior)
    {
        _issues = issues;
        _prior = prior;
        _totals = prior.Calendar.Totals(issues);
        _pastRates = new IssueRate?[_totals.Length];

        var filter = new IssueFilter(prior, _totals.Max());
        foreach (var (month, total) in _totals.Index())
        {
            _pastRates[month] = filter.HasStarted ? filter.Rate() : null;
            filter.Add(total);
        }

        Rate = filter.Rate();
    }

    public IssueRate Rate { get; }

    /// <summary>Null for a part that is not forecast from issues.</summary>
    public static IssueForecast? Of(FleetSnapshot fleet, string component) =>
        IssuePriors.For(fleet, component) is { } prior ? new IssueForecast(fleet.Issues.Of(component), prior) : null;

    /// <summary>Each named depot takes its share of the recent issues. Those with no depot keep theirs.</summary>
    public List<DepotDemand> ByDepot(double horizonDays)
    {
        var depots = _issues.GroupBy(issue => issue.Depot).ToList();
        var recent = depots.ConvertAll(depot => RecentSpares(depot) / ShareOpen(depot) + UnseenSpares / depots.Count);
        var total = recent.Sum();

        var demands = new List<DepotDemand>();
        foreach (var (depot, spares) in depots.Zip(recent))
        {
            var share = Rate with { PerMonth = Rate.PerMonth * spares / total };
            demands.Add(new DepotDemand(depot.Key, share.Over(horizonDays, depots.Count), AwaitingSpare: 0));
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
        for (var month = _totals.Length - step; month >= 0 && periods.Count < TrackedPeriods; month -= step)
        {
            if (_pastRates[month] is not { } rate)
            {
                break;
            }

            var from = _prior.Calendar.StartOf(month);
            var until = isWholeMonths ? _prior.Calendar.StartOf(month + step) : from.AddDays(horizonDays);
            var taken = IssueLedger.Net(_issues.Where(issue => issue.At >= from && issue.At < until));
            var demand = rate.Over(horizonDays);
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
        else if (!_totals.Any(total => total > 0))
        {
            yield return "The part has had no issue, so its level is that of a quiet part of the catalogue.";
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

    private double RecentSpares(IEnumerable<IssueRecord> issues)
    {
        double Weight(IssueRecord issue) =>
            Math.Pow(DiscountedCount.UsualDiscount, _prior.Calendar.MonthsBack(issue.At));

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

        static double Weight(double months) => 1 - Math.Pow(DiscountedCount.UsualDiscount, months);
    }
}
