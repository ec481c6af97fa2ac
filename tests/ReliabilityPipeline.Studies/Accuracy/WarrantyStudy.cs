using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// The error of the fitted B10 on dealer data: claims come late, the cover expires, and only claims carry a mileage.
/// </summary>
internal static class WarrantyStudy
{
    // The fleet is sold over four years.
    private const int Vehicles = 4000;
    private const int SalesDays = 4 * 365;

    // Each vehicle has its own steady rate: gamma, with this mean and coefficient of variation.
    private const double MeanKmPerDay = 50;
    private const double RateVariation = 0.5;

    // The cover ends at whichever limit comes first.
    private const double CoverMonths = 24;
    private const double CoverKm = 50_000;

    // The delay from a failure to its report is gamma, with this mean and shape.
    private const double MeanDelayDays = 60;
    private const double DelayShape = 2;

    private static readonly Weibull Truth = new(1.8, 110_000);
    private static readonly DateTime Today = Dates.Utc(2025, 1, 1);

    private static readonly ComponentRecord Pump = new()
    {
        Id = "c",
        Component = "pump",
        Scale = "km",
        Coverage = new WarrantyCoverage(CoverMonths, CoverKm),
    };

    private static readonly ComponentRecord PumpWithNoCover = Pump with { Coverage = null };
    private static readonly CoverRecord EndlessCover = new() { Id = "endless" };

    private static readonly Method[] Methods =
    [
        new("All corrections", Pump, new HistoryOptions()),
        new("Without the reporting delay", Pump, new HistoryOptions { CorrectsReportingDelay = false }),
        new("With the cover inferred", PumpWithNoCover, new HistoryOptions()),
        new("Without the end of cover", PumpWithNoCover, new HistoryOptions(), EndlessCover),
        new(
            "Survivors given the claimants' rates as they are",
            Pump,
            new HistoryOptions { CorrectsClaimantRates = false }
        ),
        new(
            "None of the three",
            PumpWithNoCover,
            new HistoryOptions { CorrectsReportingDelay = false, CorrectsClaimantRates = false },
            EndlessCover
        ),
        new("Claims alone, with no survivors", Pump, new HistoryOptions(), DropsSurvivors: true),
    ];

    public static void Run(int fleets)
    {
        var errorsByFleet = Measure.Repeat(fleets, "warranty", random =>
        {
            var records = SimulateFleet(random);
            return Array.ConvertAll(Methods, method => RelativeErrorOfB10(method, records));
        });

        Markdown.Header($"B10 from {Vehicles:N0} vehicles", "Bias", "Root mean square error");
        foreach (var (index, method) in Methods.Index())
        {
            var errors = errorsByFleet.Select(fleet => fleet[index]);
            Markdown.Row(method.Name, $"{errors.Average():+0.0%;−0.0%}", $"{errors.RootMeanSquare():0.0%}");
        }
    }

    /// <summary>B10 is the mileage by which a tenth of the parts have failed.</summary>
    private static double RelativeErrorOfB10(Method method, List<FieldRecord> records)
    {
        FieldRecord[] declared = method.Cover is null ? [method.Component] : [method.Component, method.Cover];
        var fleet = FleetSnapshot.Of([.. declared, .. records], Today, method.Options);
        var lifetimes = new ComponentHistory(fleet, method.Component).Lifetimes;
        if (method.DropsSurvivors)
        {
            lifetimes = new LifeData(lifetimes.Rows.Where(row => row.IsExact));
        }

        var fitted = Families.Weibull.Fit(lifetimes).Distribution!;
        return fitted.Quantile(0.1) / Truth.Quantile(0.1) - 1;
    }

    private static List<FieldRecord> SimulateFleet(SeededRandom random)
    {
        var records = new List<FieldRecord>();
        for (var number = 0; number < Vehicles; number++)
        {
            var vehicle = $"{number}";
            var sold = Today.AddDays(-random.Next(SalesDays));
            var kmPerDay = MeanKmPerDay * random.NextFactor(RateVariation);

            records.Add(
                new VehicleRecord
                {
                    Id = vehicle,
                    Vehicle = vehicle,
                    InServiceAt = sold,
                }
            );
            records.AddRange(ReportedClaims(vehicle, sold, kmPerDay, random));
        }

        return records;
    }

    /// <summary>One vehicle's failures under cover, less those whose report has not come by today.</summary>
    private static IEnumerable<WarrantyRecord> ReportedClaims(
        string vehicle,
        DateTime sold,
        double kmPerDay,
        SeededRandom random
    )
    {
        var coverEndKm = Math.Min(CoverKm, kmPerDay * CoverMonths * Days.PerMonth);

        var failureKm = Truth.Sample(random);
        while (failureKm <= coverEndKm)
        {
            var failedAt = sold.AddDays(failureKm / kmPerDay);
            var delayDays = MeanDelayDays * random.NextGamma(DelayShape) / DelayShape;
            var reportedAt = failedAt.AddDays(delayDays);
            if (reportedAt <= Today)
            {
                yield return new WarrantyRecord
                {
                    Id = $"{vehicle}-{failureKm}",
                    Vehicle = vehicle,
                    Component = "pump",
                    At = failedAt,
                    ReportedAt = reportedAt,
                    Counters = new Dictionary<string, double> { ["km"] = failureKm },
                };
            }

            failureKm += Truth.Sample(random);
        }
    }

    /// <summary>One way to turn the records into lifetimes.</summary>
    private sealed record Method(
        string Name,
        ComponentRecord Component,
        HistoryOptions Options,
        CoverRecord? Cover = null,
        bool DropsSurvivors = false
    );
}
