using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Runs scenarios. An impossible one raises <see cref="InvalidInputException"/> with the cause.</summary>
/// <remarks>
/// A scenario, and perhaps a component's run, enter. The advice under its assumptions leaves, and nothing is stored.
/// </remarks>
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
        var options = WithChanges(new ForecastOptions { HorizonDays = null }, scenario);
        var described = ScenarioFleet.Described(scenario, options);
        var fleet = ScenarioFleet.WithChanges(described, scenario);

        InvalidInputException.ThrowUnless(
            scenario.Model is not null || lifetimes is not null,
            "a scenario needs a model, or lifetimes to fit one"
        );
        var selection = new SelectionOptions { Seed = scenario.Seed };
        var model = ModelFor(scenario, lifetimes, selection, scenario.MaxLife, progress, cancellation);

        var report = Forecaster.Forecast(model.Life, fleet, options, cancellation).Report;
        return report with
        {
            Family = model.Fit?.Selected ?? report.Family,
            Warnings = [.. model.Warnings, .. report.Warnings],
        };
    }

    /// <summary>A what-if against a stored fleet and its fitted models.</summary>
    public static StockAdvice Run(Scenario scenario, ComponentRun run, CancellationToken cancellation = default)
    {
        ScenarioRules.Check(scenario);
        InvalidInputException.ThrowUnless(
            scenario is { Lifetimes: null, Parts: null, Vehicles: null, Usage: null, PerVehicle: null },
            "against the stored fleet a scenario cannot give lifetimes, parts, vehicles, usage or perVehicle; "
                + "add vehicles with deliveries"
        );

        var goesByIssues = run.Methods.Leading == LeadingMethod.Issues;
        if (goesByIssues)
        {
            RequireOnlyTerms(scenario);
        }

        InvalidInputException.ThrowUnless(
            scenario.UsageFactor is null || !run.History.Counter.IsCalendar,
            "this component ages by the day, so a factor on usage does not change its demand"
        );

        var ownModel = OwnModel(scenario, run, cancellation);
        var assumptions = new Assumptions
        {
            Life = ownModel?.Life,
            IsCertain = !scenario.Uncertainty,
            NeedsTrueAges = scenario.ReplaceAtAge is not null || scenario.Repair == RepairEffect.Minimal,
            DropsLearntSwaps = scenario.ReplaceAtAge is not null,
            ChangeFleet = fleet =>
                ScenarioFleet.WithChanges(
                    ScenarioFleet.WithCoverAt(fleet, scenario.UsageFactor, run.History),
                    scenario
                ),
        };
        var advice = run.Advise(WithChanges(ForecastOptions.For(run.History), scenario), assumptions);

        var fitWarnings = ownModel?.Warnings ?? (goesByIssues ? [] : run.ModelWarnings);
        return advice with { Doubts = [.. fitWarnings, .. advice.Doubts] };
    }

    private static void RequireOnlyTerms(Scenario scenario)
    {
        var keepsModel = scenario is { HasOwnModel: false, Uncertainty: true, Renewals: true, ReplaceAtAge: null };
        var keepsFleet = scenario is { Deliveries: null or [], IntensiveShare: null, UsageFactor: null, Repair: null };
        InvalidInputException.ThrowUnless(
            keepsModel && keepsFleet,
            "this component is forecast from its issues, with no life model or vehicles; "
                + "a scenario can change only its horizon, service level and costs"
        );
    }

    /// <summary>The model that a what-if gives or asks to have fitted; null if it keeps the stored one.</summary>
    private static ScenarioModel? OwnModel(Scenario scenario, ComponentRun run, CancellationToken cancellation)
    {
        if (!scenario.HasOwnModel)
        {
            return null;
        }

        var history = run.SelectedOn;
        var adapted = history.Adapt(run.Settings.Selection);
        return ModelFor(scenario, history.Lifetimes, adapted, history.Component.MaxLife, progress: null, cancellation);
    }

    /// <summary>The scenario's model if it gives one, or else a fit to the lifetimes.</summary>
    private static ScenarioModel ModelFor(
        Scenario scenario,
        LifeData? lifetimes,
        SelectionOptions defaults,
        double? defaultMaxLife,
        IProgress<FitProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (scenario.Model is { } given)
        {
            return new ScenarioModel(ModelEnsemble.Known(given.ToDistribution()), Fit: null);
        }

        var keepsCandidates = scenario is { Families: null, Phases: null, MaxLife: null };
        var candidates = keepsCandidates
            ? defaults.Candidates
            : Families.Resolve(scenario.Families, scenario.Phases, scenario.MaxLife ?? defaultMaxLife);
        var options = defaults with
        {
            Candidates = candidates,
            Bootstrap = scenario.Bootstrap ?? defaults.Bootstrap,
            Prior = scenario.Prior ?? defaults.Prior,
            Diagnostics = false,
        };

        var (report, ensemble) = ModelSelector.Select(lifetimes!, options, progress, cancellation);
        if (ensemble is null)
        {
            throw new InvalidInputException("the lifetimes hold no time at risk, and no prior is given");
        }

        if (MethodChoice.OwesShapeToPrior(report, candidates.Count))
        {
            ensemble = LevelledHazard.Past(ensemble);
        }

        return new ScenarioModel(WithChosenUncertainty(ensemble, scenario), report);
    }

    /// <summary>Without uncertainty, the selected model is the only draw.</summary>
    private static ModelEnsemble WithChosenUncertainty(ModelEnsemble model, Scenario scenario)
    {
        if (scenario.Uncertainty)
        {
            return model;
        }

        return model with
        {
            Draws = [new WeightedModel(model.PlugIn, Weight: 1)],
        };
    }

    private static ForecastOptions WithChanges(ForecastOptions options, Scenario scenario)
    {
        var givenDays = scenario.HorizonDays ?? scenario.HorizonYears * Days.PerYear;
        var horizonDays = givenDays ?? options.HorizonDays;
        var passesOutlook = horizonDays > options.OutlookDays;
        return options with
        {
            HorizonDays = horizonDays,
            OutlookDays = passesOutlook ? null : options.OutlookDays,
            ServiceLevel = scenario.ServiceLevel ?? options.ServiceLevel,
            Engine = scenario.Engine,
            Runs = scenario.Runs,
            Seed = scenario.Seed,
            Costs = scenario.Costs ?? options.Costs,
            UsageCap = scenario.UsageCap ?? options.UsageCap,
        };
    }

    /// <summary>The life model of a scenario.</summary>
    /// <param name="Fit">Null when the model was given.</param>
    private sealed record ScenarioModel(ModelEnsemble Life, ModelReport? Fit)
    {
        public IReadOnlyList<string> Warnings => Fit?.Warnings ?? [];
    }
}
