using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>One way of grouping the vehicles, such as by depot.</summary>
/// <param name="Values">The value of each level; null for the vehicles that have none, or a pooled one.</param>
/// <param name="Levels">Each played vehicle's level, by its place among the stand-ins.</param>
/// <param name="Evidence">The log Bayes factor, from ages alone, that the groups differ.</param>
internal sealed record Grouping(string Name, IReadOnlyList<string?> Values, int[] Levels, double Evidence);

/// <summary>
/// The groupings worth fitting, and the classes of vehicles that they cut the fleet into. Each grouping multiplies
/// the cells to fit, so those that a quick test finds alike are left out.
/// </summary>
internal sealed class Cohorts
{
    private const int MaxGroupings = 4;
    private const int MaxClasses = 2000;

    /// <summary>The cost of a fit grows as the cube of its levels, so the least remarkable values are pooled.</summary>
    private const int MaxLevels = 40;

    /// <summary>With evidence below this, a grouping would keep a few percent of the weight at most.</summary>
    private const double HopelessEvidence = -2;

    /// <summary>The variances of the groups' rates that the quick test averages over.</summary>
    private static readonly double[] Variances = [0.05, 0.3, 1.5];

    private readonly int[] _classOfVehicle;
    private readonly ComponentHistory _source;

    public Cohorts(DemandHistory history)
    {
        _source = history.Source;
        var standIns = _source.StandIns;
        var vehicles = standIns.Select(standIn => _source.Fleet.Vehicles[standIn.Vehicle]).ToList();
        var experience = new Lazy<Experience[]>(() => ExperienceByVehicle(history));
        var candidates = Descriptions(_source.Fleet)
            .Select(description => Group(description, vehicles, experience))
            .OfType<Grouping>()
            .Where(grouping => grouping.Evidence > HopelessEvidence)
            .OrderByDescending(grouping => grouping.Evidence);

        var groupings = new List<Grouping>();
        _classOfVehicle = new int[vehicles.Count];
        foreach (var grouping in candidates.Take(MaxGroupings))
        {
            var refined = Refine(_classOfVehicle, grouping.Levels);
            if (refined.Max() < MaxClasses)
            {
                _classOfVehicle = refined;
                groupings.Add(grouping);
            }
        }

        Groupings = groupings;
        var members = Enumerable.Range(0, vehicles.Count).GroupBy(vehicle => _classOfVehicle[vehicle]).ToList();
        LevelsOfClass = [.. members.Select(alike => groupings.Select(by => by.Levels[alike.First()]).ToArray())];
        double all = standIns.Sum(standIn => standIn.Count);
        ShareOfClass = [.. members.Select(alike => alike.Sum(place => standIns[place].Count) / all)];
    }

    public IReadOnlyList<Grouping> Groupings { get; }

    /// <summary>For each class, its level in each grouping.</summary>
    public IReadOnlyList<int[]> LevelsOfClass { get; }

    /// <summary>Of the fleet's vehicles.</summary>
    public IReadOnlyList<double> ShareOfClass { get; }

    public int ClassOf(int vehicle) => _classOfVehicle[_source.PlaceOf(vehicle)];

    /// <summary>Numbers the distinct pairs of class and level, in order of first appearance.</summary>
    private static int[] Refine(int[] classes, int[] levels)
    {
        var numbers = new Dictionary<(int Class, int Level), int>();
        var refined = new int[classes.Length];
        for (var vehicle = 0; vehicle < classes.Length; vehicle++)
        {
            var pair = (classes[vehicle], levels[vehicle]);
            numbers.TryAdd(pair, numbers.Count);
            refined[vehicle] = numbers[pair];
        }

        return refined;
    }

    private static IEnumerable<Description> Descriptions(FleetSnapshot fleet)
    {
        yield return new Description("model", vehicle => vehicle.Model);
        yield return new Description("depot", vehicle => vehicle.Depot);

        foreach (var attribute in fleet.CohortAttributes)
        {
            yield return new Description(attribute, vehicle => vehicle.Attributes?.GetValueOrDefault(attribute));
        }
    }

    /// <summary>Null if the vehicles all have one value, or too many.</summary>
    private static Grouping? Group(Description description, List<FleetVehicle> vehicles, Lazy<Experience[]> experience)
    {
        var byValue = Enumerable
            .Range(0, vehicles.Count)
            .ToLookup(index => description.ValueOf(vehicles[index].Record));
        if (byValue.Count is < 2 or > FleetCohorts.MaxValues)
        {
            return null;
        }

        var totals = byValue.Select(members => new ValueTotal(members.Key, Sum(members, experience.Value))).ToList();
        var exposed = totals.Select(total => total.Experience).Where(total => total.Exposure > 0).ToList();
        if (exposed.Count < 2)
        {
            return null;
        }

        var mostRemarkable = totals.Where(total => total.Value is not null).OrderByDescending(total => total.Surprise);
        var values = mostRemarkable.Take(MaxLevels - 1).Select(total => total.Value).ToList();
        if (values.Count < totals.Count)
        {
            values.Add(null);
        }

        var levels = new int[vehicles.Count];
        foreach (var members in byValue)
        {
            var own = values.IndexOf(members.Key);
            foreach (var vehicle in members)
            {
                levels[vehicle] = own >= 0 ? own : values.Count - 1;
            }
        }

        var evidence = Variances.Max(variance => Experience.LogRatioOfUnequalRates(exposed, variance));
        return new Grouping(description.Name, values, levels, evidence);
    }

    private static Experience Sum(IEnumerable<int> vehicles, Experience[] experience) =>
        new(vehicles.Sum(index => experience[index].Count), vehicles.Sum(index => experience[index].Exposure));

    /// <summary>Each vehicle's failures, and those expected under the best plain Weibull.</summary>
    private static Experience[] ExperienceByVehicle(DemandHistory history)
    {
        var experience = new Experience[history.Source.StandIns.Count];
        foreach (var watched in history.Lives)
        {
            var place = history.Source.PlaceOf(watched.Life.Vehicle);
            var (count, expected) = experience[place];
            var failures = watched.Ending == VisitCause.Failure ? 1 : 0;
            var hazard = watched.Life.Count * history.Profile.HazardBetween(watched.EntryAge, watched.ExitAge);
            experience[place] = new Experience(count + failures, expected + hazard);
        }

        return experience;
    }

    private sealed record Description(string Name, Func<VehicleRecord, string?> ValueOf);

    private sealed record ValueTotal(string? Value, Experience Experience)
    {
        /// <summary>The squared distance of observed from expected, in standard deviations.</summary>
        public double Surprise => Math.Pow(Experience.Count - Experience.Exposure, 2) / (Experience.Exposure + 1);
    }
}
