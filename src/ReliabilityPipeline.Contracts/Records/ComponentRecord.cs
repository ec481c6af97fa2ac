namespace ReliabilityPipeline.Contracts.Records;

/// <summary>A catalogue entry, which declares a component. </summary>
public sealed record ComponentRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "component";

    /// <summary>The scale on which a life is days in service.</summary>
    public const string CalendarScale = "calendar";

    /// <summary>
    /// The counter that wears the part, and so the unit of its ages; <see cref="CalendarScale"/> by default.
    /// </summary>
    public string Scale { get; init; } = CalendarScale;

    /// <summary>How many of these parts a vehicle carries; 1 by default.</summary>
    public int PerVehicle { get; init; } = 1;

    /// <summary>The vehicle models that carry it; all when null.</summary>
    public IReadOnlyList<string>? Models { get; init; }

    /// <summary>The diagnostic codes that mean that this part has failed, in any letter case.</summary>
    public IReadOnlyList<string>? FaultCodes { get; init; }

    /// <summary>The limits past which failures go unreported; none when null.</summary>
    public WarrantyCoverage? Coverage { get; init; }

    /// <summary>The price of one spare.</summary>
    public double? UnitCost { get; init; }

    /// <summary>The cost of replacing one failed part, beside the spare's price.</summary>
    public double? LabourCost { get; init; }

    /// <summary>The whole cost of a planned replacement.</summary>
    public double? PreventiveCost { get; init; }

    /// <summary>The days from an order to its delivery; 30 by default.</summary>
    public double LeadTimeDays { get; init; } = 30;

    /// <summary>The days from one chance to order to the next; 30 by default.</summary>
    public double ReviewDays { get; init; } = 30;

    /// <summary>
    /// The chance with which stock is to cover demand over the lead time and the review period; 0.95 by default.
    /// </summary>
    public double ServiceLevel { get; init; } = 0.95;

    /// <summary>What to believe while there are too few failures to fit a model.</summary>
    public MeanLifePrior? Prior { get; init; }

    /// <summary>No part outlives this age, on the <see cref="Scale"/>; it admits the Kumaraswamy model.</summary>
    public double? MaxLife { get; init; }

    /// <summary>The Kumaraswamy model's γ, if it is known.</summary>
    public double? Gamma { get; init; }

    /// <summary>
    /// The wear at which the part has failed, by characteristic, in the units of
    /// <see cref="DiagnosticRecord.Measurements"/>.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Thresholds { get; init; }

    /// <summary>The terms of the long-range outlook.</summary>
    public MaintenanceContract? Contract { get; init; }

    /// <summary>The age, on the component's scale, at which a working part is swapped as a matter of policy.</summary>
    public double? ReplaceAtAge { get; init; }

    /// <summary>
    /// The older part numbers that this one supersedes. Their demand and their stock count as its own.
    /// </summary>
    public IReadOnlyList<string>? Replaces { get; init; }

    /// <summary>
    /// A name shared by similar parts, which then borrow more from each other than from the catalogue.
    /// </summary>
    public string? Group { get; init; }

    /// <summary>Who sells the part. A purchase plan groups its orders by this name.</summary>
    public string? Supplier { get; init; }

    /// <summary>An order is a multiple of this many spares; of 1 when null.</summary>
    public int? PackSize { get; init; }

    /// <summary>The fewest spares that can be ordered.</summary>
    public int? MinOrder { get; init; }

    /// <summary>
    /// How many ordinary shortages one of this part weighs; 1 when null. Below 1, it is also the share of its shortages
    /// that stop a vehicle.
    /// </summary>
    public double? Criticality { get; init; }

    /// <summary>Set if removed parts are repaired and go back on the shelf.</summary>
    public RepairLoop? Repairable { get; init; }

    /// <summary>The last day on which the supplier takes an order.</summary>
    public DateTime? LastOrderAt { get; init; }

    /// <summary>What a repair does to the part's age; <see cref="RepairEffect.Renewal"/> when null.</summary>
    public RepairEffect? Repair { get; init; }

    /// <summary>The currency of its costs, such as EUR; the store's own when null.</summary>
    public string? Currency { get; init; }

    /// <summary>The unit of issue, such as L, in which all its quantities and its price are given.</summary>
    public string? Unit { get; init; }

    /// <summary>What the supplier calls one pack of <see cref="PackSize"/> units, such as a drum.</summary>
    public string? PurchaseUnit { get; init; }

    /// <summary>The present policy, for the back-test: it orders when stock and orders fall below this.</summary>
    public double? CurrentMin { get; init; }

    /// <summary>The stock that the present policy then orders up to.</summary>
    public double? CurrentMax { get; init; }
}

/// <summary>What the repair of a failure does to a part's age.</summary>
public enum RepairEffect
{
    /// <summary>The part is as good as new, and its age starts again from zero.</summary>
    Renewal,

    /// <summary>The part works again but is as old as it was. Only a preventive swap makes it new.</summary>
    Minimal,
}

/// <summary>How removed parts return to stock.</summary>
/// <param name="Share">The share of them, from 0 to 1, that can be repaired. The rest are scrapped.</param>
/// <param name="TurnaroundDays">The days from removal until a repaired part is on the shelf.</param>
public sealed record RepairLoop(double Share, double TurnaroundDays);

/// <summary>Failures are reported only within these limits, whichever comes first.</summary>
/// <param name="Months">Since the vehicle entered service; no limit when null.</param>
/// <param name="Usage">The vehicle's usage on the component's scale; no limit when null.</param>
public sealed record WarrantyCoverage(double? Months, double? Usage);

/// <summary>A belief about the mean life.</summary>
/// <param name="MeanLife">The believed mean, on the component's scale.</param>
/// <param name="Weight">How many observed failures the belief is worth.</param>
public sealed record MeanLifePrior(double MeanLife, double Weight);

/// <summary>The terms under which a component is maintained.</summary>
/// <param name="Years">How far ahead to give the long-range outlook.</param>
/// <param name="UsageCap">The limit on average usage per vehicle and year, on the component's scale.</param>
/// <param name="DiscountRate">For future costs, as a fraction per year.</param>
public sealed record MaintenanceContract(double? Years, double? UsageCap, double? DiscountRate);
