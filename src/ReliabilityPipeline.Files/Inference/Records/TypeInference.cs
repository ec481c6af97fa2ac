using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Tells from headings and values what a table's rows are. Where two readings are left, only the name of the file may
/// choose between them, and else the table is refused.
/// </summary>
internal sealed class TypeInference(Table table, RecordColumns columns)
{
    /// <summary>Readings are taken of most vehicles on each date, while few vehicles fail on any one.</summary>
    private const double ShareReadTogether = 0.5;

    /// <summary>So few vehicles may well fail on one day.</summary>
    private const int FewestVehiclesReadTogether = 5;

    /// <summary>Enough rows to see whether vehicles are read together.</summary>
    private const int RowsJudged = 10_000;

    private DateRole Date => columns.ColumnOf("at") is { } at ? DateHeadings.RoleOf(at.Words) : DateRole.Unknown;

    private IEnumerable<ColumnProfile> Statuses => columns.Free.Where(column => column.Words.Is("status"));
    private bool HasCounters => columns.HasAnyUnder("counters.");

    private bool HasPartColumn => columns.ColumnOf("component") is not null;

    private bool DatesVehicles => columns.Has("vehicle") && columns.HasAny("inServiceAt", "builtAt");
    private bool HasMovements =>
        new MovementColumns(columns).Known().Exists(column => column.Has(Glossary.Movements, "issue", "return"));

    /// <summary>What neither readings nor fault codes would have.</summary>
    private bool HasSignOfClaims =>
        Date is DateRole.Repair or DateRole.Claim
        || columns.HasAny("outcome", "takesSpare")
        || columns.Mapping.Columns.ContainsKey("cancelled")
        || columns.Profiles.Exists(column => column.Words.Is("claim") && column != columns.ColumnOf("at"));

    /// <summary>The types that each row yields: one, or a vehicle and something that happened to it.</summary>
    public List<string> Infer()
    {
        QuestionLoneDate();

        var types = new List<string>();
        var isStock = columns.Has("onHand") && !columns.Has("count");
        if (DatesVehicles)
        {
            types.Add(VehicleRecord.TypeName);
        }

        if (columns.Has("vehicle") && columns.Has("at") && !isStock)
        {
            types.Add(TypeOfHappening(sharesRow: types.Count > 0));
        }

        return types.Count > 0 ? types : WithItsPart(TypeWithoutVehicle());
    }

    /// <summary>Whether a type that the user gave for several tables cannot be meant for this one.</summary>
    public bool RulesOut(string type)
    {
        var isEvent = columns.Has("vehicle") && columns.Has("at");
        var isOfReadings =
            Date == DateRole.Reading || (HasCounters && !HasPartColumn && !HasSignOfClaims && HasSignOfReadings());
        var names = Fields.TypesNamedBy(table.File.ShortName).ToList();
        var isNamedOtherwise = names is [var named] && named != type && Fields.IsOfStores(named);
        var isNoFlow = !columns.Has("at") || columns.Has("onHand") || (isEvent && !columns.Has("count"));
        return type switch
        {
            VehicleRecord.TypeName => !DatesVehicles,
            UsageRecord.TypeName => !isEvent || !HasCounters || HasSignOfClaims || HasPartColumn,
            WarrantyRecord.TypeName => !isEvent || isOfReadings,
            DiagnosticRecord.TypeName => !isEvent || !(columns.Has("code") || columns.HasAnyUnder("measurements.")),
            StockRecord.TypeName => !columns.Has("onHand"),
            _ when Fields.IsOfStores(type) => isNoFlow || isNamedOtherwise,
            LifetimeRecord.TypeName => !columns.Has("time") && !columns.Has("lower"),
            _ => false,
        };
    }

    /// <summary>Vehicles with an unexplained date each may be deliveries, which must not pass for failures.</summary>
    private void QuestionLoneDate()
    {
        var isUnexplained = Date == DateRole.Unknown && !columns.IsMapped("at");
        if (!isUnexplained || columns.ColumnOf("at") is not { } date || !columns.Has("vehicle") || HasSignOfClaims)
        {
            return;
        }

        var others = columns.Sources.Keys.Except(["at", "component"]);
        var isAlone = others.All(field => Fields.IsOfType(field, VehicleRecord.TypeName));
        var isDoubtful = columns.IsLooselyHeaded(date) || IsNamedAs(VehicleRecord.TypeName);
        if (!isAlone || HasPartColumn || !isDoubtful || columns.Has("inServiceAt"))
        {
            return;
        }

        Answer[] answers = [date.As("inServiceAt", "deliveries"), date.As("at", "repairs")];
        var type = columns.TypeByFileName(VehicleRecord.TypeName, WarrantyRecord.TypeName)
            ?? throw table.File.Ask($"column {date.Name} may date deliveries or repairs", answers);
        if (type == VehicleRecord.TypeName)
        {
            columns.Sources.Remove("at");
            columns.Bind("inServiceAt", date);
        }
    }

    private string TypeOfHappening(bool sharesRow)
    {
        if (columns.HasAnyUnder("measurements."))
        {
            return DiagnosticRecord.TypeName;
        }

        var type =
            columns.Has("fmi") && !HasSignOfClaims ? DiagnosticRecord.TypeName
            : columns.Has("code") ? ClaimOrFaultCode()
            : ClaimOrReading(sharesRow);
        if (type == WarrantyRecord.TypeName)
        {
            RequireComponent("claims");
            ExplainLedger();
        }

        return type;
    }

    /// <summary>Without its vehicles, such a table would be issues, which need no fleet to be declared.</summary>
    private void ExplainLedger()
    {
        var isLedger = columns.Has("count") && !HasCounters && !HasSignOfClaims;
        if (isLedger && columns.ColumnOf("vehicle") is { } vehicle && columns.IsLooselyHeaded(vehicle))
        {
            table.File.Warn(
                $"its rows are taken as repairs of the vehicles in column {vehicle.Name}; "
                    + "for issues to no particular vehicle, give --map type:=issue"
            );
        }
    }

    private string ClaimOrFaultCode()
    {
        var hasQuantity = columns.ColumnOf("count")?.Words.Is("tally") is false;
        var isPaidFor = columns.HasAny("cost", "workOrder", "reportedAt") || hasQuantity;
        var statuses = Statuses.SelectMany(column => column.FewValues).ToList();
        var hasClaimStatus = statuses.Exists(IsOfClaims);
        if (HasSignOfClaims || isPaidFor || hasClaimStatus)
        {
            return WarrantyRecord.TypeName;
        }

        var code = columns.ColumnOf("code");
        var hasOwnNames = code?.Words.Joined == "code" && columns.ColumnOf("component")?.Words.Joined == "component";
        var hasCodeStatus = statuses.Exists(word => word == "confirmed" || IsOfCodesAlone(word));
        var isOfFailures = Date == DateRole.Failure || IsNamedAs(WarrantyRecord.TypeName);
        var mayBeClaims = HasPartColumn || (columns.Has("component") && isOfFailures);
        if (!mayBeClaims || hasOwnNames || hasCodeStatus || code is null)
        {
            return DiagnosticRecord.TypeName;
        }

        return columns.TypeByFileName(WarrantyRecord.TypeName, DiagnosticRecord.TypeName)
            ?? throw table.File.Ask(
                $"rows of a vehicle, a part and a code in column {code.Name} may be claims or fault codes",
                Answer.Type(WarrantyRecord.TypeName, "claims"),
                Answer.Type(DiagnosticRecord.TypeName, "fault codes")
            );

        // A fault code may be "pending" too.
        static bool IsOfClaims(string word) =>
            Glossary.Claims.Of(word) == "cancelled" || Names.Fold(word) is "paid" or "approved";

        static bool IsOfCodesAlone(string word) =>
            Glossary.FaultCodes.Of(word) is not null && Glossary.Claims.Of(word) is null;
    }

    private string ClaimOrReading(bool sharesRow)
    {
        if (Date == DateRole.Reading && HasCounters && !HasPartColumn)
        {
            return UsageRecord.TypeName;
        }

        var saysFailed = columns.HasEvent || columns.Free.Any(ClaimEvents.SaysFailed);
        var namesFailure = Date == DateRole.Failure || columns.ColumnOf("mode")?.Words.Is("failure cause") is true;
        var isClaim = HasSignOfClaims || HasPartColumn || namesFailure || saysFailed;
        if (isClaim && Date != DateRole.Reading)
        {
            return WarrantyRecord.TypeName;
        }

        var isReading = Date == DateRole.Reading || HasSignOfReadings();
        if (!HasCounters)
        {
            return isReading || MayHaveUnknownCounter() ? RefuseWithoutCounter() : WarrantyRecord.TypeName;
        }

        var leansToClaims = LeansToClaims(sharesRow);
        if (!isClaim && (isReading || !(leansToClaims || columns.Has("component"))))
        {
            return UsageRecord.TypeName;
        }

        if (!isClaim && leansToClaims && !IsNamedAs(UsageRecord.TypeName))
        {
            return WarrantyRecord.TypeName;
        }

        // Taking readings for claims would invent failures, so this is not guessed at.
        return columns.TypeByFileName(WarrantyRecord.TypeName, UsageRecord.TypeName) ?? throw ClaimsOrReadings();
    }

    /// <summary>What claims mostly have, and readings seldom.</summary>
    private bool LeansToClaims(bool sharesRow) =>
        columns.HasAny("cost", "mode", "reportedAt")
        || HasMovements
        || Statuses.Any(column => column.Has(Glossary.Claims, "cancelled", "standing"))
        || (sharesRow && Statuses.Any(column => column.FewValues.Contains("1")));

    private InvalidInputException ClaimsOrReadings()
    {
        var ofStatus = Statuses.FirstOrDefault() is { } status ? $", whatever their {status.Name}," : "";
        return table.File.Ask(
            $"rows of a vehicle, a date and a mileage{ofStatus} may be claims or readings",
            Answer.Type(WarrantyRecord.TypeName, "claims"),
            Answer.Type(UsageRecord.TypeName, "readings")
        );
    }

    /// <summary>
    /// A list of vehicles, dates and numbers is no list of failures just because its counter is unknown.
    /// </summary>
    private bool MayHaveUnknownCounter() =>
        !columns.Has("cost") && columns.Free.Any(column => column.HoldsNumbers && column.HasMany);

    private string RefuseWithoutCounter()
    {
        if (Date != DateRole.Reading && columns.TypeByFileName(WarrantyRecord.TypeName) is { } claims)
        {
            return claims;
        }

        var numbers = columns.Free.Where(column => column.HoldsNumbers);
        var counters = numbers.Select(column => column.As(Fields.Kilometres, $"{column.Name} is an odometer in km"));
        throw table.File.Ask(
            $"its rows may be readings, but no column is known as a counter; {ColumnBinding.Listing(table)}",
            counters.Append(Answer.Type(WarrantyRecord.TypeName, "they are claims"))
        );
    }

    private bool HasSignOfReadings()
    {
        return columns.Mentions("fuel") || Statuses.Any(column => column.AllAre(IsStateOfVehicle)) || AreReadTogether();

        static bool IsStateOfVehicle(string value) =>
            Glossary.Vehicles.OfWhole(value) is not null || Names.Fold(value) is "ok" or "running" or "working";
    }

    private bool AreReadTogether()
    {
        if (columns.ColumnOf("vehicle") is not { } vehicle)
        {
            return false;
        }

        var at = columns.ColumnOf("at");
        var rows = table.Rows.Take(RowsJudged).ToList();
        var vehicles = rows.DistinctBy(row => row[vehicle.Column].Text).Count();
        var dates = at is null ? 1 : rows.DistinctBy(row => row[at.Column].Text).Count();
        return vehicles >= FewestVehiclesReadTogether && rows.Count > ShareReadTogether * vehicles * dates;
    }

    private string TypeWithoutVehicle()
    {
        // Its transfer days would otherwise pass for ages.
        if (columns.Has("depot") && columns.Has("suppliedBy") && !columns.Has("component"))
        {
            return DepotRecord.TypeName;
        }

        var describesPart = columns.Has("component") && columns.Sources.Keys.Any(Fields.DescribesComponent);
        if (HasAges() || (!describesPart && HoldsLives()))
        {
            RequireComponent("lifetimes");
            return LifetimeRecord.TypeName;
        }

        if (new StoresInference(columns).Infer(describesPart) is { } ofStores)
        {
            RequireComponent(ofStores == StockRecord.TypeName ? "stock counts" : $"{ofStores}s");
            return ofStores;
        }

        // With no date of delivery, a table changes vehicles that are declared already.
        return describesPart ? ComponentRecord.TypeName
            : columns.Has("vehicle") && columns.Has("retiredAt") ? VehicleRecord.TypeName
            : throw table.File.Error(
                $"the kind of record cannot be told from the header; {ColumnBinding.Listing(table)}; "
                    + "name the fields with --map field=column and the type with --map type:=TYPE"
            );
    }

    /// <summary>A ledger's "Time" is that of the day, and "Life" or "Left" in a list of stores is no age.</summary>
    private bool HasAges()
    {
        var isLedger = columns.Has("at") && columns.HasAny("count", "received", "onOrder");
        var isOfDay = columns.ColumnOf("time")?.Words.Joined is "time" or null && !columns.Has("upper");
        var isOfStores = (isLedger && isOfDay) || columns.HasAny("onHand", "leadTimeDays", "unitCost");
        var events = columns.ColumnOf("event") ?? columns.ColumnOf("censored");
        var tellsFailures = events?.AllAre(EventColumn.IsEvent) is true || columns.Free.Any(ClaimEvents.SaysFailed);
        var isMeant = columns.IsMapped("time") || columns.IsMapped("lower") || tellsFailures;
        return columns.HasAny("time", "lower") && (!isOfStores || isMeant);
    }

    /// <summary>Undated ages, as <c>fit</c> reads them. Beside names, it takes a sign of failures too.</summary>
    private bool HoldsLives()
    {
        var ages = columns.Profiles.FindAll(column => column.HoldsNumbers && column.Words.Is("age", "start", "end"));
        var tellsFailures = columns.Profiles.Exists(column =>
            ClaimEvents.SaysFailed(column) || column.Words.Is("failure", "survival")
        );
        var namesNothing = !HasPartColumn && !columns.Has("vehicle");
        return ages.Count > 0 && !columns.Has("at") && !columns.Has("onHand") && (tellsFailures || namesNothing);
    }

    /// <summary>A stock list may give its parts' terms as well, and a ledger their lead times.</summary>
    private List<string> WithItsPart(string type)
    {
        var hasTerms =
            type == StockRecord.TypeName
                ? columns.Sources.Keys.Any(field => Fields.IsIn(field, "terms"))
                : type == IssueRecord.TypeName && columns.Has("leadTimeDays");
        return hasTerms ? [ComponentRecord.TypeName, type] : [type];
    }

    private bool IsNamedAs(string type) => Fields.TypesNamedBy(table.File.ShortName).Contains(type);

    private void RequireComponent(string contents) =>
        table.File.RefuseIf(
            !columns.Has("component"),
            $"holds {contents} but names no component; give --component NAME or --map component=COLUMN"
        );
}
