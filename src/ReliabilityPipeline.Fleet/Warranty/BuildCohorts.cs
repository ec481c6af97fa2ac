using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Sampling;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>The vehicles of one build month, such as 2026-03, that share a value of the split.</summary>
internal readonly record struct BuildKey(string? Value, string Built);

/// <summary>Vehicles of one model and row that served over the same weeks.</summary>
/// <param name="Example">One of them, which stands for their model, cover and retirement.</param>
/// <param name="InServiceDay">Their mean.</param>
internal sealed record BuildCohort(BuildKey Key, FleetVehicle Example, int Vehicles, double InServiceDay);

/// <summary>The vehicles built so far, counted once for all parts.</summary>
internal sealed class BuildCohorts
{
    /// <summary>Ten years, which few covers pass.</summary>
    private const int MostMonths = 120;

    private const double DaysInWeek = 7;

    private readonly Func<VehicleRecord, string?> _valueOf;

    private BuildCohorts(FleetSnapshot fleet, string? by)
    {
        _valueOf = by switch
        {
            null => _ => null,
            "model" => vehicle => vehicle.Model,
            "depot" => vehicle => vehicle.Depot,
            _ => vehicle => vehicle.Attributes?.GetValueOrDefault(by),
        };

        var built = NeedsCounting(fleet, by) ? CountedByRow(fleet) : Built(fleet.Vehicles, fleet);
        var alike = built
            .Where(vehicle => vehicle.Weight > 0)
            .GroupBy(vehicle =>
                (
                    Key: KeyOf(vehicle),
                    vehicle.Record.Model,
                    Sold: Math.Floor(vehicle.InServiceDay / DaysInWeek),
                    Watched: Math.Floor(WatchWindow.FirstDay(vehicle, double.NegativeInfinity) / DaysInWeek),
                    Retired: Math.Floor(vehicle.RetiredDay / DaysInWeek),
                    HasBuildDate: vehicle.Record.BuiltAt is not null
                )
            );

        All = [.. alike.Select(vehicles => Cohort(vehicles.Key.Key, [.. vehicles]))];
        WithoutBuildDate = All.Where(cohort => cohort.Example.Record.BuiltAt is null).Sum(cohort => cohort.Vehicles);
        Months = MonthsSeen(fleet.AsOfDay);
    }

    public IReadOnlyList<BuildCohort> All { get; }

    /// <summary>Those that go by their month of sale.</summary>
    public int WithoutBuildDate { get; }

    /// <summary>The months in service that enough vehicles have reached to project the others.</summary>
    public int Months { get; }

    /// <param name="by">One of <see cref="Splits"/>, or null.</param>
    public static BuildCohorts Of(FleetSnapshot fleet, string? by) =>
        (NeedsCounting(fleet, by) ? fleet.Basis.OfHistories : fleet.Basis.Shared).Of(by, () =>
            new BuildCohorts(fleet.Basis, by)
        );

    public static List<string> Splits(FleetSnapshot fleet) =>
        [.. fleet.CohortAttributes.Prepend("depot").Prepend("model").Distinct()];

    public BuildKey KeyOf(FleetVehicle vehicle) =>
        new(_valueOf(vehicle.Record), MonthName.Of(CampaignScope.BuiltDay(vehicle)));

    /// <summary>A sample's weights are right for each model and month, but for no other split by month.</summary>
    private static bool NeedsCounting(FleetSnapshot fleet, string? by) =>
        fleet.IsSampled && by is not (null or "model");

    private static IEnumerable<FleetVehicle> Built(IEnumerable<FleetVehicle> vehicles, FleetSnapshot fleet) =>
        vehicles.Where(vehicle => CampaignScope.BuiltDay(vehicle) <= fleet.AsOfDay);

    private static BuildCohort Cohort(BuildKey key, List<FleetVehicle> vehicles)
    {
        var count = vehicles.Sum(vehicle => vehicle.Weight);
        return new BuildCohort(
            key,
            vehicles[0],
            count,
            vehicles.Sum(vehicle => vehicle.Weight * vehicle.InServiceDay) / count
        );
    }

    /// <summary>
    /// The sample, weighed by one pass over the whole fleet. A row that it has no vehicle of gets one, or that row's
    /// claims would be lost.
    /// </summary>
    private IEnumerable<FleetVehicle> CountedByRow(FleetSnapshot fleet)
    {
        (BuildKey, string?) RowOf(FleetVehicle vehicle) => (KeyOf(vehicle), vehicle.Record.Model);

        var sampled = Built(fleet.Vehicles, fleet).Where(vehicle => vehicle.Weight > 0).ToLookup(RowOf);
        var rows = Built(fleet.EveryVehicle(), fleet)
            .AggregateBy(RowOf, seed: (First: (FleetVehicle?)null, Vehicles: 0), (row, vehicle) =>
                (row.First ?? vehicle, row.Vehicles + 1)
            );
        foreach (var (row, (first, vehicles)) in rows)
        {
            FleetVehicle[] members = [.. sampled[row].DefaultIfEmpty(first!)];
            var weights = Raking.Share(vehicles, Array.ConvertAll(members, member => (double)member.Weight));
            foreach (var (member, weight) in members.Zip(weights))
            {
                yield return member with
                {
                    Weight = weight,
                };
            }
        }
    }

    /// <summary>Those that half of an average month's production has served.</summary>
    private int MonthsSeen(double today)
    {
        double Served(BuildCohort cohort) =>
            (Math.Min(today, cohort.Example.RetiredDay) - cohort.InServiceDay) / Days.PerMonth;

        var wanted = All.Sum(cohort => cohort.Vehicles) / 2.0 / All.DistinctBy(cohort => cohort.Key.Built).Count();
        foreach (var cohort in All.OrderByDescending(Served))
        {
            wanted -= cohort.Vehicles;
            if (wanted <= 0)
            {
                return (int)Math.Clamp(Served(cohort), 1, MostMonths);
            }
        }

        return 1;
    }
}
