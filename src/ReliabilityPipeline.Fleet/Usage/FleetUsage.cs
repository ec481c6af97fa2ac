using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Usage;

/// <summary>The usage process of one counter, learnt from the fleet, and each vehicle's place in it.</summary>
/// <param name="NewVehicle">For a vehicle that has no readings yet.</param>
internal sealed record FleetUsage(UsageProcess Process, IReadOnlyList<VehicleUse> Vehicles, VehicleUse NewVehicle)
{
    public static FleetUsage Learn(FleetSnapshot fleet, FleetCounter counter)
    {
        if (counter.IsCalendar)
        {
            return new FleetUsage(
                UsageProcess.Steady,
                [.. fleet.Vehicles.Select(_ => new VehicleUse(1))],
                new VehicleUse(1)
            );
        }

        var profiles = fleet.Profiles;
        var hasProfiles = profiles.Profiles.Count > 1 && profiles.Profiles[0].MeanPerMonth.ContainsKey(counter.Name);
        double[] means = hasProfiles
            ? [.. profiles.Profiles.Select(profile => profile.MeanPerMonth[counter.Name])]
            : [Enumerable.Range(0, fleet.Vehicles.Count).Average(i => counter[i].Rate) * Days.PerMonth];

        // Each vehicle's level is its usage over what its profiles would give; what is left over, month by month, is the noise.
        double[] squares = new double[means.Length],
            expectedSquares = new double[means.Length];
        var own = fleet
            .Vehicles.Select(
                (vehicle, i) =>
                {
                    if (counter[i].Track is null || vehicle.History.Periods is not { } periods)
                    {
                        return default;
                    }

                    var rates = periods.PerMonth[counter.Name];
                    var seen = Enumerable
                        .Range(0, periods.Count)
                        .Where(period => float.IsFinite(rates[period]))
                        .Select(period =>
                            (
                                Rate: (double)rates[period],
                                Months: periods.Months(period),
                                State: !hasProfiles ? 0
                                : profiles.States[i][period] >= 0 ? profiles.States[i][period]
                                : NearestProfile(means, rates[period])
                            )
                        )
                        .ToList();
                    double usual = seen.Sum(period => period.Months * means[period.State]),
                        level = seen.Sum(period => period.Months * period.Rate) / usual;
                    if (!(usual > 0))
                    {
                        return default;
                    }

                    foreach (var (rate, months, state) in seen.Count > 1 ? seen : [])
                    {
                        squares[state] +=
                            months * Math.Pow(rate - level * means[state], 2) * seen.Count / (seen.Count - 1);
                        expectedSquares[state] += Math.Pow(level * means[state], 2);
                    }

                    return (Level: level, Months: seen.Sum(period => period.Months), seen[^1].State);
                }
            )
            .ToList();

        double[] noise =
        [
            .. squares.Zip(expectedSquares, (square, expected) =>
                expected > 0 ? Tidy(Math.Sqrt(square / expected)) : 0
            ),
        ];
        var process = hasProfiles
            ? new UsageProcess(
                means,
                noise,
                [.. profiles.Profiles.Select(profile => profile.Share)],
                profiles.Transitions
            )
            : new UsageProcess(
                means,
                noise,
                [1],
                [
                    [1],
                ]
            );
        var measured = own.Where(vehicle => vehicle.Months > 0).ToList();
        var meanLevel = measured.Count > 0 ? measured.Average(vehicle => vehicle.Level) : 1;

        // Levels are shrunk towards the fleet's by the usual ratio of between-vehicle to total variance.
        double Sampling(double months) => noise[0] * noise[0] / months;
        var between =
            measured.Count < 2 || meanLevel == 0
                ? 0
                : Math.Max(
                    0,
                    measured.Average(vehicle => Math.Pow(vehicle.Level / meanLevel - 1, 2) - Sampling(vehicle.Months))
                );
        var newVehicle = new VehicleUse(meanLevel, Tidy(Math.Sqrt(between)));
        return new FleetUsage(
            process,
            [
                .. own.Select(vehicle =>
                {
                    if (vehicle.Months == 0)
                    {
                        return newVehicle;
                    }
                    var trust = Sampling(vehicle.Months) > 0 ? between / (between + Sampling(vehicle.Months)) : 1;
                    return new VehicleUse(
                        trust * vehicle.Level + (1 - trust) * meanLevel,
                        Tidy(Math.Sqrt((1 - trust) * between)),
                        vehicle.State
                    );
                }),
            ],
            newVehicle
        );
    }

    /// <summary>Variation below a percent is rounding in the readings; above 3 it is a few wild ones.</summary>
    private static double Tidy(double variation) => variation < 0.01 ? 0 : Math.Min(variation, 3);

    private static int NearestProfile(double[] means, double rate) =>
        Enumerable.Range(0, means.Length).MinBy(profile => Math.Abs(means[profile] - rate));
}
