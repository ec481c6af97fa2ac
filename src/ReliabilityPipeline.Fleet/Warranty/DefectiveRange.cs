using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Warranty;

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

    /// <summary>How many of the vehicles' parts are of the range.</summary>
    public double PartsOn(VehicleGroup vehicles) => (double)vehicles.Count * (vehicles.Traits.Parts?.Count(Holds) ?? 0);

    /// <summary>The same vehicles, had those parts been like any other.</summary>
    public VehicleGroup AsSound(VehicleGroup vehicles)
    {
        var parts = vehicles.Traits.Parts!.Select(part =>
            Holds(part) ? part with { Class = _classes.IfSound(part.Class) } : part
        );
        return vehicles with { Traits = vehicles.Traits with { Parts = [.. parts] } };
    }

    /// <summary>The share of the working parts that the defect will end.</summary>
    /// <param name="shareIfAll">The same if every part were defective.</param>
    /// <param name="rank">From 0 to 1: where the defective share lies between its least and 1.</param>
    public double ShareToFail(double shareIfAll, double rank)
    {
        // A defective part's cumulative hazard grows by the same factor, whatever their share.
        var growth = 1 + Math.Log(1 - Math.Clamp(shareIfAll, 0, LargestShare)) / Math.Log(1 - _shareFailed);
        var defective = double.Lerp(_shareFailed, 1, rank);
        var failedThen = defective * (1 - Math.Pow(1 - _shareFailed / defective, growth));
        return (failedThen - _shareFailed) / (1 - _shareFailed);
    }

    private bool Holds(PartTraits part) => part.Class != RiskFactors.NoClass && _classes[part.Class].Batch == _batch;
}
