using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>A part on one day, as a generated fleet's hazard sees it. Days count from the first delivery.</summary>
internal readonly record struct PartOnDay(int Vehicle, int Day, int FittedDay, bool IsReplacement);

/// <summary>
/// A fleet of pumps that is played day by day from a known hazard. It shares no code with the forecast, so its own
/// futures are the truth that a forecast is held against.
/// </summary>
internal sealed record KnownFleet
{
    /// <summary>The default lead time and review period.</summary>
    public const int HorizonDays = 60;

    /// <summary>Puts the true mean of a demand of 20 within 2%.</summary>
    private const int Futures = 120;

    public ComponentRecord Component { get; init; } = Make.Component("pump");

    public int Vehicles { get; init; } = 240;

    public int Days { get; init; } = 1100;

    /// <summary>The vehicles are delivered evenly over this share of the days.</summary>
    public double DeliveryShare { get; init; } = 0.5;

    public double Shape { get; init; } = 1;

    public double ScaleDays { get; init; } = 700;

    public int Seed { get; init; } = 1;

    /// <summary>What multiplies the Weibull hazard.</summary>
    public Func<PartOnDay, double> Risk { get; init; } = _ => 1;

    /// <summary>The age in days at which a working part is swapped.</summary>
    public int SwapAge { get; init; } = int.MaxValue;

    /// <summary>Whether a failure has all of the vehicle's parts replaced.</summary>
    public bool ReplacesInSets { get; init; }

    public Func<int, VehicleRecord, VehicleRecord> Describe { get; init; } = (_, vehicle) => vehicle;

    /// <summary>The records that a replacement on this vehicle leaves.</summary>
    public Func<int, WarrantyRecord, FieldRecord[]> Report { get; init; } = (_, claim) => [claim];

    public DateTime TimeOf(double day) => Today.AddDays(day - Days);

    public static string NameOf(int vehicle) => $"V{vehicle:000}";

    public List<FieldRecord> Records()
    {
        List<FieldRecord> records = [Component];
        for (var vehicle = 0; vehicle < Vehicles; vehicle++)
        {
            var declared = Make.Vehicle(NameOf(vehicle)) with { InServiceAt = TimeOf(DeliveryDay(vehicle)) };
            records.Add(Describe(vehicle, declared));
        }

        foreach (var (part, outcome) in Play(NewParts(), 0, Days, new Random(Seed)))
        {
            var claim = new WarrantyRecord
            {
                Id = "",
                Vehicle = NameOf(part.Vehicle),
                Component = Component.Component,
                At = TimeOf(part.Day),
                Outcome = outcome,
            };
            records.AddRange(Report(part.Vehicle, claim));
        }

        // A reading says that the records are complete up to today.
        records.Add(Make.Reading(NameOf(0), $"{Today:O}", km: 1));
        return Make.Numbered(records);
    }

    /// <summary>The mean number of parts replaced in the days after today, given the parts that are fitted.</summary>
    public double TrueDemand(int days = HorizonDays, Func<PartOnDay, bool>? counts = null)
    {
        var random = new Random(Seed);
        var fitted = NewParts();
        Play(fitted, 0, Days, random);

        var futures = Math.Max(10, Futures * HorizonDays / days);
        double total = 0;
        for (var future = 0; future < futures; future++)
        {
            var replaced = Play([.. fitted], Days, Days + days, random);
            total += replaced.Count(replacement => counts?.Invoke(replacement.Part) ?? true);
        }

        return total / futures;
    }

    public int DeliveryDay(int vehicle) => (int)(DeliveryShare * Days * vehicle / Vehicles);

    private PartOnDay[] NewParts()
    {
        var owners = Generate(Vehicles * Component.PerVehicle, place => place / Component.PerVehicle);
        return Array.ConvertAll(owners, vehicle => new PartOnDay(vehicle, 0, DeliveryDay(vehicle), false));
    }

    private List<Replacement> Play(PartOnDay[] fitted, int afterDay, int lastDay, Random random)
    {
        var cumulative = Generate(lastDay + 1, age => Math.Pow(age / ScaleDays, Shape));
        var replaced = new List<Replacement>();

        void Replace(int place, int day, ClaimOutcome outcome)
        {
            replaced.Add(new Replacement(fitted[place] with { Day = day }, outcome));
            fitted[place] = fitted[place] with { FittedDay = day, IsReplacement = true };
        }

        for (var day = afterDay + 1; day <= lastDay; day++)
        {
            for (var place = 0; place < fitted.Length; place++)
            {
                var age = day - fitted[place].FittedDay;
                if (age <= 0)
                {
                    continue;
                }

                var hazard = Risk(fitted[place] with { Day = day }) * (cumulative[age] - cumulative[age - 1]);
                if (random.NextDouble() < hazard)
                {
                    Replace(place, day, ClaimOutcome.Failure);
                    foreach (var other in RestOfSet(place))
                    {
                        Replace(other, day, ClaimOutcome.Preventive);
                    }
                }
                else if (age >= SwapAge)
                {
                    Replace(place, day, ClaimOutcome.Preventive);
                }
            }
        }

        return replaced;
    }

    private IEnumerable<int> RestOfSet(int place)
    {
        var first = place - place % Component.PerVehicle;
        return ReplacesInSets ? Enumerable.Range(first, Component.PerVehicle).Where(other => other != place) : [];
    }

    private readonly record struct Replacement(PartOnDay Part, ClaimOutcome Outcome);
}
