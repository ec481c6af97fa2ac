using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>
/// The usage process of one counter, learnt from the fleet, and each vehicle's place in it. A vehicle's level is its
/// usage over what its profiles would give; what is left over, month by month, is the noise.
/// </summary>
/// <param name="NewVehicle">For a vehicle that has no readings yet.</param>
/// <param name="UseOf">For a vehicle that it was not learnt from.</param>
internal sealed record FleetUsage(
    UsageProcess Process,
    IReadOnlyList<VehicleUse> Vehicles,
    VehicleUse NewVehicle,
    Func<FleetVehicle, Odometer, VehicleUse> UseOf
)
{
    /// <summary>Variation below a percent is rounding in the readings.</summary>
    private const double LeastVariation = 0.01;

    /// <summary>Variation above this comes from a few wild readings.</summary>
    private const double MostVariation = 3;

    /// <summary>Learnt once for each scale, and shared by the components on it.</summary>
    public static FleetUsage Of(FleetSnapshot fleet, FleetCounter counter) =>
        fleet.Shared.Of(counter.Name, () => fleet.IsBasis ? Learn(fleet, counter) : Extend(fleet, counter));

    private static FleetUsage Extend(FleetSnapshot fleet, FleetCounter counter)
    {
        var learnt = Of(fleet.Basis, fleet.Basis.Counter(counter.Name));
        var added = fleet.Vehicles.Index().Skip(learnt.Vehicles.Count);
        return learnt with
        {
            Vehicles =
            [
                .. learnt.Vehicles,
                .. added.Select(vehicle => learnt.UseOf(vehicle.Item, counter[vehicle.Index])),
            ],
        };
    }

    private static FleetUsage Learn(FleetSnapshot fleet, FleetCounter counter)
    {
        if (counter.IsCalendar)
        {
            var oneADay = new VehicleUse(1);
            return new FleetUsage(UsageProcess.Steady, [.. fleet.Vehicles.Select(_ => oneADay)], oneADay, (_, _) =>
                oneADay
            );
        }

        var profiles = ProfilesCovering(fleet, counter);
        var means = MeansPerMonth(fleet, counter, profiles);

        var residuals = new Residuals(means);
        var levels = new OwnLevel?[fleet.Vehicles.Count];
        for (var index = 0; index < levels.Length; index++)
        {
            var seen = Seen(fleet.Vehicles[index], counter[index], profiles?.States[index]);
            if (LevelOf(seen, means) is { } own)
            {
                levels[index] = own;
                residuals.Add(seen, own.Level);
            }
        }

        var noise = residuals.Noise();
        var process = ProcessOf(means, noise, profiles);
        var fleetLevels = FleetLevels.Of([.. levels.OfType<OwnLevel>()], noise[0]);
        var usualPerDay = process.Mean(profile: -1, Days.PerYear) / Days.PerYear;
        var byRate = Enumerable.Range(0, levels.Length).Select(index => counter[index].Rate / usualPerDay);

        return new FleetUsage(
            process,
            [.. levels.Select((level, index) => Use(level, counter[index]))],
            counter.RestsOnClaims ? AnyOf([.. byRate]) : fleetLevels.NewVehicle,
            (vehicle, odometer) => Use(LevelOf(Seen(vehicle, odometer, profiles?.StatesOf(vehicle)), means), odometer)
        );

        List<SeenPeriod> Seen(FleetVehicle vehicle, Odometer odometer, sbyte[]? states) =>
            odometer.Track is not null && vehicle.History.Periods() is { } periods
                ? SeenPeriods(periods, counter.Name, states, means)
                : [];

        // Where the claimants are the heavy users, the others keep the rates that were imputed for them.
        VehicleUse Use(OwnLevel? level, Odometer odometer) =>
            level is { } own ? fleetLevels.Shrink(own)
            : counter.RestsOnClaims ? new VehicleUse(odometer.Rate / usualPerDay)
            : fleetLevels.NewVehicle;
    }

    private static VehicleUse AnyOf(double[] levels)
    {
        var mean = levels.Average();
        var variation = Math.Sqrt(levels.Average(level => Math.Pow(level / mean - 1, 2)));
        return new VehicleUse(mean, Tidy(variation));
    }

    /// <summary>Null unless there are several profiles, and they were learnt from this counter among others.</summary>
    private static UsageProfiles? ProfilesCovering(FleetSnapshot fleet, FleetCounter counter)
    {
        var learnt = UsageProfiles.Of(fleet);
        var profiles = learnt.Profiles;
        var coverCounter =
            profiles.Count > 1 && CounterUnits.NameFor(profiles[0].MeanPerMonth, counter.Name) is not null;
        return coverCounter ? learnt : null;
    }

    /// <summary>By profile. Without profiles, the fleet's mean stands as the only one.</summary>
    private static double[] MeansPerMonth(FleetSnapshot fleet, FleetCounter counter, UsageProfiles? profiles)
    {
        if (profiles is not null)
        {
            return
            [
                .. profiles.Profiles.Select(profile => CounterUnits.Reading(profile.MeanPerMonth, counter.Name)!.Value),
            ];
        }

        var meanPerDay = Enumerable.Range(0, fleet.Vehicles.Count).Average(index => counter[index].Rate);
        return [meanPerDay * Days.PerMonth];
    }

    private static UsageProcess ProcessOf(double[] means, double[] noise, UsageProfiles? profiles)
    {
        if (profiles is null)
        {
            return UsageProcess.OneProfile(means[0], noise[0]);
        }

        double[] shares = [.. profiles.Profiles.Select(profile => profile.Share)];
        return new UsageProcess(means, noise, shares, profiles.Transitions);
    }

    /// <summary>The periods over which the counter was read.</summary>
    /// <param name="states">The profile of each period; null if there are no profiles.</param>
    private static List<SeenPeriod> SeenPeriods(UsagePeriods periods, string counter, sbyte[]? states, double[] means)
    {
        // The vehicle may have been read in another unit of the same counter.
        var name = CounterUnits.NameFor(periods.PerMonth, counter)!;
        var factor = CounterUnits.Factor(name, counter) ?? 1;
        var rates = periods.PerMonth[name];
        var seen = new List<SeenPeriod>();
        for (var period = 0; period < periods.Count; period++)
        {
            var rate = rates[period] * factor;
            if (!double.IsFinite(rate))
            {
                continue;
            }

            var state = states?[period] ?? 0;
            var profile = state >= 0 ? state : NearestProfile(means, rate);
            seen.Add(new SeenPeriod(rate, periods.Months(period), profile));
        }

        return seen;
    }

    private static int NearestProfile(double[] means, double rate) =>
        Enumerable.Range(0, means.Length).MinBy(profile => Math.Abs(means[profile] - rate));

    /// <summary>Null if the vehicle's profiles would give no usage to compare with.</summary>
    private static OwnLevel? LevelOf(List<SeenPeriod> seen, double[] means)
    {
        var usual = seen.Sum(period => period.Months * means[period.Profile]);
        var actual = seen.Sum(period => period.Months * period.Rate);
        var months = seen.Sum(period => period.Months);
        return usual > 0 ? new OwnLevel(actual / usual, months, seen[^1].Profile) : null;
    }

    private static double Tidy(double variation) => variation < LeastVariation ? 0 : Math.Min(variation, MostVariation);

    /// <summary>One period of one vehicle, with its usage per month.</summary>
    private readonly record struct SeenPeriod(double Rate, double Months, int Profile);

    /// <summary>A vehicle's level by its own readings alone, and how many months those cover.</summary>
    private readonly record struct OwnLevel(double Level, double Months, int LastProfile);

    /// <summary>Sums, by profile, how far periods stray from what the vehicle's level would give.</summary>
    private sealed class Residuals(double[] means)
    {
        private readonly double[] _squares = new double[means.Length];
        private readonly double[] _expectedSquares = new double[means.Length];

        public void Add(List<SeenPeriod> seen, double level)
        {
            // The level is fitted to these periods, which costs one degree of freedom.
            var degreesOfFreedom = seen.Count - 1;
            if (degreesOfFreedom < 1)
            {
                return;
            }

            foreach (var (rate, months, profile) in seen)
            {
                var expected = level * means[profile];
                _squares[profile] += months * Math.Pow(rate - expected, 2) * seen.Count / degreesOfFreedom;
                _expectedSquares[profile] += Math.Pow(expected, 2);
            }
        }

        /// <summary>By profile, one month's coefficient of variation.</summary>
        public double[] Noise() => [.. _squares.Zip(_expectedSquares, Variation)];

        private static double Variation(double squares, double expectedSquares) =>
            expectedSquares > 0 ? Tidy(Math.Sqrt(squares / expectedSquares)) : 0;
    }

    /// <summary>How levels are spread over the fleet.</summary>
    /// <param name="BetweenVariance">Of the true levels, relative to their mean.</param>
    /// <param name="Noise">One nominal month's coefficient of variation.</param>
    private sealed record FleetLevels(double Mean, double BetweenVariance, double Noise)
    {
        public VehicleUse NewVehicle => new(Mean, Tidy(Math.Sqrt(BetweenVariance)));

        public static FleetLevels Of(List<OwnLevel> measured, double noise)
        {
            var mean = measured.Count > 0 ? measured.Average(own => own.Level) : 1;
            if (measured.Count < 2 || mean == 0)
            {
                return new FleetLevels(mean, 0, noise);
            }

            var between = measured.Average(own => Math.Pow(own.Level / mean - 1, 2) - SamplingVariance(own, noise));
            return new FleetLevels(mean, Math.Max(0, between), noise);
        }

        /// <summary>Shrinks towards the fleet's level by the ratio of between-vehicle to total variance.</summary>
        public VehicleUse Shrink(OwnLevel own)
        {
            var sampling = SamplingVariance(own, Noise);
            var trust = sampling > 0 ? BetweenVariance / (BetweenVariance + sampling) : 1;
            var level = trust * own.Level + (1 - trust) * Mean;
            var doubt = Math.Sqrt((1 - trust) * BetweenVariance);
            return new VehicleUse(level, Tidy(doubt), own.LastProfile);
        }

        private static double SamplingVariance(OwnLevel own, double noise) => noise * noise / own.Months;
    }
}
