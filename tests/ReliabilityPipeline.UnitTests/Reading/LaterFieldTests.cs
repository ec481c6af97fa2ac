using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Fields that the first release stored without reading them.</summary>
public class LaterFieldTests
{
    private const string Claim = """ "type":"warranty","id":"w","vehicle":"A","component":"p","at":"2024-01-01" """;
    private const string Part = """ "type":"component","id":"c","component":"p","leadTimeDays":9 """;

    [Theory]
    [InlineData(Claim, """ "partVersion":"B" """, """ "takesSpare":"maybe" """)]
    [InlineData(Claim, """ "takesSpare":false """, """ "part_version":{"major":2} """)]
    [InlineData(Claim, """ "partVersion":"B" """, """ "takeSpare":false """)]
    [InlineData(Part, """ "group":"g" """, """ "replaces":5,"replaceAtAge":1e999 """)]
    [InlineData(Part, """ "group":"g" """, """ "repair":"in the workshop" """)]
    [InlineData(Part, """ "replaceAtAge":7 """, """ "replaces":["a",{}],"group":"\ud800" """)]
    public void A_stored_record_loses_only_the_fields_for_which_a_new_one_is_refused(
        string start,
        string good,
        string bad
    )
    {
        var expected = RecordParser.Parse(Body(start, good)).Record!;
        var body = Body(start, bad, good);

        Assert.Null(RecordParser.Parse(body).Record);
        Assert.Equal(Messages.Text(expected), Messages.Text(RecordParser.ParseStored(body).Record!));
    }

    [Fact]
    public void A_stored_record_with_an_invalid_field_of_the_first_release_is_not_read()
    {
        var parsed = RecordParser.ParseStored(Body(Claim, """ "cost":"dear" """));

        Assert.Contains("'cost' must be a number", parsed.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Part, "replaced", "replaces")]
    [InlineData(Part, "replace", "replaces")]
    [InlineData(Part, "repllaces", "replaces")]
    [InlineData(Part, "replacedAtAge", "replaceAtAge")]
    [InlineData(Claim, "portVersion", "partVersion")]
    [InlineData(Claim, "partVersions", "partVersion")]
    [InlineData(Claim, "partVerison", "partVersion")]
    [InlineData(Claim, "takeSpare", "takesSpare")]
    [InlineData(Part, "reviewDay", "reviewDays")]
    public void A_name_one_slip_from_any_field_is_refused_on_arrival_and_passed_over_once_stored(
        string start,
        string name,
        string meant
    )
    {
        var body = Body(start, $"\"{name}\":1");
        var withoutName = RecordParser.Parse(Body(start)).Record!;

        Assert.Equal($"field '{name}' is unknown; did you mean '{meant}'?", RecordParser.Parse(body).Error);
        Assert.Equal(Messages.Text(withoutName), Messages.Text(RecordParser.ParseStored(body).Record!));
    }

    [Fact]
    public void A_near_name_is_ignored_beside_the_field_itself()
    {
        var parsed = RecordParser.Parse(Body(Part, """ "replaced":true,"replaces":["old"] """));

        Assert.Equal(["old"], Assert.IsType<ComponentRecord>(parsed.Record).Replaces);
    }

    [Fact]
    public void Every_type_lists_the_fields_of_its_first_release() =>
        Assert.Equal(RecordParser.Types.Order(), LaterFields.Types.Order());

    [Fact]
    public void Every_later_field_is_null_when_absent()
    {
        var messages = File.ReadAllLines(Repository.PathOf("tests/Fixtures/format-1/records.jsonl"));
        var records = messages.Select(message => RecordParser.Parse(Encoding.UTF8.GetBytes(message)).Record);

        Assert.All(records.OfType<FieldRecord>(), record => Assert.Equal(0, LaterFields.CountIn(record)));
    }

    [Fact]
    public void Later_fields_break_ties_and_change_no_other_ranking()
    {
        var plain = Generate(50, cost => Make.Claim("A", "p", "2024-01-01") with { Cost = cost });
        var fuller = plain.Select(claim => claim with { PartVersion = "B" });
        var fullest = plain.Select(claim => claim with { PartVersion = "A", TakesSpare = false });

        var ranked = fullest.Concat(fuller).Concat(plain).OrderBy(claim => RecordVersion.Of(claim).Rank).ToList();

        var costsInOrder = plain.OrderBy(claim => RecordVersion.Of(claim).Rank).Select(claim => claim.Cost);
        Assert.Equal(costsInOrder, ranked.Chunk(3).Select(rivals => rivals[2].Cost));
        Assert.All(ranked.Chunk(3), rivals =>
            Assert.Equal([null, "B", "A"], rivals.Select(claim => claim.PartVersion))
        );
    }

    [Fact]
    public void A_row_has_the_id_that_the_first_release_gave_it()
    {
        var file = FileOf("VIN,Part,Repair date,Part version\nA,p,2024-01-01,B");

        var claim = Assert.Single(RecordFile.ReadAll(file));

        Assert.Equal("row-a05f12abf53ba44b-1", claim.Id);
    }

    private static byte[] Body(params string[] fields) => Encoding.UTF8.GetBytes($"{{{string.Join(',', fields)}}}");
}
