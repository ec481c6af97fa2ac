using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Learning.Pace;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>
/// What the issues of the whole catalogue, and of each group in it, teach: the usual part, and which members forecast
/// well. The newest month teaches nothing, so that one more issue changes no other part.
/// </summary>
public sealed class IssuePriors
{
    /// <summary>So many parts fix the members' chances well enough, and bound the work for a large catalogue.</summary>
    private const int PartsScored = 400;

    /// <summary>A ledger no longer than this cannot spare its newest month.</summary>
    private const int YoungLedgerMonths = 3;

    /// <summary>A ledger's first months show the first issue of every busy part, which says nothing of idle ones.</summary>
    private const int OpeningMonths = 6;

    /// <summary>Jeffreys's prior, so that the wait is finite where no part has ended it.</summary>
    private const double UnseenFirstIssues = 0.5;

    private readonly IssuePrior _ofCatalogue;
    private readonly Dictionary<string, Lazy<IssuePrior>> _byGroup = [];

    /// <param name="fleet">Has at least one issue.</param>
    private IssuePriors(FleetSnapshot fleet)
    {
        var calendar = IssueCalendar.Of(fleet.Issues, fleet.Present!.Value);
        var months = calendar.Months > YoungLedgerMonths ? calendar.Months - 1 : calendar.Months;
        var parts = fleet
            .Components.Values.Where(component => fleet.Issues.Of(component.Component).Count > 0)
            .Select(component => (Component: component, Issues: IssueMonths.Of(fleet, component, calendar)))
            .Where(part => part.Issues.HasIssues && part.Issues.First < months)
            .ToList();

        var usual = UsualPart.Of(parts.ConvertAll(part => part.Issues.Periods[..months]), UsualPart.Unlearnt);
        var members = usual.Members();

        // The sample goes by a hash of the names, so that a new part seldom changes it.
        var sample = parts.OrderBy(part => new Digest().Add(part.Component.Component).Value).Take(PartsScored);
        var scored = sample.Select(part => (part.Component.Group, part.Issues.Pace(members, months).Scores)).ToList();
        var chances = Referee.Taught(members.Chances, scored.ConvertAll(part => part.Scores));
        var stocked = fleet.Components.Keys.Count(component => fleet.SuccessorOf(component) is null);
        var wait = MonthsToFirstIssue(parts.ConvertAll(part => part.Issues.First), stocked - parts.Count, months);
        _ofCatalogue = new IssuePrior(calendar, usual, chances, wait);

        var scoresByGroup = scored.ToLookup(part => part.Group, part => part.Scores);
        foreach (
            var group in parts.Where(part => part.Component.Group is not null).GroupBy(part => part.Component.Group!)
        )
        {
            _byGroup[group.Key] = new Lazy<IssuePrior>(() =>
                new IssuePrior(
                    calendar,
                    UsualPart.Of([.. group.Select(part => part.Issues.Periods[..months])], usual),
                    Referee.Taught(chances, [.. scoresByGroup[group.Key]]),
                    wait
                )
            );
        }
    }

    /// <summary>Null for a part that is not forecast from issues.</summary>
    public static IssuePrior? For(FleetSnapshot fleet, string component)
    {
        if (
            !fleet.Components.TryGetValue(component, out var declared)
            || !PartCoverage.Of(fleet, declared).HasIssueDemand
        )
        {
            return null;
        }

        var priors = fleet.Basis.Shared.Of(() => new IssuePriors(fleet.Basis));
        var group = declared.Group;
        return group is not null && priors._byGroup.TryGetValue(group, out var own) ? own.Value : priors._ofCatalogue;
    }

    /// <summary>To a power of two, so that one more part seldom changes it.</summary>
    /// <param name="firstMonths">Of each part that has had an issue.</param>
    private static double MonthsToFirstIssue(List<int> firstMonths, int unissued, int months)
    {
        var start = Math.Min(OpeningMonths, months / 2);
        var waits = firstMonths.Where(first => first >= start).Select(first => first + 1 - start).ToList();
        var waited = waits.Sum() + Math.Max(0.0, unissued) * (months - start);
        return Math.Pow(2, Math.Round(Math.Log2(waited / (waits.Count + UnseenFirstIssues))));
    }
}
