using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>The error of the fitted B10 on dealer data: claims come late, the cover expires, and only claims carry a mileage.</summary>
internal static class WarrantyStudy
{
    private const double CoverMonths = 24,
        CoverKm = 50_000,
        MeanDelay = 60;
    private static readonly Weibull Truth = new(1.8, 110_000);
    private static readonly DateTime Today = Dates.Utc(2025, 1, 1);

    public static void Run(int fleets)
    {
        var covered = new ComponentRecord
        {
            Id = "c",
            Component = "pump",
            Scale = "km",
            Coverage = new WarrantyCoverage(CoverMonths, CoverKm),
        };
        (string Name, Func<List<FieldRecord>, LifeData> Lives)[] methods =
        [
            ("All corrections", records => Lives(records, covered, new HistoryOptions())),
            ("Without the reporting delay", records =>
                Lives(records, covered, new HistoryOptions { CorrectsReportingDelay = false })
            ),
            ("Without the end of cover", records =>
                Lives(records, covered with { Coverage = null }, new HistoryOptions())
            ),
            ("Survivors given the claimants' rates as they are", records =>
                Lives(records, covered, new HistoryOptions { CorrectsClaimantRates = false })
            ),
            ("None of the three", records =>
                Lives(
                    records,
                    covered with
                    {
                        Coverage = null,
                    },
                    new HistoryOptions { CorrectsReportingDelay = false, CorrectsClaimantRates = false }
                )
            ),
            ("Claims alone, with no survivors", records => new LifeData(
                Lives(records, covered, new HistoryOptions()).Rows.Where(row => row.IsExact)
            )),
        ];
        var errors = Measure.Repeat(fleets, "warranty", random =>
        {
            var records = Records(random).ToList();
            return Array.ConvertAll(methods, method =>
                Families.Weibull.Fit(method.Lives(records)).Distribution!.Quantile(0.1) / Truth.Quantile(0.1) - 1
            );
        });
        Markdown.Header("B10 from 4,000 vehicles", "Bias", "Root mean square error");
        foreach (var (i, method) in methods.Index())
        {
            Markdown.Row(
                method.Name,
                $"{errors.Average(row => row[i]):+0.0%;−0.0%}",
                $"{errors.Select(row => row[i]).RootMeanSquare():0.0%}"
            );
        }
    }

    private static LifeData Lives(List<FieldRecord> records, ComponentRecord component, HistoryOptions options) =>
        new ComponentHistory(FleetSnapshot.Of([component, .. records], Today, options), component).Lifetimes;

    /// <summary>Sold over four years, each vehicle at its own steady rate: gamma, with mean 50 km a day and a coefficient of variation of 0.5.</summary>
    private static IEnumerable<FieldRecord> Records(SeededRandom random)
    {
        for (var v = 0; v < 4000; v++)
        {
            var (sold, rate) = (Today.AddDays(-random.Next(4 * 365)), 50 * random.NextFactor(0.5));
            yield return new VehicleRecord
            {
                Id = $"{v}",
                Vehicle = $"{v}",
                InServiceAt = sold,
            };
            for (
                var km = Truth.Sample(random);
                km <= Math.Min(CoverKm, rate * CoverMonths * Days.PerMonth);
                km += Truth.Sample(random)
            )
            {
                DateTime at = sold.AddDays(km / rate),
                    reported = at.AddDays(MeanDelay * random.NextGamma(2) / 2);
                if (reported <= Today)
                {
                    yield return new WarrantyRecord
                    {
                        Id = $"{v}-{km}",
                        Vehicle = $"{v}",
                        Component = "pump",
                        At = at,
                        ReportedAt = reported,
                        Counters = new Dictionary<string, double> { ["km"] = km },
                    };
                }
            }
        }
    }
}
