namespace ReliabilityPipeline.Files.Headings;

/// <summary>What a date is the date of. Those that can date a record come first, from the most fitting down.</summary>
internal enum DateRole
{
    Repair,
    Failure,
    Reading,
    Count,
    Posting,
    Claim,
    Unknown,
    InService,

    /// <summary>Of a vehicle, its entry into service; but a part is delivered or bought too.</summary>
    Delivery,
    Built,
    Retired,
    Due,

    /// <summary>Nothing that a record has, such as the end of a warranty.</summary>
    Other,
}

/// <summary>Tells what a column of dates is about, from the stems in its heading.</summary>
internal static class DateHeadings
{
    /// <summary>The first role with a stem in the heading holds.</summary>
    private static readonly OrderedDictionary<DateRole, string> Stems = new()
    {
        [DateRole.Retired] =
            "retire scrap dispos decommission outofservice endofservice defleet stillleg stillgelegt ausgemustert "
            + "ausserbetrieb abmeld reforme fechabaja fechadebaja",
        [DateRole.Due] = "due expected promised arrival liefertermin prevue",
        [DateRole.Other] =
            "expir warrantyend endofwarranty until export print updated modified next cancel paid payment",
        [DateRole.InService] =
            "inservice intoservice servicestart warrantystart firstreg commission erstzulassung inbetrieb "
            + "garantiebeginn miseenservice miseencirculation puestaenservicio",
        [DateRole.Built] = "built build manufactur production baudatum herstell produktion fabrica",
        [DateRole.Delivery] =
            "deliver registration handover sale sold purchase acqui install zulassung liefer livraison immatricula "
            + "entrega matriculacion consegna levering",
        [DateRole.Repair] = "repair replace repara ripara napraw austausch remplace rodate",
        [DateRole.Failure] = "fail breakdown ausfall schaden panne averia falla guasto",
        [DateRole.Reading] = "reading readon readat readdate dateread meter ablese releve lectura lettura leitura",
        [DateRole.Count] = "countdate counted lastcount dateofcount stock inventur inventory inventaire bestand",
        [DateRole.Posting] = "actualdate posting posted budat buchung issue closed close complet finish",
        [DateRole.Claim] = "claim warranty antrag garantie reclama",
    };

    /// <summary>Whether the heading alone says that the column holds dates.</summary>
    public static bool NamesDate(HeadingWords words) =>
        words.HasStem("date datum fecha budat timestamp") || words.All is [_, .., "on" or "dt"] or ["data", ..];

    public static DateRole RoleOf(string heading)
    {
        var words = new HeadingWords(heading);
        var roles = Stems.Where(role => words.HasStem(role.Value)).Select(role => role.Key);
        return words.All.Contains("eta") ? DateRole.Due : roles.FirstOrDefault(DateRole.Unknown);
    }
}
