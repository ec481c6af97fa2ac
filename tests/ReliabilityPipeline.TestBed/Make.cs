using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// Records with only the fields that most tests care about; add others with <c>with</c>. Times are ISO 8601, in UTC.
/// The id is empty until the test gives one, or passes the records through <see cref="Numbered"/>.
/// </summary>
public static class Make
{
    public static ComponentRecord Component(string name, string scale = ComponentRecord.CalendarScale) =>
        new()
        {
            Id = "",
            Component = name,
            Scale = scale,
        };

    public static VehicleRecord Vehicle(string name, string? inServiceAt = null) =>
        new()
        {
            Id = "",
            Vehicle = name,
            InServiceAt = inServiceAt is null ? null : Dates.Utc(inServiceAt),
        };

    public static UsageRecord Reading(string vehicle, string at, double km) =>
        new()
        {
            Id = "",
            Vehicle = vehicle,
            At = Dates.Utc(at),
            Counters = Odometer(km),
        };

    public static WarrantyRecord Claim(string vehicle, string component, string at, double? km = null) =>
        new()
        {
            Id = "",
            Vehicle = vehicle,
            Component = component,
            At = Dates.Utc(at),
            Counters = Odometer(km),
        };

    public static DiagnosticRecord FaultCode(string vehicle, string code, string at, double? km = null) =>
        new()
        {
            Id = "",
            Vehicle = vehicle,
            Code = code,
            At = Dates.Utc(at),
            Counters = Odometer(km),
        };

    public static DiagnosticRecord Measurement(
        string vehicle,
        string component,
        string at,
        Dictionary<string, double> wear
    ) =>
        new()
        {
            Id = "",
            Vehicle = vehicle,
            Component = component,
            At = Dates.Utc(at),
            Measurements = wear,
        };

    /// <summary>A failure at this age.</summary>
    public static LifetimeRecord Life(string component, double? time = null) =>
        new()
        {
            Id = "",
            Component = component,
            Time = time,
        };

    public static StockRecord Stock(string component, string at, int onHand, StockOrder[]? orders = null) =>
        new()
        {
            Id = "",
            Component = component,
            At = Dates.Utc(at),
            OnHand = onHand,
            Orders = orders,
        };

    public static IssueRecord Issue(string component, string at, int quantity = 1) =>
        new()
        {
            Id = "",
            Component = component,
            At = Dates.Utc(at),
            Quantity = quantity,
        };

    public static OrderRecord Ordered(string component, string at, double quantity, string? dueAt = null) =>
        new()
        {
            Id = "",
            Component = component,
            At = Dates.Utc(at),
            Quantity = quantity,
            DueAt = dueAt is null ? null : Dates.Utc(dueAt),
        };

    public static ReceiptRecord Received(string component, string at, double quantity) =>
        new()
        {
            Id = "",
            Component = component,
            At = Dates.Utc(at),
            Quantity = quantity,
        };

    public static TransferRecord Moved(string component, string at, double quantity, string from, string to) =>
        new()
        {
            Id = "",
            Component = component,
            At = Dates.Utc(at),
            Quantity = quantity,
            From = from,
            To = to,
        };

    public static DepotRecord Depot(string name, string suppliedBy, double transferDays) =>
        new()
        {
            Id = "",
            Depot = name,
            SuppliedBy = suppliedBy,
            TransferDays = transferDays,
        };

    public static CompleteRecord Complete(string until) => new() { Id = "", Until = Dates.Utc(until) };

    public static StockOrder Order(int quantity, string dueAt) => new(quantity, Dates.Utc(dueAt));

    /// <summary>Gives each record without an id the id r0, r1 and so on, by its place in the list.</summary>
    public static List<FieldRecord> Numbered(IEnumerable<FieldRecord> records) =>
        [.. records.Select((record, index) => record.Id == "" ? record with { Id = $"r{index}" } : record)];

    private static Dictionary<string, double>? Odometer(double? km) => km is null ? null : new() { ["km"] = km.Value };
}
