using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Files that are read together: their names, and the mappings that fit only some of them.</summary>
public class FileSetTests
{
    private const string Vehicles = "VIN,Delivery date\nA,2022-01-25";
    private const string Readings = "VIN,Reading date,Odometer\nA,2024-06-25,900";

    [Theory]
    [InlineData("TRK001", "trk001")]
    [InlineData("000123", "123")]
    [InlineData("TRK 001", "TRK001")]
    [InlineData("TRK 001", "TRK\u00A0001")]
    [InlineData("TRK-001", "ＴＲＫ\u2011００１")]
    [InlineData("Kühler", "KU\u0308HLER")]
    [InlineData("Việt", "Vie\u0323\u0302t")]
    [InlineData("한", "\u1112\u1161\u11AB")]
    public void A_name_is_matched_to_its_declared_twin_in_a_later_file_or_the_store(string declared, string written)
    {
        var claims = $"VIN,Part,Repair date\n{written},{written},2024-03-25";
        var inStore = new TableSet { Stored = [Make.Vehicle(declared, "2022-01-25"), Make.Component(declared)] };

        var together = new TableSet().Read(
            claims,
            $"VIN,Delivery date\n{declared},2022-01-25",
            $"Part,Scale\n{declared},km"
        );

        var expected = $"warranty {declared} {declared} 2024-03-25";
        Assert.Equal(expected, TableSet.Brief(together[0]));
        Assert.Equal(expected, inStore.Briefs(claims));
    }

    [Fact]
    public void Next_months_list_in_another_case_declares_the_same_vehicles_and_depots()
    {
        var set = new TableSet { Stored = [Make.Vehicle("TRK1", "2022-01-25") with { Depot = "North" }] };

        var records = set.Read("VIN,Delivery date\ntrk1,2022-01-25", "Part,Depot,On hand\np,NORTH,4");

        Assert.Equal("TRK1", Assert.IsType<VehicleRecord>(records[0]).Vehicle);
        Assert.Equal("North", Assert.IsType<StockRecord>(records[1]).Depot);
    }

    [Fact]
    public void Twins_that_are_declared_differently_stay_two_and_match_nothing()
    {
        var set = new TableSet();

        var records = set.Briefs(
            "VIN,Delivery date\nab,2022-01-25\nAB,2023-01-25",
            "VIN,Reading date,Km\nAb,2024-06-25,9"
        );

        Assert.Equal("vehicle ab 2022-01-25; vehicle AB 2023-01-25; usage Ab 2024-06-25 km=9", records);
        Assert.Contains(set.Warnings, warning => warning.Contains("kept apart", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("fuel-pump", "fuel pump")]
    [InlineData("alternator", "altenator")]
    [InlineData("Kühler", "Kuhler")]
    public void A_near_miss_is_named_and_not_matched(string declared, string written)
    {
        var set = new TableSet { Component = declared, Scale = "km" };

        var claim = set.Briefs($"VIN,Part,Repair date\nA,{written},2024-03-25");

        Assert.Equal($"warranty A {written} 2024-03-25", claim);
        Assert.EndsWith(
            $"is '{written}' meant to be '{declared}'?",
            Assert.Single(set.Warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_scale_alone_declares_each_undeclared_part_once_as_it_is_mostly_spelt()
    {
        var rows = "Pump pump pump belt hose".Split(' ').Select(part => $"A,{part},2024-03-25");
        var set = new TableSet { Scale = "km", Stored = [Make.Component("BELT")] };

        var claims = set.Read("VIN,Part,Repair date\n" + string.Join('\n', rows)).Cast<WarrantyRecord>();

        Assert.Equal(["pump", "hose"], set.UndeclaredParts);
        Assert.Equal(["pump", "pump", "pump", "BELT", "hose"], claims.Select(claim => claim.Component));
    }

    [Theory]
    [InlineData("VIN,Finito,Odometer\nA,2024-03-25,800", "at=Finito", "type:=warranty")]
    [InlineData("VIN,Date,Odometer\nA,2024-03-25,800", "type:=warranty")]
    [InlineData("VIN,Date,Odometer\nA,2024-03-25,800", "3.csv:type:=warranty")]
    [InlineData("Wagen,Repair date,Odometer,Status\nA,2024-03-25,800,Void", "vehicle=Wagen", "ignore=Status")]
    public void A_mapping_leaves_alone_the_files_that_it_does_not_fit(string claims, params string[] map)
    {
        var records = new TableSet { Component = "p", Map = map }.Briefs(Vehicles, Readings, claims);

        Assert.Equal("vehicle A 2022-01-25; usage A 2024-06-25 km=900; warranty A p 2024-03-25 km=800", records);
    }

    [Fact]
    public void A_date_that_is_given_dates_only_the_table_that_needs_one()
    {
        var records = new TableSet { Map = ["at:=2025-01-31"] }.Briefs(Vehicles, Readings, "Part,On hand\np,4");

        Assert.Equal("vehicle A 2022-01-25; usage A 2024-06-25 km=900; stock p 2025-01-31 4", records);
    }

    [Theory]
    [InlineData("at=Closd", "has no column 'Closd'")]
    [InlineData("9.csv:type:=usage", "'9.csv', which is no file")]
    public void A_mapping_that_fits_no_file_is_refused(string assignment, string cause) =>
        Refused(cause, () => new TableSet { Map = [assignment] }.Read(Vehicles, Readings));

    [Theory]
    [InlineData("VIN,Date,SPN,FMI\nA,2024-03-25,110,3", "code=SPN+FMI", "110-3")]
    [InlineData("VIN,Date,SPN,FMI\nA,2024-03-25,110,3", "code=SPN {SPN}/{FMI}", "SPN 110/3")]
    [InlineData("VIN,Date,Codes\nA,2024-03-25,P1; P2\nB,2024-03-25,", "code=split(Codes)", "P1,P2")]
    [InlineData("VIN,Date,Text\nA,2024-03-25,ECU/P1/low", "code=split(Text,/,2)", "P1")]
    [InlineData("""{"vin":"A","date":"2024-03-25","f":["P1","P2"]}""", "code=f[]", "P1,P2")]
    [InlineData(
        """
            {"cars":[
              {"vin":"A","f":[{"date":"2024-03-25","spn":1,"fmi":3},{"date":"2024-03-25","spn":2,"fmi":0}]},
              {"vin":"B","f":[]}]}
            """,
        "code=cars[].f[].spn+cars[].f[].fmi",
        "1-3,2-0"
    )]
    public void A_mapping_joins_columns_splits_a_cell_and_opens_a_list(string table, string assignment, string codes)
    {
        var records = new TableSet { Map = [assignment] }.Briefs(table);

        Assert.Equal(string.Join("; ", codes.Split(',').Select(code => $"diagnostic A {code} 2024-03-25")), records);
    }

    [Fact]
    public void A_list_that_a_claim_has_no_field_for_does_not_multiply_it()
    {
        var set = new TableSet { Map = ["code=split(DTCs)"] };

        Refused("would repeat its row's warranty", () => set.Read("VIN,Part,Repair date,DTCs\nA,p,2024-03-25,P1|P2"));
    }

    [Fact]
    public void An_opened_list_does_not_repeat_the_records_of_another_mapping()
    {
        const string Mapping = """
            {"records":[{"set":{"type":"warranty"}},{"set":{"type":"diagnostic"},"columns":{"code":"dtcs[].c"}}]}
            """;
        const string Row = """{"vin":"A","part":"p","date":"2024-03-25","dtcs":[{"c":"P1"},{"c":"P2"}]}""";

        var records = RecordFile.ReadAll(FileOf(Row, ReadOptions.Read(FileOf(Mapping))));

        Assert.Equal(["warranty", "diagnostic", "diagnostic"], records.Select(record => record.Type));
    }
}
