using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// Which part numbers replace which. All the numbers that lead to one newest number share one demand.
/// </summary>
internal sealed class Supersession
{
    private readonly Dictionary<string, string> _successors = [];
    private readonly ILookup<string, string> _olderByNewest;

    /// <param name="components">In order of their names, which settles contradictions.</param>
    public Supersession(IEnumerable<ComponentRecord> components, ICollection<Finding> findings)
    {
        foreach (var component in components)
        {
            foreach (var older in (component.Replaces ?? []).Distinct())
            {
                if (Contradiction(component.Component, older) is { } why)
                {
                    var message = $"'{component.Component}' cannot replace '{older}': {why}";
                    findings.Add(Finding.On(component, FindingKind.SetAside, message));
                    continue;
                }

                _successors[older] = component.Component;
            }
        }

        var oldestFirst = _successors.Keys.OrderByDescending(older => Successors(older).Count());
        _olderByNewest = oldestFirst.ToLookup(Newest);
    }

    public bool IsSuperseded(string number) => _successors.ContainsKey(number);

    /// <summary>The number that is stocked in its place, which is itself if nothing replaces it.</summary>
    public string Newest(string number) => Successors(number).LastOrDefault(number);

    /// <summary>The numbers that share a demand with this one, oldest first.</summary>
    public IReadOnlyList<string> Family(string number)
    {
        var newest = Newest(number);
        return [.. _olderByNewest[newest], newest];
    }

    private IEnumerable<string> Successors(string number)
    {
        while (_successors.TryGetValue(number, out var next))
        {
            yield return next;
            number = next;
        }
    }

    private string? Contradiction(string newer, string older)
    {
        if (_successors.TryGetValue(older, out var rival))
        {
            return $"'{rival}' already does";
        }

        return newer == older || Successors(newer).Contains(older) ? "it would end up replacing itself" : null;
    }
}
