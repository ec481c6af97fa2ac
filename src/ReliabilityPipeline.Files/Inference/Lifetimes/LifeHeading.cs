using System.Text.RegularExpressions;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>What the words of a heading in a table of lives suggest. The values must bear it out.</summary>
internal sealed partial class LifeHeading(string heading)
{
    private const string CountWords =
        "count counts quantity quantities qty qnty freq frequency frequencies n units items parts pieces pcs "
        + "samples specimens vehicles cases occurrences observations obs multiplicity repeats replicates "
        + "anzahl anz menge stück häufigkeit nombre quantité effectif cantidad";

    private const string NumberWords = "number num no nr nb total";
    private const string FillerWords = "of in the this per at by state group interval subset row affected";

    private readonly string[] _words =
    [
        .. Word()
            .Matches(heading.Replace("#", " no ", StringComparison.Ordinal))
            .Select(word => word.Value.ToLowerInvariant()),
    ];

    public bool NamesAge =>
        HasStem("time hour hrs age life live duration cycle kilomet mile odo distance usage lauf stunde dauer heure")
        || Has("t h hr km kms mi days weeks months years minutes seconds ttf tbf revs revolutions");

    public bool NamesEntry => HasStem("entry enter trunc");

    public bool NamesStart => Has("start starts begin beginning from after lower left lo low min von last l");

    public bool NamesEnd =>
        !NamesStart
        && (Has("end ends stop until before upper right hi high max bis exit r") || _words is ["to", ..] or [.., "to"]);

    public bool NamesInterval => HasStem("interval inspect lower upper left right bound readout good");

    public bool NamesFailure =>
        !IsNegated && HasStem("fail dead death died broke defect defekt event ausfall ausgefallen uncensor");

    public bool NamesSurvival =>
        HasStem("surviv running alive working censor cens suspen unfailed intact runout zensiert")
            ? !IsNegated
            : Has("still") || (IsNegated && HasStem("fail dead broke"));

    public bool NamesState =>
        HasStem(
            "status state result outcome condition indicator flag verdict disposition zustand ergebnis befund état"
        );

    public bool NamesCause => HasStem("mode cause reason mechanism");

    /// <summary>Such as "Units" or "No. of parts", but not "Part no." or "Number of starts".</summary>
    public bool NamesCount
    {
        get
        {
            var isCounting = Has(CountWords) || (_words.Length > 1 && Has(NumberWords));
            return isCounting && !_words.Except($"{CountWords} {NumberWords} {FillerWords}".Split(' ')).Any();
        }
    }

    /// <summary>Such as "Failures" or "Number suspended".</summary>
    public bool NamesAmount => Has($"{CountWords} {NumberWords} failures deaths events suspensions survivors");

    public bool MayNameCount =>
        Has($"{CountWords} weight weights wt w size amount total population volume risk tested") && !Has("per");

    /// <summary>A name or a condition of the unit, which never counts units or tells survivors.</summary>
    public bool NamesTrait =>
        HasStem("serial batch temp volt load stress plant supplier position model version site depot cost price")
        || Has("id lot group year line unit part item vin sn row index");

    private bool IsNegated => Has("not non");

    private bool Has(string words) => _words.AsSpan().ContainsAny(words.Split(' '));

    private bool HasStem(string stems) =>
        stems.Split(' ').Any(stem => _words.Any(word => word.StartsWith(stem, StringComparison.Ordinal)));

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
