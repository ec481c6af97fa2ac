using ReliabilityPipeline.TestBed.Fuzzing;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>The first seeds of the study "fuzz".</summary>
public sealed class FuzzTests
{
    private const int Cases = 200;

    public static TheoryData<string> Parsers => [.. Fuzzer.Targets];

    [Theory]
    [MemberData(nameof(Parsers))]
    public async Task Spoilt_input_is_read_or_refused_and_never_crashes_hangs_or_balloons(string parser)
    {
        var report = await Fuzzer.RunAsync(parser, Enumerable.Range(0, Cases));

        Assert.Empty(report.Findings.Select(finding => $"seed {finding.Seed}: {finding.Fault}"));
        Assert.True(report.Accepted > 0, "no case got past the first checks");
    }

    [Theory]
    [InlineData("Month,Shipped,9999-11,9999-12\n9999-10,100,1,2\n9999-11,120,,1\n")]
    [InlineData("Part,9999-10,9999-11,9999-12\nwiper,4,0,7\n")]
    public void Periods_at_the_end_of_the_calendar_are_refused(string table) =>
        Assert.Throws<InvalidInputException>(() => new TableSet { Component = "wiper" }.Read(table));

    [Fact]
    public void A_file_that_is_cut_off_within_a_list_is_refused() =>
        Assert.Throws<InvalidInputException>(() => new TableSet().Read("at,orders2\n2025-12-31,\"[{\"\"quantity\n"));

    [Fact]
    public void The_one_odd_label_of_a_very_long_chart_is_found()
    {
        var rows = Enumerable.Range(0, 20_000).Select(row => row == 19_000 ? "soon,5,1,1" : "2024-01,5,1,1");
        var chart = $"Month,Shipped,2024-02,2024-03\n{string.Join('\n', rows)}";

        var refusal = Assert.Throws<InvalidInputException>(() => new TableSet { Component = "pump" }.Read(chart));

        Assert.Contains("line 19002: 'soon' is not a period", refusal.Message);
    }

    [Fact]
    public void A_count_with_orders_at_the_end_of_the_calendar_is_refused_for_its_date()
    {
        const string Stock = "Part,Date,On hand,On order\npump,9999-12-31,5,4\n";

        var refusal = Assert.Throws<InvalidInputException>(() => new TableSet().Read(Stock));

        Assert.Contains("9999-12-31", refusal.Message);
    }

    [Theory]
    [InlineData("a.")]
    [InlineData("(")]
    [InlineData("timeWord")]
    public void An_enormous_heading_is_an_unused_column_like_any_other(string piece)
    {
        var heading = string.Concat(Enumerable.Repeat(piece, 100_000)) + "x";

        var claims = new TableSet().Briefs($"VIN,Part,Repair date,{heading}\nA,pump,2024-03-25,x\n");

        Assert.Equal("warranty A pump 2024-03-25", claims);
    }
}
