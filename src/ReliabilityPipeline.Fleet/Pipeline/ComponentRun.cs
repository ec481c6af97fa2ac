using System.Diagnostics.CodeAnalysis;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Drift;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Fleet.Learning.Replay;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>
/// The one recipe. A fleet and one of its components enter; its life model, wear, drift, stock advice and alerts leave.
/// The stages, the back-test, a what-if, a vehicle's page and the studies all call it.
/// </summary>
/// <remarks>
/// Each step is worked out when it is first read, so a caller pays only for what it asks. A step with an
/// <c>init</c> may be handed in instead, and must then be what a run on the same records and settings gave. Results are
/// a function of those alone. A run is for one thread.
/// </remarks>
public sealed class ComponentRun(
    FleetSnapshot fleet,
    ComponentRecord component,
    RunSettings settings,
    CancellationToken cancellation = default
)
{
    private ComponentHistory? _history;

    /// <summary>For a history that is at hand already, such as one in which every vehicle is played for itself.</summary>
    public ComponentRun(ComponentHistory history, RunSettings settings, CancellationToken cancellation = default)
        : this(history.Fleet, history.Component, settings, cancellation) => _history = history;

    public RunSettings Settings => settings;

    /// <summary>The history that the forecast starts from.</summary>
    public ComponentHistory History => _history ??= ComponentHistory.Pooled(OwnFleet, component);

    /// <summary>The history on which the life model is selected.</summary>
    public ComponentHistory SelectedOn =>
        field ??= _history?.ForSelection ?? ComponentHistory.ForSelectionOf(OwnFleet, component);

    [AllowNull]
    public ModelSelection Selection
    {
        get =>
            field ??= ModelSelector.Select(
                SelectedOn.Lifetimes,
                SelectedOn.Adapt(settings.Selection),
                progress: null,
                cancellation
            );
        init;
    }

    /// <summary>Null with few failures, or if no part has run again after one.</summary>
    public RepairReport? Repairs => field ??= RepairReport.Of(SelectedOn, cancellation);

    /// <summary>Doubts about the records that the life model rests on.</summary>
    public IReadOnlyList<string> RecordWarnings => field ??= [.. HistoryWarnings.Of(SelectedOn)];

    /// <summary>Those, and any doubt about the repairs.</summary>
    [AllowNull]
    public IReadOnlyList<string> DataWarnings
    {
        get => field ??= Repairs?.Warning is { } onRepairs ? [.. RecordWarnings, onRepairs] : RecordWarnings;
        init;
    }

    /// <summary>Every doubt about the life model that bears on a level, in a planner's words.</summary>
    public IReadOnlyList<string> ModelWarnings => [.. FitCautions.Of(Selection.Report), .. DataWarnings];

    /// <summary>What the catalogue teaches. Learning it takes every component's history.</summary>
    [AllowNull]
    public CataloguePriors Priors
    {
        get => field ??= CataloguePriors.Of(fleet);
        init;
    }

    /// <summary>From any earlier run under these settings. It is used only if its own inputs have not changed.</summary>
    public FittedWear? EarlierWear { get; init; }

    /// <inheritdoc cref="EarlierWear"/>
    public PastPerformance? EarlierPast { get; init; }

    /// <summary>What the store's aim gives the component. That takes every component's position.</summary>
    public AimedLevels? Aimed { get; init; }

    /// <summary>Null if the component has no measurements.</summary>
    public FittedWear? Wear => field ??= FittedWear.Of(History, settings.Selection, EarlierWear, cancellation);

    /// <summary>Null without a wear model.</summary>
    public WearCheck? WearCheck =>
        field ??= Wear?.Analysis is { } fit ? WearCheck.Of(History, fit, cancellation) : null;

    /// <summary>Null for a superseded number, whose successor's check would raise the same alerts.</summary>
    public DriftCheck? Drift =>
        field ??= fleet.SuccessorOf(component.Component) is null
            ? DriftCheck.Of(History, Selection.Report, settings.Drift, Priors.Alerts)
            : null;

    public MethodChoice Methods => field ??= MethodsUnder(Assumptions.None);

    /// <summary>The doubts that go with whichever model the forecast rests on.</summary>
    public IReadOnlyList<string> BasisWarnings =>
        Methods switch
        {
            { Leading: LeadingMethod.Issues } => [],
            { Leading: LeadingMethod.Wear } => [.. HistoryWarnings.Of(History)],
            { WhyNotByWear: { } why } => [.. ModelWarnings, $"The forecast goes by age and not by wear: {why}."],
            _ => ModelWarnings,
        };

    /// <summary>What the pipeline publishes.</summary>
    public StockAdvice Published
    {
        get
        {
            if (field is null)
            {
                var advice = WithAnswer(Advise());
                var inferred = CoverageWords.OfIssues(fleet, History.Coverage).Concat(CoverageWords.OfClock(fleet));
                field = advice with { Doubts = [.. BasisWarnings, .. inferred, .. RateWarnings(), .. advice.Doubts] };
            }

            return field;
        }
    }

    /// <summary>The run whose history and models the forecast goes by.</summary>
    internal ComponentRun Forecasting => field ??= OnTheCalendar ?? this;

    private FleetSnapshot OwnFleet => field ??= fleet.For(component);

    /// <summary>The same part aged by the day, while it has claims and no vehicle has a reading. Otherwise null.</summary>
    private ComponentRun? OnTheCalendar
    {
        get
        {
            if (MethodChoice.StandInByDays(History) is not { } byDays)
            {
                return null;
            }

            var run = new ComponentRun(OwnFleet, byDays, settings.WithoutDiagnostics(), cancellation)
            {
                Priors = Priors,
                EarlierPast = EarlierPast,
                Aimed = Aimed,
            };
            return run.History.Removals.Count > 0 ? run : null;
        }
    }

    /// <summary>The figures of <see cref="Published"/>, without the cost of its doubts about the models.</summary>
    /// <param name="hasOutlook">False leaves out the years ahead, which the level does not depend on.</param>
    public StockAdvice Advise(bool hasOutlook = true)
    {
        if (OnTheCalendar is { } byDays)
        {
            var advice = byDays.Advise(hasOutlook);
            var why =
                $"With no usable '{component.Scale}' reading yet, the level goes by the claims per day in service.";
            return advice with { Doubts = [why, .. advice.Doubts] };
        }

        try
        {
            var terms = ForecastOptions.For(History);
            return Advise(hasOutlook ? terms : terms with { OutlookDays = null }, Assumptions.None);
        }
        catch (InvalidInputException impossible)
        {
            return StockAdvice.Unavailable(impossible.Message, History);
        }
    }

    /// <summary>Everything that is wrong with the component.</summary>
    /// <param name="bands">Of earlier forecasts, against which actual demand is checked.</param>
    public List<AlertCondition> Alerts(IReadOnlyList<ForecastBand> bands)
    {
        // Demand that leaves its band because the rate has changed is no second problem.
        var hasChanged = Drift?.Report.Changes.Any(change => change.Standing != Standing.Suspected) is true;
        var outsideBand = StockAlerts.DemandBand(History, bands, settings.Drift.SettlingDays);

        AlertCondition?[] conditions =
        [
            .. RateConditions(),
            Drift?.FamilyChanged,
            ModelAlerts.NoFit(component.Component, Selection.Report, Published.Forecast),
            WearCheck?.Risk,
            StockAlerts.StockOutRisk(component.Component, Published),
            outsideBand is null ? null : outsideBand with { OnlyKeepsOpen = hasChanged },
        ];
        return [.. conditions.OfType<AlertCondition>()];
    }

    /// <exception cref="InvalidInputException">There can be no forecast, or its demand is impossibly large.</exception>
    internal StockAdvice Advise(ForecastOptions options, Assumptions assumptions)
    {
        var methods = MethodsUnder(assumptions);
        InvalidInputException.ThrowUnless(methods.Leading != LeadingMethod.None, methods.Reason);

        var input = methods.GoesByVehicles ? VehiclesUnder(assumptions, methods) : null;
        var forecast = ComponentForecast.Of(History, methods, input, options, cancellation);
        return StockAdvice.Of(History, forecast, Aimed) with { Past = input?.Demand?.Past };
    }

    /// <summary>What the forecast of the vehicles starts from.</summary>
    /// <param name="methods">Those for the assumptions, which must go by vehicles.</param>
    internal ForecastInput VehiclesUnder(Assumptions assumptions, MethodChoice methods)
    {
        var life = assumptions.Life ?? Selection.Ensemble!;
        var random = new SeededRandom(settings.Selection.Seed).Fork(component.Component);

        ForecastInput input;
        if (methods.Leading is LeadingMethod.Wear or LeadingMethod.GivenLife)
        {
            var goesByWear = methods.Leading == LeadingMethod.Wear;
            var (model, parts) = goesByWear
                ? new WearForecast(History, Wear!.Analysis!.Predictor!).InWearAges()
                : (life, UnitsInField.Of(History) ?? FleetState.Of(History));
            var drawn = assumptions.IsCertain ? model with { Draws = [new WeightedModel(model.PlugIn, 1)] } : model;
            input = new ForecastInput(
                drawn,
                parts,
                LearntDemand.Given(History, drawn, parts, hasTrueAges: !goesByWear, random)
            );
        }
        else
        {
            var prior = Priors.For(component.Group);
            var learnt = LearntDemand.Of(History, methods, life, prior, EarlierPast, random, cancellation);
            input = new ForecastInput(life, learnt.Fleet, learnt);
        }

        return input with
        {
            Fleet = assumptions.ChangeFleet(input.Fleet),
            Demand = assumptions.DropsLearntSwaps ? input.Demand?.WithoutLearntSwaps() : input.Demand,
        };
    }

    /// <summary>The answer may look further ahead than the forecast, and so pass a limit that the forecast kept.</summary>
    private StockAdvice WithAnswer(StockAdvice advice)
    {
        try
        {
            _ = advice.Answer;
            return advice;
        }
        catch (InvalidInputException impossible)
        {
            return StockAdvice.Unavailable(impossible.Message, History);
        }
    }

    private MethodChoice MethodsUnder(Assumptions assumptions)
    {
        var history = History;
        var hasOwnLife = assumptions.Life is not null;
        var wearObstacle = hasOwnLife || assumptions.NeedsTrueAges ? "the scenario rules it out" : WearObstacle();

        // The layers were fitted together with the selected life, and are all doubt, so neither carries over.
        var takesLifeAsItIs = hasOwnLife || assumptions.IsCertain;
        return MethodChoice.Of(history, assumptions.Life ?? Selection.Ensemble, wearObstacle, takesLifeAsItIs);
    }

    private string? WearObstacle() =>
        Wear?.Analysis?.Predictor is null ? Wear?.Obstacle ?? "there are no measurements" : null;

    private IEnumerable<string> RateWarnings()
    {
        if (Drift?.Report.Change is { } change)
        {
            var moved = change.Direction == DriftDirection.Up ? "risen" : "fallen";
            var rate = Drift.Report.IsOfIssues ? "Demand" : "The failure rate";
            var where = change.Cohort?.Dates is null
                ? $"since about {change.Since:yyyy-MM-dd}"
                : $"for parts {change.Cohort.InWords()}";
            yield return $"{rate} has {moved} {where}. " + "The forecast follows it as far as the records bear it out.";
        }
    }

    /// <summary>Each change that the drift test found, with its effect on the stock level.</summary>
    private IEnumerable<AlertCondition> RateConditions()
    {
        var name = component.Component;
        string[] companions =
        [
            .. Priors.Alerts.Companions.Where(one => one.CausalPart == name).Select(one => one.Part).Distinct(),
        ];
        foreach (var change in Drift?.Report.Changes.Where(change => change.Standing != Standing.Along) ?? [])
        {
            var effect = RateEffect.Of(change, Published, ForecastWithout(change), component.UnitCost);
            var along = change == Drift!.Report.Change ? companions : [];
            yield return RateAlerts.Of(name, change, effect, Drift.Report.IsOfIssues, along);
        }
    }

    /// <summary>
    /// What would have been published had a rise's extra failures not come. Null for a fall, whose missing failures
    /// cannot be made up, and for a mere suspicion, which is not worth a second forecast.
    /// </summary>
    private ForecastReport? ForecastWithout(RateChange change)
    {
        if (
            change is not { Standing: Standing.InForce, Direction: DriftDirection.Up, Failures.Count: > 0 }
            || Published.Forecast is null
        )
        {
            return null;
        }

        var thinned = History.Without(RateChange.Beyond(change.Rate.Expected, change.Failures));
        var run = new ComponentRun(thinned, settings.WithoutDiagnostics(), cancellation)
        {
            Priors = Priors,
            EarlierWear = Wear,
            EarlierPast = Published.Past,
        };
        return run.Advise(hasOutlook: false).Forecast;
    }
}
