using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>A component's terms of purchase, from JSON and from tables.</summary>
public class PurchaseTermsTests
{
    private const string Terms = """
        "supplier":"Acme","packSize":4,"minOrder":10,"criticality":5,
        "repairable":{"share":0.8,"turnaroundDays":21},"lastOrderAt":"2027-03-31"
        """;

    private static readonly ComponentRecord Plain = Make.Component("pump") with { Id = "c" };

    private static readonly ComponentRecord WithTerms = Plain with
    {
        Supplier = "Acme",
        PackSize = 4,
        MinOrder = 10,
        Criticality = 5,
        Repairable = new RepairLoop(Share: 0.8, TurnaroundDays: 21),
        LastOrderAt = Dates.Utc("2027-03-31"),
    };

    [Fact]
    public void Terms_are_read_from_JSON() => Assert.Equal(WithTerms, RecordParser.Parse(Body(Terms)).Record);

    [Fact]
    public void Terms_are_read_from_a_table_under_usual_headings()
    {
        var file = FileOf(
            "Part,Vendor,Pack size,MOQ,Criticality,Repairable share,Turnaround days,Last time buy\n"
                + "pump,Acme,4,10,High,0.8,21,2027-03-31"
        );

        var record = Assert.Single(RecordFile.ReadAll(file));

        Assert.Equal(WithTerms, record with { Id = "c" });
    }

    [Fact]
    public void Terms_are_no_part_of_what_the_first_release_knew_a_record_by() =>
        Assert.Equal(Plain, LaterFields.Without(WithTerms));

    [Theory]
    [InlineData(""" "packSize":2.5 """, "'packSize' must be a whole number")]
    [InlineData(""" "criticality":"very" """, "or high, medium or low")]
    [InlineData(""" "criticality":0 """, "above 0")]
    [InlineData(""" "repairable":{"share":80,"turnaroundDays":5} """, "'repairable.share' must be between 0 and 1")]
    [InlineData(""" "repairable":{"share":0.8} """, "'repairable.turnaroundDays' is required")]
    public void A_bad_term_is_refused_in_a_new_record_and_ignored_in_a_stored_one(string term, string cause)
    {
        Assert.Contains(cause, RecordParser.Parse(Body(term)).Error, StringComparison.Ordinal);
        Assert.Equal(Plain, RecordParser.ParseStored(Body(term)).Record);
    }

    private static byte[] Body(string terms) =>
        Encoding.UTF8.GetBytes($$"""{"type":"component","id":"c","component":"pump",{{terms}}}""");
}
