using System.Text;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.UnitTests.Reading;

public class RecordParsingTests
{
    private const string Good = "{'type':'usage','id':'u','vehicle':'A','at':'2025-01-01','counters':{'km':5}}";

    private static List<ParsedRecord> Parse(string body) =>
        MessageParser.Parse(
            Encoding.UTF8.GetBytes(
                body.Replace('\'', '"').Replace("G", Good.Replace('\'', '"'), StringComparison.Ordinal)
            )
        );

    [Theory]
    [InlineData("{}", "'type' is required")]
    [InlineData("{'type':'claim','id':'1'}", "must be one of")]
    [InlineData("{'type':'usage','vehicle':'A'}", "'id' is required")]
    [InlineData(
        "{'type':'usage','id':'1','vehicle':'A','at':'01/02/2025','counters':{'km':1}}",
        "'at' must be an ISO 8601"
    )]
    [InlineData(
        "{'type':'usage','id':'1','vehicle':'A','at':'2025-01-01','counters':{'km':'5'}}",
        "'counters.km' must be a number"
    )]
    [InlineData(
        "{'type':'usage','id':'1','vehicle':'A','at':'2025-01-01','counters':{'km':1e999}}",
        "beyond the limit"
    )]
    [InlineData("{'type':'usage','id':'1','id':'2'}", "given twice")]
    [InlineData("{'type':'vehicle','id':'1','vehicle':'A\\u0000','inServiceAt':'2025-01-01'}", "control character")]
    [InlineData("{'type':'vehicle','id':'\\ud800'}", "not valid JSON")]
    [InlineData("{'type':'component','id':'1','component':'p','serviceLevel':95}", "such as 0.95")]
    [InlineData("{'type':'component','id':'1','component':'p','leadTimeDay':90}", "did you mean 'leadTimeDays'")]
    [InlineData("{'type':'lifetime','id':'1','component':'p','time':5,'entry':6}", "'entry' is 6")]
    [InlineData(
        "{'type':'warranty','id':'1','vehicle':'A','component':'p','at':'2025-01-01','outcome':'1'}",
        "no-fault-found"
    )]
    [InlineData("{'type':'system','id':'1','system':'s','kOutOfN':{'k':3,'of':['a','b']}}", "'kOutOfN.k'")]
    [InlineData("42", "must be a JSON object")]
    [InlineData("", "not valid JSON")]
    public void A_bad_record_names_its_field_and_cause(string body, string cause) =>
        Assert.Contains(cause, Assert.Single(Parse(body)).Error, StringComparison.Ordinal);

    [Theory]
    [InlineData("[G,7,G]", "+-+")]
    [InlineData("\uFEFF[G]", "+")]
    [InlineData("G\r\n{'type':\r\nG\r\n", "+-+")]
    [InlineData("[\nG,\n{oops},\nG\n]", "+-+")]
    [InlineData("[G,G,{'type':'usa", "++-")]
    [InlineData("[]", "")]
    public void A_bad_record_never_takes_its_neighbours_along(string body, string pattern) =>
        Assert.Equal(pattern, string.Concat(Parse(body).Select(parsed => parsed.Record is null ? '-' : '+')));

    [Fact]
    public void Deep_and_huge_records_are_refused_alone()
    {
        var parsed = Parse(
            $"[{{'x':{new string('[', 100_000)}{new string(']', 100_000)}}},G,{{'x':'{new string('a', 2 << 20)}'}}]"
        );
        Assert.Equal([true, false, true], parsed.Select(item => item.Error is not null));
        Assert.Contains("above the limit", parsed[2].Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Spelling_does_not_make_a_record_different()
    {
        var other = Parse(
            "{ 'Counters':{'KM':5.0}, 'at':'2025-01-01T02:00:00+02:00', 'vehicle':' A', 'revision':1, 'id':'u', 'type':'Usage', 'note':'x' }"
        )[0].Record!;
        Assert.Equal(RecordVersion.Of(Parse("G")[0].Record!), RecordVersion.Of(other));
        Assert.Equal(Dates.Utc(2025, 1, 1), ((UsageRecord)other).At);
    }

    [Fact]
    public void Damaged_messages_never_throw_and_never_vanish()
    {
        var original = Encoding.UTF8.GetBytes(
            $"[{Good},{{'type':'stock','id':'s','component':'p','at':'2025-01-01','onHand':3,'orders':[{{'quantity':1,'dueAt':'2025-02-01'}}]}}]".Replace(
                '\'',
                '"'
            )
        );
        ForAll(
            Gen.Int[0, original.Length - 1].Select(Gen.Byte).Array[1, 4].Select(Gen.Int[5, original.Length]),
            3000,
            damage =>
            {
                var body = original.ToArray();
                foreach (var (at, value) in damage.Item1)
                {
                    body[at] = value;
                }

                var parsed = MessageParser.Parse(body.AsMemory(0, damage.Item2));
                Assert.NotEmpty(parsed);
                Assert.All(parsed, item =>
                    Assert.True(
                        item.Record is not null ^ item.Error is not null
                            && item.Error?.Contains('\0', StringComparison.Ordinal) is not true
                    )
                );
            }
        );
    }
}
