using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>How a field's cells are read.</summary>
internal enum FieldKind
{
    Text,
    Number,
    Time,
    Event,
    List,
    Flag,
}

/// <summary>The fields of records in tables, with their kinds, types of record and groups.</summary>
internal static class Fields
{
    public const string Kilometres = "counters.km";

    private static readonly Dictionary<string, FieldKind> Kinds = Lexicon.ByWord("kinds", Enum.Parse<FieldKind>);
    private static readonly Dictionary<string, FieldKind> InExports = Lexicon.ByWord(
        "kinds, in exports",
        Enum.Parse<FieldKind>
    );
    private static readonly Dictionary<string, HashSet<string>> Optional = Sets("optional");
    private static readonly Dictionary<string, HashSet<string>> ByType = Sets("types");
    private static readonly Dictionary<string, HashSet<string>> Groups = Sets("fields");

    public static IReadOnlyList<string> CostsOfClaim { get; } = ["cost", "partsCost", "labourCost"];

    public static IEnumerable<string> All => Kinds.Keys;

    public static IEnumerable<string> OfExports => InExports.Keys;

    public static FieldKind KindOf(string field) =>
        field.StartsWith("attributes.", StringComparison.Ordinal)
            ? FieldKind.Text
            : Kinds.GetValueOrDefault(field, InExports.GetValueOrDefault(field, FieldKind.Number));

    public static bool IsIn(string field, string group) => Groups[group].Contains(field);

    public static bool IsType(string word) => RecordParser.Types.Contains(word);

    /// <summary>Whether records of this type are a part, a date and a quantity.</summary>
    public static bool IsOfStores(string? type) => type is "issue" or "order" or "receipt" or "transfer";

    /// <summary>The types of record that the name of a file or sheet speaks of.</summary>
    public static IEnumerable<string> TypesNamedBy(string name) =>
        ByType.Keys.Where(type =>
            Lexicon.Section("topics").ContainsKey($"file {type}") && new HeadingWords(name).Is($"file {type}")
        );

    public static bool IsOptional(string field, string? type) =>
        type == ComponentRecord.TypeName
            ? DescribesComponent(field)
            : Optional.GetValueOrDefault(type ?? "")?.Contains(field.Split('.')[0]) is true;

    public static bool IsCounter(string field) => field.StartsWith("counters.", StringComparison.Ordinal);

    /// <summary>An unknown type has every field, and is left for the record parser to refuse.</summary>
    public static bool IsOfType(string field, string type) =>
        field is "type" or "id" or "revision" or "void"
        || ByType.GetValueOrDefault(type)?.Contains(field.Split('.')[0]) is not false;

    /// <summary>Whether the field makes a list of components a catalogue.</summary>
    public static bool DescribesComponent(string field) =>
        !IsIn(field, "incidental") && ByType[ComponentRecord.TypeName].Contains(field.Split('.')[0]);

    /// <summary>Miles stay miles; other distances are kept in km, and times in hours.</summary>
    public static string? CounterFor(Unit? unit) =>
        unit switch
        {
            { Name: "miles" } => "counters.miles",
            { Kind: Dimension.Distance } => Kilometres,
            { Kind: Dimension.Time, Size: <= 1 } => "counters.hours",
            _ => null,
        };

    private static Dictionary<string, HashSet<string>> Sets(string section) =>
        Lexicon.Section(section).ToDictionary(entry => entry.Key, entry => Lexicon.Split(entry.Value).ToHashSet());
}
