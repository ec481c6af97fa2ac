using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Which column or constant feeds which field.</summary>
public class MappingTests
{
    [Fact]
    public void A_catalogue_gives_the_planned_age_the_older_numbers_and_the_group()
    {
        const string Table = "Part,Replace at age (km),Replaces,Group\npump-c,90000,pump-a|pump-b,pumps";

        var component = Assert.IsType<ComponentRecord>(Assert.Single(RecordFile.ReadAll(FileOf(Table))));

        Assert.Equal(90_000, component.ReplaceAtAge);
        Assert.Equal(["pump-a", "pump-b"], component.Replaces!);
        Assert.Equal("pumps", component.Group);
    }

    [Fact]
    public void A_catalogue_says_what_a_repair_does()
    {
        const string Table = "Part,Lead time days,Repair\ngearbox,30,Minimal\npump,30,renewal\nbelt,30,";

        var components = RecordFile.ReadAll(FileOf(Table)).Cast<ComponentRecord>();

        Assert.Equal([RepairEffect.Minimal, RepairEffect.Renewal, null], components.Select(part => part.Repair));
        Refused("'repair' must be", () => new ComponentTerms { Scale = "km", Repair = "partial" }.Declare("p"));
    }

    [Fact]
    public void Claims_say_whether_they_took_a_spare_and_of_which_version()
    {
        const string Table = """
            VIN,Part,Repair date,Takes spare,Part version
            A,p,2024-01-01,No,1.10
            B,p,2024-01-01,TRUE,B
            C,p,2024-01-01,,
            """;

        var claims = RecordFile.ReadAll(FileOf(Table)).Cast<WarrantyRecord>().ToList();

        Assert.Equal([false, true, null], claims.Select(claim => claim.TakesSpare));
        Assert.Equal(["1.10", "B", null], claims.Select(claim => claim.PartVersion));
    }

    [Theory]
    [InlineData("Causal part,Technician comments,Customer complaint")]
    [InlineData("Causal flag,Notes,Colour")]
    [InlineData("causal,comment,Remark no")]
    public void Claims_keep_the_workshops_comment_and_whether_their_part_was_the_causal_one(string headings)
    {
        var table = $"""
            VIN,Part,Repair date,{headings}
            A,pump,2024-01-01,Y,"Seal torn, leaks",A noise under the bonnet when cold
            A,gasket,2024-01-01,N,,
            B,pump,2024-01-02,Y,Will not prime,Does not start
            """;

        var claims = RecordFile.ReadAll(FileOf(table)).Cast<WarrantyRecord>().ToList();

        Assert.Equal(["pump", "gasket", "pump"], claims.Select(claim => claim.Component));
        Assert.Equal([true, false, true], claims.Select(claim => claim.Causal));
        Assert.Equal(["Seal torn, leaks", null, "Will not prime"], claims.Select(claim => claim.Comment));
    }

    [Theory]
    [InlineData("Part,Causal", "X", "")]
    [InlineData("Part,Causal part", "x", "")]
    [InlineData("Part,Causal flag", "Y", "")]
    [InlineData("Part,Causal part", "pump", "pump")]
    [InlineData("Replaced part,Causal part no", "PUMP", "Pump")]
    public void The_causal_part_may_be_ticked_or_named(string headings, string ofPump, string ofGasket)
    {
        var table = $"""
            VIN,Repair date,{headings}
            A,2024-01-01,gasket,{ofGasket}
            A,2024-01-01,pump,{ofPump}
            B,2024-01-02,gasket,
            """;

        var claims = RecordFile.ReadAll(FileOf(table)).Cast<WarrantyRecord>().ToList();

        // Nobody has said which part caused the last repair.
        Assert.Equal(["gasket", "pump", "gasket"], claims.Select(claim => claim.Component));
        Assert.Equal([false, true, null], claims.Select(claim => claim.Causal));
    }

    [Fact]
    public void A_field_whose_name_is_an_everyday_word_can_be_mapped()
    {
        const string Claims = "VIN,Repair date,Part,Root,Story\nA,2024-01-01,gasket,,Torn\nA,2024-01-01,pump,X,Leaks";
        const string Covers = "Part,Length\npump,36";

        var claims = RecordFile.ReadAll(FileOf(Claims, Mapped("causal=Root", "Comment=Story"))).Cast<WarrantyRecord>();
        var cover = RecordFile.ReadAll(FileOf(Covers, Mapped("type:=cover", "months=Length"))).Cast<CoverRecord>();

        Assert.Equal([(false, "Torn"), (true, "Leaks")], claims.Select(claim => (claim.Causal, claim.Comment)));
        Assert.Equal(36, Assert.Single(cover).Months);
    }

    [Theory]
    [InlineData("Group,Version")]
    [InlineData("Group (sales),Group (service)")]
    [InlineData("Replaces,Spare")]
    public void Ordinary_headings_beside_vehicles_and_claims_are_not_used(string headings)
    {
        const string Header = "VIN,Sale date,Part,Repair date";
        const string Row = "A,2023-01-01,p,2024-01-01";
        var plain = RecordFile.ReadAll(FileOf($"{Header}\n{Row}"));
        var file = FileOf($"{Header},{headings}\n{Row},x,y");

        var records = RecordFile.ReadAll(file);

        Assert.Equal(plain, records);
        Assert.Contains("not used", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_component_mapped_from_a_table_of_vehicles_does_not_take_their_group()
    {
        var file = FileOf("VIN,Item,Group\nA,p,north\nB,p,south", Mapped("type:=component", "component=Item"));

        var component = Assert.IsType<ComponentRecord>(Assert.Single(RecordFile.ReadAll(file)));

        Assert.Null(component.Group);
    }

    [Fact]
    public void A_component_declared_by_options_has_their_values_and_is_checked()
    {
        var parsed = new ComponentTerms
        {
            Scale = "km",
            ReplaceAtAge = 500,
            Replaces = ["o"],
            Group = "g",
        }.Declare("p");

        var component = Assert.IsType<ComponentRecord>(parsed.Record);
        Assert.Equal(500, component.ReplaceAtAge);
        Assert.Equal(["o"], component.Replaces!);
        Assert.Equal("g", component.Group);
        Refused("'replaceAtAge' must be above 0", () =>
            new ComponentTerms { Scale = "km", ReplaceAtAge = 0 }.Declare("p")
        );
    }

    [Theory]
    [InlineData("""{"set":{"event":true}}""", true)]
    [InlineData("""{"set":{"event":false}}""", false)]
    [InlineData("""{"set":{"event":1.0}}""", true)]
    [InlineData("""{"set":{"event":"Failed"}}""", true)]
    [InlineData("""{"set":{"censored":true}}""", false)]
    [InlineData("""{"set":{"censored":"no"}}""", true)]
    public void A_constant_event_means_what_it_would_in_a_cell(string mapping, bool hasFailed)
    {
        var data = LifetimeFile.Read(FileOf("time\n5", FromJson(mapping)));
        var records = RecordFile.ReadAll(FileOf("time\n5", FromJson(mapping)));

        Assert.Equal(hasFailed ? 1 : 0, data.Failures);
        Assert.Equal(hasFailed, Assert.IsType<LifetimeRecord>(Assert.Single(records)).Event is not 0);
    }

    [Fact]
    public void A_constant_that_is_no_event_is_refused()
    {
        var options = FromJson("""{"set":{"event":"maybe"}}""");

        Refused("'maybe' is not an event", () => LifetimeFile.Read(FileOf("time\n5", options)));
        Refused("'maybe' is not an event", () => RecordFile.ReadAll(FileOf("time\n5", options)));
    }

    [Fact]
    public void A_translated_word_for_censored_marks_a_survivor()
    {
        var options = FromJson("""{"values":{"censored":{"ja":"true"}}}""");

        var records = RecordFile.ReadAll(FileOf("time,censored\n5,ja", options));

        Assert.Equal(0, Assert.IsType<LifetimeRecord>(Assert.Single(records)).Event);
    }

    [Theory]
    [InlineData("Type:=lifetime")]
    [InlineData("record type := Lifetime")]
    public void The_type_may_be_given_under_any_of_its_names(string assignment)
    {
        var records = RecordFile.ReadAll(FileOf("part,time\np,5", Mapped(assignment)));

        Assert.Equal(5, Assert.IsType<LifetimeRecord>(Assert.Single(records)).Time);
    }

    [Fact]
    public void Words_are_translated_under_any_name_of_their_field()
    {
        var options = FromJson("""{"values":{"Failure mode":{"L":"leak"}}}""");

        var records = RecordFile.ReadAll(FileOf("time,mode\n5,L", options));

        Assert.Equal("leak", Assert.IsType<LifetimeRecord>(Assert.Single(records)).Mode);
    }

    [Fact]
    public void A_null_among_the_records_of_a_mapping_file_is_refused_with_its_place()
    {
        Refused("'records[1]' must not be null", () => FromJson("{}, null"));
    }

    [Fact]
    public void A_lifetime_file_takes_a_constant_component_as_a_file_of_records_does()
    {
        var data = LifetimeFile.Read(FileOf("time\n5\n9", Mapped("component:=p")));

        Assert.Equal("5/1/0 9/1/0", Spelled(data));
    }

    private static ReadOptions FromJson(string mapping) =>
        ReadOptions.Read(FileOf($$"""{ "component": "p", "records": [{{mapping}}] }"""));

    private static ReadOptions Mapped(params string[] assignments) =>
        new() { Records = [RecordMapping.Parse(assignments)] };
}
