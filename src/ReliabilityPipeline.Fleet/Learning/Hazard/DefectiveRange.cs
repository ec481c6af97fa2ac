using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>A bad range of dates, of whose parts an unknown share have the defect.</summary>
/// <remarks>
/// The forecast gives all its parts one multiple of the hazard, which holds over a lead time. Over years it holds only
/// if every part is defective: otherwise those that are get used up, and the extra claims die away. A range's first
/// claims cannot tell which, so each share from that which has failed already up to all is taken as equally likely.
/// </remarks>
internal sealed class DefectiveRange
{
    /// <summary>Keeps the hazard finite where the forecast has every part fail.</summary>
    private const double LargestShare = 0.999;

    private readonly PartClasses _classes;
    private readonly int _batch;

    /// <summary>The share of its parts that the defect has ended so far.</summary>
    private readonly double _shareFailed;

    private DefectiveRange(PartClasses classes, int batch, double shareFailed)
    {
        _classes = classes;
        _batch = batch;
        _shareFailed = shareFailed;
    }

    /// <param name="usual">Of a forecast that goes by the layered hazard.</param>
    public static IEnumerable<DefectiveRange> AllOf(ComponentHistory history, RiskFactors usual)
    {
        var demand = DemandHistory.Of(history);
        var classes = ExposureTable.Of(demand).Parts;
        var failed = demand
            .Lives.Where(watched => watched.Ending == VisitCause.Failure)
            .Select(watched => watched.Life.Origin);
        foreach (var failures in failed.GroupBy(classes.BatchOf).Where(batch => batch.Key > 0))
        {
            var number = classes.NumberOf(failures.First());
            var ofDefect = failures.Count() * (1 - usual.OfPart(classes.IfSound(number)) / usual.OfPart(number));
            var working = history.Fitted.Sum(parts =>
                (double)parts.Count * parts.Origins.Count(origin => classes.BatchOf(origin) == failures.Key)
            );
            if (ofDefect > 0 && working > 0)
            {
                yield return new DefectiveRange(classes, failures.Key, ofDefect / (failures.Count() + working));
            }
        }
    }

    /// <summary>Gives each draw its own defective share, and takes off the repairs that then never come.</summary>
    /// <param name="demand">Of the fleet, by each of the days. It is changed in place.</param>
    /// <param name="fromDay">Until then the demand stays as it is.</param>
    /// <param name="demandOf">The same model's demand on other vehicles, by other days.</param>
    public void LetRunOut(
        DemandByDraw[] demand,
        FleetState fleet,
        IReadOnlyList<double> days,
        double fromDay,
        Func<FleetState, IReadOnlyList<double>, DemandByDraw[]> demandOf
    )
    {
        var struck = fleet.Vehicles.Where(group => PartsOn(group) > 0).ToList();
        double[] checkpoints = [fromDay, .. days.Where(day => day > fromDay)];
        if (struck.Count == 0 || checkpoints.Length == 1)
        {
            return;
        }

        var asTheyAre = demandOf(fleet with { Vehicles = struck }, checkpoints);
        var ifSound = demandOf(fleet with { Vehicles = struck.ConvertAll(AsSound) }, checkpoints);
        var parts = struck.Sum(PartsOn);
        var sequence = new EvenSequence(Math.Sqrt(2));
        double[] ranks = [.. demand[0].Moments.Select(_ => sequence.Next())];

        double NeverComing(int checkpoint, int draw)
        {
            var extra = Math.Max(
                0,
                asTheyAre[checkpoint].Moments[draw].Repairs - ifSound[checkpoint].Moments[draw].Repairs
            );
            return extra - parts * ShareToFail(extra / parts, ranks[draw]);
        }

        for (var checkpoint = 1; checkpoint < checkpoints.Length; checkpoint++)
        {
            var day = days.Count - checkpoints.Length + checkpoint;
            var sets = demand[day].Model.Sets;
            var lessened = demand[day]
                .Moments.Select(
                    (all, draw) =>
                    {
                        var lost = NeverComing(checkpoint, draw) - NeverComing(checkpoint: 0, draw);
                        return all.Repairs > 0
                            ? all.WithRepairsTimes(Math.Clamp(1 - lost / all.Repairs, 0, 1), sets)
                            : all;
                    }
                );
            demand[day] = demand[day] with { Moments = [.. lessened] };
        }
    }

    /// <summary>How many of the vehicles' parts are of the range.</summary>
    private double PartsOn(VehicleGroup vehicles) =>
        (double)vehicles.Count * (vehicles.Traits.Parts?.Count(Holds) ?? 0);

    /// <summary>The same vehicles, had those parts been like any other.</summary>
    private VehicleGroup AsSound(VehicleGroup vehicles)
    {
        var parts = vehicles.Traits.Parts!.Select(part =>
            Holds(part) ? part with { Class = _classes.IfSound(part.Class) } : part
        );
        return vehicles with { Traits = vehicles.Traits with { Parts = [.. parts] } };
    }

    /// <summary>The share of the working parts that the defect will end.</summary>
    /// <param name="shareIfAll">The same if every part were defective.</param>
    /// <param name="rank">From 0 to 1: where the defective share lies between its least and 1.</param>
    private double ShareToFail(double shareIfAll, double rank)
    {
        // A defective part's cumulative hazard grows by the same factor, whatever their share.
        var growth = 1 + Math.Log(1 - Math.Clamp(shareIfAll, 0, LargestShare)) / Math.Log(1 - _shareFailed);
        var defective = double.Lerp(_shareFailed, 1, rank);
        var failedThen = defective * (1 - Math.Pow(1 - _shareFailed / defective, growth));
        return (failedThen - _shareFailed) / (1 - _shareFailed);
    }

    private bool Holds(PartTraits part) => part.Class != RiskFactors.NoClass && _classes[part.Class].Batch == _batch;
}
