using System.Text.Json;
using System.Text.Unicode;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Records;

/// <summary>A record, or the reason it is none, with the bytes that it came as.</summary>
/// <param name="Line">Where it starts in its file or message.</param>
public sealed record ParsedRecord(ReadOnlyMemory<byte> Bytes, FieldRecord? Record, string? Error, long Line = 1);

/// <summary>Validates one record.</summary>
public static class RecordParser
{
    /// <summary>A file row that could not be read travels as <c>{"unreadable": cause, "row": text}</c>, to be stored as a reject.</summary>
    internal const string UnreadableField = "unreadable";

    private static readonly Dictionary<string, Func<JsonFields, string, int, FieldRecord>> Readers = new()
    {
        [ComponentRecord.TypeName] = Component,
        [VehicleRecord.TypeName] = Vehicle,
        [UsageRecord.TypeName] = Usage,
        [DiagnosticRecord.TypeName] = Diagnostic,
        [WarrantyRecord.TypeName] = Warranty,
        [LifetimeRecord.TypeName] = Lifetime,
        [StockRecord.TypeName] = Stock,
        [BaselineRecord.TypeName] = Baseline,
        [SystemRecord.TypeName] = DiagramParser.System,
    };

    public static IReadOnlyCollection<string> Types => Readers.Keys;

    /// <summary>Never throws on bad input.</summary>
    /// <param name="idIsOptional">A record without an id then gets an empty one, for the caller to fill.</param>
    public static ParsedRecord Parse(ReadOnlyMemory<byte> bytes, long line = 1, bool idIsOptional = false)
    {
        try
        {
            if (bytes.Length > Limits.RecordBytes)
            {
                throw new InvalidInputException(
                    $"the record has {bytes.Length} bytes, above the limit of {Limits.RecordBytes}"
                );
            }

            InvalidInputException.ThrowUnless(Utf8.IsValid(bytes.Span), "the record is not valid UTF-8");
            using var document = JsonDocument.Parse(bytes, new JsonDocumentOptions { MaxDepth = Limits.Nesting });
            return new ParsedRecord(bytes, Read(new JsonFields(document.RootElement), idIsOptional), null, line);
        }
        catch (Exception fault)
            when (fault is InvalidInputException or JsonException or InvalidOperationException or FormatException)
        {
            return new ParsedRecord(
                bytes,
                null,
                fault is InvalidInputException ? fault.Message : $"not valid JSON: {Cause(fault)}",
                line
            );
        }
    }

    /// <summary>The parser's message without its zero-based position, which would contradict our line numbers.</summary>
    internal static string Cause(Exception fault) =>
        string.Concat(
            fault
                .Message.Split(" LineNumber:")[0]
                .Split(" Path:")[0]
                .Take(200)
                .Select(letter => char.IsControl(letter) || char.IsSurrogate(letter) ? '?' : letter)
        );

    private static FieldRecord Read(JsonFields fields, bool idIsOptional)
    {
        var type = fields.Name("type")?.ToLowerInvariant()
            ?? throw (
                fields.Take(UnreadableField) is { ValueKind: JsonValueKind.String } cause
                    ? new InvalidInputException(cause.GetString()!.Replace('\0', '?'))
                    : fields.Missing("type")
            );
        if (!Readers.TryGetValue(type, out var read))
        {
            throw fields.Error("type", $"is {Names.Quote(type)}, but must be one of {string.Join(", ", Types)}");
        }

        var (id, revision) = (
            fields.Name("id") ?? (idIsOptional ? "" : throw fields.Missing("id")),
            fields.Whole("revision", 1, int.MaxValue) ?? 1
        );
        if (fields.Flag("void") is true)
        {
            return new Retraction(type) { Id = id == "" ? throw fields.Missing("id") : id, Revision = revision };
        }

        var record = read(fields, id, revision);
        fields.RefuseMisspellings();
        return record;
    }

    private static ComponentRecord Component(JsonFields fields, string id, int revision)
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
            PerVehicle = fields.Whole("perVehicle", 1, 1000) ?? defaults.PerVehicle,
            Models = fields.NameList("models") is [_, ..] models ? models : null,
            FaultCodes = fields.NameList("faultCodes") is [_, ..] codes ? codes : null,
            Coverage = fields.Object("coverage", coverage => new WarrantyCoverage(
                coverage.Number("months", x => x is > 0 and <= 1200, "above 0 and at most 1200"),
                coverage.Positive("usage")
            )),
            UnitCost = fields.Amount("unitCost"),
            LabourCost = fields.Amount("labourCost"),
            PreventiveCost = fields.Amount("preventiveCost"),
            LeadTimeDays = fields.Within("leadTimeDays", 0, 3650) ?? defaults.LeadTimeDays,
            ReviewDays = fields.Within("reviewDays", 0, 3650) ?? defaults.ReviewDays,
            ServiceLevel = fields.Number(
                "serviceLevel",
                x => x is > 0 and <= 0.999999,
                "above 0 and below 1, such as 0.95"
            ) ?? defaults.ServiceLevel,
            Prior = fields.Object("prior", prior => new MeanLifePrior(
                prior.Positive("meanLife") ?? throw prior.Missing("meanLife"),
                prior.Within("weight", 0.01, 1e6) ?? throw prior.Missing("weight")
            )),
            MaxLife = fields.Positive("maxLife"),
            Gamma = fields.Within("gamma", 0.02, 500),
            Thresholds = fields.Numbers("thresholds", lowerCase: true, x => x > 0, "above 0"),
            Contract = fields.Object("contract", contract => new MaintenanceContract(
                contract.Within("years", 0.1, 30),
                contract.Positive("usageCap"),
                contract.Within("discountRate", 0, 1)
            )),
        };
        return record.LeadTimeDays + record.ReviewDays > 0
            ? record
            : throw fields.Error("leadTimeDays", "and reviewDays are both 0, which leaves no horizon to stock for");
    }

    private static VehicleRecord Vehicle(JsonFields fields, string id, int revision)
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
            Attributes = fields.Map("attributes", lowerCase: false, (entry, value) =>
                value.ValueKind is JsonValueKind.True or JsonValueKind.False
                    ? value.GetRawText()
                    : fields.NameOf(entry, value) ?? ""
            ),
        };
        var start = record.InServiceAt
            ?? record.BuiltAt
            ?? throw fields.Error("inServiceAt", "is required; where it is not known, give builtAt");
        if (record.RetiredAt < start)
        {
            throw fields.Error("retiredAt", "is before the vehicle entered service");
        }

        return record.InServiceAt < record.BuiltAt ? throw fields.Error("inServiceAt", "is before builtAt") : record;
    }

    private static UsageRecord Usage(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Vehicle = fields.RequiredName("vehicle"),
            At = At(fields),
            Counters = Counters(fields) ?? throw fields.Error("counters", "is required, with at least one reading"),
        };

    private static DiagnosticRecord Diagnostic(JsonFields fields, string id, int revision)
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
        return record.Code is not null ? record with { Status = record.Status ?? DiagnosticStatus.Confirmed }
            : record.Component is not null ? record
            : throw fields.Error("component", "or 'code' is required");
    }

    private static WarrantyRecord Warranty(JsonFields fields, string id, int revision)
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
        };
        return record.ReportedAt < record.At.Date ? throw fields.Error("reportedAt", "is before the repair") : record;
    }

    private static LifetimeRecord Lifetime(JsonFields fields, string id, int revision)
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
        };
        if (record.Time is null == (record.Lower ?? record.Upper) is null)
        {
            throw fields.Error(
                "time",
                record.Time is null ? "or 'lower' is required" : "cannot be given together with 'lower' or 'upper'"
            );
        }

        if (record is { Event: 0, Upper: not null })
        {
            throw fields.Error("event", "is 0, but 'upper' says that the unit failed");
        }

        return ComponentHistory.ToLifetime(record).Problem() is var (field, cause)
            ? throw fields.Error(field == "lower" && record.Time is not null ? "time" : field, cause)
            : record;
    }

    private static StockRecord Stock(JsonFields fields, string id, int revision) =>
        new()
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            At = At(fields),
            OnHand = fields.Whole("onHand", 0, 1_000_000_000) ?? throw fields.Missing("onHand"),
            Depot = fields.Name("depot"),
            Orders = fields.List("orders", (item, value) =>
                fields.ObjectOf(item, value, order => new StockOrder(
                    order.Whole("quantity", 0, 1_000_000_000) ?? throw order.Missing("quantity"),
                    order.Time("dueAt") ?? throw order.Missing("dueAt")
                ))
            ),
        };

    private static BaselineRecord Baseline(JsonFields fields, string id, int revision)
    {
        var record = new BaselineRecord
        {
            Id = id,
            Revision = revision,
            Component = fields.RequiredName("component"),
            From = fields.Time("from"),
            Until = fields.Time("until") ?? throw fields.Missing("until"),
        };
        return record.Until < record.From ? throw fields.Error("until", "is before 'from'") : record;
    }

    private static DateTime At(JsonFields fields) => fields.Time("at") ?? throw fields.Missing("at");

    private static IReadOnlyDictionary<string, double>? Counters(JsonFields fields) =>
        fields.Numbers("counters", lowerCase: true, x => x >= 0, "0 or more");
}
