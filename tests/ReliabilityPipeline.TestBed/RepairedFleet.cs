using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// A fleet whose gearboxes are repaired, played from a known virtual age. It shares no code with the fits or the
/// forecast, so its own futures are the truth that they are held against.
/// </summary>
public sealed record RepairedFleet
{
    public static DateTime Today { get; } = Dates.Utc(2026, 6, 1);

    /// <summary>The lead time and the review period together.</summary>
    public double HorizonDays { get; init; } = 60;

    public int Vehicles { get; init; } = 60;

    /// <summary>Since the first delivery.</summary>
    public double Days { get; init; } = 1800;

    /// <summary>The vehicles are delivered evenly over this share of the days.</summary>
    public double DeliveryShare { get; init; } = 0.5;

    /// <summary>Of a new part, in days.</summary>
    public LifeDistribution Life { get; init; } = new Weibull(2.5, 800);

    /// <summary>Kijima's q: 0 for renewal, and 1 for minimal repair.</summary>
    public double AgeKept { get; init; } = 1;

    /// <summary>Whether the share is of the whole virtual age, and not only of the last run.</summary>
    public bool IsSecondType { get; init; }

    /// <summary>The days after which a part is swapped for a new one, whatever its repairs.</summary>
    public double SwapAge { get; init; } = double.PositiveInfinity;

    /// <summary>How far each swap may come before that age, as a share of it.</summary>
    public double SwapScatter { get; init; }

    /// <summary>The coefficient of variation of the vehicles' own factors on the hazard.</summary>
    public double VehicleVariation { get; init; }

    /// <summary>What multiplies the hazard after a part's first failure.</summary>
    public double RiskAfterRepair { get; init; } = 1;

    /// <summary>Plays the fleet up to today.</summary>
    public PlayedFleet Play(SeededRandom random)
    {
        List<FieldRecord> records = [Make.Complete($"{Today:O}")];
        var parts = new Part[Vehicles];
        for (var number = 0; number < Vehicles; number++)
        {
            var name = $"V{number:000}";
            var delivered = DeliveryShare * Days * number / Vehicles;
            records.Add(Make.Vehicle(name) with { InServiceAt = TimeOf(delivered) });

            var risk = VehicleVariation > 0 ? random.NextFactor(VehicleVariation) : 1;
            parts[number] = Run(NewPart(delivered, risk, random), Days, random, (day, outcome) =>
                records.Add(Make.Claim(name, "gearbox", $"{TimeOf(day):O}") with { Outcome = outcome })
            );
        }

        int Future(SeededRandom chance)
        {
            var spares = 0;
            Array.ForEach(parts, part => Run(part, Days + HorizonDays, chance, (_, _) => spares++));
            return spares;
        }

        var gearbox = Make.Component("gearbox") with { LeadTimeDays = HorizonDays, ReviewDays = 0 };
        return new PlayedFleet(gearbox, records, Future);
    }

    private DateTime TimeOf(double day) => Today.AddDays(day - Days);

    private Part NewPart(double day, double risk, SeededRandom random) =>
        new(day, risk, SwapDay: day + SwapAge * (1 - SwapScatter * random.NextDouble()));

    private Part Run(Part part, double lastDay, SeededRandom random, Action<double, ClaimOutcome> report)
    {
        while (true)
        {
            var risk = part.Risk * (part.WasRepaired ? RiskAfterRepair : 1);
            var failsAt = Life.AgeAtLogSurvival(Life.LogSurvival(part.Age) - random.NextExponential() / risk);
            var failsOn = part.Day + failsAt - part.Age;
            if (Math.Min(failsOn, part.SwapDay) > lastDay)
            {
                return part with { Day = lastDay, Age = part.Age + lastDay - part.Day };
            }

            if (part.SwapDay < failsOn)
            {
                report(part.SwapDay, ClaimOutcome.Preventive);
                part = NewPart(part.SwapDay, part.Risk, random);
                continue;
            }

            report(failsOn, ClaimOutcome.Failure);
            var kept = IsSecondType ? AgeKept * failsAt : part.Kept + AgeKept * (failsAt - part.Kept);
            part = part with { Day = failsOn, Age = kept, Kept = kept, WasRepaired = true };
        }
    }

    /// <param name="Age">Its virtual age on the day.</param>
    /// <param name="Kept">Its virtual age just after its last repair.</param>
    private readonly record struct Part(
        double Day,
        double Risk,
        double SwapDay,
        double Age = 0,
        double Kept = 0,
        bool WasRepaired = false
    );
}

/// <summary>A <see cref="RepairedFleet"/> as it stands today.</summary>
/// <param name="History">Its records, without the component's own.</param>
/// <param name="Future">Draws the spares that it takes over the next horizon.</param>
public sealed record PlayedFleet(
    ComponentRecord Component,
    IReadOnlyList<FieldRecord> History,
    Func<SeededRandom, int> Future
)
{
    public List<FieldRecord> Records(RepairEffect? repair) =>
        Make.Numbered([Component with { Repair = repair }, .. History]);
}
