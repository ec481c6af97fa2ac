using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.Fleet.Systems;

/// <summary>Expands one system's diagram, through the systems that it names, until only components are left.</summary>
internal sealed class DiagramResolver
{
    /// <summary>Systems that each name another several times grow exponentially, so the expansion is bounded.</summary>
    private const int MaxParts = 10_000;

    /// <summary>Bounds the recursion through nested systems.</summary>
    private const int MaxDepth = 100;

    private readonly IReadOnlyDictionary<string, SystemRecord> _systems;
    private readonly IReadOnlyCollection<string> _components;
    private int _parts;

    private DiagramResolver(IReadOnlyDictionary<string, SystemRecord> systems, IReadOnlyCollection<string> components)
    {
        _systems = systems;
        _components = components;
    }

    /// <exception cref="InvalidInputException">The system is too large, has a cycle, or an unknown member.</exception>
    public static ReliabilityBlock Resolve(
        SystemRecord system,
        IReadOnlyDictionary<string, SystemRecord> systems,
        IReadOnlyCollection<string> components
    ) => new DiagramResolver(systems, components).ResolveBlock(system.Diagram, [system.System]);

    /// <summary>The blocks directly inside a group.</summary>
    public static IReadOnlyList<DiagramBlock> BlocksOf(DiagramBlock group) =>
        group.Series ?? group.Parallel ?? group.KOutOfN!.Of;

    /// <param name="path">The systems that enclose the block, outermost first.</param>
    private ReliabilityBlock ResolveBlock(DiagramBlock block, List<string> path)
    {
        if (block.Member is { } name)
        {
            return ResolveMember(name, path);
        }

        var blocks = new List<ReliabilityBlock>();
        foreach (var inner in BlocksOf(block))
        {
            blocks.Add(ResolveBlock(inner, path));
        }

        // A series needs all of its blocks to work, and a parallel group needs one.
        var needed = block.KOutOfN?.K ?? block.Series?.Count ?? 1;
        return ReliabilityBlock.Group(needed, blocks);
    }

    private ReliabilityBlock ResolveMember(string name, List<string> path)
    {
        _parts++;
        if (_parts > MaxParts || path.Count > MaxDepth)
        {
            throw new InvalidInputException(
                $"system '{path[0]}' has more than {MaxParts} parts, or systems nested more than {MaxDepth} deep"
            );
        }

        if (_components.Contains(name))
        {
            return ReliabilityBlock.Of(name);
        }

        if (path.Contains(name))
        {
            var cycle = string.Join(" → ", path.Skip(path.IndexOf(name)).Append(name));
            throw new InvalidInputException($"system '{name}' contains itself: the cycle is {cycle}");
        }

        if (!_systems.TryGetValue(name, out var inner))
        {
            throw new InvalidInputException($"system '{path[^1]}' has the unknown member '{name}'");
        }

        return ResolveBlock(inner.Diagram, [.. path, name]);
    }
}
