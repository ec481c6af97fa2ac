using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// A maker's vehicles, built every month and sold some months later. The cover is 36 months or 60,000 km, only claims
/// carry a mileage, and they are reported late. Months are numbered from 0, which is January 2021.
/// </summary>
public sealed class BuildRun
{
    public const string Part = "pump";

    private const double CoverKm = 60_000;
    private const int CoverMonths = 36;

    /// <summary>The share of a bad month's parts that have its defect.</summary>
    private const double Defective = 0.4;

    private static readonly Weibull Defect = new(1.5, 35_000);

    private readonly List<Built> _vehicles = [];

    public BuildRun(SeededRandom random, int months, int monthly)
    {
        for (var number = 0; number < months * monthly; number++)
        {
            var month = number / monthly;
            var built = Days.Of(StartOf(month)) + 28 * random.NextDouble();
            var kmPerDay = 17_000 / Days.PerYear * Math.Exp(0.45 * random.NextNormal());
            _vehicles.Add(new Built($"V{number:00000}", month, built, built + 25 * random.NextGamma(3), kmPerDay));
        }
    }

    public IReadOnlyList<Built> Vehicles => _vehicles;

    public static DateTime StartOf(int month) => Dates.Utc(2021, 1, 1).AddMonths(month);

    public static ComponentRecord Component(string name = Part) =>
        Make.Component(name, "km") with
        {
            Id = name,
            UnitCost = 100,
            Coverage = new WarrantyCoverage(CoverMonths, CoverKm),
        };

    /// <summary>A life under which this share of the parts fails inside the cover's mileage.</summary>
    public static Weibull LifeWith(double shape, double share) => new(shape, CoverKm / Math.Pow(share, 1 / shape));

    /// <summary>The share of parts that last so far.</summary>
    public static double Survival(LifeDistribution life, double km, bool mayHaveDefect) =>
        life.Survival(km) * (mayHaveDefect ? 1 - Defective * Defect.Cdf(km) : 1);

    /// <summary>All the claims that a part will ever have.</summary>
    /// <param name="hasDefect">Whether a vehicle's original part may have the defect.</param>
    /// <param name="hasBadSpares">The same for a spare that is fitted at this time.</param>
    public List<WarrantyRecord> Claims(
        LifeDistribution life,
        SeededRandom random,
        Func<Built, bool>? hasDefect = null,
        string part = Part,
        Func<DateTime, bool>? hasBadSpares = null
    )
    {
        double Lasts(bool isSuspect)
        {
            var sound = life.AgeAtLogSurvival(-random.NextExponential());
            var defective = Defect.AgeAtLogSurvival(-random.NextExponential());
            return random.NextDouble() < Defective && isSuspect ? Math.Min(sound, defective) : sound;
        }

        var claims = new List<WarrantyRecord>();
        foreach (var vehicle in _vehicles)
        {
            var covered = Math.Min(CoverKm, CoverMonths * Days.PerMonth * vehicle.KmPerDay);
            var km = Lasts(hasDefect?.Invoke(vehicle) ?? false);
            while (km < covered)
            {
                var at = Days.ToTime(vehicle.SoldDay + km / vehicle.KmPerDay);
                var claim = Make.Claim(vehicle.Name, part, $"{at:O}", Math.Ceiling(km));
                claims.Add(
                    claim with
                    {
                        Id = $"{part}-{claims.Count}",
                        ReportedAt = at.AddDays(12 * random.NextGamma(2)),
                    }
                );
                km += Lasts(hasBadSpares?.Invoke(at) ?? false);
            }
        }

        return claims;
    }

    /// <summary>What is on record when so many months have passed.</summary>
    public List<FieldRecord> Records(int months, IEnumerable<WarrantyRecord> claims)
    {
        var now = StartOf(months);
        var known = claims.Where(claim => claim.ReportedAt <= now).ToList();
        var vehicles = _vehicles
            .Where(vehicle => vehicle.Month < months)
            .Select(vehicle =>
            {
                var record = Make.Vehicle(vehicle.Name) with
                {
                    Id = vehicle.Name,
                    BuiltAt = Days.ToTime(vehicle.BuiltDay),
                };
                return vehicle.SoldDay <= Days.Of(now)
                    ? record with
                    {
                        Revision = 2,
                        InServiceAt = Days.ToTime(vehicle.SoldDay),
                    }
                    : record;
            });

        var parts = known.Select(claim => claim.Component).Distinct().Select(Component);
        return [.. parts, .. vehicles, .. known, new CompleteRecord { Id = $"{months}", Until = now }];
    }

    public FleetSnapshot Snapshot(int months, IEnumerable<WarrantyRecord> claims, params FieldRecord[] more) =>
        FleetSnapshot.Of([.. Records(months, claims), .. more], StartOf(months));

    /// <summary>One vehicle, with the truth about it.</summary>
    public sealed record Built(string Name, int Month, double BuiltDay, double SoldDay, double KmPerDay);
}
