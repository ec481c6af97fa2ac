using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Runs scenarios. An impossible one raises <see cref="InvalidInputException"/> with the cause.</summary>
public static class ScenarioRunner
{
    /// <summary>A scenario that describes its own fleet.</summary>
    /// <param name="lifetimes">The contents of the file that the scenario names, if it names one.</param>
    public static ForecastReport Run(
        Scenario scenario,
        LifeData? lifetimes = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ScenarioRules.Check(scenario);
        var options = Apply(scenario, new ForecastOptions { HorizonDays = null });
        var fleet = Apply(scenario, Described(scenario, options));
        InvalidInputException.ThrowUnless(
            scenario.Model is not null || lifetimes is not null,
            "a scenario needs a model, or lifetimes to fit one"
        );
        var (model, fit) = ModelFor(
            scenario,
            lifetimes,
            new SelectionOptions { Seed = scenario.Seed },
            scenario.MaxLife,
            progress,
            cancellation
        );
        var report = Forecaster.Forecast(model, fleet, options, cancellation).Report;
        return report with
        {
            Family = fit?.Selected ?? report.Family,
            Warnings = [.. fit?.Warnings ?? [], .. report.Warnings],
        };
    }

    /// <summary>A what-if against a stored fleet and its fitted model.</summary>
    public static StockPlan Run(
        Scenario scenario,
        ComponentHistory history,
        Knowledge stored,
        SelectionOptions selection,
        CancellationToken cancellation = default
    )
    {
        ScenarioRules.Check(scenario);
        InvalidInputException.ThrowUnless(
            scenario is { Lifetimes: null, Parts: null, Vehicles: null, Usage: null, PerVehicle: null },
            "against the stored fleet a scenario cannot give lifetimes, parts, vehicles, usage or perVehicle; add vehicles with deliveries"
        );
        var (model, fit) = scenario is { Model: null, Families: null, Prior: null }
            ? (stored.Life, null)
            : ModelFor(
                scenario,
                history.Lifetimes,
                history.Adapt(selection),
                history.Component.MaxLife,
                null,
                cancellation
            );
        if (StockPlan.Obstacle(history, model) is { } obstacle)
        {
            throw new InvalidInputException(obstacle);
        }

        // Another life model replaces what wear and drift said too, and replacement at an age needs true ages.
        var basis = (
            ReferenceEquals(model, stored.Life)
                ? stored with
                {
                    Wear = scenario.ReplaceAtAge is null ? stored.Wear : null,
                }
                : new Knowledge(model)
        ).Basis(history);
        basis = basis with
        {
            Model = scenario.Uncertainty ? basis.Model : PlugIn(basis.Model),
            Fleet = Apply(scenario, basis.Fleet),
        };
        var plan = StockPlan.For(history, basis, Apply(scenario, StockPlan.OptionsFor(history)), cancellation);
        return plan with { Warnings = [.. fit?.Warnings ?? [], .. plan.Warnings] };
    }

    private static (ModelEnsemble, ModelReport?) ModelFor(
        Scenario scenario,
        LifeData? lifetimes,
        SelectionOptions options,
        double? maxLife,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (scenario.Model is { } given)
        {
            return (ModelEnsemble.Known(given.ToDistribution()), null);
        }

        options = options with
        {
            Candidates = scenario is { Families: null, Phases: null, MaxLife: null }
                ? options.Candidates
                : Families.Resolve(scenario.Families, scenario.Phases, scenario.MaxLife ?? maxLife),
            Bootstrap = scenario.Bootstrap ?? options.Bootstrap,
            Prior = scenario.Prior ?? options.Prior,
            Diagnostics = false,
        };
        var (report, ensemble) = ModelSelector.Select(lifetimes!, options, progress, cancellation);
        return ensemble is null
            ? throw new InvalidInputException("the lifetimes hold no time at risk, and no prior is given")
            : (scenario.Uncertainty ? ensemble : PlugIn(ensemble), report);
    }

    private static ModelEnsemble PlugIn(ModelEnsemble model) =>
        model with
        {
            Draws = [new WeightedModel(model.PlugIn, 1)],
        };

    private static FleetState Described(Scenario scenario, ForecastOptions options)
    {
        if (scenario.Parts is { } parts)
        {
            InvalidInputException.ThrowUnless(
                scenario is { Usage: null, Vehicles: null, Deliveries: null, PerVehicle: null },
                "give parts, or usage with vehicles and deliveries, not both"
            );
            return new FleetState(
                UsageProcess.Steady,
                [
                    .. parts.Select(group => new VehicleGroup(
                        group.Count,
                        [group.Age],
                        new VehicleUse(group.Usage / options.Horizon)
                    )),
                ]
            );
        }

        if (scenario.Usage is not { } usage || scenario is { Vehicles: null, Deliveries: null })
        {
            throw new InvalidInputException("a scenario needs parts, or usage with vehicles or deliveries");
        }

        InvalidInputException.ThrowUnless(
            options.HorizonDays is not null,
            "a scenario with vehicles needs horizonDays or horizonYears"
        );
        var perVehicle = scenario.PerVehicle ?? 1;
        var process = UsageProcess.Switching(
            [.. usage.Profiles.Select(profile => profile.PerMonth)],
            [.. usage.Profiles.Select(profile => profile.Variation)],
            [.. usage.Profiles.Select(profile => profile.Share)],
            usage.Persistence
        );
        var vehicles = (scenario.Vehicles ?? []).Select(group => new VehicleGroup(
            group.Count,
            [.. Enumerable.Repeat(group.Age, perVehicle)],
            new VehicleUse(group.Level, usage.LevelVariation),
            EndDay: InDays(group.ServiceYears)
        ));
        return new FleetState(process, [.. vehicles])
        {
            NewVehicle = new VehicleUse(1, usage.LevelVariation),
            PartsPerVehicle = perVehicle,
        };
    }

    private static FleetState Apply(Scenario scenario, FleetState fleet)
    {
        if (scenario.IntensiveShare is { } share)
        {
            InvalidInputException.ThrowUnless(
                fleet.Usage.ProfileCount > 1,
                "intensiveShare needs two usage profiles, and this fleet has one on this scale"
            );

            // The new mix holds from today, so last month's profile no longer says anything.
            fleet = fleet with
            {
                Usage = fleet.Usage.WithIntensiveShare(share),
                Vehicles = [.. fleet.Vehicles.Select(group => group with { Use = group.Use with { Profile = -1 } })],
            };
        }

        return fleet with
        {
            Vehicles = scenario.Deliveries is null
                ? fleet.Vehicles
                : [.. fleet.Vehicles, .. scenario.Deliveries.SelectMany(delivery => Delivered(delivery, fleet))],
            ReplaceAtAge = scenario.ReplaceAtAge ?? double.PositiveInfinity,
            Renews = scenario.Renewals,
        };
    }

    private static ForecastOptions Apply(Scenario scenario, ForecastOptions options)
    {
        var horizon = scenario.HorizonDays ?? scenario.HorizonYears * Days.PerYear ?? options.HorizonDays;
        return options with
        {
            HorizonDays = horizon,
            OutlookDays = horizon > options.OutlookDays ? null : options.OutlookDays,
            ServiceLevel = scenario.ServiceLevel ?? options.ServiceLevel,
            Engine = scenario.Engine,
            Runs = scenario.Runs,
            Seed = scenario.Seed,
            Costs = scenario.Costs ?? options.Costs,
            UsageCap = scenario.UsageCap ?? options.UsageCap,
        };
    }

    /// <summary>One batch at the start of each month of the delivery period.</summary>
    private static IEnumerable<VehicleGroup> Delivered(ScenarioDelivery delivery, FleetState fleet)
    {
        var months = (int)Math.Max(1, Math.Round(12 * delivery.OverYears));
        return Enumerable
            .Range(0, months)
            .Select(month =>
            {
                var start = delivery.AfterYears * Days.PerYear + month * Days.PerMonth;
                var count = delivery.Count * (month + 1) / months - delivery.Count * month / months;
                return new VehicleGroup(
                    count,
                    new double[fleet.PartsPerVehicle],
                    fleet.NewVehicle,
                    start,
                    start + InDays(delivery.ServiceYears),
                    delivery.Depot
                );
            })
            .Where(group => group.Count > 0);
    }

    private static double InDays(double? years) => years * Days.PerYear ?? double.PositiveInfinity;
}
