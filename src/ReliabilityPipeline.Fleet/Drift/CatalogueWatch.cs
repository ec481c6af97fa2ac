using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Scan;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>What the catalogue needs to know of a change in one part.</summary>
/// <param name="Visits">The least digests of the vehicles and days of its failures, which are a fair sample of them.</param>
public sealed record WatchedChange(Cohort? Cohort, double Strength, RateRatio Rate, long[] Visits);

/// <summary>What the catalogue needs to know of a part whose rate is watched.</summary>
public sealed record WatchedPart(
    string Component,
    double? UnitCost,
    bool IsFleetWatched,
    bool AreCohortsWatched,
    IReadOnlyList<WatchedChange> Changes
)
{
    /// <summary>Enough to tell the share of two parts' visits that are the same to a few percent.</summary>
    internal const int VisitsKept = 200;

    public static WatchedPart Of(ComponentHistory history, DriftOptions options)
    {
        long DigestOf(PartLife life) =>
            new Digest().Add(history.Fleet.Vehicles[life.Vehicle].History.Id).Add(Math.Floor(life.To.Day)).Value;

        var report = new DriftDetector(history, options).Run();
        var changes = report
            .Changes.Where(change => change.Standing == Standing.InForce)
            .Select(change => new WatchedChange(
                change.Cohort,
                change.Strength,
                change.Rate,
                [.. change.Failures.Select(DigestOf).Order().Take(VisitsKept)]
            ));
        var component = history.Component;
        return new WatchedPart(
            component.Component,
            component.UnitCost,
            report.BaselineUntil is not null,
            CohortScan.CanScan(DemandHistory.Of(history)),
            [.. changes]
        );
    }
}

/// <summary>
/// Judges the parts' changes together: among many parts some pass a threshold by chance, and the parts that are
/// replaced in one repair share one problem.
/// </summary>
public static class CatalogueWatch
{
    /// <summary>A rise is explained by visits that make up this share of its excess.</summary>
    private const double ExplainedShare = 0.75;

    /// <summary>Excesses that are closer than this do not tell which part is the causal one.</summary>
    private const double TellingRatio = 1.25;

    /// <summary>The share of stable parts whose whole fleet is past the threshold on any one day, at most.</summary>
    internal const double StableFleetsInAlarm = 0.03;

    /// <summary>The same for any of their cohorts.</summary>
    private const double StableCohortsInAlarm = 0.005;

    public static AlertBar BarFor(IReadOnlyList<WatchedPart> parts)
    {
        List<double?> Strengths(bool ofCohorts) =>
            [
                .. parts
                    .Where(part => ofCohorts ? part.AreCohortsWatched : part.IsFleetWatched)
                    .Select(part =>
                        part.Changes.Where(change => change.Cohort is not null == ofCohorts)
                            .Max(change => (double?)change.Strength)
                    ),
            ];

        var bar = AlertBar.None with
        {
            ForFleet = FalseDiscoveries.StrengthNeeded(Strengths(ofCohorts: false), StableFleetsInAlarm),
            ForCohort = FalseDiscoveries.StrengthNeeded(Strengths(ofCohorts: true), StableCohortsInAlarm),
        };
        var rises = parts
            .SelectMany(part => part.Changes, (part, change) => new Rise(part, change))
            .Where(rise =>
                rise.Change.Strength >= Needed(bar, rise.Change.Cohort)
                && rise.Excess > 0
                && rise.Change.Visits.Length > 0
            );
        return bar with { Companions = Companions([.. rises]) };
    }

    internal static RateChange Judged(RateChange change, AlertBar bar, string component)
    {
        bool IsAbout(Companion one) =>
            one.Part == component
            && (one.Cohort is null ? change.Cohort is null : change.Cohort?.Overlaps(one.Cohort) is true);

        if (bar.Companions.FirstOrDefault(IsAbout) is { } companion)
        {
            return change with { Standing = Standing.Along, AlongWith = companion.CausalPart };
        }

        var isTooWeak = change.Standing == Standing.InForce && change.Strength < Needed(bar, change.Cohort);
        return isTooWeak ? change with { Standing = Standing.Suspected } : change;
    }

    /// <summary>Whether so many of a rise's failures account for it.</summary>
    internal static bool Explains(double failures, RateRatio rate) =>
        rate.Observed > rate.Expected && failures >= ExplainedShare * (rate.Observed - rate.Expected);

    private static int Needed(AlertBar bar, Cohort? cohort) => cohort is null ? bar.ForFleet : bar.ForCohort;

    /// <summary>A companion never leads another, so of each repair's parts one is left to raise the alert.</summary>
    private static List<Companion> Companions(List<Rise> rises)
    {
        var companions = new List<Companion>();
        var byVisit = rises
            .SelectMany(rise => rise.Change.Visits, (rise, visit) => (rise, visit))
            .ToLookup(one => one.visit, one => one.rise);
        var followers = new HashSet<Rise>();
        foreach (var rise in rises.OrderBy(rise => rise.Excess))
        {
            var others = rise
                .Change.Visits.SelectMany(visit => byVisit[visit])
                .Distinct()
                .Where(other => other.Part != rise.Part && !followers.Contains(other));
            if (
                others
                    .Where(other => Leads(other, rise) && Explains(SharedVisits(rise, other), rise.Change.Rate))
                    .MaxBy(other => other.Excess) is
                { } causal
            )
            {
                followers.Add(rise);
                companions.Add(new Companion(rise.Part.Component, rise.Change.Cohort, causal.Part.Component));
            }
        }

        return companions;
    }

    /// <summary>
    /// The causal part also goes without the other. If they always go together, it is taken to be the dearer one, and
    /// then the one that fails less for other reasons.
    /// </summary>
    private static bool Leads(Rise one, Rise other)
    {
        if (Math.Max(one.Excess, other.Excess) > TellingRatio * Math.Min(one.Excess, other.Excess))
        {
            return one.Excess > other.Excess;
        }

        static (double, double) Rank(Rise rise) => (rise.Part.UnitCost ?? 0, rise.Change.Rate.Ratio);
        return Rank(one).CompareTo(Rank(other)) >= 0;
    }

    /// <summary>Two samples are compared only as far as both reach.</summary>
    private static double SharedVisits(Rise rise, Rise other)
    {
        var reach = other.Change.Visits.Length < WatchedPart.VisitsKept ? long.MaxValue : other.Change.Visits[^1];
        var comparable = Array.FindAll(rise.Change.Visits, visit => visit <= reach);
        return rise.Change.Rate.Observed * comparable.Intersect(other.Change.Visits).Count() / comparable.Length;
    }

    private sealed record Rise(WatchedPart Part, WatchedChange Change)
    {
        public double Excess => Change.Rate.Observed - Change.Rate.Expected;
    }
}
