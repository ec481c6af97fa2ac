using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The fleet's usage in one contract year, per vehicle and full year.</summary>
/// <param name="Vehicles">The average number in service.</param>
/// <param name="Variation">The coefficient of variation of <paramref name="Average"/>.</param>
internal sealed record AnnualUsage(double Vehicles, double? Average, double Variation)
{
    public static AnnualUsage Of(FleetState fleet, double fromDay, double toDay)
    {
        double vehicleDays = 0,
            mean = 0,
            variance = 0;
        var relativeVariances = new Dictionary<(int Profile, int After, int Months), double>();
        foreach (var group in fleet.Vehicles)
        {
            double before = group.DaysInService(fromDay),
                after = group.DaysInService(toDay);
            if (after <= before)
            {
                continue;
            }

            var usage =
                group.Use.Level
                * (fleet.Usage.Mean(group.Use.Profile, after) - fleet.Usage.Mean(group.Use.Profile, before));
            var key = (
                group.Use.Profile,
                After: (int)Math.Round(before / Days.PerMonth),
                Months: (int)Math.Max(1, Math.Round((after - before) / Days.PerMonth))
            );
            if (!relativeVariances.TryGetValue(key, out var relative))
            {
                relativeVariances[key] = relative = fleet.Usage.Total(key.Profile, key.After, key.Months)
                    is { Mean: > 0 } rule
                    ? rule.Variance / (rule.Mean * rule.Mean)
                    : 0;
            }

            vehicleDays += group.Count * (after - before);
            mean += group.Count * usage;
            variance +=
                group.Count
                * usage
                * usage
                * ((1 + relative) * (1 + group.Use.LevelVariation * group.Use.LevelVariation) - 1);
        }

        return new AnnualUsage(
            vehicleDays / (toDay - fromDay),
            vehicleDays > 0 ? mean / vehicleDays * Days.PerYear : null,
            mean > 0 ? Math.Sqrt(variance) / mean : 0
        );
    }

    /// <summary>A sum over independent vehicles, taken as gamma with its mean and variance.</summary>
    public double? ChanceAbove(double cap) =>
        Average switch
        {
            null => null,
            { } average when Variation < 1e-4 => average > cap * (1 + 1e-9) ? 1 : 0,
            { } average => Math.Exp(
                Tails.GammaLogSurvival(1 / (Variation * Variation), cap / average / (Variation * Variation))
            ),
        };
}
