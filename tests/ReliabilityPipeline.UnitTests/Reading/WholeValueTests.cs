using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Values with their units wherever those stand, and what is asked where rows leave a doubt.</summary>
public class WholeValueTests
{
    private static readonly string[] Forms = ["# km", "#mi", "# weeks", "#%", "USD #", "# €", "# pcs"];

    [Theory]
    [InlineData("Lead time", "12 weeks", 84)]
    [InlineData("Lead time", "4-6 wks", 42)]
    [InlineData("Lead time", "2W", 14)]
    [InlineData("Lead time", "10 working days", 14)]
    [InlineData("Lead time (weeks)", "9 days", 9)]
    [InlineData("Lead time,Lead time unit", "3,Weeks", 21)]
    [InlineData("LT,UoM,LT unit", "3,EA,W", 21)]
    public void A_lead_time_is_read_in_its_unit(string headings, string cells, double days) =>
        Near(days, Part(headings, cells).LeadTimeDays, relative: 1e-12);

    [Theory]
    [InlineData("Unit cost", "12.50 USD", "USD")]
    [InlineData("Unit cost", "EUR 12.50", "EUR")]
    [InlineData("Unit cost", "$12.50", "$")]
    [InlineData("Price (GBP)", "12.50", "GBP")]
    [InlineData("Price,Currency", "12.50,jpy", "JPY")]
    [InlineData("Net price,Price unit", "1250,100", null)]
    [InlineData("Price,Per", "150,Dozen", null)]
    [InlineData("Price per 100", "1250", null)]
    [InlineData("Price", "€1250/100", "EUR")]
    [InlineData("Price,UoM", "125,Box of 10", null)]
    [InlineData("Price,Per,Pack size", "50,Box,4", null)]
    public void A_price_is_for_one_piece_and_keeps_its_currency(string headings, string cells, string? currency)
    {
        var part = Part(headings, cells);

        Assert.Equal((12.5, currency), (part.UnitCost, part.Currency));
    }

    [Theory]
    [InlineData("80%")]
    [InlineData("80")]
    [InlineData("0.8")]
    public void A_share_may_be_in_per_cent(string share) =>
        Assert.Equal(0.8, Part("Repairable share,Turnaround days", $"{share},20").Repairable!.Share);

    [Theory]
    [InlineData("Qty,UoM", "1,Dozen", "12,Each")]
    [InlineData("Qty,Packaging", "2,Box of 6", "12,EA")]
    [InlineData("Qty", "1 dozen", "12 pcs")]
    [InlineData("Qty,Unit", "12000,ml", "12,L")]
    public void Quantities_in_several_units_meet_in_one(string headings, string one, string other) =>
        Assert.Equal(
            "issue p 2024-01-25 12; issue p 2024-01-26 12",
            new TableSet().Briefs($"Date,Part,{headings}\n2024-01-25,p,{one}\n2024-01-26,p,{other}")
        );

    [Fact]
    public void A_pack_of_unknown_size_beside_pieces_is_asked_about()
    {
        const string Table = "Date,Part,Qty,UoM\n2024-01-25,p,2,Box\n2024-01-26,p,1,EA";

        Refused("'Box' in column 'UoM'", () => new TableSet().Read(Table));

        Assert.Equal(
            "issue p 2024-01-25 48; issue p 2024-01-26 1",
            new TableSet { Map = ["UoM[Box]=24"] }.Briefs(Table)
        );
    }

    [Fact]
    public void Any_number_is_the_same_beside_any_unit() =>
        ForAll(
            Gen.Select(Gen.Int[-999_999, 999_999], Gen.Int[0, Forms.Length - 1].Select(form => Forms[form])),
            cases: 500,
            sample =>
            {
                var number = (sample.Item1 / 100.0).ToString(CultureInfo.InvariantCulture);
                var measure = Measure.Of(sample.Item2.Replace("#", number, StringComparison.Ordinal));

                Assert.Equal((number, true), (measure.Number, measure.Unit is not null));
            }
        );

    [Theory]
    [InlineData("Lead time", "TBD", "10")]
    [InlineData("Lead time", "-3", "10")]
    [InlineData("Criticality", "very", "high")]
    [InlineData("Unit cost", "on request", "10")]
    public void An_unreadable_term_is_told_and_its_part_stays(string heading, string bad, string good)
    {
        var set = new TableSet();

        var parts = set.Read($"Part,{heading},Pack size\np,{bad},4\nq,{good},4\nr,{good},4").Cast<ComponentRecord>();

        Assert.Equal([4, 4, 4], parts.Select(part => part.PackSize));
        Assert.Contains($"line 2: column '{heading}'", Assert.Single(set.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Part,Lead time\np,soon\nq,ask\nr,10", "most of column 'Lead time'")]
    [InlineData(
        "Date,Part,Qty\n2024-01-25,p,few\n2024-01-26,p,few\n2024-01-27,p,few\n2024-01-28,p,1",
        "3 of 4 rows refused"
    )]
    [InlineData("Part,Vendor,Lead time\np,A,10\np,B,70", "the rows for 'p'")]
    [InlineData("VIN,Delivery date\nA,2022-01-25\nA,2023-01-25", "the rows for 'A'")]
    [InlineData("VIN,Delivery date\nA,22-01-16", "year first")]
    [InlineData("VIN,Delivery date\nA,22/01/16\nB,22/04/02\nC,22/05/20\nD,23/03/26\nE,23/07/13", "year first")]
    public void Nothing_is_settled_by_chance(string table, string cause) =>
        Refused(cause, () => _ = RecordFile.Read(FileOf(table)).ToList());

    [Theory]
    [InlineData("Part,Vendor,Preferred,Lead time\np,A,no,70\np,B,yes,10", 10)]
    [InlineData("Part,Vendor,Rank,Lead time\np,A,2,70\np,B,1,10", 10)]
    [InlineData("Part,Vendor,Price,Lead time\np,A,5,70\np,B,9,10", 70, "prefer:=cheapest")]
    [InlineData("Part,Price,Lead time\np,5,\np,,10", 10)]
    public void Several_rows_make_one_part(string table, double leadTime, params string[] map) =>
        Assert.Equal(
            leadTime,
            Assert.IsType<ComponentRecord>(Assert.Single(new TableSet { Map = map }.Read(table))).LeadTimeDays
        );

    [Fact]
    public void A_stock_list_gives_the_terms_that_it_has()
    {
        var records = new TableSet().Read("Part,On hand,Lead time,Unit cost\np,4,45,9");

        Assert.Equal(45, Assert.Single(records.OfType<ComponentRecord>()).LeadTimeDays);
        Assert.Equal(4, Assert.Single(records.OfType<StockRecord>()).OnHand);
    }

    [Fact]
    public void A_table_of_months_follows_its_mappings_when_and_its_answer_about_missing_months()
    {
        const string Mapping = """{"records":[{"when":{"Measure":["Sold"]},"set":{"missing":"average"}}]}""";
        const string Table = "Part,Measure,2024-01,2024-02,2024-03\np,Sold,4,NA,6\np,Forecast,9,9,9";

        var records = RecordFile.ReadAll(FileOf(Table, ReadOptions.Read(FileOf(Mapping))));

        Assert.Equal([4, 5, 6], records.OfType<IssueRecord>().Select(issue => issue.Quantity));
    }

    [Theory]
    [InlineData("hours", "the counters are km")]
    [InlineData("mileage", "no counter feeds the scale 'mileage'")]
    public void A_scale_that_no_counter_feeds_is_refused(string scale, string cause) =>
        Refused(cause, () => new TableSet { Scale = scale }.Read("VIN,Part,Repair date,Km\nA,p,2024-01-25,900"));

    [Fact]
    public void A_pattern_takes_all_the_codes_that_fit_it_and_the_others_are_listed_by_frequency()
    {
        var records = new TableSet().Read(
            "Part,Fault codes\np,168-*",
            "VIN,Delivery date\nA,2022-01-25\nB,2022-01-25",
            "VIN,Date,SPN,FMI\nA,2024-01-25,168,3\nB,2024-01-25,168,18\n"
                + "A,2024-02-25,1680,1\nA,2024-03-25,91,2\nB,2024-03-25,91,2"
        );

        var history = History(records, "p");

        Assert.Equal(2, history.Lifetimes.Failures);
        Assert.Equal(["91-2", "1680-1"], history.Fleet.UnownedCodes().Select(finding => finding.Record));
    }

    [Fact]
    public void Bytes_that_are_not_UTF8_are_refused_with_their_line_and_the_encoding_is_remembered()
    {
        byte[] polish = [.. "Part,Lead time\nseal,9\n"u8, 0xA3, 0x6F, 0xBF, .. "ysko,10"u8];
        var first = new MappingMemory([], Recall.UnlessGiven);
        var given = FileOf(polish, new ReadOptions { Encoding = "windows-1250" });

        Refused("line 3: holds bytes", () => RecordFile.ReadAll(FileOf(polish)));
        Assert.Equal("Łożysko", LastPart(given, first));
        Assert.Equal("Łożysko", LastPart(FileOf(polish), new MappingMemory(first.UsedBy(given), Recall.UnlessGiven)));

        static string LastPart(InputFile file, MappingMemory memory) =>
            (
                (ComponentRecord)
                    RecordFile.Read(file, new FileSet(fileCount: 1, Today) { Memory = memory }).Last().Record!
            ).Component;
    }

    [Fact]
    public void An_answer_about_a_word_is_remembered_beside_the_next_one()
    {
        const string June = "Date,Part,Qty,Movement type\n2024-01-25,p,4,ZI";
        var first = new MappingMemory([], Recall.UnlessGiven);
        var june = Answered(June, "Movement type[ZI]=issue");
        _ = RecordFile.Read(june, new FileSet(fileCount: 1, Today) { Memory = first }).ToList();

        var july = Answered($"{June}\n2024-02-25,p,9,ZR", "Movement type[ZR]=receipt");
        var records = RecordFile.Read(
            july,
            new FileSet(fileCount: 1, Today) { Memory = new MappingMemory(first.UsedBy(june), Recall.UnlessGiven) }
        );

        Assert.Equal(["issue", "receipt"], records.Select(row => row.Record!.Type));

        static InputFile Answered(string table, string answer) =>
            FileOf(table, new ReadOptions { Records = [RecordMapping.Parse([answer])] });
    }

    [Fact]
    public void Every_topic_that_the_code_asks_about_is_in_the_lexicon()
    {
        var sources = Directory
            .EnumerateFiles(Repository.PathOf("src/ReliabilityPipeline.Files"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText);
        var calls = sources.SelectMany(text => Regex.Matches(text, @"\.(?:Is|IsOnly|IsOf|Mentions)\(([^()]*)\)"));
        var topics = calls
            .SelectMany(call => Regex.Matches(call.Groups[1].Value, "(?<!\\$)\"([\\w ]+)\""))
            .Select(topic => topic.Groups[1].Value)
            .ToHashSet();

        Assert.Contains("odometer", topics);
        Assert.Empty(topics.Except(Lexicon.Section("topics").Keys));
    }

    private static ComponentRecord Part(string headings, string cells) =>
        Assert.IsType<ComponentRecord>(Assert.Single(new TableSet().Read($"Part,{headings}\np,{cells}")));

    [Fact]
    public void Among_several_files_an_encoding_leaves_those_in_utf_8_alone()
    {
        const string Table = "Part,Lead time\nÖlfilter,10";
        var set = new FileSet(fileCount: 2, DateTime.UtcNow);
        var options = new ReadOptions { Encoding = "windows-1252" };
        using var western = new InputFile("a.csv", new MemoryStream(Encoding.Latin1.GetBytes(Table)), options);
        using var unicode = new InputFile("b.csv", new MemoryStream(Encoding.UTF8.GetBytes(Table)), options);

        var rows = RecordFile.Read(western, set).Concat(RecordFile.Read(unicode, set));

        Assert.Equal(["Ölfilter", "Ölfilter"], rows.Select(row => ((ComponentRecord)row.Record!).Component));
    }
}
