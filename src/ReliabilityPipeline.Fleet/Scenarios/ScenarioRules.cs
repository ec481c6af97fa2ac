using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Refuses an impossible scenario before any work is done, naming the field.</summary>
internal static class ScenarioRules
{
    /// <summary>No stock is certain to be enough, and the engines drop the farthest tail.</summary>
    private const double MaxServiceLevel = 0.999999;

    /// <summary>Far above any fleet, and far from overflow when multiplied by parts or months.</summary>
    private const double MaxCount = 1e9;

    /// <summary>Far above any age, usage or price, and still finite when squared.</summary>
    private const double MaxAmount = 1e100;

    /// <summary>Each part of a vehicle holds an age and takes a convolution, so this bounds both.</summary>
    private const int MaxPerVehicle = 1000;

    /// <summary>Fewer runs give no distribution to speak of.</summary>
    private const int MinRuns = 10;

    /// <summary>Every run is kept, so this bounds their memory.</summary>
    private const int MaxRuns = 1_000_000;

    /// <summary>Each delivery becomes a group for every month that it lasts; this bounds their number.</summary>
    private const int MaxDeliveries = 1000;

    /// <summary>Of all deliveries together: 30 years for each of 100 depots.</summary>
    private const int MaxDeliveryMonths = 36_000;

    /// <summary>Each entry of vehicles, and each month of a delivery, holds an age for every part.</summary>
    private const double MaxAges = 1e7;

    /// <summary>Far beyond the longest horizon; this bounds the months of one delivery.</summary>
    private const int MaxDeliveryYears = 100;

    /// <summary>The work of the usage process grows with the square of the profiles.</summary>
    private const int MaxProfiles = 8;

    /// <summary>Bounds the skew of usage, which the convolution engine holds in a few nodes.</summary>
    private const double MaxVariation = 3;

    /// <summary>No fleet is worked harder; a larger figure is a percentage.</summary>
    private const double MaxUsageFactor = 10;

    /// <summary>Allows for shares, such as thirds, that are written with a limited number of decimals.</summary>
    private const double ShareSumTolerance = 1e-6;

    /// <exception cref="InvalidInputException">A field is impossible, or contradicts another.</exception>
    public static void Check(Scenario scenario)
    {
        Require(
            "serviceLevel",
            scenario.ServiceLevel,
            level => level is > 0 and <= MaxServiceLevel,
            $"above 0 and below 1 (at most {MaxServiceLevel}): no stock is certain to be enough"
        );
        CheckHorizon(scenario);

        var asksForFit = scenario.Lifetimes is not null || scenario.Families is not null;
        InvalidInputException.ThrowUnless(
            scenario.Model is null || !asksForFit,
            "give a model, or lifetimes and families to fit one, not both"
        );

        RequireShare("intensiveShare", scenario.IntensiveShare);
        RequireBetween("usageFactor", scenario.UsageFactor, 0, MaxUsageFactor);
        RequirePositive("replaceAtAge", scenario.ReplaceAtAge);
        RequirePositive("usageCap", scenario.UsageCap);
        RequireBetween("perVehicle", scenario.PerVehicle, 1, MaxPerVehicle);
        Require(
            "runs",
            scenario.Runs,
            runs => runs is >= MinRuns and <= MaxRuns,
            $"between {MinRuns} and {MaxRuns:N0}"
        );
        if (scenario.Costs is { } costs)
        {
            CheckCosts(costs);
        }

        CheckEach("parts", scenario.Parts, CheckParts);
        CheckEach("vehicles", scenario.Vehicles, CheckVehicles);
        CheckEach("deliveries", scenario.Deliveries, CheckDelivery);

        var deliveries = scenario.Deliveries?.Count ?? 0;
        InvalidInputException.ThrowUnless(
            deliveries <= MaxDeliveries,
            $"deliveries may have at most {MaxDeliveries} entries"
        );

        CheckGroups(scenario);

        if (scenario.Usage is { } usage)
        {
            CheckUsage(usage);
        }
    }

    private static void CheckGroups(Scenario scenario)
    {
        var months = scenario.Deliveries?.Sum(delivery => Math.Max(1, 12 * delivery.OverYears)) ?? 0;
        InvalidInputException.ThrowUnless(
            months <= MaxDeliveryMonths,
            $"deliveries may last at most {MaxDeliveryMonths:N0} months together; join those that are alike"
        );

        var groups = months + (scenario.Vehicles?.Count ?? 0);
        InvalidInputException.ThrowUnless(
            groups * (scenario.PerVehicle ?? 1) <= MaxAges,
            $"the entries of vehicles and the months of deliveries, times perVehicle, may be at most {MaxAges:N0}"
        );
    }

    private static void CheckHorizon(Scenario scenario)
    {
        Require(
            "horizonDays",
            scenario.HorizonDays,
            days => days is > 0 and <= ForecastOptions.MaxYears * 366,
            $"above 0 and at most {ForecastOptions.MaxYears} years"
        );
        Require(
            "horizonYears",
            scenario.HorizonYears,
            years => years is > 0 and <= ForecastOptions.MaxYears,
            $"above 0 and at most {ForecastOptions.MaxYears}"
        );
        InvalidInputException.ThrowUnless(
            scenario.HorizonDays is null || scenario.HorizonYears is null,
            "give horizonDays or horizonYears, not both"
        );
    }

    private static void CheckCosts(Costs costs)
    {
        RequireAmount("costs.unit", costs.Unit);
        RequireAmount("costs.labour", costs.Labour);
        RequireAmount("costs.preventive", costs.Preventive);
        RequireShare("costs.discountRate", costs.DiscountRate);
    }

    private static void CheckParts(ScenarioParts parts)
    {
        RequireCount(parts.Count);
        RequireAmount("age", parts.Age);
        RequireAmount("usage", parts.Usage);
    }

    private static void CheckVehicles(ScenarioVehicles vehicles)
    {
        RequireCount(vehicles.Count);
        RequireAmount("age", vehicles.Age);
        RequireAmount("level", vehicles.Level);
        RequireAmount("serviceYears", vehicles.ServiceYears);
    }

    private static void CheckDelivery(ScenarioDelivery delivery)
    {
        RequireCount(delivery.Count);
        RequireBetween("afterYears", delivery.AfterYears, 0, MaxDeliveryYears);
        RequireBetween("overYears", delivery.OverYears, 0, MaxDeliveryYears);
        RequireAmount("serviceYears", delivery.ServiceYears);
    }

    private static void CheckUsage(ScenarioUsage usage)
    {
        InvalidInputException.ThrowUnless(
            usage.Profiles.Count is >= 1 and <= MaxProfiles,
            $"usage.profiles must hold 1 to {MaxProfiles} profiles"
        );
        CheckEach("usage.profiles", usage.Profiles, CheckProfile);

        var sumOfShares = usage.Profiles.Sum(profile => profile.Share);
        Require("the sum of the profiles' shares", sumOfShares, sum => Math.Abs(sum - 1) < ShareSumTolerance, "1");

        RequireShare("usage.persistence", usage.Persistence);
        RequireBetween("usage.levelVariation", usage.LevelVariation, 0, MaxVariation);
    }

    private static void CheckProfile(ScenarioProfile profile)
    {
        RequireAmount("perMonth", profile.PerMonth);
        RequireShare("share", profile.Share);
        RequireBetween("variation", profile.Variation, 0, MaxVariation);
    }

    /// <summary>Checks the items of a list, and puts an item's place in front of what is wrong with it.</summary>
    private static void CheckEach<T>(string list, IReadOnlyList<T>? items, Action<T> check)
    {
        if (items is null)
        {
            return;
        }

        for (var i = 0; i < items.Count; i++)
        {
            if (items[i] is null)
            {
                throw new InvalidInputException($"{list}[{i}] must not be null");
            }

            try
            {
                check(items[i]);
            }
            catch (InvalidInputException invalid)
            {
                throw new InvalidInputException($"{list}[{i}].{invalid.Message}");
            }
        }
    }

    private static void RequireCount(long count) =>
        Require("count", count, value => value is >= 0 and <= MaxCount, $"between 0 and {MaxCount:N0}");

    private static void RequireAmount(string field, double? amount)
    {
        Require(field, amount, value => value >= 0, "0 or more");
        Require(field, amount, value => value <= MaxAmount, $"at most {MaxAmount}");
    }

    private static void RequirePositive(string field, double? amount) =>
        Require(field, amount, value => value > 0, "above 0");

    private static void RequireShare(string field, double? share) => RequireBetween(field, share, 0, 1);

    private static void RequireBetween(string field, double? amount, double least, double most) =>
        Require(field, amount, value => value >= least && value <= most, $"between {least} and {most}");

    /// <summary>A field that is left out passes.</summary>
    private static void Require(string field, double? value, Func<double, bool> isValid, string rule)
    {
        if (value is { } given && !isValid(given))
        {
            throw new InvalidInputException($"{field} is {given}, but must be {rule}");
        }
    }
}
