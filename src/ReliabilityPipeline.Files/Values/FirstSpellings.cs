namespace ReliabilityPipeline.Files.Values;

/// <summary>Gives each class of a column one string: the spelling that it first had.</summary>
internal sealed class FirstSpellings
{
    private readonly Dictionary<string, string> _byText = [];
    private readonly Dictionary<string, string> _byKey = [];

    public string Of(string text)
    {
        if (!_byText.TryGetValue(text, out var first))
        {
            _byKey.TryAdd(NameKeys.TwinKey(text), text);
            _byText[text] = first = _byKey[NameKeys.TwinKey(text)];
        }

        return first;
    }
}
