using System.Collections.Concurrent;

namespace ReliabilityPipeline.Files.Values;

/// <summary>Gives each class of a column one string: the spelling that it first had.</summary>
internal sealed class FirstSpellings
{
    private readonly ConcurrentDictionary<string, string> _byText = [];
    private readonly ConcurrentDictionary<string, string> _byKey = [];

    public string Of(string text) =>
        _byText.GetOrAdd(text, static (one, byKey) => byKey.GetOrAdd(NameKeys.TwinKey(one), one), _byKey);
}
