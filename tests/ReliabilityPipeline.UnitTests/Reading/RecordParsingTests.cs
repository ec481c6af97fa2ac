using System.Text;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Message bodies, good and bad, byte for byte.</summary>
public class RecordParsingTests
{
    private const string Good = """{"type":"usage","id":"u","vehicle":"A","at":"2025-01-01","counters":{"km":5}}""";

    [Theory]
    [InlineData("{}", "'type' is required")]
    [InlineData("""{"type":"claim","id":"1"}""", "must be one of")]
    [InlineData("""{"type":"usage","vehicle":"A"}""", "'id' is required")]
    [InlineData(
        """{"type":"usage","id":"1","vehicle":"A","at":"01/02/2025","counters":{"km":1}}""",
        "'at' must be an ISO 8601"
    )]
    [InlineData(
        """{"type":"usage","id":"1","vehicle":"A","at":"2025-01-01","counters":{"km":"5"}}""",
        "'counters.km' must be a number"
    )]
    [InlineData(
        """{"type":"usage","id":"1","vehicle":"A","at":"2025-01-01","counters":{"km":1e999}}""",
        "beyond the limit"
    )]
    [InlineData("""{"type":"usage","id":"1","id":"2"}""", "given twice")]
    [InlineData("""{"type":"vehicle","id":"1","vehicle":"A\u0000","inServiceAt":"2025-01-01"}""", "control character")]
    [InlineData("""{"type":"vehicle","id":"\ud800"}""", "not valid JSON")]
    [InlineData("""{"type":"component","id":"1","component":"p","serviceLevel":95}""", "such as 0.95")]
    [InlineData("""{"type":"component","id":"1","component":"p","leadTimeDay":90}""", "did you mean 'leadTimeDays'")]
    [InlineData("""{"type":"lifetime","id":"1","component":"p","time":5,"entry":6}""", "'entry' is 6")]
    [InlineData(
        """{"type":"warranty","id":"1","vehicle":"A","component":"p","at":"2025-01-01","outcome":"1"}""",
        "no-fault-found"
    )]
    [InlineData("""{"type":"system","id":"1","system":"s","kOutOfN":{"k":3,"of":["a","b"]}}""", "'kOutOfN.k'")]
    [InlineData("42", "must be a JSON object")]
    [InlineData("", "not valid JSON")]
    public void A_bad_record_names_its_field_and_cause(string body, string cause)
    {
        var parsed = Assert.Single(Parse(body));

        Assert.Contains(cause, parsed.Error, StringComparison.Ordinal);
    }

    /// <param name="pattern">A + for each record that is read, and a - for each that is rejected.</param>
    [Theory]
    [InlineData($"[{Good},7,{Good}]", "+-+")]
    [InlineData($"\uFEFF[{Good}]", "+")]
    [InlineData($"{Good}\r\n" + """{"type":""" + $"\r\n{Good}\r\n", "+-+")]
    [InlineData($"[\n{Good},\n{{oops}},\n{Good}\n]", "+-+")]
    [InlineData($$"""[{{Good}},{{Good}},{"type":"usa""", "++-")]
    [InlineData("[]", "")]
    public void A_bad_record_never_takes_its_neighbours_along(string body, string pattern)
    {
        var parsed = Parse(body);

        Assert.Equal(pattern, string.Concat(parsed.Select(item => item.Record is null ? '-' : '+')));
    }

    [Fact]
    public void Deep_and_huge_records_are_refused_alone()
    {
        var deepArray = new string('[', 100_000) + new string(']', 100_000);
        var twoMegabytes = new string('a', 2 << 20);

        var parsed = Parse($$"""[{"x":{{deepArray}}},{{Good}},{"x":"{{twoMegabytes}}"}]""");

        Assert.Equal([true, false, true], parsed.Select(item => item.Error is not null));
        Assert.Contains("above the limit", parsed[2].Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Spelling_does_not_make_a_record_different()
    {
        const string Respelt = """
            {
              "Counters": { "KM": 5.0 },
              "at": "2025-01-01T02:00:00+02:00",
              "vehicle": " A",
              "revision": 1,
              "id": "u",
              "type": "Usage",
              "note": "x"
            }
            """;

        var original = Parse(Good)[0].Record!;
        var respelt = Parse(Respelt)[0].Record!;

        Assert.Equal(RecordVersion.Of(original), RecordVersion.Of(respelt));
        Assert.Equal(Dates.Utc(2025, 1, 1), ((UsageRecord)respelt).At);
    }

    [Fact]
    public void Damaged_messages_never_throw_and_never_vanish()
    {
        const string Orders = """[{"quantity":1,"dueAt":"2025-02-01"}]""";
        const string Stock =
            $$"""{"type":"stock","id":"s","component":"p","at":"2025-01-01","onHand":3,"orders":{{Orders}}}""";
        var original = Messages.Body([Good, Stock]);
        var changedBytes = Gen.Select(Gen.Int[0, original.Length - 1], Gen.Byte).Array[1, 4];
        var keptLengths = Gen.Int[5, original.Length];

        ForAll(Gen.Select(changedBytes, keptLengths), cases: 3000, damage =>
        {
            var (changes, length) = damage;
            var body = original.ToArray();
            foreach (var (position, value) in changes)
            {
                body[position] = value;
            }

            var parsed = MessageParser.Parse(body.AsMemory(0, length));

            Assert.NotEmpty(parsed);
            Assert.All(parsed, AssertIsRecordOrStorableError);
        });
    }

    private static List<ParsedRecord> Parse(string body) => MessageParser.Parse(Encoding.UTF8.GetBytes(body));

    /// <summary>PostgreSQL cannot store text with a NUL in it.</summary>
    private static void AssertIsRecordOrStorableError(ParsedRecord parsed)
    {
        Assert.NotEqual(parsed.Record is null, parsed.Error is null);
        Assert.DoesNotContain("\0", parsed.Error ?? "", StringComparison.Ordinal);
    }
}
