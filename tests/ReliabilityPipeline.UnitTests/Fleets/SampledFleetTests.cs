using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Learning.Priors;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Fleet.Warranty;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>A fleet that is held as a sample gives what the whole fleet does. That is the expected value here.</summary>
public class SampledFleetTests
{
    private const int Vehicles = 6000;
    private const int Held = 1500;

    private static readonly DateTime Now = Dates.Utc(2030, 1, 1);

    private static readonly SyntheticFleet Generated = new(
        Vehicles,
        Dates.Utc(2022, 1, 1),
        Dates.Utc(2023, 6, 1),
        [Messages.Part("pump", 20_000), Messages.Part("seal", 90_000)]
    )
    {
        Describe = (vehicle, number) =>
            vehicle with
            {
                Model = number % 3 == 0 ? "van" : "bus",
                Depot = number % 1000 == 7 ? "outpost" : $"depot {number % 4}",
                Attributes = new Dictionary<string, string>
                {
                    ["serial"] = $"{number}",
                    ["plant"] = number % 50 == 0 ? "pilot" : "main",
                },
            },
    };

    /// <summary>With enough further parts to make a catalogue, and a reading that opens a day.</summary>
    private static readonly List<FieldRecord> Records =
    [
        .. Generated.Records(),
        .. Generate(12, part => Make.Component($"part-{part}", "km") with { Id = $"part-{part}" }),
        Make.FaultCode("V000000", "P0001", "2023-06-02T06:00") with
        {
            Id = "opens the day",
        },
    ];

    private static readonly FleetSnapshot Whole = FleetSnapshot.Of(Records, Now);
    private static readonly FleetSnapshot Sampled = SampledFleet.Of(Records, Now, Held);

    /// <summary>Neither sampled nor a witness, and with no claim yet.</summary>
    private static readonly FleetVehicle Outsider = Whole
        .Vehicles.Where(vehicle => !vehicle.History.Events.Outline().Any() && Sampled.IndexOf(vehicle.History.Id) < 0)
        .MaxBy(vehicle => vehicle.History.Key)!;

    [Fact]
    public void The_sample_is_small_and_its_weights_give_every_group_its_size()
    {
        Assert.InRange(Sampled.Vehicles.Count, Held / 2, 1.3 * Held);
        Assert.Equal(Whole.AsOf, Sampled.AsOf);
        Assert.Equal(
            Sizes(Whole, vehicle => (vehicle.Model, vehicle.Depot)),
            Sizes(Sampled, vehicle => (vehicle.Model, vehicle.Depot))
        );
        Assert.Equal(
            Vehicles / 50,
            Sizes(Sampled, vehicle => vehicle.Attributes!["plant"])["pilot"],
            0.05 * Vehicles / 50
        );

        var byMonth = Sizes(Sampled, vehicle => $"{vehicle.InServiceAt:yyyy-MM}");
        Assert.All(Sizes(Whole, vehicle => $"{vehicle.InServiceAt:yyyy-MM}"), month =>
            Assert.Equal(month.Value, byMonth[month.Key], 5 + 0.01 * month.Value)
        );
    }

    [Theory]
    [InlineData("pump")]
    [InlineData("seal")]
    public void Failures_and_vehicles_are_exact_and_the_level_is_within_a_few_percent(string part)
    {
        var whole = Run(Whole, part);
        var sampled = Run(Sampled, part);

        Assert.Equal(whole.History.Lifetimes.Failures, sampled.History.Lifetimes.Failures);
        Assert.Equal(whole.SelectedOn.Lifetimes.Failures, sampled.SelectedOn.Lifetimes.Failures);
        Assert.Equal(whole.History.Vehicles, sampled.History.Vehicles);
        Assert.Equal(1, sampled.History.Lifetimes.Exposure / whole.History.Lifetimes.Exposure, 0.03);
        Assert.Equal(1, (double)sampled.Published.Forecast!.StockLevel / whole.Published.Forecast!.StockLevel, 0.05);
        Assert.Equal(
            whole.Published.Depots.Select(depot => depot.Depot),
            sampled.Published.Depots.Select(depot => depot.Depot)
        );
    }

    [Fact]
    public void A_depot_keeps_its_vehicles_when_all_that_are_sampled_have_claims()
    {
        var sampled = Sampled.Vehicles.Where(vehicle => vehicle.Record.Depot == "depot 1");
        var fleet = SampledFleet.Of([.. Records, .. sampled.Select(ClaimOnPart0)], Now, Held);

        var ofPart = fleet.For(fleet.Components["part-0"]);

        Assert.Equal(Vehicles / 4, Sizes(ofPart, vehicle => vehicle.Depot!)["depot 1"]);
    }

    [Fact]
    public void A_campaign_needs_a_spare_for_each_of_its_vehicles_sampled_or_not()
    {
        var at = Dates.Utc(2023, 6, 1);
        CampaignRecord[] campaigns =
        [
            new()
            {
                Id = "named",
                Campaign = "named",
                Component = "seal",
                At = at,
                Vehicles = [Outsider.History.Id],
            },
            new()
            {
                Id = "vans",
                Campaign = "vans",
                Component = "seal",
                At = at,
                Models = ["van"],
            },
        ];
        var history = SampledFleet.Of([.. Records, .. campaigns], Now, Held).PooledHistory("seal")!;

        var remaining = Campaigns.Of(history).Select(campaign => new CampaignDemand(history, campaign).Remaining);

        Assert.Equal([1, Vehicles / 3], remaining.Order());
    }

    [Fact]
    public void A_backdated_claim_outside_the_sample_reaches_its_own_part_alone()
    {
        var claim = Make.Claim(Outsider.History.Id, "part-3", "2023-05-20") with { Id = "new" };
        var after = SampledFleet.Of([.. Records, claim], Now, Held);

        after.CarryOnFrom(Sampled);

        Assert.Equal(
            ["part-3"],
            after.Components.Keys.Where(part => InputDigests.Of(after, part) != InputDigests.Of(Sampled, part))
        );
        Assert.Equal(0, Sampled.History("part-3")!.Lifetimes.Failures);
        Assert.Equal(1, after.History("part-3")!.Lifetimes.Failures);
    }

    [Fact]
    public void Findings_and_vehicles_outside_the_sample_are_counted_and_listed()
    {
        var name = Outsider.History.Id;
        List<FieldRecord> records =
        [
            .. Records,
            Make.Claim(name, "pump", "2001-01-01") with
            {
                Id = "before its service",
            },
            Make.Claim(name, "unknown", "2023-05-20") with
            {
                Id = "of no known part",
            },
            Make.Claim("stranger", "pump", "2023-05-20") with
            {
                Id = "of no known vehicle",
            },
        ];
        var (whole, sampled) = (FleetSnapshot.Of(records, Now), SampledFleet.Of(records, Now, Held));

        Assert.Equal(whole.Findings.ToHashSet(), sampled.EveryFinding().ToHashSet());
        Assert.Equal(2, sampled.CountFindings(FindingKind.Waiting));
        Assert.Equal(whole.CountFindings(FindingKind.SetAside), sampled.CountFindings(FindingKind.SetAside));
        Assert.Equal(whole.UnownedCodes(), sampled.UnownedCodes());
        Assert.Equal(
            Vehicles,
            sampled.EveryVehicle().DistinctBy(vehicle => vehicle.History.Id).Sum(vehicle => vehicle.Weight)
        );
        Assert.True(sampled.Including(name).For(sampled.Components["seal"]).IndexOf(name) >= 0);
    }

    [Fact]
    public void A_lagging_feed_of_few_claims_is_seen_although_the_sample_has_next_to_none()
    {
        var claims = Generate(100, number =>
            Make.Claim($"V{number:000000}", "part-0", $"{Dates.Utc(2022, 2, 1).AddDays(3 * number):s}") with
            {
                Id = $"{number}",
            }
        );
        List<FieldRecord> records = [.. Records.Where(record => record is not WarrantyRecord), .. claims];

        var sampled = SampledFleet.Of(records, Now, held: 100).PooledHistory("part-0")!;

        Assert.Equal(Days.Of(claims[^1].At), sampled.RecordedUntil, tolerance: 3);
    }

    private static ComponentRun Run(FleetSnapshot fleet, string part) =>
        new(
            fleet,
            fleet.Components[part],
            RunSettings.Default with
            {
                Selection = new SelectionOptions
                {
                    Candidates = Families.Resolve(["weibull"], null, null, null),
                    Bootstrap = 0,
                    Diagnostics = false,
                },
            }
        )
        {
            Priors = CataloguePriors.None,
        };

    private static Dictionary<T, double> Sizes<T>(FleetSnapshot fleet, Func<VehicleRecord, T> groupOf)
        where T : notnull =>
        fleet
            .Vehicles.AggregateBy(vehicle => groupOf(vehicle.Record), 0.0, (size, vehicle) => size + vehicle.Weight)
            .ToDictionary();

    /// <summary>Otherwise a month with many claims would have too few or too many survivors, and seem to differ.</summary>
    [Fact]
    public void A_month_keeps_its_size_when_a_parts_own_vehicles_are_most_of_it()
    {
        var ofMay = Whole.Vehicles.Where(vehicle => vehicle.Record.InServiceAt is { Year: 2022, Month: 5 }).ToList();

        // Those with the lowest keys, among which are all that are sampled.
        var claimants = ofMay.OrderBy(vehicle => vehicle.History.Key).Take(ofMay.Count / 2);
        var fleet = SampledFleet.Of([.. Records, .. claimants.Select(ClaimOnPart0)], Now, Held);

        var ofPart = fleet.For(fleet.Components["part-0"]);

        var byMonth = Sizes(ofPart, vehicle => $"{vehicle.InServiceAt:yyyy-MM}");
        Assert.All(Sizes(Whole, vehicle => $"{vehicle.InServiceAt:yyyy-MM}"), month =>
            Assert.Equal(month.Value, byMonth[month.Key], 5 + 0.01 * month.Value)
        );
        Assert.Equal(
            Sizes(Whole, vehicle => (vehicle.Model, vehicle.Depot)),
            Sizes(ofPart, vehicle => (vehicle.Model, vehicle.Depot))
        );
    }

    [Fact]
    public void A_campaign_for_all_of_a_depots_sampled_vehicles_takes_in_none_of_its_others()
    {
        var sampled = Sampled.Vehicles.Where(vehicle => vehicle.Record.Depot == "depot 1").ToList();
        var campaign = new CampaignRecord
        {
            Id = "named",
            Campaign = "named",
            Component = "part-0",
            At = Dates.Utc(2023, 6, 1),
            Vehicles = [.. sampled.Select(vehicle => vehicle.History.Id)],
        };

        var history = SampledFleet.Of([.. Records, campaign], Now, Held).PooledHistory("part-0")!;

        Assert.Equal(sampled.Count, Assert.Single(Campaigns.Of(history)).Size(history.Fleet));
    }

    [Fact]
    public void A_claim_that_dates_an_unsold_vehicle_reaches_its_other_parts()
    {
        var name = Outsider.History.Id;
        var unsold = Outsider.Record with { InServiceAt = null, BuiltAt = Dates.Utc(2022, 1, 1) };
        List<FieldRecord> records =
        [
            .. Records.Where(record => (record as VehicleBoundRecord)?.Vehicle != name),
            unsold,
            ClaimOnPart0(Outsider),
        ];
        var earlier = Make.Claim(name, "part-1", "2022-01-02") with { Id = "earlier" };

        var (before, after) = (SampledFleet.Of(records, Now, Held), SampledFleet.Of([.. records, earlier], Now, Held));

        Assert.NotEqual(InputDigests.Of(before, "part-0"), InputDigests.Of(after, "part-0"));
    }

    [Fact]
    public void Build_months_by_depot_have_every_vehicle_and_every_claim()
    {
        List<(string?, string?, int, int)> RowsOf(FleetSnapshot fleet)
        {
            var triangle = new ClaimsTriangle(fleet.PooledHistory("pump")!, BuildCohorts.Of(fleet, "depot"));
            var rows = triangle.Rows.Select(row =>
                (
                    row.Key.Value,
                    (string?)row.Key.Built,
                    row.Value.VehiclesByModel.Values.Sum(),
                    (int)row.Value.Reported.Take(12).Sum(month => month.Claims)
                )
            );
            return [.. rows.Order()];
        }

        Assert.Equal(RowsOf(Whole), RowsOf(SampledFleet.Of(Records, Now, held: 100)));
    }

    private static WarrantyRecord ClaimOnPart0(FleetVehicle vehicle) =>
        Make.Claim(vehicle.History.Id, "part-0", "2023-05-30") with
        {
            Id = vehicle.History.Id,
        };
}
