using System.Text.RegularExpressions;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Headings;

internal enum FieldKind
{
    Text,
    Number,
    Time,
    Event,
    List,
    Flag,
}

/// <summary>
/// The fields that a kind of table can have. A heading enters, and the field that people mean by it leaves, with a
/// rank.
/// </summary>
internal sealed partial class Vocabulary
{
    /// <summary>Not a field of its own: the opposite of <c>event</c>.</summary>
    public const string Censored = "censored";

    // What a table may say about a record, and a record does not.
    public const string Cancelled = "cancelled";
    public const string Movement = "movement";
    public const string WorkOrder = "workOrder";
    public const string CounterUnit = "counterUnit";
    public const string Bin = "bin";
    public const string OnOrder = "onOrder";
    public const string DueAt = "dueAt";

    public static readonly string[] FieldsOfTablesOnly = [Movement, WorkOrder, CounterUnit, Bin, OnOrder, DueAt];

    private const string EventWords = "status state failed failure fail delta eventtype failuresuspension fs",
        CensoredWords = "censor cens censoring suspended suspension iscensored rightcensored";

    private static readonly (string, FieldKind, string)[] LifetimeFields =
    [
        ("time", FieldKind.Number, "duration life lifetime timetofailure ttf failuretime survivaltime endtime t"),
        ("event", FieldKind.Event, EventWords),
        (Censored, FieldKind.Event, CensoredWords),
        ("entry", FieldKind.Number, "entrytime entryage truncation lefttruncation truncationtime startage"),
        ("count", FieldKind.Number, "quantity qty frequency freq n number numberinstate"),
        ("lower", FieldKind.Number, "lowerbound left lastinspection"),
        ("upper", FieldKind.Number, "upperbound right"),
    ];

    private readonly Dictionary<string, (string Field, int Rank)> _headings = [];
    private readonly Dictionary<string, FieldKind> _kinds = [];

    /// <param name="weak">Headings that stand for a field only when nothing better does.</param>
    private Vocabulary(
        IEnumerable<(string Field, FieldKind Kind, string Synonyms)> fields,
        params (string Field, string Synonyms)[] weak
    )
    {
        foreach (var (field, kind, synonyms) in fields)
        {
            _kinds[field] = kind;
            _headings[Names.Fold(field)] = (field, 0);
            foreach (var synonym in synonyms.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            {
                _headings.TryAdd(synonym, (field, 1));
            }
        }

        foreach (var (field, synonyms) in weak)
        {
            foreach (var synonym in synonyms.Split(' '))
            {
                _headings.TryAdd(synonym, (field, 2));
            }
        }
    }

    public static Vocabulary Lifetimes { get; } =
        new(
            [.. LifetimeFields, ("component", FieldKind.Text, "")],
            ("time", "age hours days months years cycles km miles mileage odometer distance mtbf seconds minutes")
        );

    public static Vocabulary Wear { get; } =
        new(
            [
                ("unit", FieldKind.Text, "id unitid specimen sample serial vehicle vin part"),
                ("time", FieldKind.Number, "t age"),
            ],
            ("time", "hours days cycles km miles")
        );

    public static Vocabulary SalesAndReturns { get; } =
        new([
            (
                "sold",
                FieldKind.Time,
                "datesold solddate saledate salesdate dateofsale shipdate shipped dateshipped shipmonth"
            ),
            ("returned", FieldKind.Time, "returndate datereturned dateofreturn returnmonth"),
            ("count", FieldKind.Number, "quantity qty units number"),
        ]);

    public static Vocabulary Records { get; } =
        new(
            [
                ("type", FieldKind.Text, "recordtype"),
                ("id", FieldKind.Text, "recordid claimid claimno claimnumber"),
                ("revision", FieldKind.Number, ""),
                ("void", FieldKind.Flag, ""),
                (
                    "vehicle",
                    FieldKind.Text,
                    "vin vehicleid vehicleno chassis chassisno machine machineid asset assetid"
                ),
                ("component", FieldKind.Text, "comp part partname partno partnumber sku"),
                ("at", FieldKind.Time, "repairdate claimdate failuredate readingdate eventdate issuedate dateissued"),
                (
                    "inServiceAt",
                    FieldKind.Time,
                    "inservice inservicedate registrationdate deliverydate saledate commissioned warrantystart"
                ),
                ("builtAt", FieldKind.Time, "productiondate builddate manufacturedate"),
                ("retiredAt", FieldKind.Time, "retired retirementdate scrapdate"),
                ("observedFrom", FieldKind.Time, ""),
                ("reportedAt", FieldKind.Time, "reported reportdate reporteddate"),
                ("from", FieldKind.Time, ""),
                ("until", FieldKind.Time, ""),
                ("model", FieldKind.Text, "vehiclemodel"),
                ("depot", FieldKind.Text, "site warehouse"),
                ("code", FieldKind.Text, "dtc faultcode errorcode errorid"),
                ("status", FieldKind.Text, ""),
                ("outcome", FieldKind.Text, "claimtype result"),
                ("position", FieldKind.Text, ""),
                ("mode", FieldKind.Text, "failuremode cause"),
                ("cost", FieldKind.Number, "claimcost amount"),
                ("takesSpare", FieldKind.Flag, ""),
                ("partVersion", FieldKind.Text, ""),
                ("counters.km", FieldKind.Number, "km kilometres kilometers odometer odo mileage odometerkm mileagekm"),
                ("counters.miles", FieldKind.Number, "miles odometermiles odometermi mileagemiles mileagemi"),
                ("counters.hours", FieldKind.Number, "hours enginehours operatinghours"),
                ("counters.cycles", FieldKind.Number, "cycles"),
                ("onHand", FieldKind.Number, "stock instock quantityonhand"),
                (OnOrder, FieldKind.Number, ""),
                (DueAt, FieldKind.Time, ""),
                .. new[] { Cancelled, Movement, WorkOrder, CounterUnit, Bin }.Select(field =>
                    (field, FieldKind.Text, "")
                ),
                ("supplier", FieldKind.Text, "suppliername vendor vendorname"),
                ("packSize", FieldKind.Number, "pack packqty packquantity ordermultiple"),
                ("minOrder", FieldKind.Number, "moq minimumorder minorderqty minorderquantity minimumorderquantity"),
                ("criticality", FieldKind.Text, ""),
                ("repairable.share", FieldKind.Number, "repairshare"),
                ("repairable.turnaroundDays", FieldKind.Number, "turnarounddays repairturnarounddays"),
                ("lastOrderAt", FieldKind.Time, "lasttimebuy lasttimebuydate"),
                .. "scale group repair system".Split(' ').Select(field => (field, FieldKind.Text, "")),
                .. (
                    "perVehicle unitCost labourCost preventiveCost leadTimeDays reviewDays serviceLevel "
                    + "maxLife gamma missionDays coverage.months coverage.usage prior.meanLife prior.weight "
                    + "contract.years contract.usageCap contract.discountRate replaceAtAge"
                )
                    .Split(' ')
                    .Select(field => (field, FieldKind.Number, "")),
                .. "models faultCodes replaces orders diagram set"
                    .Split(' ')
                    .Select(field => (field, FieldKind.List, "")),
                .. LifetimeFields,
            ],
            ("at", "date datetime timestamp postingdate transactiondate"),
            ("count", "issued quantityissued qtyissued issuequantity issueqty quantitysold qtysold"),
            ("vehicle", "unit serial serialnumber")
        );

    public IEnumerable<string> Fields => _kinds.Keys;

    /// <summary>Whether a component's field has a name that may as well head a column about something else.</summary>
    public static bool IsEverydayWord(string field) =>
        field is "group" or "replaces" or "supplier" or "criticality" or "repair";

    public bool IsList(string heading) => Find(heading) is { } match && KindOf(match.Field) == FieldKind.List;

    public bool Knows(string heading) => Find(heading) is not null;

    /// <summary>The field that a heading stands for, and how sure that is: 0 for the field's own name.</summary>
    public (string Field, int Rank)? Find(string heading)
    {
        if (_kinds.ContainsKey("type") && MapEntry().Match(heading) is { Success: true } entry)
        {
            return ($"{entry.Groups[1].Value.ToLowerInvariant()}.{entry.Groups[2].Value}", 0);
        }

        // "Odometer (miles)" is tried whole before its unit is dropped.
        return
            _headings.TryGetValue(Names.Fold(heading), out var found)
            || _headings.TryGetValue(Names.Fold(Unit().Replace(heading, "")), out found)
            ? found
            : null;
    }

    public FieldKind KindOf(string field) =>
        _kinds.TryGetValue(field, out var kind) ? kind
        : field.StartsWith("attributes.", StringComparison.Ordinal) ? FieldKind.Text
        : FieldKind.Number;

    [GeneratedRegex(@"^(counters|attributes|measurements|thresholds)[._ ]+(.+)$", RegexOptions.IgnoreCase)]
    private static partial Regex MapEntry();

    [GeneratedRegex(
        @"[(\[].*[)\]]|[ _](in[ _])?(h|hrs?|hours|days|months|years|km|miles|cycles)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();
}
