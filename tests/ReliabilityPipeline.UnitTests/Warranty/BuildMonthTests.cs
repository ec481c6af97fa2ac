using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Warranty;

namespace ReliabilityPipeline.UnitTests.Warranty;

/// <summary>A small maker whose table can be worked out by hand. Its records are complete to the end of 2024.</summary>
public class BuildMonthTests
{
    private static readonly DateTime Today = Dates.Utc("2025-01-01");

    private static readonly ComponentRecord Pump = Make.Component("pump") with
    {
        Coverage = new WarrantyCoverage(12, null),
    };

    /// <summary>A hundred vehicles of January 2023 and a hundred of June 2024, each sold a month later.</summary>
    private static readonly FieldRecord[] Fleet =
    [
        Make.Complete("2025-01-01"),
        .. Built("old", "2023-01-10", sold: "2023-02-10"),
        .. Built("new", "2024-06-01", sold: "2024-07-01"),
    ];

    /// <summary>Two claims in each of the first twelve months of the old vehicles, and of the new ones' six.</summary>
    private static readonly WarrantyRecord[] Steady =
    [
        .. Monthly("old", "2023-02-10", 12, 2),
        .. Monthly("new", "2024-07-01", 6, 2),
    ];

    [Fact]
    public void A_mature_cell_is_the_claims_and_their_costs_per_thousand_vehicles()
    {
        var old = Assert.Single(Report([Pump, .. Steady]).ByBuildMonth).Rows[0];

        Assert.Equal(("2023-01", 100, 12), (old.Built, old.Vehicles, old.Cells.Count));
        Assert.Equal(new BuildCell(3, Claims: 6, IsProjected: false, 60, 6000, 4200, 1800), old.Cells[2]);
    }

    [Fact]
    public void An_immature_cell_is_marked_and_projected_at_the_rate_of_older_vehicles()
    {
        var young = Report([Pump, .. Steady]).ByBuildMonth[0].Rows[1];

        Assert.Equal(
            [.. Enumerable.Range(1, 12).Select(months => months > 6)],
            young.Cells.Select(cell => cell.IsProjected)
        );
        Assert.Equal(12, young.Cells[11].Claims);
        Near(240, young.Cells[11].ClaimsPer1000, 0.02);
        Near(24_000, young.Cells[11].CostPer1000!.Value, 0.02);
    }

    [Fact]
    public void A_bad_month_is_projected_at_about_its_own_rate()
    {
        WarrantyRecord[] claims = [.. Monthly("old", "2023-02-10", 12, 2), .. Monthly("new", "2024-07-01", 6, 10)];

        var young = Report([Pump, .. claims]).ByBuildMonth[0].Rows[1];

        Near(1200, young.Cells[11].ClaimsPer1000, 0.12);
    }

    [Fact]
    public void Parts_add_their_claims_and_a_vehicle_counts_once()
    {
        var ofBelts = Steady.Select(claim =>
            claim with
            {
                Component = "belt",
                PartsCost = null,
                LabourCost = null,
                Cost = 10,
            }
        );

        var cell = Report([Pump, Pump with { Component = "belt" }, .. Steady, .. ofBelts])
            .ByBuildMonth[0]
            .Rows[0]
            .Cells[2];

        Assert.Equal((120, 6600), (cell.ClaimsPer1000, cell.CostPer1000));
    }

    [Fact]
    public void A_split_gives_each_plant_its_own_vehicles_and_claims()
    {
        var report = Report([Pump, .. Steady], by: "PLANT");

        // The claims are all on the first 24 vehicles, and Ghent built the first 50.
        var atSixMonths = report.ByBuildMonth.Select(plant =>
            (plant.Value, plant.Rows[0].Vehicles, plant.Rows[0].Cells[5].ClaimsPer1000)
        );
        Assert.Equal([("Ghent", 50, 240.0), ("Kolin", 50, 0.0)], atSixMonths);
    }

    [Fact]
    public void An_unknown_split_is_refused_with_the_known_ones() =>
        Assert.Contains(
            "model, depot, plant",
            Assert.Throws<InvalidInputException>(() => Report([Pump], by: "line")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_campaign_has_its_completion_spares_and_cost_and_stays_out_of_the_claims()
    {
        var campaign = new CampaignRecord
        {
            Id = "",
            Campaign = "R1",
            Component = "pump",
            At = Dates.Utc("2024-10-01"),
            BuiltFrom = Dates.Utc("2024-01-01"),
        };
        var swaps = Enumerable
            .Range(0, 30)
            .Select(number => Make.Claim($"new{number}", "pump", "2024-11-20") with { Campaign = "R1", Cost = 55 });

        var report = Report([Pump, campaign, .. Steady, .. swaps]);

        var progress = Assert.Single(report.Campaigns);
        Assert.Equal(
            (100, 30, 0.3, 70, 70 * 55),
            (progress.Vehicles, progress.Done, progress.Completion, progress.SparesNeeded, progress.CostToCome)
        );
        Assert.Equal((36, 3600), (report.Total.ClaimsSoFar, report.Total.CostSoFar));
    }

    [Fact]
    public void A_part_whose_claims_never_end_has_its_table_and_no_reserve()
    {
        var report = Report([Pump, new CoverRecord { Id = "", Component = "pump" }, .. Steady]);

        Assert.Null(report.Total.ClaimsToCome);
        Assert.Contains("no cover that ends", Assert.Single(report.Warnings), StringComparison.Ordinal);
        Assert.Equal(60, report.ByBuildMonth[0].Rows[0].Cells[2].ClaimsPer1000);
    }

    private static WarrantyReport Report(FieldRecord[] records, string? by = null) =>
        WarrantyReview.Of(
            FleetSnapshot.Of(Make.Numbered([.. Fleet, .. records]), Today),
            new WarrantyQuery { By = by },
            RunSettings.Default.WithoutDiagnostics()
        );

    private static IEnumerable<VehicleRecord> Built(string name, string built, string sold) =>
        Enumerable
            .Range(0, 100)
            .Select(number =>
                Make.Vehicle($"{name}{number}", sold) with
                {
                    BuiltAt = Dates.Utc(built),
                    Attributes = new Dictionary<string, string> { ["plant"] = number < 50 ? "Ghent" : "Kolin" },
                }
            );

    private static IEnumerable<WarrantyRecord> Monthly(string name, string sold, int months, int each) =>
        Enumerable
            .Range(0, months * each)
            .Select(number =>
                Make.Claim($"{name}{number}", "pump", sold) with
                {
                    At = Dates.Utc(sold).AddMonths(number / each).AddDays(5 + 20 * (number % each) / each),
                    PartsCost = 70,
                    LabourCost = 30,
                }
            );
}
