using ReliabilityPipeline.Files.Declared;

namespace ReliabilityPipeline.Files.Spelling;

/// <summary>Matches one file's names of one kind to the declared ones, and remembers what to tell the user.</summary>
/// <param name="noun">Such as "vehicle".</param>
internal sealed class NameMatches(NameBook book, string noun)
{
    /// <summary>Keeps a message short.</summary>
    private const int NamesListed = 3;

    /// <summary>Each is compared with every declared name.</summary>
    private const int NamesSearchedForNearMisses = 100;

    private readonly Dictionary<string, string?> _matches = [];

    public string Match(string name)
    {
        if (!_matches.TryGetValue(name, out var match))
        {
            match = book.Match(name);
            _matches[name] = match;
        }

        return match ?? name;
    }

    /// <summary>Null if every name was spelt as it is declared.</summary>
    public string? Respellings()
    {
        var respelt = _matches.Where(pair => pair.Value is not null && pair.Value != pair.Key).ToList();
        if (respelt is not [var first, ..])
        {
            return null;
        }

        var others = respelt.Count == 1 ? "" : $", and {respelt.Count - 1} more likewise";
        return $"{noun} {Names.Quote(first.Key)} is taken as {Names.Quote(first.Value!)}{others}";
    }

    /// <summary>Null if no undeclared name is close to a declared one.</summary>
    public string? NearMisses()
    {
        var undeclared = _matches.Where(pair => pair.Value is null).Select(pair => pair.Key).ToList();

        var misses = book.NearMisses(undeclared.Take(NamesSearchedForNearMisses)).Take(NamesListed).ToList();
        if (misses.Count == 0)
        {
            return null;
        }

        var questions = misses.Select(miss => $"is {Names.Quote(miss.Key)} meant to be {Names.Quote(miss.Value)}?");
        var verb = undeclared.Count == 1 ? "is" : "are";
        return $"{Names.Counted(undeclared.Count, noun)} {verb} not declared: {string.Join(" ", questions)}";
    }
}
