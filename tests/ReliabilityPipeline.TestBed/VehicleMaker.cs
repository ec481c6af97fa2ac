using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// A maker's vehicles and all the claims that they will ever make, so that a reserve can be held against the truth.
/// Vehicles wait to be sold, only claims carry a mileage, and claims are reported late.
/// </summary>
public sealed class VehicleMaker
{
    public const double CoverMonths = 36;
    public const double CoverKm = 60_000;

    private const double MedianKmPerYear = 17_000;
    private const double MeanWaitDays = 75;
    private const double MeanDelayDays = 24;

    private static readonly DateTime Start = Dates.Utc(2021, 1, 1);

    private readonly List<MadeVehicle> _vehicles = [];
    private readonly List<ComponentRecord> _parts = [];
    private readonly List<WarrantyRecord> _claims = [];

    /// <param name="usageSpread">Of the logarithm of the vehicles' rates of usage.</param>
    public VehicleMaker(int months, int perMonth, SeededRandom random, double usageSpread = 0.45)
    {
        Close = Start.AddMonths(months);
        for (var number = 0; number < months * perMonth; number++)
        {
            var built = Start.AddMonths(number / perMonth).AddDays(random.Next(28));
            var sold = built.AddDays(Math.Round(MeanWaitDays * random.NextGamma(3) / 3));
            var kmPerDay = MedianKmPerYear / Days.PerYear * Math.Exp(usageSpread * random.NextNormal());
            _vehicles.Add(
                new MadeVehicle($"V{number:00000}", built, sold, kmPerDay, number % 2 == 0 ? "Ghent" : "Kolin")
            );
        }
    }

    /// <summary>The end of the last month of production.</summary>
    public DateTime Close { get; }

    public IReadOnlyList<MadeVehicle> Vehicles => _vehicles;

    /// <summary>All that will ever be made.</summary>
    public IReadOnlyList<WarrantyRecord> Claims => _claims;

    /// <summary>A life under which about this share of parts fails within the cover's mileage.</summary>
    public static Weibull Life(double shape, double share) => new(shape, CoverKm / Math.Pow(share, 1 / shape));

    /// <param name="lifeOn">The life of each part that is fitted to the vehicle.</param>
    /// <param name="defectKmOn">When a defect ends the original part, if nothing else has; infinite for none.</param>
    public VehicleMaker WithPart(
        string name,
        Func<MadeVehicle, LifeDistribution> lifeOn,
        SeededRandom random,
        double meanCost = 400,
        Func<MadeVehicle, double>? defectKmOn = null
    )
    {
        _parts.Add(
            Make.Component(name, "km") with
            {
                Id = name,
                Coverage = new WarrantyCoverage(CoverMonths, CoverKm),
            }
        );
        foreach (var vehicle in _vehicles)
        {
            var life = lifeOn(vehicle);
            var coveredKm = Math.Min(CoverKm, vehicle.KmPerDay * CoverMonths * Days.PerMonth);
            var firstKm = Math.Min(life.Sample(random), defectKmOn?.Invoke(vehicle) ?? double.PositiveInfinity);
            for (var km = firstKm; km < coveredKm; km += life.Sample(random))
            {
                var repaired = vehicle.Sold.AddDays(km / vehicle.KmPerDay);
                _claims.Add(
                    new WarrantyRecord
                    {
                        Id = $"W{_claims.Count:00000}",
                        Vehicle = vehicle.Name,
                        Component = name,
                        At = repaired,
                        ReportedAt = repaired.AddDays(MeanDelayDays * random.NextGamma(2) / 2),
                        Counters = new Dictionary<string, double> { ["km"] = Math.Ceiling(km) },
                        PartsCost = Math.Round(0.6 * meanCost * random.NextFactor(0.2)),
                        LabourCost = Math.Round(0.4 * meanCost * random.NextFactor(0.8)),
                    }
                );
            }
        }

        return this;
    }

    /// <summary>What is known at the close.</summary>
    public List<FieldRecord> Records() =>
        [
            .. _parts,
            .. _vehicles.Select(Declaration),
            .. _claims.Where(claim => claim.ReportedAt <= Close),
            new CompleteRecord { Id = "close", Until = Close },
        ];

    private VehicleRecord Declaration(MadeVehicle vehicle) =>
        new()
        {
            Id = vehicle.Name,
            Vehicle = vehicle.Name,
            BuiltAt = vehicle.Built,
            InServiceAt = vehicle.Sold <= Close ? vehicle.Sold : null,
            Attributes = new Dictionary<string, string> { ["plant"] = vehicle.Plant },
        };
}

/// <summary>The truth about one of a maker's vehicles.</summary>
public sealed record MadeVehicle(string Name, DateTime Built, DateTime Sold, double KmPerDay, string Plant);
