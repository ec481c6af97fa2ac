using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// A vehicle maker's fleet: built and delivered over all of its history, and a catalogue whose claims
/// follow Zipf's law. Each vehicle's records are drawn on their own, so a million need not be in memory.
/// </summary>
/// <param name="Days">The length of the history.</param>
/// <param name="ReadingDays">The days between a vehicle's readings.</param>
internal sealed record MakersFleet(int Vehicles, int Components, int Days, int ReadingDays)
{
    private const int DaysInStock = 45;

    /// <summary>In the logarithm: about 60 km a day, within a factor of 1.5.</summary>
    private const double UsualRate = 4.1;
    private const double RateSpread = 0.4;

    /// <summary>Of all parts together, on a vehicle that has run at the usual rate for all the days.</summary>
    private const double ClaimsInHistory = 1.1;

    /// <summary>A vehicle's chance of a claim stops rising at this multiple of that distance.</summary>
    private const double FurthestMultiple = 4;

    private static readonly DateTime End = Dates.Utc(2025, 11, 1);

    /// <summary>Vehicles enter service over this share of the days.</summary>
    public double DeliveryShare { get; init; } = 0.95;

    /// <summary>With none, the fleet has one stock.</summary>
    public int Depots { get; init; }

    public int Seed { get; init; } = 1;

    public IEnumerable<FieldRecord> Records()
    {
        var parts = Enumerable.Range(0, Components).Select(StudyFleets.ComponentName);
        double[] claims =
        [
            .. Enumerable.Range(0, Components).Select(rank => Math.Pow(FurthestMultiple, ShapeOf(rank)) / (rank + 1)),
        ];
        var scale = ClaimsInHistory / Enumerable.Range(1, Components).Sum(rank => 1.0 / rank);
        var chances = Array.ConvertAll(claims, part => part / claims.Sum());
        var mostClaims = scale * claims.Sum();

        var histories = Enumerable.Range(0, Vehicles).SelectMany(number => RecordsOf(number, chances, mostClaims));
        return parts.Select(FieldRecord (name) => Make.Component(name, "km") with { Id = name }).Concat(histories);
    }

    /// <summary>A vehicle's true odometer, some days after the history's end.</summary>
    public UsageRecord Reading(int number, double daysLater) => ReadingOn(Drawn(number).Vehicle, Days + daysLater);

    /// <summary>From early failure to sharp wear-out, in turn.</summary>
    private static double ShapeOf(int rank) => 0.8 + 0.3 * ((rank + 3) % 8);

    private DateTime TimeOf(double day) => End.AddSeconds(Math.Round((day - Days) * TimeSpan.SecondsPerDay));

    private (Vehicle Vehicle, SeededRandom Random) Drawn(int number)
    {
        var random = new SeededRandom(Seed).Fork(number);
        var deliveryDay = Math.Floor(DeliveryShare * Days * number / Vehicles);
        return (
            new Vehicle($"V{number:0000000}", deliveryDay, Math.Exp(UsualRate + RateSpread * random.NextNormal())),
            random
        );
    }

    private UsageRecord ReadingOn(Vehicle vehicle, double day) =>
        new()
        {
            Id = $"{vehicle.Name}-{day}",
            Vehicle = vehicle.Name,
            At = TimeOf(day),
            Counters = new Dictionary<string, double>
            {
                ["km"] = Math.Round((day - vehicle.DeliveryDay) * vehicle.KmPerDay),
            },
        };

    private IEnumerable<FieldRecord> RecordsOf(int number, double[] chances, double mostClaims)
    {
        var (vehicle, random) = Drawn(number);
        yield return new VehicleRecord
        {
            Id = vehicle.Name,
            Vehicle = vehicle.Name,
            InServiceAt = TimeOf(vehicle.DeliveryDay),
            BuiltAt = TimeOf(vehicle.DeliveryDay - random.Next(DaysInStock)),
            Depot = Depots == 0 ? null : $"depot {random.Next(Depots)}",
        };

        for (double day = Days; day > vehicle.DeliveryDay; day -= ReadingDays)
        {
            yield return ReadingOn(vehicle, day);
        }

        // Claims are drawn up to the furthest distance, and those that the vehicle has reached are kept.
        var furthestKm = FurthestMultiple * Math.Exp(UsualRate) * Days;
        for (var drawn = -Math.Log(random.NextDouble()); drawn < mostClaims; drawn -= Math.Log(random.NextDouble()))
        {
            var rank = random.NextIndex(chances);
            var day =
                vehicle.DeliveryDay + furthestKm * Math.Pow(random.NextDouble(), 1 / ShapeOf(rank)) / vehicle.KmPerDay;
            if (day < Days && ReadingOn(vehicle, day) is { } reading)
            {
                yield return new WarrantyRecord
                {
                    Id = reading.Id,
                    Vehicle = vehicle.Name,
                    At = reading.At,
                    Counters = reading.Counters,
                    Component = StudyFleets.ComponentName(rank),
                };
            }
        }
    }

    private sealed record Vehicle(string Name, double DeliveryDay, double KmPerDay);
}
