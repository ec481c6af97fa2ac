using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Learning.Wear;

/// <summary>
/// Forecasts from each part's measured wear. The engines know a part by one number, so each gets its wear age: the age
/// at which a part of average wear is as likely to fail within the horizon.
/// </summary>
public sealed class WearForecast
{
    /// <summary>Bounds the work and the size of the list of parts at risk.</summary>
    internal const int PartsListed = 500;

    /// <summary>With a smaller chance, failure is all but impossible, and too many ages match it.</summary>
    private const double LeastMatchedChance = 1e-4;

    /// <summary>With a larger chance, failure is all but certain, and too many ages match it.</summary>
    private const double MostMatchedChance = 0.999;

    /// <summary>
    /// How far a wear age is sought, as the logit of its share of a life: nearly from new to worn out.
    /// </summary>
    private const double LogitReach = 9;

    /// <summary>The engines put ages in buckets, so a wear age need be no more precise than this logit.</summary>
    private const double LogitTolerance = 1e-3;

    /// <summary>A failure that wear made less likely than this has some other cause.</summary>
    private const double UnexplainedChance = 0.05;

    /// <summary>
    /// Wear gets this share of the age beyond a failure, or it could explain none just after a reading.
    /// </summary>
    private const double FailureAgeSlack = 0.02;

    private readonly ComponentHistory _history;
    private readonly WearPredictor _predictor;
    private readonly WearHistory _wear;
    private readonly FleetState _fleet;
    private readonly double _horizonDays;

    /// <summary>By vehicle in the fleet's order, then by slot.</summary>
    private readonly PartInService[][] _parts;

    public WearForecast(ComponentHistory history, WearPredictor predictor)
    {
        _history = history;
        _predictor = predictor;
        _wear = new WearHistory(history);
        _fleet = FleetState.Of(history);
        _horizonDays = history.Component.LeadTimeDays + history.Component.ReviewDays;
        _parts = PartsInService();
    }

    /// <summary>The parts most likely to fail within the horizon, each with its remaining life.</summary>
    public IReadOnlyList<PartOutlook> PartsAtRisk(CancellationToken cancellation)
    {
        double LogSurvival(PartInService part) =>
            _predictor.Remaining(_predictor.Model, part.Condition).LogSurvival(part.Usage);

        var used = _parts.SelectMany(parts => parts).Where(part => part.Condition.Age > 0);
        var byRisk = used.OrderBy(LogSurvival).ThenByDescending(part => part.Condition.Age);
        var riskiest = byRisk.Take(PartsListed).ToList();

        PartOutlook Predict(int i) => _predictor.Predict(riskiest[i].Condition, riskiest[i].Usage);
        return PartOutlook.Ranked(Workers.Map(riskiest.Count, Predict, cancellation));
    }

    /// <summary>A life model in wear ages, and the fleet with each part at its wear age.</summary>
    internal (ModelEnsemble Life, FleetState Fleet) InWearAges()
    {
        var model = LifeModel();

        var average = LifeUnder(_predictor.Model, otherFailures: 0);
        double[] WearAges(int vehicle) => Array.ConvertAll(_parts[vehicle], part => WearAge(part, average));
        var wearAges = Workers.Map(_parts.Length, WearAges, CancellationToken.None);

        // Measurements show a part's state whether or not its warranty has ended.
        var vehicles = _fleet.Vehicles.Select(
            (group, vehicle) => group with { Ages = wearAges[vehicle], Traits = group.Traits with { UnseenUsage = 0 } }
        );
        var fleet = _fleet with { Vehicles = [.. vehicles] };
        return (model, fleet);
    }

    private PartInService[][] PartsInService()
    {
        var measured = _history.Measured.Where(part => part.IsFitted).ToDictionary(part => (part.Vehicle, part.Slot));

        var parts = new PartInService[_history.Fitted.Count][];
        for (var i = 0; i < parts.Length; i++)
        {
            var fitted = _history.Fitted[i];
            var vehicleId = _history.Fleet.Vehicles[fitted.Vehicle].History.Id;
            var group = _fleet.Vehicles[i];
            var usage = group.Use.Level * _fleet.Usage.Mean(group.Use.Profile, group.DaysInService(_horizonDays));

            parts[i] = new PartInService[fitted.Ages.Length];
            for (var slot = 0; slot < fitted.Ages.Length; slot++)
            {
                var measurements = measured.GetValueOrDefault((fitted.Vehicle, slot));
                var last = LastMeasured(measurements, vehicleId);
                var condition = last with { Age = Math.Max(fitted.Ages[slot], last.MeasuredAt) };
                parts[i][slot] = new PartInService(condition, usage);
            }
        }

        return parts;
    }

    /// <summary>A part as it was at its last measurement, or when new if it has had none.</summary>
    private PartCondition LastMeasured(MeasuredPart? part, string vehicleId)
    {
        var path = part is null ? new WearPath(vehicleId, []) : _wear.PathOf(part);
        return PartCondition.AtLastReading(path, _wear.Characteristics.Count);
    }

    /// <summary>Each draw of the wear model is paired with a draw of the rate of other failures.</summary>
    private ModelEnsemble LifeModel()
    {
        var otherFailures = UnexplainedFailures();
        var plugIn = LifeUnder(_predictor.Model, otherFailures);

        // Steps of the golden ratio cover the rate's posterior, Gamma(failures + ½, exposure), evenly.
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        var weight = 1.0 / _predictor.Draws.Count;
        var draws = new List<WeightedModel>();
        foreach (var wearModel in _predictor.Draws)
        {
            var drawnFailures = Tails.GammaQuantile(otherFailures + 0.5, shares.Next());
            draws.Add(new WeightedModel(LifeUnder(wearModel, drawnFailures), weight));
        }

        var oldestMeasured = _history.Measured.Max(part => part.Readings[^1].Age);
        return new ModelEnsemble(plugIn, draws, Math.Max(_history.Lifetimes.OldestAge, oldestMeasured));
    }

    private WornPartLife LifeUnder(WearModel model, double otherFailures)
    {
        var exposure = _history.Lifetimes.Exposure;
        var otherRate = exposure > 0 ? otherFailures / exposure : 0;
        return new WornPartLife(_predictor, model, otherRate);
    }

    private double WearAge(PartInService part, WornPartLife average)
    {
        if (part.Condition.Age == 0)
        {
            return 0;
        }

        var remaining = _predictor.Remaining(_predictor.Model, part.Condition);
        var chance = remaining.Cdf(part.Usage);
        if (chance is > LeastMatchedChance and < MostMatchedChance)
        {
            return AgeWithChance(average, part.Usage, chance);
        }

        // Failure within the horizon is all but certain or impossible, so the median remaining lives are matched.
        return AgeWithChance(average, usage: remaining.Quantile(0.5), chance: 0.5);
    }

    /// <summary>The age at which an average part has this chance of failing within this usage.</summary>
    private static double AgeWithChance(WornPartLife average, double usage, double chance)
    {
        if (!(usage > 0))
        {
            return average.WornOutAt;
        }

        // Searching on a logit keeps the age between new and worn out.
        double AgeAt(double logit) => average.WornOutAt * LogMath.Logistic(logit);

        var target = LogMath.NormalQuantile(chance);
        double Excess(double logit)
        {
            var chanceAtAge = average.After(AgeAt(logit)).Cdf(usage);
            return LogMath.NormalQuantile(chanceAtAge) - target;
        }

        return AgeAt(Roots.OfRising(Excess, guess: 0, LogitReach, LogitTolerance));
    }

    /// <summary>Failures that the last measurement, or the age if there was none, made unlikely.</summary>
    private int UnexplainedFailures()
    {
        var failedParts = _history.Measured.Where(part => part.FailedAt is not null);
        var measured = failedParts.ToLookup(part => (part.Vehicle, Age: part.FailedAt!.Value));

        var unexplained = 0;
        foreach (var life in _history.Lives.Where(life => life.Failed))
        {
            var age = life.To.Usage - life.FittedAt;
            var measurements = measured[(life.Vehicle, age)].FirstOrDefault();
            var last = LastMeasured(measurements, vehicleId: "");

            var usageSince = age - last.MeasuredAt + FailureAgeSlack * age;
            var chanceByWear = _predictor.Remaining(_predictor.Model, last).Cdf(usageSince);
            if (chanceByWear < UnexplainedChance)
            {
                unexplained++;
            }
        }

        return unexplained;
    }

    /// <summary>A fitted part, and its expected usage within the horizon.</summary>
    private readonly record struct PartInService(PartCondition Condition, double Usage);
}
