using System.Text.Json;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Json;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Records.Parsing;

/// <summary>The fields and rules of each type of record. Of several faults, the first one read is reported.</summary>
internal static class RecordReaders
{
    // The largest values that record.schema.json allows.
    private const int MaxPerVehicle = 1000;
    public const int MaxHorizonDays = 3650;

    private const double MaxServiceLevel = 0.999999;
    public const int MaxQuantity = 1_000_000_000;

    public static ComponentRecord Component(JsonFields fields, string id, int revision)
    {
        var defaults = new ComponentRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
        };
        var record = defaults with
        {
            Scale = fields.Name("scale")?.ToLowerInvariant() ?? defaults.Scale,
            PerVehicle = fields.Whole("perVehicle", 1, MaxPerVehicle) ?? defaults.PerVehicle,
            Models = NullIfEmpty(fields.NameList("models")),
            FaultCodes = NullIfEmpty(fields.NameList("faultCodes")),
            Coverage = fields.Nested("coverage", CoverageReaders.Limits),
            UnitCost = fields.Amount("unitCost"),
            LabourCost = fields.Amount("labourCost"),
            PreventiveCost = fields.Amount("preventiveCost"),
            LeadTimeDays = fields.Within("leadTimeDays", 0, MaxHorizonDays) ?? defaults.LeadTimeDays,
            ReviewDays = fields.Within("reviewDays", 0, MaxHorizonDays) ?? defaults.ReviewDays,
            ServiceLevel = ServiceLevel(fields) ?? defaults.ServiceLevel,
            Prior = fields.Nested("prior", Prior),
            MaxLife = fields.Positive("maxLife"),
            Gamma = fields.Within("gamma", least: 0.02, most: 500),
            Thresholds = fields.Numbers("thresholds", lowerCase: true, threshold => threshold > 0, "above 0"),
            Contract = fields.Nested("contract", Contract),
            ReplaceAtAge = fields.Positive("replaceAtAge"),
            Replaces = NullIfEmpty(fields.NameList("replaces")),
            Group = fields.Name("group"),
            Supplier = fields.Name("supplier"),
            PackSize = PurchaseTerms.Quantity(fields, "packSize"),
            MinOrder = PurchaseTerms.Quantity(fields, "minOrder"),
            Criticality = PurchaseTerms.Criticality(fields),
            Repairable = fields.Nested("repairable", PurchaseTerms.Repairable),
            LastOrderAt = fields.Time("lastOrderAt"),
            Repair = fields.Choice<RepairEffect>("repair"),
            Currency = SupplyReaders.Currency(fields, "currency"),
            Unit = fields.Name("unit"),
            PurchaseUnit = fields.Name("purchaseUnit"),
            CurrentMin = fields.Within("currentMin", least: 0, MaxQuantity),
            CurrentMax = fields.Within("currentMax", least: 0, MaxQuantity),
        };

        if (record.LeadTimeDays + record.ReviewDays <= 0)
        {
            throw fields.Error("leadTimeDays", "and reviewDays are both 0, which leaves no horizon to stock for");
        }

        return record;
    }

    public static VehicleRecord Vehicle(JsonFields fields, string id, int revision)
    {
        var record = new VehicleRecord
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            InServiceAt = fields.Time("inServiceAt"),
            BuiltAt = fields.Time("builtAt"),
            ObservedFrom = fields.Time("observedFrom"),
            RetiredAt = fields.Time("retiredAt"),
            Model = fields.Name("model"),
            Depot = fields.Name("depot"),
            Attributes = fields.Map("attributes", lowerCase: false, (entry, value) => Attribute(fields, entry, value)),
        };

        var start = record.InServiceAt ?? record.BuiltAt;
        if (start is null)
        {
            throw fields.Error("inServiceAt", "is required; where it is not known, give builtAt");
        }

        if (record.RetiredAt < start)
        {
            throw fields.Error("retiredAt", "is before the vehicle entered service");
        }

        if (record.InServiceAt < record.BuiltAt)
        {
            throw fields.Error("inServiceAt", "is before builtAt");
        }

        return record;
    }

    public static UsageRecord Usage(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            At = At(fields),
            Counters = Counters(fields) ?? throw fields.Error("counters", "is required, with at least one reading"),
        };

    public static DiagnosticRecord Diagnostic(JsonFields fields, string id, int revision)
    {
        var record = new DiagnosticRecord
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            At = At(fields),
            Component = fields.Name("component"),
            Code = fields.Name("code"),
            Status = fields.Choice<DiagnosticStatus>("status"),
            Position = fields.Name("position"),
            Counters = Counters(fields),
            Measurements = fields.Numbers("measurements", lowerCase: true, _ => true, "a number"),
        };

        if (record.Code is not null)
        {
            return record with { Status = record.Status ?? DiagnosticStatus.Confirmed };
        }

        if (record.Component is null)
        {
            throw fields.Error("component", "or 'code' is required");
        }

        return record;
    }

    public static WarrantyRecord Warranty(JsonFields fields, string id, int revision)
    {
        var record = new WarrantyRecord
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            Component = fields.RequiredName("component"),
            At = At(fields),
            Outcome = fields.Choice<ClaimOutcome>("outcome") ?? ClaimOutcome.Failure,
            ReportedAt = fields.Time("reportedAt"),
            Position = fields.Name("position"),
            Counters = Counters(fields),
            Mode = fields.Name("mode"),
            Cost = fields.Amount("cost"),
            PartsCost = fields.Amount("partsCost"),
            LabourCost = fields.Amount("labourCost"),
            TakesSpare = fields.Flag("takesSpare"),
            PartVersion = fields.Name("partVersion"),
            Campaign = fields.Name("campaign"),
            Causal = fields.Flag("causal"),
            Comment = Prose(fields.Take("comment"), fields.Take("comments")),
        };

        if (record.ReportedAt < record.At.Date)
        {
            throw fields.Error("reportedAt", "is before the repair");
        }

        return record;
    }

    public static LifetimeRecord Lifetime(JsonFields fields, string id, int revision)
    {
        var record = new LifetimeRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            Time = fields.Amount("time"),
            Event = fields.Flag("event") is false ? 0 : null,
            Lower = fields.Amount("lower"),
            Upper = fields.Amount("upper"),
            Entry = fields.Amount("entry") ?? 0,
            Count = fields.Amount("count") ?? 1,
            Mode = fields.Name("mode"),
            InService = fields.Whole("inService", 0, MaxQuantity),
        };

        var hasTime = record.Time is not null;
        var hasInterval = record.Lower is not null || record.Upper is not null;
        if (!hasTime && !hasInterval)
        {
            throw fields.Error("time", "or 'lower' is required");
        }

        if (hasTime && hasInterval)
        {
            throw fields.Error("time", "cannot be given together with 'lower' or 'upper'");
        }

        if (record is { Event: 0, Upper: not null })
        {
            throw fields.Error("event", "is 0, but 'upper' says that the unit failed");
        }

        if (record.ToLifetime().Problem() is (var field, var cause))
        {
            var fieldAsGiven = field == "lower" && hasTime ? "time" : field;
            throw fields.Error(fieldAsGiven, cause);
        }

        return record;
    }

    public static StockRecord Stock(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = At(fields),
            OnHand = fields.Within("onHand", -MaxQuantity, MaxQuantity) ?? throw fields.Missing("onHand"),
            Depot = fields.Name("depot"),
            Orders = fields.List("orders", (item, value) => fields.NestedOf(item, value, Order)),
            Unusable = fields.Within("unusable", least: 0, MaxQuantity),
        };

    public static IssueRecord Issue(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = At(fields),
            Quantity = fields.Within("quantity", -Limits.Issued, Limits.Issued) ?? 1,
            Depot = fields.Name("depot"),
        };

    public static BaselineRecord Baseline(JsonFields fields, string id, int revision)
    {
        var record = new BaselineRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            From = fields.Time("from"),
            Until = fields.Time("until") ?? throw fields.Missing("until"),
            Alert = fields.Name("alert"),
            CohortBy = fields.Name("cohortBy"),
            Cohort = fields.Name("cohort"),
        };

        if (record.Alert is not (null or AlertKinds.FailureRate or AlertKinds.FamilyChanged))
        {
            throw fields.Error("alert", $"must be {AlertKinds.FailureRate} or {AlertKinds.FamilyChanged}");
        }

        if (record.CohortBy is null != record.Cohort is null)
        {
            throw fields.Error(record.Cohort is null ? "cohortBy" : "cohort", "needs both 'cohortBy' and 'cohort'");
        }

        if (record.Until < record.From)
        {
            throw fields.Error("until", "is before 'from'");
        }

        return record;
    }

    public static List<string>? NullIfEmpty(List<string>? names) => names is [] ? null : names;

    /// <summary>The first that is text. No result rests on it, so no claim is refused for it.</summary>
    private static string? Prose(params JsonElement?[] values) =>
        values
            .Select(value => value?.ValueKind == JsonValueKind.String ? value.Value.GetString()!.Trim() : "")
            .FirstOrDefault(text => text != "");

    private static double? ServiceLevel(JsonFields fields) =>
        fields.Number(
            "serviceLevel",
            level => level is > 0 and <= MaxServiceLevel,
            "above 0 and below 1, such as 0.95"
        );

    private static MeanLifePrior Prior(JsonFields fields)
    {
        var meanLife = fields.Positive("meanLife") ?? throw fields.Missing("meanLife");
        var weight = fields.Within("weight", least: 0.01, most: 1e6) ?? throw fields.Missing("weight");
        return new MeanLifePrior(meanLife, weight);
    }

    private static MaintenanceContract Contract(JsonFields fields)
    {
        var years = fields.Within("years", least: 0.1, most: 30);
        var usageCap = fields.Positive("usageCap");
        var discountRate = fields.Within("discountRate", least: 0, most: 1);
        return new MaintenanceContract(years, usageCap, discountRate);
    }

    private static string Attribute(JsonFields fields, string entry, JsonElement value)
    {
        var isFlag = value.ValueKind is JsonValueKind.True or JsonValueKind.False;
        return isFlag ? value.GetRawText() : fields.NameOf(entry, value) ?? "";
    }

    private static StockOrder Order(JsonFields fields)
    {
        var quantity = fields.Whole("quantity", 0, MaxQuantity) ?? throw fields.Missing("quantity");
        var dueAt = fields.Time("dueAt") ?? throw fields.Missing("dueAt");
        return new StockOrder(quantity, dueAt);
    }

    public static DateTime At(JsonFields fields) => fields.Time("at") ?? throw fields.Missing("at");

    private static IReadOnlyDictionary<string, double>? Counters(JsonFields fields) =>
        fields.Numbers("counters", lowerCase: true, reading => reading >= 0, "0 or more");
}
