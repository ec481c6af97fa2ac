using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.Fleet.Demand;

/// <summary>
/// <paramref name="Count"/> alike but independent vehicles. The parts of one vehicle share its usage.
/// </summary>
/// <param name="Ages">The present age of each part.</param>
/// <param name="StartDay">Days from now to delivery.</param>
/// <param name="EndDay">Days from now to retirement.</param>
internal sealed record VehicleGroup(
    long Count,
    double[] Ages,
    VehicleUse Use,
    double StartDay = 0,
    double EndDay = double.PositiveInfinity,
    string? Depot = null
)
{
    internal VehicleTraits Traits { get; init; } = VehicleTraits.Unknown;

    /// <summary>The index of the stored vehicle that is played for them; null for those of a scenario.</summary>
    internal int? Played { get; init; }

    /// <summary>
    /// How many of the next <paramref name="horizonDays"/> days fall between delivery and retirement.
    /// </summary>
    public double DaysInService(double horizonDays)
    {
        var lastDay = double.MinNative(horizonDays, EndDay);
        return double.MaxNative(0, lastDay - StartDay);
    }
}

/// <summary>Where a forecast starts from.</summary>
/// <remarks>
/// It holds values only, and no records, so a what-if may change any of it. Days count from now, ages are on the
/// component's scale, and only vehicles in service or planned are in it.
/// </remarks>
internal sealed record FleetState(UsageProcess Usage, IReadOnlyList<VehicleGroup> Vehicles)
{
    /// <summary>A part that reaches this age is replaced, which takes a spare too.</summary>
    public double ReplaceAtAge { get; init; } = double.PositiveInfinity;

    /// <summary>False counts first failures only.</summary>
    public bool Renews { get; init; } = true;

    /// <summary>What the repair of a failure does to a part's age. A planned swap always renews it.</summary>
    public RepairEffect Repair { get; init; }

    /// <summary>How a vehicle yet to be delivered is used.</summary>
    public VehicleUse NewVehicle { get; init; } = new(Level: 1);

    public int PartsPerVehicle { get; init; } = 1;

    internal double Parts => Vehicles.Sum(group => (double)group.Count * group.Ages.Length);

    internal bool ReplacesAtAnAge => double.IsFinite(ReplaceAtAge);

    /// <summary>Where only first failures count, the kind of repair makes no difference.</summary>
    internal bool KeepsAgeAtFailure => Renews && Repair == RepairEffect.Minimal;

    internal bool HasLimitedCover => Vehicles.Any(group => double.IsFinite(group.Traits.CoverEndDay));

    internal bool HasUnseenUsage => Vehicles.Any(group => group.Traits.UnseenUsage > 0);

    /// <summary>The parts now fitted, with one group for each vehicle played, in the history's order.</summary>
    public static FleetState Of(ComponentHistory history)
    {
        var fleet = history.Fleet;
        var usage = FleetUsage.Of(fleet, history.Counter);

        var groups = new List<VehicleGroup>(history.Fitted.Count);
        foreach (var parts in history.Fitted)
        {
            var vehicle = fleet.Vehicles[parts.Vehicle];
            groups.Add(
                new VehicleGroup(
                    Count: parts.Count,
                    Ages: parts.Ages,
                    Use: usage.Vehicles[parts.Vehicle],
                    StartDay: Math.Max(0, vehicle.InServiceDay - fleet.AsOfDay),
                    EndDay: vehicle.RetiredDay - fleet.AsOfDay,
                    Depot: vehicle.Record.Depot
                )
                {
                    Traits = CoverOf(parts, history),
                    Played = parts.Vehicle,
                }
            );
        }

        var state = new FleetState(usage.Process, groups)
        {
            NewVehicle = usage.NewVehicle,
            PartsPerVehicle = history.Component.PerVehicle,
        }.MaintainedAs(history.Component);

        // A ledger that holds the claims' spares holds those past the cover too, and they are forecast from it.
        return history.Coverage is { HasIssueDemand: true, Issues.HoldsSparesOfClaims: true }
            ? state.InsideCover()
            : state;
    }

    /// <summary>The same fleet, under the component's rules for swaps and repairs.</summary>
    internal FleetState MaintainedAs(ComponentRecord component) =>
        this with
        {
            ReplaceAtAge = component.ReplaceAtAge ?? double.PositiveInfinity,
            Repair = component.Repair ?? RepairEffect.Renewal,
        };

    /// <summary>Whether replacements come at a constant rate, whatever the age.</summary>
    internal bool IsPoissonUnder(LifeDistribution life) => life is Exponential && Renews && !ReplacesAtAnAge;

    /// <summary>The expected usage of one of the group's vehicles over the next days.</summary>
    internal double UsageOf(VehicleGroup group, double days) =>
        group.Use.Level * Usage.Mean(group.Use.Profile, group.DaysInService(days));

    /// <summary>The expected usage of all parts over the next days, summed.</summary>
    internal double PartUsage(double days) =>
        Vehicles.Sum(group => group.Count * group.Ages.Length * UsageOf(group, days));

    /// <summary>The same fleet, with each vehicle leaving it when its failures cease to be watched.</summary>
    internal FleetState InsideCover() => EndingOn(traits => traits.CoverEndDay);

    /// <summary>The same fleet, with each vehicle leaving it when its warranty ends under today's terms.</summary>
    internal FleetState UnderWarranty() => EndingOn(traits => traits.WarrantyEndDay);

    private static VehicleTraits CoverOf(FittedParts parts, ComponentHistory history)
    {
        var today = history.Counter[parts.Vehicle].MomentAt(history.Fleet.AsOfDay);
        var window = parts.Window;
        return double.IsInfinity(window.Until.Day)
            ? VehicleTraits.Unknown
            : VehicleTraits.Unknown with
            {
                CoverEndDay = window.CoverEndDay - today.Day,
                WarrantyEndDay = window.WarrantyEndDay - today.Day,
                UnseenUsage = Math.Max(0, today.Usage - window.Until.Usage),
            };
    }

    private FleetState EndingOn(Func<VehicleTraits, double> endDay)
    {
        var ending = Vehicles.Select(group => group with { EndDay = Math.Min(group.EndDay, endDay(group.Traits)) });
        return HasLimitedCover ? this with { Vehicles = [.. ending] } : this;
    }
}
