using System.Numerics;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Statistics.Nonparametric;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>Infers covers from failures that stop at one age or usage, on vehicles sold at different times.</summary>
internal static class CoverSearch
{
    /// <summary>With more models, each has too few failures of its own.</summary>
    private const int MostModels = 8;

    /// <summary>Each model is one more chance of a false stop, and most share one cover. In ln of the odds.</summary>
    private const double DoubtOfModel = 1.5;

    /// <summary>A large fleet is thinned to this once for all parts, unless that leaves a part too few.</summary>
    private const int VehiclesKept = 4000;
    private const int FewestCarriers = 400;

    /// <summary>More show a stop no better. They are thinned by their vehicles' keys, so that a new one moves no other.</summary>
    private const int ClaimsKept = 2000;

    /// <summary>Each model's that has one of its own, one that has changed, and then the whole fleet's.</summary>
    /// <param name="carries">Whether a vehicle could have had these claims.</param>
    public static List<CoverRule> Find(
        FleetSnapshot fleet,
        string scale,
        Func<FleetVehicle, bool> carries,
        IEnumerable<FleetEvent> claims,
        SourceWindow window
    )
    {
        var watched = claims
            .Where(claim => window.Contains(claim.Day) && carries(fleet.Vehicles[claim.Vehicle]))
            .ToList();
        if (watched.Count < StopSearch.FewestFailures)
        {
            return [];
        }

        var step = (int)BitOperations.RoundUpToPowerOf2((uint)(watched.Count / ClaimsKept + 1));
        watched.RemoveAll(claim => fleet.Vehicles[claim.Vehicle].History.Key % step != 0);

        // A part that ages by the calendar may still be covered only up to a mileage.
        var counter = fleet.Counter(scale == ComponentRecord.CalendarScale ? UsageUnit.Kilometres.Name : scale);
        var days = new DaySpan(window.Start.Day, Math.Min(window.End.Day, fleet.AsOfDay));
        var carriers = Carriers(fleet.Basis, carries);
        StopSearch Among(Func<int, bool> isIn) =>
            new(fleet, counter, carriers.Where(isIn), watched.Where(claim => isIn(claim.Vehicle)), days);
        string? ModelOf(int vehicle) => fleet.Vehicles[vehicle].Record.Model;

        var all = Among(_ => true);
        var ofFleet = all.Limits() ?? CoverLimits.None;
        var rules = new List<CoverRule>();
        var models = watched.Select(claim => ModelOf(claim.Vehicle)).Distinct().Order(StringComparer.Ordinal).ToList();
        foreach (var model in models.Count is > 1 and <= MostModels ? models.OfType<string>() : [])
        {
            if (Among(vehicle => ModelOf(vehicle) == model).Limits(DoubtOfModel) is { } own && !own.IsMuchLike(ofFleet))
            {
                rules.Add(new CoverRule(own.Within(ofFleet), EdgeBasis.Inferred) { Models = [model] });
            }
        }

        // Models succeed one another, so their covers would show again as a change.
        if (rules.Count == 0 && all.Change(ofFleet) is { } change)
        {
            rules.Add(change);
        }

        return ofFleet.IsLimited ? [.. rules, new CoverRule(ofFleet, EdgeBasis.Inferred)] : rules;
    }

    /// <summary>Oldest first.</summary>
    private static List<int> Carriers(FleetSnapshot fleet, Func<FleetVehicle, bool> carries)
    {
        var byAge = fleet.Shared.Of(nameof(CoverSearch), () =>
            Enumerable.Range(0, fleet.Vehicles.Count).OrderBy(index => fleet.Vehicles[index].InServiceDay).ToList()
        );
        bool Carries(int index) => carries(fleet.Vehicles[index]);

        var some = byAge.Thin(VehiclesKept).Where(Carries).ToList();
        return some.Count >= FewestCarriers ? some : byAge.FindAll(Carries);
    }
}
