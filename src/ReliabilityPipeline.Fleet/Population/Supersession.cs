using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>
/// Which part numbers replace which. All the numbers that lead to one newest number share one demand.
/// </summary>
internal sealed class Supersession
{
    /// <summary>Far above the revisions of any real part. A chain is walked for every record of its numbers.</summary>
    private const int MaxChain = 100;

    /// <summary>As many as one record can list. Each number of a family looks at all the others.</summary>
    private const int MaxOlderNumbers = Limits.Entries;

    private readonly Dictionary<string, string> _successors = [];
    private readonly Dictionary<string, Ancestry> _ancestries = [];
    private readonly Dictionary<string, string> _newest;
    private readonly Dictionary<string, string[]> _families;

    /// <param name="components">In order of their names, which settles contradictions.</param>
    public Supersession(IEnumerable<ComponentRecord> components, ICollection<Finding> findings)
    {
        foreach (var component in components)
        {
            foreach (var older in (component.Replaces ?? []).Distinct())
            {
                if ((Contradiction(component.Component, older) ?? Excess(component.Component, older)) is { } why)
                {
                    var message = $"'{component.Component}' cannot replace '{older}': {why}";
                    findings.Add(Finding.On(component, FindingKind.SetAside, message));
                    continue;
                }

                Join(component.Component, older);
            }
        }

        var oldestFirst = _successors.Keys.OrderByDescending(older => Successors(older).Count());
        _newest = _successors.Keys.ToDictionary(older => older, older => Successors(older).Last());
        _families = oldestFirst
            .GroupBy(Newest)
            .ToDictionary(older => older.Key, older => older.Append(older.Key).ToArray());
    }

    public bool IsSuperseded(string number) => _successors.ContainsKey(number);

    /// <summary>The number that is stocked in its place, which is itself if nothing replaces it.</summary>
    public string Newest(string number) => _newest.GetValueOrDefault(number, number);

    /// <summary>The numbers that share a demand with this one, oldest first.</summary>
    public IReadOnlyList<string> Family(string number) => _families.GetValueOrDefault(Newest(number)) ?? [number];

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

    private string? Excess(string newer, string older)
    {
        var joined = _ancestries.GetValueOrDefault(older);
        var newest = Successors(newer).LastOrDefault(newer);
        if (joined.Chain + 1 + Successors(newer).Count() > MaxChain)
        {
            return $"that would make a chain of over {MaxChain} replacements";
        }

        var numbers = _ancestries.GetValueOrDefault(newest).Numbers + joined.Numbers + 1;
        return numbers > MaxOlderNumbers
            ? $"'{newest}' would then stand for over {MaxOlderNumbers} older numbers"
            : null;
    }

    private void Join(string newer, string older)
    {
        _successors[older] = newer;

        var joined = _ancestries.GetValueOrDefault(older);
        foreach (var (between, successor) in Successors(older).Index())
        {
            var known = _ancestries.GetValueOrDefault(successor);
            var chain = Math.Max(known.Chain, joined.Chain + between + 1);
            _ancestries[successor] = new Ancestry(known.Numbers + joined.Numbers + 1, chain);
        }
    }

    /// <summary>How many older numbers lead to one number, and by how many replacements at most.</summary>
    private readonly record struct Ancestry(int Numbers, int Chain);
}
