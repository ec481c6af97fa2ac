using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Records.Identity;

/// <summary>What makes two rows be about the same thing, whatever their ids and their other columns.</summary>
/// <remarks>
/// Equal keys make two records candidates, and <see cref="MayBeOne"/> then asks the fields that not every file has. A
/// key ignores case and white space in names, and for any event but a reading the time of day.
/// </remarks>
public static class NaturalKey
{
    /// <summary>
    /// A hash of the fields that every such row has; null for a record that is known by its id alone. Keys are stored,
    /// so a change here needs a migration that clears them.
    /// </summary>
    public static long? Of(FieldRecord record) =>
        record switch
        {
            VehicleRecord vehicle => Hash(record.Type, vehicle.Vehicle),
            ComponentRecord component => Hash(record.Type, component.Component),
            SystemRecord system => Hash(record.Type, system.System),
            VehicleUpdateRecord update => Hash(record.Type, update.Vehicle),
            ComponentUpdateRecord update => Hash(record.Type, update.Component),
            WarrantyRecord claim => Hash(record.Type, claim.Vehicle, claim.Component, Day(claim.At)),
            DiagnosticRecord fault => Hash(record.Type, fault.Vehicle, fault.Code ?? fault.Component, Day(fault.At)),
            StockRecord count => Hash(record.Type, count.Component, count.Depot, Day(count.At)),
            IssueRecord issue => Hash(record.Type, issue.Component, Day(issue.At)),
            OrderRecord order => Hash(record.Type, order.Component, order.Number ?? Day(order.At)),
            ReceiptRecord receipt => Hash(record.Type, receipt.Component, Day(receipt.At)),
            TransferRecord move => Hash(record.Type, move.Component, move.From, move.To, Day(move.At)),
            OverrideRecord level => Hash(record.Type, level.Component, level.Depot, Day(level.At)),
            DepotRecord depot => Hash(record.Type, depot.Depot),
            _ when !RowIdentity.IsMadeUp(record.Id) => null,
            UsageRecord reading => Hash(record.Type, reading.Vehicle, $"{reading.At.Ticks}"),
            LifetimeRecord life => Hash(record.Type, life.Component, Ages(life)),
            _ => null,
        };

    /// <summary>The key of the updates to a declaration; null for any other record.</summary>
    public static long? OfUpdatesTo(FieldRecord record) =>
        record switch
        {
            VehicleRecord vehicle => Hash(VehicleUpdateRecord.TypeName, vehicle.Vehicle),
            ComponentRecord component => Hash(ComponentUpdateRecord.TypeName, component.Component),
            _ => null,
        };

    /// <summary>The name of the vehicle, component or system that a record is about.</summary>
    public static string? NameOf(FieldRecord record) =>
        record switch
        {
            VehicleBoundRecord bound => bound.Vehicle,
            ComponentBoundRecord bound => bound.Component,
            SystemRecord system => system.System,
            DepotRecord depot => depot.Depot,
            _ => null,
        };

    /// <summary>When it happened or, for a vehicle, when that entered service.</summary>
    internal static DateTime? TimeOf(FieldRecord record) =>
        record switch
        {
            VehicleEventRecord happening => happening.At,
            StockRecord count => count.At,
            IssueRecord issue => issue.At,
            OrderRecord order => order.At,
            ReceiptRecord receipt => receipt.At,
            TransferRecord move => move.At,
            VehicleRecord vehicle => vehicle.InServiceAt,
            _ => null,
        };

    internal static bool IsDeclaration(FieldRecord record) =>
        record is VehicleRecord or ComponentRecord or SystemRecord or DepotRecord;

    /// <summary>Whether a record states the whole of its key, so that a newer one leaves no rival standing.</summary>
    internal static bool HasOneHolder(FieldRecord record) => IsDeclaration(record) || record is StockRecord;

    internal static bool RepeatsAreOne(FieldRecord record) => IsDeclaration(record) || record is UsageRecord;

    /// <summary>
    /// For records with one key: fields that not every file has tell them apart only where both give them.
    /// </summary>
    internal static bool MayBeOne(FieldRecord row, FieldRecord stored) =>
        (row, stored) switch
        {
            (WarrantyRecord a, WarrantyRecord b) => Agree(a.At, b.At) && Agree(a.Position, b.Position),
            (DiagnosticRecord a, DiagnosticRecord b) => Agree(a.At, b.At)
                && Agree(a.Position, b.Position)
                && Agree(a.Component, b.Component),
            (IssueRecord a, IssueRecord b) => Agree(a.At, b.At) && Agree(a.Depot, b.Depot),
            (OrderRecord a, OrderRecord b) => Agree(a.Depot, b.Depot) && Agree(a.Supplier, b.Supplier),
            (ReceiptRecord a, ReceiptRecord b) => Agree(a.At, b.At)
                && Agree(a.Depot, b.Depot)
                && Agree(a.Order, b.Order),
            (StockRecord a, StockRecord b) => Agree(a.At, b.At),
            (LifetimeRecord a, LifetimeRecord b) => Agree(a.Mode, b.Mode),
            _ => true,
        };

    /// <summary>
    /// Where neither source corrects the other, a service and a failure on one day are two things, and so are two
    /// issues of different quantities.
    /// </summary>
    internal static bool AreOfOneKind(FieldRecord row, FieldRecord stored) =>
        (row, stored) switch
        {
            (WarrantyRecord a, WarrantyRecord b) => a.Outcome == b.Outcome,
            (IssueRecord a, IssueRecord b) => a.Quantity == b.Quantity,
            (ReceiptRecord a, ReceiptRecord b) => a.Quantity == b.Quantity,
            (TransferRecord a, TransferRecord b) => a.Quantity == b.Quantity,
            _ => true,
        };

    /// <summary>Without spaces and in one case.</summary>
    public static string Fold(string? name) =>
        string.Concat((name ?? "").Where(letter => !char.IsWhiteSpace(letter))).ToUpperInvariant();

    private static bool Agree(string? one, string? other) => one is null || other is null || Fold(one) == Fold(other);

    /// <summary>Midnight is a date whose time of day is not given.</summary>
    private static bool Agree(DateTime one, DateTime other) => one == other || one == one.Date || other == other.Date;

    private static string Day(DateTime time) => $"{DateOnly.FromDateTime(time).DayNumber}";

    private static string Ages(LifetimeRecord life) =>
        FormattableString.Invariant($"{life.Time}/{life.Event}/{life.Lower}/{life.Upper}/{life.Entry}/{life.Count}");

    /// <summary>No name holds a control character, so a line break keeps the parts apart.</summary>
    private static long Hash(params string?[] parts)
    {
        var text = string.Join('\n', parts.Select(Fold));
        return BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
    }
}
