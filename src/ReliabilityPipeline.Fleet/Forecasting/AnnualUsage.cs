using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Usage;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Forecasting;

/// <summary>The fleet's usage in one contract year, per vehicle and full year.</summary>
/// <param name="Vehicles">The average number in service.</param>
/// <param name="Average">Null when no vehicle is in service.</param>
/// <param name="Variation">The coefficient of variation of <paramref name="Average"/>.</param>
internal sealed record AnnualUsage(double Vehicles, double? Average, double Variation)
{
    /// <summary>With less variation usage counts as certain, as the gamma's shape would be enormous.</summary>
    private const double NegligibleVariation = 1e-4;

    /// <summary>Keeps rounding from putting a usage that equals the cap above it.</summary>
    private const double CapTolerance = 1e-9;

    public static AnnualUsage Of(FleetState fleet, double fromDay, double toDay)
    {
        double vehicleDays = 0;
        double mean = 0;
        double variance = 0;
        var relativeVariances = new Dictionary<MonthsOfUse, double>();
        foreach (var group in fleet.Vehicles)
        {
            var daysAtStart = group.DaysInService(fromDay);
            var daysAtEnd = group.DaysInService(toDay);
            if (daysAtEnd <= daysAtStart)
            {
                continue;
            }

            var use = group.Use;
            var usageAtLevelOne = fleet.Usage.Mean(use.Profile, daysAtEnd) - fleet.Usage.Mean(use.Profile, daysAtStart);
            var usage = use.Level * usageAtLevelOne;

            var stretch = MonthsOfUse.Between(use.Profile, daysAtStart, daysAtEnd);
            if (!relativeVariances.TryGetValue(stretch, out var ofMonths))
            {
                ofMonths = stretch.RelativeVariance(fleet.Usage);
                relativeVariances[stretch] = ofMonths;
            }

            // A vehicle's usage is the product of its months' total and its level, which are independent.
            var ofLevel = use.LevelVariation * use.LevelVariation;
            var relativeVariance = (1 + ofMonths) * (1 + ofLevel) - 1;

            vehicleDays += group.Count * (daysAtEnd - daysAtStart);
            mean += group.Count * usage;
            variance += group.Count * usage * usage * relativeVariance;
        }

        return new AnnualUsage(
            Vehicles: vehicleDays / (toDay - fromDay),
            Average: vehicleDays > 0 ? mean / vehicleDays * Days.PerYear : null,
            Variation: mean > 0 ? Math.Sqrt(variance) / mean : 0
        );
    }

    /// <summary>A sum over independent vehicles, taken as gamma with its mean and variance.</summary>
    public double? ChanceAbove(double cap)
    {
        if (Average is not { } average)
        {
            return null;
        }

        if (Variation < NegligibleVariation)
        {
            return average > cap * (1 + CapTolerance) ? 1 : 0;
        }

        var relativeVariance = Variation * Variation;
        var shape = 1 / relativeVariance;
        var scaledCap = cap / average / relativeVariance;
        return Math.Exp(Tails.GammaLogSurvival(shape, scaledCap));
    }

    /// <summary>A stretch of a vehicle's service in whole months, so that many vehicles share one.</summary>
    private readonly record struct MonthsOfUse(int Profile, int AfterMonths, int Months)
    {
        public static MonthsOfUse Between(int profile, double fromDay, double toDay)
        {
            var afterMonths = (int)Math.Round(fromDay / Days.PerMonth);
            var months = (int)Math.Max(1, Math.Round((toDay - fromDay) / Days.PerMonth));
            return new MonthsOfUse(profile, afterMonths, months);
        }

        /// <summary>Variance ÷ mean² of the usage within the stretch.</summary>
        public double RelativeVariance(UsageProcess process)
        {
            var total = process.Total(Profile, AfterMonths, Months);
            return total.Mean > 0 ? total.Variance / (total.Mean * total.Mean) : 0;
        }
    }
}
