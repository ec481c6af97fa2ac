using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>What a word in a column of statuses or types says of its row.</summary>
internal enum StatusMeaning
{
    Unknown,

    /// <summary>A claim that was cancelled or denied.</summary>
    Cancelled,

    /// <summary>A claim that stands, or is still being decided.</summary>
    Standing,

    /// <summary>The state of a vehicle or of a reading.</summary>
    OfVehicle,
    OfFaultCode,
    Failure,
    Preventive,
    NoFaultFound,
    Issue,
    Return,

    /// <summary>A movement of stock that is no demand, such as a receipt.</summary>
    OtherMovement,
}

/// <summary>The words that workshop, warranty and stores systems use, in several languages.</summary>
internal static class StatusWords
{
    private static readonly Dictionary<string, StatusMeaning> ByWord = HeadingWords.ByWord(
        new Dictionary<StatusMeaning, string>
        {
            [StatusMeaning.Cancelled] =
                "cancelled canceled cancel cancellation cncl canc can cxl denied deny rejected reject rej declined "
                + "refused disallowed void voided withdrawn reversed duplicate deleted invalid notapproved "
                + "notaccepted chargedback storniert storno abgelehnt zuruckgezogen annule annulee refuse refusee "
                + "rejete rejetee cancelado cancelada anulado anulada rechazado rechazada denegado denegada annullato "
                + "annullata respinto respinta rifiutato rejeitado geannuleerd afgewezen anulowane odrzucone",
            [StatusMeaning.Standing] =
                "paid approved appr accepted settled closed close complete completed comp done finished open pending "
                + "submitted new posted processed invoiced credited partial partiallypaid partiallyapproved "
                + "inprogress inprg wappr inreview underreview onhold released teco bezahlt genehmigt anerkannt "
                + "abgeschlossen erledigt offen paye payee accepte acceptee cloture encours pagado pagada aprobado "
                + "aprobada cerrado pendiente pagato approvato chiuso pago betaald goedgekeurd",
            [StatusMeaning.OfVehicle] =
                "active inactive inservice outofservice inuse operational operating available idle parked moving "
                + "driving stopped online offline sold retired scrapped inshop inworkshop valid verified estimated "
                + "actual aktiv inaktiv inbetrieb actif inactif enservice activo inactivo attivo ativo actief",
            [StatusMeaning.OfFaultCode] = "confirmed cleared",
            [StatusMeaning.Failure] =
                "failure failed f corrective cm breakdown unplanned unscheduled emergency em repair repaired replaced "
                + "warranty goodwill policy extendedwarranty partswarranty standard normal garantie kulanz garantia",
            [StatusMeaning.Preventive] =
                "preventive preventative pm planned scheduled preventivemaintenance plannedmaintenance "
                + "scheduledmaintenance recall campaign servicecampaign vorbeugend praventiv ruckruf preventif "
                + "rappel preventivo",
            [StatusMeaning.NoFaultFound] = "nofaultfound nff notroublefound ntf nodefectfound ndf ohnebefund",
            [StatusMeaning.Issue] =
                "issue issued iss goodsissue gi consumption consumed usage used out withdrawal sale woissue "
                + "entnahme warenausgang ausgabe abgang verbrauch sortie salida consumo prelievo saida uitgifte "
                + "201 221 261 281 601",
            [StatusMeaning.Return] =
                "return returned ret rtn woreturn reversal credit creditnote ruckgabe rucknahme retoure gutschrift "
                + "retour devolucion devolucao reso 202 222 262 282 602 651",
            [StatusMeaning.OtherMovement] =
                "receipt received receive goodsreceipt gr in purchase transfer adjustment adjust adj count stocktake "
                + "curbaladj recbaladj wareneingang zugang umlagerung inventur entree reception transfert entrada "
                + "traspaso ajuste 101 102 122 301 302 311 312 501 551 561 701 702",
        }
    );

    /// <summary>A phrase such as "Rejected by supplier" or "40 - Paid" goes by its first word.</summary>
    public static StatusMeaning Of(string text)
    {
        var plain = Letters.Plain(text);
        if (ByWord.TryGetValue(Names.Fold(plain), out var status))
        {
            return status;
        }

        var words = plain.Split([' ', '-', ':', ',', '(', '/', '_'], StringSplitOptions.RemoveEmptyEntries);
        var first = words.FirstOrDefault(word => word.Length > 3 && !char.IsAsciiDigit(word[0])) ?? "";
        var isNegated = words.Any(word => word is "not" or "no" or "non" or "nicht");
        return isNegated ? StatusMeaning.Unknown : ByWord.GetValueOrDefault(first);
    }

    /// <summary>A claim's outcome as a record spells it; null if the text is none.</summary>
    public static string? Outcome(string text) =>
        Of(text) switch
        {
            StatusMeaning.Failure => "failure",
            StatusMeaning.Preventive => "preventive",
            StatusMeaning.NoFaultFound => "no-fault-found",
            _ => null,
        };

    public static bool IsEvent(string text) => EventColumn.HasFailed(text, meansCensored: false) is not null;

    /// <summary>Whether it means a failure under any heading, as a 1 under "censored" does not.</summary>
    public static bool MeansFailed(string text) =>
        EventColumn.HasFailed(text, meansCensored: false) is true
        && EventColumn.HasFailed(text, meansCensored: true) is true;

    public static bool IsNo(string text) =>
        text.ToLowerInvariant() is "no" or "n" or "0" or "false" or "nein" or "non" or "falsch" or "faux"
        || DateText.IsWrittenAsNone(text);
}
