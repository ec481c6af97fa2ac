namespace ReliabilityPipeline.Files.Words;

/// <summary>The words that the readers know, from the text files beside this one.</summary>
internal static class Lexicon
{
    private static readonly Dictionary<string, OrderedDictionary<string, string>> Sections = Load();

    /// <summary>The text after each key, in the order of the file.</summary>
    public static OrderedDictionary<string, string> Section(string name) => Sections[name];

    public static string[] Words(string section, string key) => Split(Sections[section][key]);

    /// <summary>Each word of a section, with the meaning of the key under which it stands.</summary>
    public static Dictionary<string, T> ByWord<T>(string section, Func<string, T> meaningOf) =>
        Sections[section]
            .SelectMany(entry => Split(entry.Value), (entry, word) => KeyValuePair.Create(word, meaningOf(entry.Key)))
            .ToDictionary();

    public static string[] Split(string words) => words.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static Dictionary<string, OrderedDictionary<string, string>> Load()
    {
        var sections = new Dictionary<string, OrderedDictionary<string, string>>();
        var section = new OrderedDictionary<string, string>();
        foreach (var line in typeof(Lexicon).Assembly.GetManifestResourceNames().SelectMany(LinesOf))
        {
            if (line is ['[', .. var name, ']'])
            {
                sections[name] = section = [];
            }
            else if (line.Split(':', 2) is [var key, var words] && !line.StartsWith('#'))
            {
                section.Add(key, words);
            }
        }

        return sections;
    }

    private static string[] LinesOf(string resource)
    {
        using var reader = new StreamReader(typeof(Lexicon).Assembly.GetManifestResourceStream(resource)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n").Replace("\n ", " ", StringComparison.Ordinal).Split('\n');
    }
}
