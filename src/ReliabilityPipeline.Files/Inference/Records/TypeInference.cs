using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Text;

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

    private static readonly Dictionary<string, string> FileNameStems = new()
    {
        [WarrantyRecord.TypeName] = "claim warrant repair failure garantie reparatur",
        [UsageRecord.TypeName] = "reading odometer mileage usage meter telematic",
        [DiagnosticRecord.TypeName] = "dtc fault diagnos codes",
        [VehicleRecord.TypeName] = "vehicles fleet assets machines fahrzeuge",
        [StockRecord.TypeName] = "stock inventory onhand bestand",
    };

    private DateRole Date => columns.ColumnOf("at") is { } at ? DateHeadings.RoleOf(at.Heading) : DateRole.Unknown;

    private bool HasCounters => columns.HasAnyUnder("counters.");

    private bool HasPartColumn => columns.ColumnOf("component") is not null;

    private bool HasMovements =>
        columns.Has(Vocabulary.Movement) || new StatusColumns(table, columns).Movements() is not null;

    /// <summary>What neither readings nor fault codes would have.</summary>
    private bool HasSignOfClaims =>
        Date is DateRole.Repair or DateRole.Claim
        || columns.Has("outcome")
        || columns.Has("takesSpare")
        || columns.Cancellations.Count > 0
        || columns.Profiles.Exists(column => column.Words.HasStem("claim") && column != columns.ColumnOf("at"));

    /// <summary>The types that each row yields: one, or a vehicle and something that happened to it.</summary>
    public List<string> Infer()
    {
        QuestionLoneDate();

        var types = new List<string>();
        var isStock = columns.Has("onHand") && !columns.Has("count");
        if (columns.Has("vehicle") && (columns.Has("inServiceAt") || columns.Has("builtAt")))
        {
            types.Add(VehicleRecord.TypeName);
        }

        if (columns.Has("vehicle") && columns.Has("at") && !isStock)
        {
            types.Add(TypeOfHappening(sharesRow: types.Count > 0));
        }

        return types.Count > 0 ? types : [TypeWithoutVehicle()];
    }

    /// <summary>Whether a type that the user gave for several tables cannot be meant for this one.</summary>
    public bool RulesOut(string type)
    {
        var isEvent = columns.Has("vehicle") && columns.Has("at");
        var isOfReadings =
            Date == DateRole.Reading || (HasCounters && !HasPartColumn && !HasSignOfClaims && HasSignOfReadings());
        return type switch
        {
            VehicleRecord.TypeName => !columns.Has("vehicle")
                || !(columns.Has("inServiceAt") || columns.Has("builtAt")),
            UsageRecord.TypeName => !isEvent || !HasCounters || HasSignOfClaims || HasPartColumn,
            WarrantyRecord.TypeName => !isEvent || isOfReadings,
            DiagnosticRecord.TypeName => !isEvent || !(columns.Has("code") || columns.HasAnyUnder("measurements.")),
            StockRecord.TypeName => !columns.Has("onHand"),
            IssueRecord.TypeName => !columns.Has("at") || columns.Has("onHand") || (isEvent && !columns.Has("count")),
            LifetimeRecord.TypeName => !columns.Has("time") && !columns.Has("lower"),
            _ => false,
        };
    }

    /// <summary>Vehicles with an unexplained date each may be deliveries, which must not pass for failures.</summary>
    private void QuestionLoneDate()
    {
        var isUnexplained = Date == DateRole.Unknown && !columns.MappedFields.Contains("at");
        if (!isUnexplained || columns.ColumnOf("at") is not { } date || !columns.Has("vehicle") || HasSignOfClaims)
        {
            return;
        }

        var isAlone = columns.Sources.Keys.All(field =>
            field is "at" or "component" || RecordTypes.HasField(VehicleRecord.TypeName, field)
        );
        var isDoubtful = columns.IsLooselyHeaded(date) || IsNamedAs(VehicleRecord.TypeName);
        if (!isAlone || HasPartColumn || !isDoubtful || columns.Has("inServiceAt"))
        {
            return;
        }

        var type = ByFileName(VehicleRecord.TypeName, WarrantyRecord.TypeName)
            ?? throw table.File.Error(
                $"column {date.Name} may date deliveries or repairs; "
                    + $"give --map \"inServiceAt={date.Heading}\" or --map \"at={date.Heading}\""
            );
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

        var type = columns.Has("code") ? ClaimOrFaultCode() : ClaimOrReading(sharesRow);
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
        var hasQuantity = columns.ColumnOf("count")?.Words.HasStem("count freq") is false;
        var isPaidFor =
            columns.Has("cost") || columns.Has(Vocabulary.WorkOrder) || columns.Has("reportedAt") || hasQuantity;
        var hasClaimStatus = columns.Free.Any(column => column.IsStatus && IsOfClaims(column));
        if (HasSignOfClaims || isPaidFor || hasClaimStatus)
        {
            return WarrantyRecord.TypeName;
        }

        var code = columns.ColumnOf("code");
        var hasOwnNames = code?.Words.Joined == "code" && columns.ColumnOf("component")?.Words.Joined == "component";
        var hasCodeStatus = columns.Free.Any(column =>
            column.IsStatus && column.Has(StatusMeaning.OfFaultCode, StatusMeaning.OfVehicle)
        );
        var mayBeClaims =
            HasPartColumn
            || (columns.Has("component") && (Date == DateRole.Failure || IsNamedAs(WarrantyRecord.TypeName)));
        if (!mayBeClaims || hasOwnNames || hasCodeStatus || code is null)
        {
            return DiagnosticRecord.TypeName;
        }

        return ByFileName(WarrantyRecord.TypeName, DiagnosticRecord.TypeName)
            ?? throw table.File.Error(
                $"rows of a vehicle, a part and a code in column {code.Name} may be claims or fault codes; "
                    + "give --map type:=warranty or --map type:=diagnostic"
            );

        // A fault code may be "pending" too.
        static bool IsOfClaims(ColumnProfile column) =>
            column.FewValues.Any(value =>
                StatusWords.Of(value) is StatusMeaning.Cancelled || Names.Fold(value) is "paid" or "approved"
            );
    }

    private string ClaimOrReading(bool sharesRow)
    {
        if (Date == DateRole.Reading && HasCounters && !HasPartColumn)
        {
            return UsageRecord.TypeName;
        }

        var saysFailed = columns.HasEvent || columns.Free.Any(StatusColumns.SaysFailed);
        var namesFailure = Date == DateRole.Failure || columns.ColumnOf("mode")?.Words.HasStem("failure cause") is true;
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
        return ByFileName(WarrantyRecord.TypeName, UsageRecord.TypeName) ?? throw table.File.Error(ClaimsOrReadings());
    }

    /// <summary>What claims mostly have, and readings seldom.</summary>
    private bool LeansToClaims(bool sharesRow)
    {
        var statuses = columns.Free.Where(column => column.IsStatus).ToList();
        return columns.Has("cost")
            || columns.Has("mode")
            || columns.Has("reportedAt")
            || HasMovements
            || statuses.Exists(column => column.Has(StatusMeaning.Cancelled, StatusMeaning.Standing))
            || (sharesRow && statuses.Exists(column => column.FewValues.Contains("1")));
    }

    private string ClaimsOrReadings()
    {
        var status = columns.Free.FirstOrDefault(column => column.IsStatus);
        var ofStatus = status is null ? "" : $", whatever their {status.Name},";
        return $"rows of a vehicle, a date and a mileage{ofStatus} may be claims or readings; "
            + "give --map type:=warranty or --map type:=usage, or head the date 'Repair date' or 'Reading date'";
    }

    /// <summary>
    /// A list of vehicles, dates and numbers is no list of failures just because its counter is unknown.
    /// </summary>
    private bool MayHaveUnknownCounter() =>
        !columns.Has("cost") && columns.Free.Any(column => column.HoldsNumbers && column.HasMany);

    private string RefuseWithoutCounter()
    {
        if (Date != DateRole.Reading && ByFileName(WarrantyRecord.TypeName) is { } claims)
        {
            return claims;
        }

        var numbers = columns.Free.FirstOrDefault(column => column.HoldsNumbers)?.Heading ?? "COLUMN";
        throw table.File.Error(
            $"its rows may be readings, but no column is known as a counter; {ColumnBinding.Listing(table)}. "
                + $"Give --map \"counters.km={numbers}\" for readings, or --map type:=warranty for claims"
        );
    }

    private bool HasSignOfReadings()
    {
        var isOfFuel = columns.Profiles.Exists(column => column.Words.HasStem("litres liters gallons latitude"));
        var hasVehicleStatus = columns.Free.Any(column => column.IsStatus && column.AllAre(IsStateOfVehicle));
        return isOfFuel || hasVehicleStatus || AreReadTogether();

        static bool IsStateOfVehicle(string value) =>
            StatusWords.Of(value) == StatusMeaning.OfVehicle || Names.Fold(value) is "ok" or "running" or "working";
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
        if (columns.Has("time") || columns.Has("lower"))
        {
            RequireComponent("lifetimes");
            return LifetimeRecord.TypeName;
        }

        var hasQuantity = columns.Has("count") && !columns.Has("vehicle");
        if (columns.Has("onHand") && !(hasQuantity && columns.Has("at")))
        {
            RequireComponent("stock counts");
            return StockRecord.TypeName;
        }

        if (hasQuantity && (columns.Has("counters.km") || columns.Has("counters.miles")))
        {
            throw table.File.Error(
                $"has an odometer but names no vehicle; {ColumnBinding.Listing(table)}. "
                    + "Give --map vehicle=COLUMN for claims, or --map type:=issue for issues"
            );
        }

        if (hasQuantity && IssuesOrStock() is { } type)
        {
            RequireComponent(type == IssueRecord.TypeName ? "issues" : "stock counts");
            return type;
        }

        if (columns.Has("component") && columns.Sources.Keys.Any(RecordTypes.DescribesComponent))
        {
            return ComponentRecord.TypeName;
        }

        // With no date of delivery, it changes vehicles that are declared already.
        if (columns.Has("vehicle") && columns.Has("retiredAt"))
        {
            return VehicleRecord.TypeName;
        }

        throw table.File.Error(
            $"the kind of record cannot be told from the header; {ColumnBinding.Listing(table)}. "
                + "Name the fields with --map field=column and the type with --map type:=TYPE"
        );
    }

    /// <summary>What a part's quantity is of; null if it is neither.</summary>
    private string? IssuesOrStock()
    {
        if (columns.ColumnOf("count") is not { } quantity)
        {
            return columns.Has("at") ? IssueRecord.TypeName : null;
        }

        var isIssued = HasMovements || quantity.Words.HasStem("issue sold used consum") || Date == DateRole.Posting;
        var isOneDay = columns.ColumnOf("at") is not { Samples.Count: > 1 };
        var mayBeStock =
            isOneDay && (columns.Has(Vocabulary.Bin) || IsNamedAs(StockRecord.TypeName) || !columns.Has("at"));
        if (columns.Has("at") && (isIssued || !(mayBeStock || Date == DateRole.Count || columns.Has("onHand"))))
        {
            return IssueRecord.TypeName;
        }

        if (!columns.Has("at") && (isIssued || columns.Sources.Keys.Any(RecordTypes.DescribesComponent)))
        {
            return null;
        }

        var isCounted =
            Date == DateRole.Count
            || columns.Has(Vocabulary.OnOrder)
            || (columns.Has(Vocabulary.Bin) && !columns.Has("at"));
        if (!columns.Has("onHand") && (isCounted || ByFileName(StockRecord.TypeName) is not null))
        {
            columns.Sources.Remove("count");
            columns.Bind("onHand", quantity);
            return StockRecord.TypeName;
        }

        var forStock = columns.Has("onHand") ? "type:=stock" : $"\"onHand={quantity.Heading}\"";
        throw table.File.Error(
            $"column {quantity.Name} may be spares that were issued or spares in stock; "
                + $"give --map type:=issue or --map {forStock}"
        );
    }

    private bool IsNamedAs(string type) =>
        new HeadingWords(table.File.Options.Sheet ?? Path.GetFileName(table.File.Name)).HasStem(FileNameStems[type]);

    /// <summary>Null unless the name of the file or sheet speaks for just one of the types.</summary>
    private string? ByFileName(params string[] types)
    {
        if (types.Where(IsNamedAs).ToList() is not [var type])
        {
            return null;
        }

        table.File.Warn($"only its name says that it holds {type} records; if it does not, give --map type:=TYPE");
        return type;
    }

    private void RequireComponent(string contents)
    {
        if (!columns.Has("component"))
        {
            throw table.File.Error(
                $"holds {contents} but names no component; give --component NAME or --map component=COLUMN"
            );
        }
    }
}
