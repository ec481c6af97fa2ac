using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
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

/// <summary>Resolves diagrams over components and other systems.</summary>
public sealed class SystemAnalysis(
    IReadOnlyDictionary<string, SystemRecord> systems,
    IReadOnlyCollection<string> components
)
{
    private const int MaxParts = 10_000,
        MaxDepth = 100;

    /// <summary>The mean usage per day of the vehicles that carry a component, which joins members on different counters.</summary>
    public static double UsagePerDay(ComponentHistory history)
    {
        if (history.Counter.IsCalendar)
        {
            return 1;
        }

        InvalidInputException.ThrowUnless(
            history.Vehicles > 0 && history.Counter.HasRates,
            $"member '{history.Component.Component}' is measured in {history.Component.Scale}, and no vehicle gives a rate of usage for that"
        );
        var fleet = FleetState.Of(history);
        return fleet.Vehicles.Average(group => group.Use.Level * fleet.Usage.Mean(group.Use.Profile, Days.PerYear))
            / Days.PerYear;
    }

    /// <summary>The names that a diagram mentions.</summary>
    public static IEnumerable<string> MembersOf(DiagramBlock block) =>
        block.Member is { } name ? [name] : BlocksOf(block).SelectMany(MembersOf);

    /// <param name="member">Gives a component's model and its usage per day, or raises <see cref="InvalidInputException"/>.</param>
    public SystemReport Run(SystemRecord system, Func<string, SystemMember> member)
    {
        try
        {
            var parts = 0;
            var diagram = Resolve(system.Diagram, [system.System], ref parts);
            var members = diagram
                .Members.Distinct()
                .ToDictionary(name => name, member)
                .ToDictionary(
                    pair => pair.Key,
                    pair => pair.Value with { Usage = pair.Value.Usage * system.MissionDays }
                );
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
                null,
                [.. warnings]
            );
        }
        catch (InvalidInputException refused)
        {
            return new SystemReport(system.System, system.MissionDays, null, null, null, [], refused.Message, []);
        }
    }

    private static IReadOnlyList<DiagramBlock> BlocksOf(DiagramBlock block) =>
        block.Series ?? block.Parallel ?? block.KOutOfN!.Of;

    private ReliabilityBlock Resolve(DiagramBlock block, List<string> path, ref int parts)
    {
        if (block.Member is { } name)
        {
            if (++parts > MaxParts || path.Count > MaxDepth)
            {
                throw new InvalidInputException(
                    $"system '{path[0]}' has more than {MaxParts} parts, or systems nested more than {MaxDepth} deep"
                );
            }

            if (components.Contains(name))
            {
                return ReliabilityBlock.Of(name);
            }

            if (path.Contains(name))
            {
                throw new InvalidInputException(
                    $"system '{name}' contains itself: the cycle is {string.Join(" → ", path.Skip(path.IndexOf(name)).Append(name))}"
                );
            }

            return systems.TryGetValue(name, out var inner)
                ? Resolve(inner.Diagram, [.. path, name], ref parts)
                : throw new InvalidInputException($"system '{path[^1]}' has the unknown member '{name}'");
        }

        var blocks = new List<ReliabilityBlock>();
        foreach (var inner in BlocksOf(block))
        {
            blocks.Add(Resolve(inner, path, ref parts));
        }

        return ReliabilityBlock.Group(block.KOutOfN?.K ?? block.Series?.Count ?? 1, blocks);
    }
}
