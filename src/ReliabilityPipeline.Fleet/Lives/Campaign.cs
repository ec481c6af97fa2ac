using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>A finite job: the part is swapped once on each of some vehicles.</summary>
/// <param name="Name">Null for one that is inferred from its swaps.</param>
/// <param name="Vehicles">All that it is for, by their indices.</param>
/// <param name="Swaps">The removals that belong to it.</param>
internal sealed record Campaign(
    string? Name,
    double StartDay,
    IReadOnlyList<int> Vehicles,
    IReadOnlyList<PartRemoval> Swaps
)
{
    /// <summary>The pace is that of the last quarter, since the keen owners come first.</summary>
    private const double RecentDays = Days.PerYear / 4;

    /// <summary>It is that of the last month, if the quarter's would give so few swaps in it this seldom.</summary>
    private const double ChanceOfSlowMonth = 0.05;

    /// <summary>Before any has come, a vehicle is expected in about four months, give or take as much again.</summary>
    private const double PriorSwaps = 1.5;
    private const double PriorDays = 120;

    /// <summary>The day of each vehicle's first swap.</summary>
    private readonly Dictionary<int, double> _doneOn = Swaps
        .GroupBy(swap => swap.Vehicle)
        .ToDictionary(swaps => swaps.Key, swaps => swaps.Min(swap => swap.Day));

    /// <summary>Whether a record says which vehicles it is for.</summary>
    public bool IsDeclared { get; init; }

    /// <summary>The spares that a vehicle takes: as many as the others did, or else all that it carries.</summary>
    public double SparesEach(int perVehicle) =>
        _doneOn.Count == 0 ? perVehicle : (double)Swaps.Count(swap => swap.TakesSpare) / _doneOn.Count;

    /// <summary>How many vehicles it is for.</summary>
    public int Size(FleetSnapshot fleet) => Vehicles.Sum(vehicle => fleet.Vehicles[vehicle].Weight);

    /// <summary>Those that have not had their swap, and are not retired.</summary>
    public IEnumerable<int> Remaining(FleetSnapshot fleet) =>
        Vehicles.Where(vehicle => !_doneOn.ContainsKey(vehicle) && fleet.Vehicles[vehicle].RetiredDay > fleet.AsOfDay);

    /// <summary>The recent swaps, and the days for which vehicles had waited for theirs, each with its prior.</summary>
    /// <param name="until">The last day on record.</param>
    public (double Swaps, double Days) Pace(FleetSnapshot fleet, double until)
    {
        (int Swaps, double Days) OverLast(double days)
        {
            var recent = new DaySpan(Math.Max(StartDay - 1, until - days), until);
            var waited = Vehicles.Sum(vehicle =>
                fleet.Vehicles[vehicle].Weight * recent.Overlap(Waiting(fleet.Vehicles[vehicle], vehicle, until))
            );
            return (_doneOn.Values.Count(recent.Contains), waited);
        }

        // Where it is for fewer vehicles than it seems, or the rest will never come, its pace falls away.
        var quarter = OverLast(RecentDays);
        var month = OverLast(Days.PerMonth);
        var expected = quarter.Swaps * month.Days / quarter.Days;
        var hasSlowed = expected > 0 && Poisson.CDF(expected, month.Swaps) < ChanceOfSlowMonth;
        var (swaps, waitedDays) = hasSlowed ? month : quarter;
        return (PriorSwaps + swaps, PriorSwaps * PriorDays + waitedDays);
    }

    private DaySpan Waiting(FleetVehicle vehicle, int index, double until) =>
        new(vehicle.InServiceDay, Math.Min(vehicle.RetiredDay, _doneOn.GetValueOrDefault(index, until)));
}
