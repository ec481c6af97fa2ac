using System.Text.RegularExpressions;
using ReliabilityPipeline.Fleet.Odometers;

namespace ReliabilityPipeline.Files.Headings;

/// <summary>The field that a heading stands for. The lower the rank, the surer that is.</summary>
internal sealed record HeadingMeaning(string Field, int Rank);

/// <summary>
/// The headings that other systems and languages give to records' fields. They all rank below those of
/// <see cref="Vocabulary.Records"/>, so that a table which has both is read as it always was.
/// </summary>
internal static partial class RecordHeadings
{
    /// <summary>The first rank after the vocabulary's.</summary>
    public const int FurtherRank = 3;

    public const string Kilometres = "counters.km";

    /// <summary>Longer text is a title or a note.</summary>
    private const int LongestHeading = 40;

    /// <summary>Each step of a path is a search of its own, and real data nest far less deeply.</summary>
    private const int DeepestPath = 8;

    /// <summary>For each field, groups of headings from the surest down. A heading may also end in "number".</summary>
    private static readonly Dictionary<string, string[]> Further = new()
    {
        ["vehicle"] =
        [
            "vehicle, vin, chassis, vehicle identification, fin, fahrgestellnummer, fahrgestell, bastidor, "
                + "telaio, chassi",
            "asset, assetnum, equipment, equnr, machine, fleet, unit, truck, bus, van, trailer, tail, locomotive, "
                + "fahrzeug, fahrzeugnummer, maschine, vehicule, engin, parc, vehiculo, equipo, unidad, veicolo, "
                + "veiculo, voertuig, pojazd, fordon, vehicle name, asset name, asset tag, machine serial",
            "registration, reg, plate, licence plate, license plate, kennzeichen, immatriculation, matricula, targa, "
                + "kenteken, serial, seriennummer",
        ],
        ["component"] =
        [
            "causal part, failed part, replaced part, primary failed part, defective part, schadteil",
            "part, component, item, itemnum, material, matnr, article, spare, spare part, pn, stock item, stock no, "
                + "teil, teile, teilenummer, bauteil, ersatzteil, artikel, artikelnummer, materialnummer, sachnummer, "
                + "komponente, piece, composant, pieza, repuesto, componente, articulo, ricambio, articolo, peca, "
                + "onderdeel, czesc",
            "component name, item name, part description, item description, material description",
        ],
        ["id"] =
        [
            "claim no, warranty claim no, warranty no, antragsnummer, antrag no, garantie no, reclamation no, "
                + "reclamacion no",
        ],
        [Vocabulary.WorkOrder] =
        [
            "work order, wo, wonum, refwo, repair order, ro, job, job card, order, aufnr, auftrag, auftragsnummer",
        ],
        ["count"] =
        [
            "quantity, quantity used, quantity replaced, quantity issued, quantity consumed, part quantity, "
                + "parts quantity, transaction quantity, movement quantity, claimed quantity, menge, anzahl, "
                + "stuckzahl, quantite, cantidad, quantita, quantidade, aantal, ilosc, pcs, pieces",
        ],
        ["cost"] = ["cost, total cost, line cost, claim amount, repair cost, kosten, betrag, cout, montant, importe"],
        ["code"] = ["dtc, fault no, trouble no, diagnostic no, diagnostic trouble no, fehlercode, defaut no, alarm no"],
        ["model"] = ["modell, modele, modelo, modello"],
        ["depot"] = ["depot, warehouse, storeroom, lager, magasin, almacen, deposito, magazzino, magazijn"],
        ["onHand"] =
        [
            "on hand, quantity on hand, stock on hand, on hand stock, qoh, soh, quantity in stock, stock quantity, "
                + "current stock, physical stock, on hand balance, current balance, curbal, labst, unrestricted, "
                + "unrestricted stock, counted, counted quantity, inventory, inventory quantity, bestand, "
                + "lagerbestand, en stock, quantite en stock, existencias, giacenza, estoque, voorraad",
            "balance, stock balance, available, quantity available, available stock",
        ],
        [Vocabulary.OnOrder] =
        [
            "on order, quantity on order, ordered, quantity ordered, open orders, open order quantity, open po, "
                + "open po quantity, on po, qoo, incoming, due in, bestellt, bestellmenge, bestellbestand, "
                + "en commande, en pedido, pedido, ordinato, besteld",
        ],
        [Vocabulary.Bin] =
        [
            "bin, binnum, bin location, storage bin, shelf, rack, slot, lagerplatz, lagerfach, fach, lgpla, "
                + "emplacement, casier, ubicacion",
            "location, storage location, lgort, lagerort",
        ],
        ["leadTimeDays"] =
        [
            "lead time, lead, supplier lead time, delivery time, planned delivery time, plifz, lieferzeit, "
                + "wiederbeschaffungszeit, delai, delai livraison, plazo entrega, levertijd",
        ],
        ["reviewDays"] = ["review, review period, review interval"],
        ["serviceLevel"] = ["service level, target service level, servicegrad"],
        ["unitCost"] = ["unit price, stuckpreis, prix unitaire, precio unitario"],
        ["perVehicle"] = ["quantity per vehicle, parts per vehicle, fitted per vehicle"],
    };

    private static readonly Dictionary<string, HeadingMeaning> ByKey = Index();

    private static readonly HashSet<string> OdometerWords = Words(
        "odometer mileage milage odometro kilometerstand kmstand tachostand tacho laufleistung kilometrage kilometraje "
            + "chilometraggio quilometragem tellerstand przebieg hubodometer"
    );

    private static readonly HashSet<string> HourMeterWords = Words(
        "runtime hourmeter hobbs smr smu betriebsstunden motorstunden betriebszeit horometro runhours"
    );

    private static readonly HashSet<string> MeterWords = Words("meter reading counter zahlerstand compteur lectura");

    /// <summary>Words that leave a counter cumulative, as "since", "trip" or "labour" would not.</summary>
    private static readonly HashSet<string> WordsBesideCounters = Words(
        "total cumulative current last latest new actual value vehicle machine engine operating run running flight "
            + "repair failure claim stand time distance obd gps"
    );

    private static readonly HashSet<string> WordsOfStart = Words(
        "start starting initial opening delivery purchase purchased acquisition acquired bought handover entry on when "
            + "bei kauf ubernahme lieferung achat livraison inicial"
    );

    /// <summary>Null for a heading that is not known, or whose meaning hangs on its values.</summary>
    public static HeadingMeaning? Find(string heading)
    {
        if (heading.Split(HeadingWords.ListMark + ".") is [_, .., var inList])
        {
            return Find(inList);
        }

        var words = new HeadingWords(heading);
        var listed = Vocabulary.Records.Find(heading) is { } match ? new HeadingMeaning(match.Field, match.Rank) : null;
        var meaning = listed ?? ByWords(words) ?? ByWords(new HeadingWords(Remark().Replace(heading, "")));
        meaning ??= Counter(words) ?? OfLastName(heading);

        var isNamedCounter = meaning is { Rank: > 0 } && IsCounter(meaning.Field);
        return isNamedCounter && CounterFor(words.Unit) is { } counter ? meaning! with { Field = counter } : meaning;
    }

    public static bool Knows(string heading) =>
        heading is [not (>= '0' and <= '9'), ..] and { Length: <= LongestHeading }
        && (Find(heading) is not null || DateHeadings.NamesDate(new HeadingWords(heading)));

    /// <summary>The counter of a heading such as "Mileage at delivery"; null for any other heading.</summary>
    public static string? CounterAtStart(HeadingWords words)
    {
        var rest = words.All.Except(WordsOfStart).ToList();
        var field = words.All.Any(WordsOfStart.Contains) ? Find(string.Join(' ', rest))?.Field : null;
        return field is not null && IsCounter(field) ? field : null;
    }

    public static bool IsCounter(string field) => field.StartsWith("counters.", StringComparison.Ordinal);

    /// <summary>Miles stay miles; other distances are kept in km, and times in hours.</summary>
    public static string? CounterFor(UsageUnit? unit) =>
        unit switch
        {
            null => null,
            _ when unit == UsageUnit.Miles => "counters.miles",
            { IsDistance: true } => Kilometres,
            _ => unit.Size <= UsageUnit.Hours.Size ? "counters.hours" : null,
        };

    /// <summary>Whether the heading is of an odometer, and not of a meter that might count anything.</summary>
    public static bool IsOdometer(HeadingWords words) =>
        !words.Subject.Any(MeterWords.Contains) || words.Subject.Any(OdometerWords.Contains);

    private static HeadingMeaning? ByWords(HeadingWords words)
    {
        var meaning = ByKey.GetValueOrDefault(words.Joined) ?? ByKey.GetValueOrDefault(HeadingWords.KeyOf(words.All));
        if (meaning is not null)
        {
            return meaning;
        }

        var withoutUnit = ByKey.GetValueOrDefault(HeadingWords.KeyOf(words.Subject));
        return withoutUnit?.Field is "leadTimeDays" or "reviewDays" ? withoutUnit : null;
    }

    /// <summary>A value in a nested object, such as <c>vehicle.vin</c>, goes by its own name.</summary>
    private static HeadingMeaning? OfLastName(string heading)
    {
        var path = PathToName().Match(heading);
        var meaning = path.Success && heading.Count('.') <= DeepestPath ? Find(heading[path.Length..]) : null;
        return meaning is null or { Field: "id" or "type" } ? null : meaning with { Rank = meaning.Rank + FurtherRank };
    }

    private static HeadingMeaning? Counter(HeadingWords words)
    {
        var own = words.Subject.Where(word => !WordsBesideCounters.Contains(word)).ToList();
        if (own.Except(OdometerWords).Except(HourMeterWords).Except(MeterWords).Any())
        {
            return null;
        }

        if (own.Exists(HourMeterWords.Contains))
        {
            return new HeadingMeaning("counters.hours", FurtherRank);
        }

        // A bare distance or time is more likely that of one trip or one job.
        var isOfOneEvent = words.Subject.All(word => word is "distance" or "time" or "repair" or "actual" or "claim");
        var isTotal = words.Unit is { IsDistance: true }
            ? !words.Subject.Contains("distance") || words.HasStem("total cumulative")
            : words.Unit?.Size <= 1
                && !isOfOneEvent
                && words.HasStem("engine operating run flight machine atfailure atrepair");
        var hasSubject = words.Subject.Length > 0 || words.Unit != HeadingWords.MetresOrMiles;
        return own.Count > 0 || (isTotal && hasSubject) ? new HeadingMeaning(Kilometres, FurtherRank) : null;
    }

    private static Dictionary<string, HeadingMeaning> Index()
    {
        var index = new Dictionary<string, HeadingMeaning>();
        foreach (var (field, groups) in Further)
        {
            foreach (var (place, group) in groups.Index())
            {
                var meaning = new HeadingMeaning(field, FurtherRank + place);
                foreach (var key in group.Split(", ").SelectMany(heading => KeysOf(heading, field)))
                {
                    index.TryAdd(key, meaning);
                }
            }
        }

        return index;
    }

    private static IEnumerable<string> KeysOf(string heading, string field)
    {
        var isName = Vocabulary.Records.KindOf(field) == FieldKind.Text;
        string[] spellings = isName
            ? [heading, $"{heading} no", $"{heading} nr", $"{heading} num", $"{heading} id", $"n {heading}"]
            : [heading];
        return spellings
            .Select(spelling => new HeadingWords(spelling))
            .SelectMany(words => new[] { words.Joined, HeadingWords.KeyOf(words.All) });
    }

    private static HashSet<string> Words(string words) => [.. words.Split(' ')];

    [GeneratedRegex(@"\(.*\)|\[.+\]")]
    private static partial Regex Remark();

    [GeneratedRegex(@"^\w+\.(?=\w)")]
    private static partial Regex PathToName();
}
