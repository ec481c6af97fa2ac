namespace ReliabilityPipeline.Files.Words;

/// <summary>What a unit measures. A pack holds some number of pieces.</summary>
internal enum Dimension
{
    Distance,
    Time,
    Pieces,
    Pack,
    Volume,
    Mass,
    Share,
    Temperature,
    Money,
    Other,
}

/// <summary>A unit that may stand in a heading, a cell, a column of its own or a cell's format.</summary>
/// <param name="Size">NaN where the name alone does not tell it.</param>
internal sealed partial record Unit(string Name, Dimension Kind, double Size)
{
    private static readonly Dictionary<string, Unit> ByWord = Lexicon
        .ByWord("units", Parse)
        .Concat(Lexicon.ByWord("plain units", Enum.Parse<Dimension>).Select(Plain))
        .ToDictionary();

    public static Unit Kilometres { get; } = ByWord["km"];
    public static Unit Miles { get; } = ByWord["miles"];
    public static Unit Hours { get; } = ByWord["hours"];
    public static Unit Days { get; } = ByWord["days"];

    /// <summary>What "m" stands for until the values tell metres from miles.</summary>
    public static Unit MetresOrMiles { get; } = ByWord["m"];

    public bool IsOfUsage => Kind is Dimension.Distance or Dimension.Time;

    /// <summary>Null for any other text. A pack may say its size, as in "Box of 12", "PK10" or "100 pcs".</summary>
    public static Unit? Named(string text)
    {
        var word = Punctuation().Replace(Letters.Plain(text), "");
        if (ByWord.GetValueOrDefault(word) is { } unit)
        {
            return unit;
        }

        var pack = SizedPack().Match(word);
        var container = pack.Groups["word"].Value;
        var isPack = container == "" || ByWord.GetValueOrDefault(container)?.Kind is Dimension.Pack or Dimension.Pieces;
        return pack.Success && isPack
            ? new Unit(text, Dimension.Pieces, int.Parse(pack.Groups["size"].Value, CultureInfo.InvariantCulture))
            : null;
    }

    /// <summary>From a column of units, where an unknown word is a unit too. Null for no word.</summary>
    public static Unit? Of(string? text, Dimension kind = Dimension.Other) =>
        text is null ? null : Named(text) ?? new Unit(text.ToUpperInvariant(), kind, double.NaN);

    /// <summary>What turns a value in this unit into one in the other; null if that is not known.</summary>
    public double? FactorTo(Unit other)
    {
        var isConvertible = Kind == other.Kind && Kind < Dimension.Temperature && !double.IsNaN(Size / other.Size);
        return Name == other.Name ? 1
            : isConvertible ? Size / other.Size
            : null;
    }

    /// <summary>From a key such as "minutes, Time, 1/60".</summary>
    private static Unit Parse(string key)
    {
        var parts = key.Split(", ");
        var size = parts[2]
            .Split('/')
            .Select(number => number == "?" ? double.NaN : double.Parse(number, CultureInfo.InvariantCulture));
        return new Unit(parts[0], Enum.Parse<Dimension>(parts[1]), size.Aggregate((top, bottom) => top / bottom));
    }

    private static KeyValuePair<string, Unit> Plain(KeyValuePair<string, Dimension> word) =>
        new(word.Key, new Unit(word.Key.ToUpperInvariant(), word.Value, Size: 1));

    [GeneratedRegex(@"[\s.()/_-]")]
    private static partial Regex Punctuation();

    [GeneratedRegex("^(?:(?<word>[a-z]+?)(?:of|x)?(?<size>[1-9][0-9]{0,5})|(?<size>[1-9][0-9]{0,5})(?<word>[a-z]*))$")]
    private static partial Regex SizedPack();
}
