using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Scenarios;

/// <summary>Refuses an impossible scenario before any work is done, naming the field.</summary>
internal static class ScenarioRules
{
    private const double MaxCount = 1e9,
        MaxAmount = 1e100;

    public static void Check(Scenario scenario)
    {
        Within(
            "serviceLevel",
            scenario.ServiceLevel,
            value => value is > 0 and <= 0.999999,
            "above 0 and below 1 (at most 0.999999): no stock is certain to be enough"
        );
        Within(
            "horizonDays",
            scenario.HorizonDays,
            value => value is > 0 and <= ForecastOptions.MaxYears * 366,
            $"above 0 and at most {ForecastOptions.MaxYears} years"
        );
        Within(
            "horizonYears",
            scenario.HorizonYears,
            value => value is > 0 and <= ForecastOptions.MaxYears,
            $"above 0 and at most {ForecastOptions.MaxYears}"
        );
        InvalidInputException.ThrowUnless(
            scenario.HorizonDays is null || scenario.HorizonYears is null,
            "give horizonDays or horizonYears, not both"
        );
        InvalidInputException.ThrowUnless(
            scenario.Model is null || scenario is { Lifetimes: null, Families: null },
            "give a model, or lifetimes and families to fit one, not both"
        );
        Share("intensiveShare", scenario.IntensiveShare);
        Within("replaceAtAge", scenario.ReplaceAtAge, value => value > 0, "above 0");
        Within("usageCap", scenario.UsageCap, value => value > 0, "above 0");
        Within("perVehicle", scenario.PerVehicle, value => value is >= 1 and <= 1000, "between 1 and 1000");
        Within("runs", scenario.Runs, value => value is >= 10 and <= 1e6, "between 10 and 1,000,000");
        Amount("costs.unit", scenario.Costs?.Unit);
        Amount("costs.labour", scenario.Costs?.Labour);
        Amount("costs.preventive", scenario.Costs?.Preventive);
        Share("costs.discountRate", scenario.Costs?.DiscountRate);
        Each("parts", scenario.Parts, parts =>
        {
            Count(parts.Count);
            Amount("age", parts.Age);
            Amount("usage", parts.Usage);
        });
        Each("vehicles", scenario.Vehicles, vehicles =>
        {
            Count(vehicles.Count);
            Amount("age", vehicles.Age);
            Amount("level", vehicles.Level);
            Amount("serviceYears", vehicles.ServiceYears);
        });
        Each("deliveries", scenario.Deliveries, delivery =>
        {
            Count(delivery.Count);
            Within("afterYears", delivery.AfterYears, value => value is >= 0 and <= 100, "between 0 and 100");
            Within("overYears", delivery.OverYears, value => value is >= 0 and <= 100, "between 0 and 100");
            Amount("serviceYears", delivery.ServiceYears);
        });
        InvalidInputException.ThrowUnless(
            !(scenario.Deliveries?.Count > 1000),
            "deliveries may have at most 1000 entries"
        );
        if (scenario.Usage is { } usage)
        {
            Check(usage);
        }
    }

    private static void Check(ScenarioUsage usage)
    {
        InvalidInputException.ThrowUnless(
            usage.Profiles.Count is >= 1 and <= 8,
            "usage.profiles must hold 1 to 8 profiles"
        );
        Each("usage.profiles", usage.Profiles, profile =>
        {
            Amount("perMonth", profile.PerMonth);
            Share("share", profile.Share);
            Within("variation", profile.Variation, value => value is >= 0 and <= 3, "between 0 and 3");
        });
        Within(
            "the sum of the profiles' shares",
            usage.Profiles.Sum(profile => profile.Share),
            sum => Math.Abs(sum - 1) < 1e-6,
            "1"
        );
        Share("usage.persistence", usage.Persistence);
        Within("usage.levelVariation", usage.LevelVariation, value => value is >= 0 and <= 3, "between 0 and 3");
    }

    private static void Each<T>(string list, IReadOnlyList<T>? items, Action<T> check)
    {
        for (var i = 0; i < items?.Count; i++)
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

    private static void Count(long count) =>
        Within("count", count, value => value is >= 0 and <= MaxCount, "between 0 and 1,000,000,000");

    private static void Amount(string field, double? amount) =>
        Within(field, amount, value => value is >= 0 and <= MaxAmount, "0 or more");

    private static void Share(string field, double? share) =>
        Within(field, share, value => value is >= 0 and <= 1, "between 0 and 1");

    private static void Within(string field, double? value, Func<double, bool> isValid, string rule)
    {
        if (value is { } given && !isValid(given))
        {
            throw new InvalidInputException($"{field} is {given}, but must be {rule}");
        }
    }
}
