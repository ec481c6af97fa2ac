namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>What an import concludes from the parts and days that each of its ledgers holds.</summary>
public sealed class FileExtentTests : IDisposable
{
    private static readonly DateTime End = Dates.Utc(2025, 6, 30);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_part_that_has_stopped_is_not_late_because_next_months_export_lacks_it()
    {
        await ImportAsync(Parts(), Ledger("may.csv", [.. Lines("belt", 2, 600, 200), .. Lines("cap", 3, 600, 30)]));

        var levels = await ImportAsync(Ledger("june.csv", Lines("cap", 3, 29, 0)));

        Assert.InRange(levels["belt"], 0, 12);
        Assert.InRange(levels["cap"], 170, 190);
    }

    [Fact]
    public async Task Of_two_sites_with_no_depot_the_older_export_ends_the_records_until_it_catches_up()
    {
        var north = Ledger("north.csv", Lines("belt", 2, 600, 0));

        var lagging = await ImportAsync(Parts(), north, Ledger("south.csv", Lines("belt", 3, 600, 90)));
        var later = await ImportAsync(
            Ledger("north-next.csv", Lines("belt", 2, 600, -90)),
            Ledger("south-next.csv", [.. Lines("belt", 3, 600, 90), .. Lines("belt", 8, 89, -90)])
        );

        Assert.InRange(lagging["belt"], 280, 320);
        Assert.InRange(later["belt"], 520, 680);
    }

    private static IEnumerable<string> Lines(string part, int perDay, int fromDaysAgo, int toDaysAgo) =>
        Enumerable
            .Range(toDaysAgo, fromDaysAgo - toDaysAgo + 1)
            .Select(back => $"{End.AddDays(-back):yyyy-MM-dd},{part},{perDay}");

    private string Parts() => Write("parts.csv", ["Part,Lead time days", "belt,30", "cap,30"]);

    private string Ledger(string name, IEnumerable<string> lines) =>
        Write(name, lines.Prepend("Date,Part,Quantity issued"));

    private string Write(string name, IEnumerable<string> lines)
    {
        File.WriteAllLines(_scratch[name], lines);
        return _scratch[name];
    }

    /// <summary>Each part's expected demand over 60 days.</summary>
    private async Task<Dictionary<string, double>> ImportAsync(params string[] files)
    {
        var result = await CommandInProcess.JsonAsync(["import", .. files, "--data", _scratch["store"]]);
        return result
            .At("items")
            .EnumerateArray()
            .ToDictionary(level => level.Text("component"), level => level.Number("expectedDemand"));
    }
}
