using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Which rows of later files are the rows of earlier ones.</summary>
public class RowMatchingTests
{
    private const string Claims = "VIN,Part,Repair date";
    private const string Claim = "A,pump,2024-01-05";

    [Theory]
    [InlineData("an added column", $"{Claims}\n{Claim}", $"{Claims},Cost\n{Claim},9", 1)]
    [InlineData("a dropped column", $"{Claims},Cost\n{Claim},9", $"{Claims}\n{Claim}", 1)]
    [InlineData("added numbers", $"{Claims}\n{Claim}", $"{Claims},Claim No\n{Claim},W1", 1)]
    [InlineData("dropped numbers", $"{Claims},Claim No\n{Claim},W1", $"{Claims}\n{Claim}", 1)]
    [InlineData("an added position", $"{Claims}\n{Claim}", $"{Claims},Position\n{Claim},left", 1)]
    [InlineData("an added time of day", $"{Claims}\n{Claim}", $"{Claims}\n{Claim} 14:30", 1)]
    [InlineData("another spelling", $"{Claims}\n{Claim}", $"{Claims}\na,PUMP,2024-01-05", 1)]
    [InlineData("two equal rows", $"{Claims}\n{Claim}\n{Claim}", $"{Claims},Cost\n{Claim},9\n{Claim},9", 2)]
    [InlineData("a second equal row", $"{Claims}\n{Claim}", $"{Claims}\n{Claim}\n{Claim}", 2)]
    [InlineData("a copy taken out", $"{Claims}\n{Claim}\n{Claim}", $"{Claims}\n{Claim}", 1)]
    [InlineData("a lower quantity", $"{Claims},Claim No,Qty\n{Claim},W1,3", $"{Claims},Claim No,Qty\n{Claim},W1,1", 1)]
    [InlineData("another position", $"{Claims},Position\n{Claim},left", $"{Claims},Position\n{Claim},right", 2)]
    [InlineData("another time of day", $"{Claims}\n{Claim} 09:00", $"{Claims}\n{Claim} 14:30", 2)]
    [InlineData("another number", $"{Claims},Claim No\n{Claim},W1", $"{Claims},Claim No\n{Claim},W12", 2)]
    [InlineData("a service that day", $"{Claims}\n{Claim}", $"{Claims},Outcome\n{Claim},preventive", 2)]
    [InlineData("a cancellation", $"{Claims}\n{Claim}", $"{Claims},Void\n{Claim},yes", 0)]
    [InlineData("a cancelled number", $"{Claims}\n{Claim}", $"{Claims},Claim No,Void\n{Claim},W1,yes", 0)]
    public void Two_files_of_claims_come_to(string difference, string earlier, string later, int claims)
    {
        var inForce = RecordVersion.InForce(Merged(earlier, later), []);

        Assert.True(claims == inForce.Count, $"{difference} gives {inForce.Count} claims");
    }

    [Fact]
    public void A_later_list_retires_a_vehicle_and_keeps_what_it_leaves_out()
    {
        var records = Merged(
            "VIN,Delivery date,Depot,attributes.lot\nA,2023-01-01,north,7",
            "VIN,Delivery date,Depot,Retired,attributes.colour\nA,2023-01-01,,2025-06-30,red"
        );

        var vehicle = Assert.IsType<VehicleRecord>(Assert.Single(records));
        Assert.Equal(("north", Dates.Utc("2025-06-30")), (vehicle.Depot, vehicle.RetiredAt));
        Assert.Equal(["red", "7"], vehicle.Attributes!.Values);
    }

    [Fact]
    public void A_list_of_retirements_needs_no_dates_of_delivery()
    {
        var records = Merged("VIN,Delivery date\nA,2023-01-01", "VIN,Retired\nA,2025-06-30");

        var vehicle = Assert.IsType<VehicleRecord>(Assert.Single(records));
        Assert.Equal((Dates.Utc("2023-01-01"), Dates.Utc("2025-06-30")), (vehicle.InServiceAt, vehicle.RetiredAt));
    }

    [Fact]
    public void A_default_does_not_replace_a_value_that_an_earlier_file_gave()
    {
        var records = Merged("Part,scale,Service level\npump,km,0.99", "Part,Lead time days\nPUMP,60");

        var pump = Assert.IsType<ComponentRecord>(Assert.Single(records));
        Assert.Equal(("pump", "km", 0.99, 60), (pump.Component, pump.Scale, pump.ServiceLevel, pump.LeadTimeDays));
    }

    [Fact]
    public void A_list_that_settles_two_declarations_of_one_vehicle_leaves_one()
    {
        const string Vehicles = "VIN,Delivery date,Depot\n";

        Assert.All(["north", "south"], depot =>
        {
            var records = Merged(
                string.Join(
                    '\n',
                    ((string[])["north", "south"]).Select(at =>
                        $$"""{"type":"vehicle","vehicle":"A","inServiceAt":"2023-01-01","depot":"{{at}}"}"""
                    )
                ),
                $"{Vehicles}A,2023-01-01,{depot}"
            );

            Assert.Equal(depot, Assert.Single(records.OfType<VehicleRecord>()).Depot);
        });
    }

    [Fact]
    public void Two_ledgers_that_are_read_together_add_up()
    {
        const string Ledger = "Issue date,Part,Quantity\n2024-01-05,pump,";

        var records = Merged(Ledger + "2", Ledger + "3");

        Assert.Equal(5, records.Cast<IssueRecord>().Sum(issue => issue.Quantity));
    }

    [Fact]
    public void Terms_without_a_scale_need_a_declaration() =>
        Refused("is not declared", () =>
            new RecordSet().Add([new ComponentTerms { LeadTimeDays = 9 }.Declare("p")], "x")
        );

    [Fact]
    public void An_id_that_only_counts_a_files_rows_does_not_overwrite_other_claims() =>
        Refused("is already that of warranty A pump 2024-01-05", () =>
            Merged($"{Claims},Claim No\n{Claim},1", $"{Claims},Claim No\nB,pump,2024-02-09,1")
        );
}
