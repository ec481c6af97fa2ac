using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>What the reader makes of people's tables, and where it refuses to guess.</summary>
public class TableReadingTests
{
    [Theory]
    [InlineData("Duration,Status,Quantity\n5,F,1\n9,S,2")]
    [InlineData("time,censored,count\n5,0,1\n9,1,2")]
    [InlineData("Time (hours);State;Qty\n5,0;failed;1\n9,0;Suspended;2")]
    [InlineData("time,event,count\n5,T,1\n9,F,2")]
    [InlineData("time,censored,n\n5,false,1\n9,TRUE,2\n")]
    [InlineData("lower,upper,count,note\n5,5,1,\"two\nlines\"\n9,Inf,2,5\" pipe")]
    [InlineData("""{"lifetimes":[{"time":5,"event":1,"count":1},{"time":9,"event":0,"count":2}]}""")]
    public void Peoples_words_for_columns_and_events_mean_the_same(string text)
    {
        var data = LifetimeFile.Read(FileOf(text));

        Assert.Equal("5/1/0 9/0/0 9/0/0", Spelled(data));
    }

    [Theory]
    [InlineData("time,event\n5,1\n1,200,0", "line 3: the row has 3 cells")]
    [InlineData("time,event,mode\n5,1,a\n6,1,0,", "line 3: the row has 4 cells")]
    [InlineData("time,event\n5,1\nabc,0", "line 3: column 'time': 'abc' is not a number")]
    [InlineData("time,event\n5,1\n6,", "line 3: column 'event' is empty")]
    [InlineData("time,event\n5,2", "line 2: column 'event': '2' is not an event")]
    [InlineData("time,event\n-5,1", "line 2: column 'time' must be 0 or more")]
    [InlineData(
        "time;event\n950;1\n1.200;0",
        "line 3: column 'time': '1.200' could have a decimal mark or a thousands separator"
    )]
    [InlineData("time;event\n9.5;1\n1,2;0", "mixes decimal marks")]
    [InlineData("time,event,note\n5,1,\"open\n6,1,x\n7,0,y", "line 2: a quote is not closed")]
    [InlineData("time,event,censored\n5,1,1", "contradict")]
    [InlineData("hours,km\n5,1", "could both be 'time'")]
    [InlineData("when,what\n5,1", "has no 'time' column")]
    [InlineData("time\n", "has no lifetimes")]
    [InlineData("", "is empty")]
    [InlineData("PK\u0003\u0004 damaged", "cannot be read as a workbook")]
    public void What_could_be_misread_is_refused_with_its_line(string text, string cause) =>
        Refused(cause, () => LifetimeFile.Read(FileOf(text)));

    [Fact]
    public void A_line_past_the_limit_is_refused()
    {
        var threeMegabytes = new string('x', 3 << 20);
        var table = $"time,note\n5,x\n6,{threeMegabytes}";

        Refused("longer than the limit", () => LifetimeFile.Read(FileOf(table)));
    }

    [Fact]
    public void The_order_of_days_comes_from_the_whole_column_or_is_asked_for()
    {
        const string Ambiguous = "vin,in service\nA,01/02/2024\n";
        var manyAmbiguousRows = string.Concat(Enumerable.Repeat("D,03/04/2024\n", 20_000));
        var settledByTheLastRow = Ambiguous + manyAmbiguousRows + "B,12/31/2024";
        var contradictory = Ambiguous + "B,13/01/2024\nC,01/13/2024";

        Refused("--date-format", () => FirstServiceDate(Ambiguous));
        Assert.Equal(Dates.Utc(2024, 2, 1), FirstServiceDate(Ambiguous, "dd/MM/yyyy"));
        Assert.Equal(Dates.Utc(2024, 1, 2), FirstServiceDate(settledByTheLastRow));
        Refused("mixes day-first", () => FirstServiceDate(contradictory));
    }

    [Fact]
    public void One_row_yields_a_vehicle_and_a_claim_in_kilometres()
    {
        const string Table = """
            Wagon,Sale date,Repair date,Dist,Qty
            A,2023-01-01,2024-01-01,1000,2
            B,2023-02-01,,,
            """;
        var mapping = RecordMapping.Parse(["vehicle=Wagon", "counters.km=Dist*miles-to-km", "depot:=north"]);
        var options = new ReadOptions { Component = "pump", Records = [mapping] };

        var records = RecordFile.ReadAll(FileOf(Table, options));

        Assert.Equal(["vehicle", "warranty", "warranty", "vehicle"], records.Select(record => record.Type));
        Assert.Equal("north", ((VehicleRecord)records[0]).Depot);
        Assert.Equal(1609.344, ((WarrantyRecord)records[1]).Counters!["km"]);
        Assert.Distinct(records.Select(record => record.Id));
    }

    [Fact]
    public void A_bad_row_is_kept_with_its_cause_and_its_neighbours_go_on()
    {
        const string Table = """
            vin,part,date
            A,p,2024-01-01
            B,p,soon
            C,p,2024-01-01,extra
            D,p,2024-01-01
            """;

        var parsed = RecordFile.Read(FileOf(Table)).ToList();

        Assert.Equal([2, 3, 4, 5], parsed.Select(item => item.Line));
        Assert.Equal([true, false, false, true], parsed.Select(item => item.Record is not null));
        Assert.Contains("soon", Encoding.UTF8.GetString(parsed[1].Bytes.Span), StringComparison.Ordinal);
    }

    private static DateTime? FirstServiceDate(string table, string? dateFormat = null)
    {
        var records = RecordFile.ReadAll(FileOf(table, new ReadOptions { DateFormat = dateFormat }));
        return ((VehicleRecord)records[0]).InServiceAt;
    }
}
