using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Declared;

/// <summary>The declared names of one kind of thing, to which other spellings of them are matched.</summary>
internal sealed class NameBook
{
    private readonly HashSet<string> _declared = [];
    private readonly Dictionary<string, List<string>> _twins = [];

    public IReadOnlySet<string> All => _declared;

    /// <summary>The groups of declared names that differ only in case, spacing or Unicode form.</summary>
    public IEnumerable<List<string>> Twins => _twins.Values.Where(names => names.Count > 1);

    /// <summary>Adds each name that has no known twin, as it is most often spelt, and returns those.</summary>
    public List<string> AddCommonest(IEnumerable<string> mentions)
    {
        var counts = mentions.CountBy(name => name).Where(name => Match(name.Key) is null);
        var commonest = counts.OrderByDescending(name => name.Value).ThenBy(name => name.Key, StringComparer.Ordinal);
        var added = commonest.Select(name => name.Key).DistinctBy(NameKeys.TwinKey).ToList();
        added.ForEach(Add);
        return added;
    }

    public void Add(string? name)
    {
        if (name is null || !_declared.Add(name))
        {
            return;
        }

        var key = NameKeys.TwinKey(name);
        if (!_twins.TryAdd(key, [name]))
        {
            _twins[key].Add(name);
        }
    }

    /// <summary>The name itself if it is declared, or else its one declared twin; null if there is neither.</summary>
    public string? Match(string name) =>
        _declared.Contains(name) ? name
        : _twins.GetValueOrDefault(NameKeys.TwinKey(name)) is [var twin] ? twin
        : null;

    /// <summary>
    /// For each of these undeclared names, the declared one that was probably meant, if there is one.
    /// </summary>
    public IEnumerable<KeyValuePair<string, string>> NearMisses(IEnumerable<string> undeclared)
    {
        ILookup<string, string>? byLooseKey = null;
        foreach (var name in undeclared)
        {
            byLooseKey ??= _declared.Order(StringComparer.Ordinal).ToLookup(NameKeys.LooseKey);
            var key = NameKeys.LooseKey(name);

            // Numbered names are one slip from many others, which says nothing.
            var slips = byLooseKey.Where(other => Names.IsOneSlipApart(other.Key, key)).Take(2);
            var meant = byLooseKey[key].FirstOrDefault() ?? (slips.ToList() is [var only] ? only.First() : null);
            if (meant is not null)
            {
                yield return KeyValuePair.Create(name, meant);
            }
        }
    }
}
