using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Layouts.Lifetimes;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>
/// Lifetime files whose headings are not ours. No survivor may become a failure, and no count may be lost.
/// </summary>
public class LifetimeColumnTests
{
    [Theory]
    [InlineData("Hours,Verdict,Pcs\n50,Broken,1\n90,Still running,2")]
    [InlineData("Laufzeit;Befund;Anzahl\n50;defekt;1\n90;intakt;2")]
    [InlineData("Miles driven,X,No. of units\n50,F,1\n90,S,2")]
    [InlineData("Age,Has failed?,Number of items\n50,yes,1\n90,no,2")]
    [InlineData("Age,Still working,Units\n50,0,1\n90,1,2")]
    [InlineData("Age,Not failed,Units\n50,N,1\n90,Y,2")]
    [InlineData("km,State,Test\n50,TX,fail\n90,OH,pass\n90,TX,pass")]
    [InlineData("Cycles,Number failed,Number suspended\n50,1,\n90,,2")]
    [InlineData("Cycles,Failures,Survivors\n50,1,0\n90,0,2")]
    [InlineData("Failure time,Suspension time\n50,90\n,90")]
    [InlineData("From,To,Frequency\n50,50,1\n90,,2")]
    [InlineData("lower,upper,censored\n50,50,0\n90,90,1\n90,90,1")]
    [InlineData("lower,upper,status,n\n50,,failed,1\n90,,running,2")]
    [InlineData("Life,Verdict,Qty\nhours,,pcs\n50,F,1\n90,C,2\nTotal,,3")]
    [InlineData("Hours,Result,Units\n-,,-\n50,F,1\n90,S,2")]
    [InlineData("time;event;count\n50:00;1;1\n90:00:00;0;2")]
    public void One_failure_and_two_survivors_are_found_however_they_are_written(string text) =>
        Assert.Equal("50/1/0 90/0/0 90/0/0", Spelled(LifetimeFile.Read(FileOf(text))));

    [Theory]
    [InlineData("Hours,Flag\n50,1\n90,0", "--map censored=Flag")]
    [InlineData("Hours,d\n50,x\n90,", "d[x]=failed")]
    [InlineData("Hours,Outcome\n50,scrapped\n90,sold", "Outcome[scrapped]=failed")]
    [InlineData("Hours,Test result\n50,2\n90,1", "Test result[2]=survived")]
    [InlineData("Hours,Why\n50,Wearout\n70,Surge\n90,Censored", "Why[wearout]=failed")]
    [InlineData("Hours,Failure mode\n50,leak\n90,", "column 'Failure mode'")]
    [InlineData("Hours,Status,Result\n50,0,Failed\n90,1,Running", "disagree")]
    [InlineData("time,event,k\n50,1,1\n70,1,2\n90,0,40", "--map count=k")]
    [InlineData("time,event,Weight\n50,1,7\n90,0,8", "--map count:=1")]
    [InlineData("time,Antal\n100,4\n200,9\n300,12\n400,5", "--map count=Antal")]
    [InlineData("Hours,Failures,Units tested\n100,3,50\n200,9,50", "both count units")]
    [InlineData("Start,End\n10,55\n23,91", "--map lower=Start (the interval) or --map entry=Start")]
    [InlineData("lower,upper,event\n10,20,1\n30,40,0", "line 3: the event says that the unit survived")]
    [InlineData("Life,UoM\n50,hours\n9,days", "several units")]
    public void A_column_that_could_change_the_result_is_not_passed_over(string text, string advice) =>
        Refused(advice, () => LifetimeFile.Read(FileOf(text)));

    [Theory]
    [InlineData("Number,Hours\n1,10\n2,25\n3,30\n4,47\n5,50")]
    [InlineData("Hours,Temperature,Lot\n10,80,1\n20,80,1\n30,60,1\n40,60,2\n50,40,3")]
    [InlineData("Part no,Hours,Side,Grade\n7,10,left,C\n7,25,right,C\n9,30,left,C\n9,47,left,C\n9,50,right,C")]
    [InlineData("Hours,Failure mode\n10,leak\n25,wear\n30,leak\n47,wear\n50,wear")]
    public void Other_columns_are_named_and_change_nothing(string text)
    {
        var file = FileOf(text);

        var data = LifetimeFile.Read(file);

        Assert.Equal((5, 5), (data.Units, data.Failures));
        Assert.Contains("not used", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_count_with_thousands_points_is_still_the_count() =>
        Assert.Equal(1041, LifetimeFile.Read(FileOf("Hours;Result;Units\n50,5;F;1\n90,5;S;1.040")).Units);

    [Fact]
    public void Survivors_are_noticed_below_any_number_of_failures()
    {
        var failures = string.Concat(Enumerable.Repeat("50,1\n", 5000));

        Refused("column 'd' may tell", () => LifetimeFile.Read(FileOf($"time,d\n{failures}90,0")));
    }

    [Theory]
    [InlineData("Interval start,Interval end,N\n0,10,2\n10,20,3\n20,*,5")]
    [InlineData("Start age,End age,Units\n*,10,2\n10,20,3\n20,inf,5")]
    [InlineData("Last inspected,State F or S,State end time,Number in state\n0,F,10,2\n10,F,20,3\n20,S,20,5")]
    [InlineData("From,To,Failures,Withdrawn survivors\n0,10,2,\n10,20,3,5")]
    [InlineData("lower,upper,Censoring,n\n,10,Left,2\n10,20,Interval,3\n20,,Right,5")]
    [InlineData("left,right,status,n\n0,10,2,2\n10,20,3,3\n20,,0,5")]
    public void Intervals_are_found_however_they_are_written(string text)
    {
        var rows = LifetimeFile.Read(FileOf(text)).Canonical().Rows;

        Assert.Equal(
            [new Lifetime(0, 10, Count: 2), new Lifetime(10, 20, Count: 3), Lifetime.Survivor(20, count: 5)],
            rows
        );
    }

    [Theory]
    [InlineData("start,stop,event\n10,50,1\n0,90,0")]
    [InlineData("Age at entry,Age at exit,Dead\n10,50,1\n0,90,0")]
    public void A_start_beside_events_is_the_age_at_entry(string text) =>
        Assert.Equal("50/1/10 90/0/0", Spelled(LifetimeFile.Read(FileOf(text))));

    [Fact]
    public void An_imported_table_of_lives_gets_the_same_care()
    {
        var options = new ReadOptions { Component = "pump" };

        var records = RecordFile.ReadAll(FileOf("Life,Verdict,No. of items\n50,Broken,1\n90,Intact,2", options));

        Assert.Equal(
            "50/1/0 90/0/0 90/0/0",
            Spelled(History([.. RecordsOf(Make.Component("pump")), .. records]).Lifetimes)
        );
        Refused("--map count=k", () => RecordFile.ReadAll(FileOf("time,event,k\n50,1,1\n90,0,40", options)));
    }

    [Fact]
    public void A_table_of_wear_follows_its_mapping_and_names_what_it_leaves()
    {
        var options = new ReadOptions
        {
            Records = [new RecordMapping { When = new Dictionary<string, string[]> { ["Rig"] = ["1"] } }],
        };
        var file = FileOf("unit,time,Date,Rig,gap\n,h,,,mm\na,1,2024-01-01,1,0.5\nb,1,2024-01-01,2,0.7", options);

        var wear = InspectionFile.Read(file);

        Assert.Equal(["gap (mm)"], wear.Characteristics);
        Assert.Single(wear.Paths);
        Assert.Contains("test: not used: column 'Date'", file.Warnings);
    }

    [Fact]
    public void Named_words_settle_the_events()
    {
        var options = new ReadOptions { Records = [RecordMapping.Parse(["event=Why"])] };
        var file = FileOf("Hours,Why\n50,Wearout\n70,Surge\n90,Sold", options);

        var reading = LifetimeFile.ReadRows(file, new LifetimeChoices(Mode: "Why") { SurvivedWords = ["sold"] });

        Assert.Equal("test: 2 failed and 1 survived; event from 'Why', time from 'Hours'", reading.Statement);
        Assert.Equal([false, false, true], reading.Rows.Select(row => row.Life.IsSurvivor));
    }

    [Fact]
    public void Failures_at_age_zero_are_counted_apart()
    {
        var file = FileOf("time,event,count\n0,1,2\n0,0,1\n50,1,5");

        var reading = LifetimeFile.ReadRows(file, new LifetimeChoices());

        Assert.Equal(2, reading.DeadOnArrival);
        Assert.Equal([0, 50], reading.Rows.Select(row => row.Life.Lower));
        Assert.Contains("2 of 8 units (25%)", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_record_of_a_mapping_is_read_with_its_conditions_and_words()
    {
        const string Mapping = """
            {"records": [
              {"when": {"Rig": ["A"]}, "columns": {"time": "Run", "event": "End"}, "values": {"event": {"k": "1", "w": "0"}}},
              {"when": {"Rig": ["B"]}, "columns": {"time": "Run*24"}, "set": {"event": 0}}
            ]}
            """;
        var file = FileOf("Rig,Run,End\nA,50,k\nA,90,w\nB,2,?\nC,7,k", ReadOptions.Read(FileOf(Mapping)));

        Assert.Equal("48/0/0 50/1/0 90/0/0", Spelled(LifetimeFile.Read(file)));
    }
}
