using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.Fleet.Systems;

/// <summary>A system's mission reliability with its 90% interval, or why it has none.</summary>
public sealed record SystemReport(
    string System,
    double MissionDays,
    double? Reliability,
    double? Lower,
    double? Upper,
    IReadOnlyList<MemberImportance> Members,
    string? Refused,
    IReadOnlyList<string> Warnings
);

/// <summary>Reports on systems whose diagrams are over components and other systems.</summary>
public sealed class SystemAnalysis(
    IReadOnlyDictionary<string, SystemRecord> systems,
    IReadOnlyCollection<string> components
)
{
    /// <summary>
    /// The mean usage per day of the vehicles that carry a component, which joins members on different counters.
    /// </summary>
    public static double UsagePerDay(ComponentHistory history)
    {
        if (history.Counter.IsCalendar)
        {
            return 1;
        }

        InvalidInputException.ThrowUnless(
            history.Vehicles > 0 && history.Counter.HasRates,
            $"member '{history.Component.Component}' is measured in {history.Component.Scale}, "
                + "and no vehicle gives a rate of usage for that"
        );

        var fleet = FleetState.Of(history);
        var perYear = fleet.Vehicles.Sum(group =>
            group.Count * group.Use.Level * fleet.Usage.Mean(group.Use.Profile, Days.PerYear)
        );
        return perYear / history.Vehicles / Days.PerYear;
    }

    /// <summary>The names that a diagram mentions.</summary>
    public static IEnumerable<string> MembersOf(DiagramBlock block) =>
        block.Member is { } name ? [name] : DiagramResolver.BlocksOf(block).SelectMany(MembersOf);

    /// <param name="member">
    /// Gives a component's model and its usage per day, or raises <see cref="InvalidInputException"/>.
    /// </param>
    public SystemReport Run(SystemRecord system, Func<string, SystemMember> member)
    {
        try
        {
            return Analyse(system, member);
        }
        catch (InvalidInputException refused)
        {
            return new SystemReport(
                system.System,
                system.MissionDays,
                Reliability: null,
                Lower: null,
                Upper: null,
                Members: [],
                Refused: refused.Message,
                Warnings: []
            );
        }
    }

    private SystemReport Analyse(SystemRecord system, Func<string, SystemMember> member)
    {
        var diagram = DiagramResolver.Resolve(system, systems, components);

        var members = new Dictionary<string, SystemMember>();
        foreach (var name in diagram.Members.Distinct())
        {
            var daily = member(name);
            members[name] = daily with { Usage = daily.Usage * system.MissionDays };
        }

        var result = SystemReliability.Of(diagram, members);
        var warnings = members
            .Where(pair => pair.Value.Usage > pair.Value.Model.OldestAgeSeen)
            .Select(pair => $"The mission takes {pair.Key} past the oldest age in its data.");
        return new SystemReport(
            system.System,
            system.MissionDays,
            result.Reliability,
            result.Lower,
            result.Upper,
            result.Members,
            Refused: null,
            Warnings: [.. warnings]
        );
    }
}
