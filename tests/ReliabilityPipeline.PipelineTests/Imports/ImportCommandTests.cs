namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>The commands that make, list and undo imports, on a folder and through a service.</summary>
public sealed class ImportCommandTests : IDisposable
{
    private const string ReadKey = "a-key-that-may-read";
    private const string IngestKey = "a-key-that-may-ingest";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task The_second_month_of_the_example_is_read_as_the_first_and_its_undo_brings_back_the_levels()
    {
        string[] store = ["--data", _scratch["data"]];
        string[] june = [Example("vehicles"), Example("readings-june"), Example("claims-june"), Example("parts")];
        string[] july = [Example("vehicles-july"), Example("readings-july"), Example("claims-july")];
        var first = await JsonAsync(["import", .. june, "--scale", "km", "--map", "counters.km=Dash", .. store]);
        var setAside = await JsonAsync(["findings", "--kind", "set-aside", .. store]);

        var second = await JsonAsync(["import", .. july, .. store]);
        var afterCorrection = await JsonAsync(["findings", "--kind", "set-aside", .. store]);
        var undone = await JsonAsync(["undo", .. store]);
        var listed = (await JsonAsync(["imports", .. store])).Items("items");

        var claims = second.Items("imports")[2];
        Assert.Equal((7, 1, 187), (claims.Number("new"), claims.Number("changed"), claims.Number("unchanged")));
        Assert.Equal("W2061", Assert.Single(setAside.Items("items")).Text("record"));
        Assert.Empty(afterCorrection.Items("items"));
        Assert.NotEqual(Demands(first), Demands(second));
        Assert.Equal(Demands(first), Demands(undone));
        Assert.Equal([8, 7, 6], listed.Where(one => one.Text("state") == "undone").Select(one => one.Number("id")));
    }

    [Fact]
    public async Task Only_an_option_that_was_given_is_said_to_leave_a_parts_own_value_alone()
    {
        var parts = _scratch.Write("parts.csv", "Part,Lead time days\nwiper,45");
        string[] import = ["import", parts, "--data", _scratch["data"]];

        var ofScale = await CommandInProcess.RunAsync([.. import, "--scale", "calendar"]);
        var ofLeadTime = await CommandInProcess.RunAsync([.. import, "--lead-time", "10"]);

        Assert.DoesNotContain("does not apply", ofScale.Errors);
        Assert.Contains("leadTimeDays 10 does not apply to 1 part", ofLeadTime.Errors);
    }

    [Fact]
    public async Task Undoing_the_declaration_of_a_part_withdraws_its_level_and_an_unknown_number_undoes_nothing()
    {
        string[] store = ["--data", _scratch["data"]];
        var lives = _scratch.Write("lives.csv", "Part,Issue date,Quantity\nwiper,2024-01-05,3\nwiper,2024-03-05,2");
        var declared = await JsonAsync(["import", lives, "--scale", "calendar", .. store]);

        var refused = await CommandInProcess.RunAsync(["undo", "2", "9", .. store, "--json"]);
        var states = (await JsonAsync(["imports", .. store])).Items("items").Select(import => import.Text("state"));
        var undone = await JsonAsync(["undo", "2", .. store]);

        Assert.Single(declared.Items("items"));
        Assert.Equal((2, "error: there is no import 9"), (refused.ExitCode, refused.Errors.Trim()));
        Assert.Equal(["done", "done"], states);
        Assert.Empty(undone.Items("items"));
    }

    [Fact]
    public async Task A_service_remembers_a_mapping_and_shows_stored_values_only_to_a_key_that_may_read()
    {
        const string BothKey = "a-key-that-may-do-both";
        await using var worker = await EmbeddedAsync(
            $"Access__IngestKeys={IngestKey},{BothKey}",
            $"Access__ReadKeys={ReadKey},{BothKey}"
        );
        string[] service = ["--url", worker.Url];

        await ImportAsync(30, IngestKey, "--map", "leadTimeDays=Wait");
        var unseen = await ImportAsync(60, IngestKey);
        var seen = await ImportAsync(90, BothKey);
        await JsonAsync(["undo", .. service], BothKey);
        var afterUndo = await ImportAsync(120, BothKey);
        var afresh = await ImportAsync(150, BothKey, "--no-recall");
        var forgotten = await ImportAsync(180, BothKey);
        var byReader = await CommandInProcess.RunAsync(
            ["undo", "1", .. service, "--json"],
            [$"RELPIPE_API_KEY={ReadKey}"]
        );

        Assert.Equal((1, 0), (unseen.Number("accepted"), unseen.Items("changes").Length));
        Assert.EndsWith("leadTimeDays 60 → 90", seen.Items("changes")[0].GetString());
        Assert.EndsWith("leadTimeDays 60 → 120", afterUndo.Items("changes")[0].GetString());
        Assert.Equal((1, 1), (afresh.Number("duplicates"), forgotten.Number("duplicates")));
        Assert.Contains("ingest key", byReader.Errors);

        Task<JsonElement> ImportAsync(int days, string key, params string[] options)
        {
            var file = _scratch.Write("parts.csv", $"Part,scale,Wait\npump,km,{days}");
            return JsonAsync(["import", file, .. options, .. service], key);
        }
    }

    private static string Example(string name) => Repository.PathOf($"examples/trucks/{name}.csv");

    private static IEnumerable<double> Demands(JsonElement summary) =>
        summary.Items("items").Select(level => level.Number("expectedDemand"));

    private static Task<JsonElement> JsonAsync(string[] arguments, string key = "") =>
        CommandInProcess.JsonAsync(arguments, [.. QuickFits, $"RELPIPE_API_KEY={key}"]);
}
