using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Methods;

/// <summary>Takes a component's history and its fitted models, and says which methods forecast it, and why.</summary>
/// <param name="Reason">A clause, which follows "because" or "There is no stock level:".</param>
/// <remarks>
/// Every threshold at which a forecast changes its method stands here, and the floors above ask and do not decide. The
/// choice costs no fit, and is the same for the same records and models.
/// </remarks>
public sealed record MethodChoice(LeadingMethod Leading, string Reason)
{
    /// <summary>
    /// Below this, life models lean on a prior for their shape, and there is no telling cohorts, seasons or a recent
    /// pace from chance.
    /// </summary>
    private const int FailuresForStructure = FewFailures.Limit;

    /// <summary>Past this, counting each part of a set as a failure of its own overstates what the data know.</summary>
    private const double LargestMeanSetAsSingles = 1.2;

    /// <summary>
    /// The life models have flat priors, and run wild where the data say little about the shape. They get a say
    /// once this share of the layered hazard's prior doubt about it is left, and their full say at half of that.
    /// </summary>
    private const double LargestDoubtAboutShape = 1.0 / 3;

    /// <summary>Each failure then moves the level by a fifth of the difference between the two methods.</summary>
    private const double FailuresToHandOver = 5;

    /// <summary>Few stocked parts wear out within so many days, and a fleet that young cannot show that they do.</summary>
    private const double DaysToShowAgeing = 120;

    /// <summary>Whether issues are some or all of the demand.</summary>
    public bool CountsIssues { get; private init; }

    /// <summary>Whether the fleet's own past is replayed as a test of the forecast.</summary>
    public bool ReplaysPast { get; private init; }

    /// <summary>Why claims that are on record cannot be forecast beside the issues; otherwise null.</summary>
    public string? WhyClaimsAreLeftOut { get; private init; }

    /// <summary>Why a part that has wear thresholds goes by age; otherwise null.</summary>
    public string? WhyNotByWear { get; private init; }

    public bool GoesByVehicles => Leading is not (LeadingMethod.None or LeadingMethod.Issues);

    /// <summary>Whether so many failures can show more than the effect of age.</summary>
    internal static bool ShowsStructure(double failures) => failures >= FailuresForStructure;

    /// <summary>From 0 to 1: how far parts whose oldest has served so many days can show ageing.</summary>
    internal static double Maturity(double days) => days * days / (days * days + DaysToShowAgeing * DaysToShowAgeing);

    /// <summary>
    /// The weight of the layered hazard beside the posterior of a few failures. It grows over several failures, so that
    /// no one claim changes the method.
    /// </summary>
    internal static double ShareOfLayers(double failures) =>
        Math.Clamp((failures - FailuresForStructure + 1) / FailuresToHandOver, 0, 1);

    /// <summary>From 0 to 1: how far the selected life models may stand in for the layered hazard's own curve.</summary>
    internal static double TrustInLifeModels(SetSizes sets, double doubtAboutShape) =>
        GoesInSets(sets) ? 0 : Math.Clamp(2 * (1 - doubtAboutShape / LargestDoubtAboutShape), 0, 1);

    /// <summary>Whether a selection owes its shape to a prior, which is not to be followed far.</summary>
    internal static bool OwesShapeToPrior(ModelReport fit, int candidates) =>
        fit.Selected == ColdStart.Family || (!ShowsStructure(fit.Failures) && candidates > 1);

    /// <param name="life">Null if none could be selected.</param>
    /// <param name="wearObstacle">Why no wear model is at hand; null if one is.</param>
    /// <param name="takesLifeAsItIs">Rules out all that would be learnt together with the life model.</param>
    internal static MethodChoice Of(
        ComponentHistory history,
        ModelEnsemble? life,
        string? wearObstacle,
        bool takesLifeAsItIs
    )
    {
        var obstacle = ObstacleToVehicles(history, life);
        var hasIssues = history.Coverage.HasIssueDemand;
        var hasClaimsOrCodes = history.Removals.Count > 0 || history.OpenCodes.Count > 0;

        // Without a claim or a code, issues are how a part's failures are recorded.
        if (hasIssues && (!hasClaimsOrCodes || obstacle is not null))
        {
            return new MethodChoice(
                LeadingMethod.Issues,
                obstacle is not null && hasClaimsOrCodes
                    ? obstacle
                    : "no claim or fault code ties the part's spares to vehicles"
            )
            {
                CountsIssues = true,
                WhyClaimsAreLeftOut = history.Vehicles > 0 && hasClaimsOrCodes ? obstacle : null,
            };
        }

        var whyNotByWear = ObstacleToWear(history) ?? wearObstacle;
        var choice =
            obstacle is not null ? new MethodChoice(LeadingMethod.None, obstacle)
            : whyNotByWear is null
                ? new MethodChoice(LeadingMethod.Wear, "measured wear shows which parts are worse, and when")
            : ByAge(history, life!, takesLifeAsItIs);

        return choice with
        {
            CountsIssues = hasIssues,
            WhyNotByWear = history.Component.Thresholds is null ? null : whyNotByWear,
        };
    }

    /// <summary>
    /// The component on the calendar, without its figures in units of usage. Null unless its vehicles have no readings
    /// at all, or if lifetime records would then be read in the wrong unit.
    /// </summary>
    internal static ComponentRecord? StandInByDays(ComponentHistory history)
    {
        var component = history.Component;
        if (
            history.Vehicles == 0
            || history.Counter.IsCalendar
            || history.Counter.HasRates
            || history.Fleet.RecordsOf<LifetimeRecord>(component.Component).Any()
        )
        {
            return null;
        }

        return component with
        {
            Scale = ComponentRecord.CalendarScale,
            Coverage = component.Coverage?.Months is { } months ? new WarrantyCoverage(months, Usage: null) : null,
            Prior = null,
            MaxLife = null,
            ReplaceAtAge = null,
            Thresholds = null,
        };
    }

    private static MethodChoice ByAge(ComponentHistory history, ModelEnsemble life, bool takesLifeAsItIs)
    {
        var isGiven = double.IsInfinity(life.OldestAgeSeen);
        if (takesLifeAsItIs || isGiven || history.Vehicles == 0)
        {
            return new MethodChoice(LeadingMethod.GivenLife, "the life model is taken as it is");
        }

        var demand = DemandHistory.Of(history);
        var failures = demand.Lives.Count(watched => watched.Ending == VisitCause.Failure);

        // Lifetime records have no vehicle or date. Where they hold most of the evidence, no layer can use it, and the
        // fleet's own past is no test of the forecast.
        var undated = history
            .Fleet.RecordsOf<LifetimeRecord>(history.Component.Component)
            .Select(record => record.ToLifetime())
            .ToList();
        var isMostlyDated = failures >= undated.Where(row => !row.IsSurvivor).Sum(row => row.Count);

        // Settings that rule the Weibull out, a maximum life and lifetime records all know more than a prior does.
        var mayBorrow = demand.Lives.Count > 0 && undated.Count == 0 && life.Draws.All(draw => draw.Model is Weibull);
        var tooFew = $"fewer than {FailuresForStructure} failures say too little about ageing";

        MethodChoice choice;
        if (ShowsStructure(failures) && isMostlyDated)
        {
            choice = new(
                LeadingMethod.LayeredHazard,
                "there are failures enough to weigh vehicles, parts and times beside age"
            );
        }
        else if (!ShowsStructure(failures) && (mayBorrow || GoesInSets(SetSizes.Of(demand.Visits))))
        {
            choice = new(LeadingMethod.CataloguePrior, $"{tooFew}, so it leans on a prior and on the other parts");
        }
        else if (!ShowsStructure(history.Lifetimes.Failures))
        {
            choice = new(LeadingMethod.LevelledLifeModels, $"{tooFew}, so it is not followed far past the ages seen");
        }
        else
        {
            choice = new(LeadingMethod.LifeModels, "too few of the failures have a vehicle and a date of their own");
        }

        return choice with
        {
            ReplaysPast = isMostlyDated,
        };
    }

    private static bool GoesInSets(SetSizes sets) => sets.Mean > LargestMeanSetAsSingles;

    /// <summary>A swap at a declared age and a minimal repair need true ages, and a forecast from wear has wear ages.</summary>
    private static string? ObstacleToWear(ComponentHistory history) =>
        history switch
        {
            { IsRepairedMinimally: true } => "its repairs are minimal",
            { Component.ReplaceAtAge: not null } => "parts are swapped at a declared age",
            _ => null,
        };

    /// <summary>Why this component can have no forecast from its vehicles, or null.</summary>
    private static string? ObstacleToVehicles(ComponentHistory history, ModelEnsemble? model)
    {
        if (history.Fleet.SuccessorOf(history.Component.Component) is { } successor)
        {
            return $"it is superseded by {successor}, whose level covers both";
        }

        if (model is not null && UnitsInField.Of(history) is not null)
        {
            return null;
        }

        if (history.Vehicles == 0)
        {
            return "no vehicle in service or planned carries this component";
        }

        if (!history.Counter.HasRates)
        {
            return $"no vehicle has a usable '{history.Component.Scale}' reading, so future usage is unknown";
        }

        return model is null ? "no part has been watched for any time, and the component has no prior" : null;
    }
}
