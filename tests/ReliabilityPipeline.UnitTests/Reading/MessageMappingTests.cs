using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Feeds;
using ReliabilityPipeline.Records.Messages;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>What a mapping makes of a producer's own JSON.</summary>
public class MessageMappingTests
{
    private const string Readings =
        """{"set":{"type":"usage"},"columns":{"vehicle":"v","at":"t","counters.km":"km"}}""";

    [Fact]
    public void The_dm1_example_gives_a_diagnostic_for_each_fault_of_each_control_unit_and_the_readings()
    {
        var first = Make.FaultCode("T101", "167-1", "2026-08-01T08:00:00Z") with
        {
            Status = DiagnosticStatus.Confirmed,
        };
        FieldRecord[] expected =
        [
            first,
            first with
            {
                Code = "110-0",
            },
            Make.Reading("T101", "2026-08-01T08:00:00Z", 0) with
            {
                Counters = new Dictionary<string, double> { ["hours"] = 7120.5, ["km"] = 361_250 },
            },
            Make.FaultCode("T101", "110-0", "2026-08-02T08:00:00Z") with
            {
                Status = DiagnosticStatus.Cleared,
            },
            Make.Reading("T102", "2026-08-02T08:00:00Z", 355_000),
        ];

        var made = MadeOfExample("dm1");

        Assert.Equal(expected.Select(Messages.Text), made.Select(record => Messages.Text(record with { Id = "" })));
        Assert.Distinct(made.Select(record => record.Id));
        Assert.Equal(made.Select(record => record.Id), MadeOfExample("dm1").Select(record => record.Id));
    }

    [Fact]
    public void The_debezium_example_leaves_the_updated_claim_and_not_the_deleted_one_in_either_order()
    {
        var made = MadeOfExample("debezium");

        foreach (var arrivals in new[] { made, [.. Enumerable.Reverse(made)] })
        {
            var claim = Assert.IsType<WarrantyRecord>(Assert.Single(RecordVersion.InForce(arrivals, [])));
            Assert.Equal(("W9001", 2, 398.0), (claim.Id, claim.Revision, claim.Cost!.Value));
            Assert.Equal(
                (Dates.Utc("2026-08-03"), Dates.Utc("2026-08-04T09:30:00Z")),
                (claim.At, claim.ReportedAt!.Value)
            );
            Assert.Equal(362_102.4, claim.Counters!["km"], 1e-6);
        }
    }

    [Fact]
    public void A_time_since_1970_is_the_same_in_each_unit_as_a_number_or_as_text()
    {
        ForAll(Gen.Long[126_230_400, 7_000_000_000], cases: 200, seconds =>
        {
            string[] forms =
            [
                $"{seconds}",
                $"{seconds}.0",
                $"{seconds}000",
                $"\"{seconds}000\"",
                $"{seconds}000000",
                $"{seconds}000000000",
            ];
            var times = forms
                .Select(form => Apply(Readings, $$"""{"v":"V","t":{{form}},"km":1}""").Single().Record)
                .Cast<UsageRecord>();

            Assert.All(times, reading =>
                Assert.Equal(DateTimeOffset.FromUnixTimeSeconds(seconds).UtcDateTime, reading.At)
            );
        });
    }

    [Theory]
    [InlineData("""{"v":"V","t":0,"km":1}""", "no time")]
    [InlineData("""{"v":"V","t":45000,"km":1}""", "no time")]
    [InlineData("""{"v":"V","t":"03/04/2026","km":1}""", "dateFormat")]
    [InlineData("""{"v":"V","t":20260403,"km":"1,234"}""", "no number")]
    [InlineData("""{"v":"V","t":20260403,"km":1e999}""", "no number")]
    [InlineData("""{"t":20260403,"km":1}""", "'vehicle' is required")]
    [InlineData("""{"v":"V","v":"W"}""", "not valid JSON")]
    public void A_value_that_would_be_a_guess_is_one_reject_with_its_own_bytes(string message, string cause)
    {
        var reject = Assert.Single(Apply(Readings, message));

        Assert.Contains(cause, reject.Error);
        Assert.Equal(message, Encoding.UTF8.GetString(reject.Bytes.Span));
    }

    [Fact]
    public void Given_conventions_split_cells_and_updates_are_read_as_in_files()
    {
        const string Codes =
            """{"set":{"type":"diagnostic"},"columns":{"vehicle":"V.I.N","at":"day+time","code":"split(codes)","counters.km":"km"}}""";
        const string Terms =
            """{"set":{"type":"component-update","at":"2026-01-01"},"columns":{"component":"part","set.leadTimeDays":"days"}}""";
        const string Message =
            """{"v":{"i":{"n":7.0}},"day":"03/04/2026","time":"10:30","codes":"P1; P2","km":"1,5","part":"pump","days":20}""";

        var made = Apply($"{Codes},{Terms}", Message, """ "dateFormat":"mdy","decimalMark":",", """)
            .ConvertAll(one => one.Record);

        var first = Assert.IsType<DiagnosticRecord>(made[0]);
        Assert.Equal(("7", Dates.Utc("2026-03-04T10:30:00Z"), 1.5), (first.Vehicle, first.At, first.Counters!["km"]));
        Assert.Equal(["P1", "P2"], made.OfType<DiagnosticRecord>().Select(one => one.Code));
        Assert.Equal(20, Assert.IsType<ComponentUpdateRecord>(made[2]).Set.Number("leadTimeDays"));
    }

    [Theory]
    [InlineData("""{"v":"V","t":20260403,"faults":[]}""", 0, null)]
    [InlineData("""{"v":"V","t":20260403,"faults":{"spn":1}}""", 1, null)]
    [InlineData("""{"v":"V","t":20260403,"faults":[{"spn":1},{"code":3},{"spn":2}]}""", 2, "none of the fields")]
    [InlineData("""{"v":"V","t":20260403,"renamed":[{"spn":1}]}""", 0, "none of the lists")]
    public void Good_entries_of_a_list_are_kept_and_nothing_is_dropped_without_a_sign(
        string message,
        int records,
        string? cause
    )
    {
        var made = Apply(
            """{"when":{"faults[].spn":["*"]},"set":{"type":"diagnostic"},"columns":{"vehicle":"v","at":"t","code":"faults[].spn"}}""",
            message
        );

        Assert.Equal(records, made.Count(one => one.Record is not null));
        Assert.Equal(
            cause is null ? [] : [true],
            made.Where(one => one.Record is null).Select(one => one.Error!.Contains(cause!))
        );
    }

    [Theory]
    [InlineData("\"123.456\"", 123_456.0)]
    [InlineData("\"1.234,5\"", 1234.5)]
    [InlineData("123.456", 123.456)]
    [InlineData("\"12.5\"", null)]
    public void Beside_decimal_commas_a_point_in_text_groups_thousands(string km, double? expected)
    {
        var made = Apply(Readings, $$"""{"v":"V","t":20260403,"km":{{km}}}""", """ "decimalMark":",", """);

        Assert.Equal(expected, (Assert.Single(made).Record as UsageRecord)?.Counters!["km"]);
    }

    [Fact]
    public void Cells_whose_entries_multiply_meet_the_limit()
    {
        var many = string.Join(',', Enumerable.Range(1, 5000));
        const string Product =
            """{"set":{"type":"diagnostic","at":"2026-01-01"},"columns":{"vehicle":"split(a)","code":"split(a)"}}""";

        Assert.Contains("limit of 10000", Assert.Single(Apply(Product, $$"""{"a":"{{many}}"}""")).Error);
    }

    [Theory]
    [InlineData("""{"columns":{"vehicle":"v"}}""", "must give a 'type'")]
    [InlineData("""{"set":{"type":"warranty"},"columns":{"reportdAt":"t"}}""", "no field 'reportdAt'")]
    [InlineData("""{"set":{"type":"usage"},"columns":{"counters.km":"km*many"}}""", "factor")]
    [InlineData("""{"set":{"type":"usage"},"columns":{"counters":"all","counters.km":"km"}}""", "not both")]
    [InlineData("""{"set":{"type":"usage"},"columns":{"vehicle":"a[].v","at":"b[].t"}}""", "within each other")]
    [InlineData("", "at least one")]
    public void A_mapping_that_could_never_work_is_refused(string entry, string cause) =>
        Refused(cause, () => Apply(entry, "{}"));

    [Fact]
    public void No_spoilt_message_makes_a_mapping_throw()
    {
        var mapping = MessageMapping.Parse(Repository.ReadText("examples/feeds/dm1-mapping.json"));
        var message = File.ReadLines(Repository.PathOf("examples/feeds/dm1-messages.jsonl")).First();
        var values = Regex.Matches(message, """(?<=:)("\w*"|[\w.]+|\{[^{}]*\})""");
        string[] odd =
        [
            "null",
            "[]",
            "[[1]]",
            "{}",
            "-1",
            "1e308",
            "1e999",
            "true",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "{\"\\ud800\":1}",
            "\"9999-12-31T23:59:59-14:00\"",
            "\"",
            "\"NaN\"",
        ];

        foreach (var (value, other) in values.SelectMany(_ => odd, (value, other) => (value, other)))
        {
            var spoilt = message.Remove(value.Index, value.Length).Insert(value.Index, other);
            var made = mapping.Apply(new RawRecord(Encoding.UTF8.GetBytes(spoilt), 1));

            Assert.NotEmpty(made);
            Assert.DoesNotContain(made, one => one.Error?.Any(char.IsControl) is true);
        }
    }

    [Fact]
    public void A_packed_message_is_unpacked_and_one_that_is_cut_short_or_too_large_is_one_reject()
    {
        var lines = Enumerable
            .Range(1, 2000)
            .Select(day => Messages.Text(Make.Reading("V", "2026-01-01", day) with { Id = $"{day}" }));
        var packed = Messages.Packed(Messages.Body(lines));

        Assert.Equal(2000, MessageParser.Parse(packed).Count(one => one.Record is not null));
        Assert.Contains("cut short", Assert.Single(MessageParser.Parse(packed.AsMemory(0, packed.Length / 2))).Error);
        Assert.Contains(
            "limit",
            Assert.Single(MessageParser.Parse(Messages.Packed(new byte[Limits.BodyBytes + 1]))).Error
        );
    }

    private static List<ParsedRecord> Apply(string entries, string message, string conventions = "") =>
        MessageMapping
            .Parse($$"""{ {{conventions}} "records": [{{entries}}] }""")
            .Apply(new RawRecord(Encoding.UTF8.GetBytes(message), 1));

    private static List<FieldRecord> MadeOfExample(string name)
    {
        var mapping = MessageMapping.Parse(Repository.ReadText($"examples/feeds/{name}-mapping.json"));
        var body = File.ReadAllBytes(Repository.PathOf($"examples/feeds/{name}-messages.jsonl"));

        return
        [
            .. MessagePiece
                .AllOf(body, mapping.Apply)
                .SelectMany(piece => piece.Parse())
                .Select(one => one.Record ?? throw new FormatException(one.Error)),
        ];
    }
}
