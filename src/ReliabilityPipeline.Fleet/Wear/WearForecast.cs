using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics.Degradation;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Wear;

/// <summary>
/// Forecasts from each part's measured wear. The engines know a part by one number, so each gets its wear age: the age at which
/// a part of average wear is as likely to fail within the horizon.
/// </summary>
public sealed class WearForecast
{
    private const double HighRisk = 0.5;
    private const int PartsListed = 500;
    private readonly ComponentHistory _history;
    private readonly WearPredictor _predictor;
    private readonly WearHistory _wear;
    private readonly FleetState _fleet;
    private readonly double _horizon;

    /// <summary>By vehicle in the fleet's order, then by slot.</summary>
    private readonly (PartCondition Part, double Usage)[][] _parts;

    public WearForecast(ComponentHistory history, WearPredictor predictor)
    {
        (_history, _predictor, _wear, _fleet) = (history, predictor, new WearHistory(history), FleetState.Of(history));
        _horizon = history.Component.LeadTimeDays + history.Component.ReviewDays;
        var measured = history.Measured.Where(part => part.IsFitted).ToDictionary(part => (part.Vehicle, part.Slot));
        _parts =
        [
            .. history.Fitted.Zip(_fleet.Vehicles, (fitted, group) =>
                fitted
                    .Ages.Select(
                        (age, slot) =>
                            (
                                Condition(
                                    measured.GetValueOrDefault((fitted.Vehicle, slot)),
                                    history.Fleet.Vehicles[fitted.Vehicle].History.Id,
                                    age
                                ),
                                group.Use.Level * _fleet.Usage.Mean(group.Use.Profile, group.DaysInService(_horizon))
                            )
                    )
                    .ToArray()
            ),
        ];
    }

    /// <summary>The parts most likely to fail within the horizon, each with its remaining life.</summary>
    public IReadOnlyList<PartOutlook> PartsAtRisk(CancellationToken cancellation)
    {
        var riskiest = _parts
            .SelectMany(parts => parts)
            .Where(item => item.Part.Age > 0)
            .OrderBy(item => _predictor.Remaining(_predictor.Model, item.Part).LogSurvival(item.Usage))
            .ThenByDescending(item => item.Part.Age)
            .Take(PartsListed)
            .ToList();
        return PartOutlook.Ranked(
            Workers.Map(riskiest.Count, i => _predictor.Predict(riskiest[i].Part, riskiest[i].Usage), cancellation)
        );
    }

    public AlertCondition? Risk(IReadOnlyList<PartOutlook> ranked)
    {
        var risky = ranked.Where(part => part.FailureProbability >= HighRisk).ToList();
        return risky.Count == 0
            ? null
            : new AlertCondition(
                AlertKinds.WearRisk,
                Severity.Warning,
                $"{risky.Count}{(risky.Count == PartsListed ? " or more" : "")} {_history.Component.Component} {(risky.Count == 1 ? "part is" : "parts are")} more likely than not to wear out within {_horizon:0} days, first of all on {risky[0].Unit} ({risky[0].FailureProbability:0%}).",
                new
                {
                    risky.Count,
                    HorizonDays = _horizon,
                    Parts = risky
                        .Take(20)
                        .Select(part => new
                        {
                            part.Unit,
                            part.FailureProbability,
                            part.RemainingLife,
                        }),
                }
            );
    }

    internal ForecastBasis Basis()
    {
        var (otherFailures, exposure) = (UnexplainedFailures(), _history.Lifetimes.Exposure);
        WornPartLife LifeUnder(WearModel model, double failures) =>
            new(_predictor, model, exposure > 0 ? failures / exposure : 0);
        var shares = new EvenSequence((Math.Sqrt(5) - 1) / 2);
        var model = new ModelEnsemble(
            LifeUnder(_predictor.Model, otherFailures),
            [
                .. _predictor.Draws.Select(draw => new WeightedModel(
                    LifeUnder(draw, Tails.GammaQuantile(otherFailures + 0.5, shares.Next())),
                    1.0 / _predictor.Draws.Count
                )),
            ],
            Math.Max(_history.Lifetimes.OldestAge, _history.Measured.Max(part => part.Readings[^1].Age))
        );
        var average = LifeUnder(_predictor.Model, 0);
        var ages = Workers.Map(
            _parts.Length,
            v => Array.ConvertAll(_parts[v], item => WearAge(item.Part, item.Usage, average)),
            CancellationToken.None
        );
        return new ForecastBasis(
            model,
            _fleet with
            {
                Vehicles = [.. _fleet.Vehicles.Select((group, v) => group with { Ages = ages[v] })],
            },
            []
        );
    }

    private PartCondition Condition(MeasuredPart? part, string vehicle, double age)
    {
        var last = PartCondition.AtLastReading(
            part is null ? new WearPath(vehicle, []) : _wear.PathOf(part),
            _wear.Characteristics.Count
        );
        return last with { Age = Math.Max(age, last.MeasuredAt) };
    }

    /// <summary>Where failure within the horizon is all but certain or impossible, the median remaining lives are matched instead.</summary>
    private double WearAge(PartCondition part, double usage, WornPartLife average)
    {
        if (part.Age == 0)
        {
            return 0;
        }

        var remaining = _predictor.Remaining(_predictor.Model, part);
        var (span, chance) = remaining.Cdf(usage) is > 1e-4 and < 0.999 and var risk
            ? (usage, risk)
            : (remaining.Quantile(0.5), 0.5);
        if (!(span > 0))
        {
            return average.WornOutAt;
        }

        var logit = Roots.OfRising(
            x =>
                LogMath.NormalQuantile(average.After(average.WornOutAt * LogMath.Logistic(x)).Cdf(span))
                - LogMath.NormalQuantile(chance),
            0,
            reach: 9,
            tolerance: 1e-3
        );
        return average.WornOutAt * LogMath.Logistic(logit);
    }

    /// <summary>Failures that the last measurement, or the age if there was none, made less than 5% likely: they have some other cause.</summary>
    private double UnexplainedFailures()
    {
        var measured = _history
            .Measured.Where(part => part.FailedAt is not null)
            .ToLookup(part => (part.Vehicle, part.FailedAt!.Value));
        return _history
            .Lives.Where(life => life.Failed)
            .Count(life =>
            {
                var age = life.To.Usage - life.FittedAt;
                var last = Condition(measured[(life.Vehicle, age)].FirstOrDefault(), "", age);
                return _predictor
                        .Remaining(_predictor.Model, last with { Age = last.MeasuredAt })
                        .Cdf(age - last.MeasuredAt + 0.02 * age) < 0.05;
            });
    }
}
