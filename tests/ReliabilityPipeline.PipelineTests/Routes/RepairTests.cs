using System.Text.RegularExpressions;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>How the repair models and a component's repair setting reach the API, the page and the terminal.</summary>
public sealed class RepairTests
{
    private const string Advice = "repair to minimal";

    [Fact]
    public async Task A_wrong_setting_is_warned_of_until_it_is_put_right()
    {
        var records = new RepairedFleet().Play(new SeededRandom(1)).Records(repair: null);
        var corrected = (ComponentRecord)records[0] with { Revision = 2, Repair = RepairEffect.Minimal };
        await using var worker = await EmbeddedAsync();

        await worker.SendAsync(records.Select(Text));
        var before = await worker.GetAsync("components/gearbox/model");
        var levelBefore = Assert.Single(await worker.ItemsAsync("stock-levels"));
        await worker.SendAsync(corrected);
        var after = await worker.GetAsync("components/gearbox/model");
        var levelAfter = Assert.Single(await worker.ItemsAsync("stock-levels"));
        var lifetimes = await worker.GetAsync("components/gearbox/lifetimes");
        var page = await worker.Http.GetStringAsync("/component?name=gearbox", Stop);

        Assert.Equal("minimal", before.At("repairs").Text("betterSetting"));
        Assert.Contains(Advice, levelBefore.At("warnings").GetRawText());
        Assert.DoesNotContain(Advice, levelAfter.At("warnings").GetRawText());
        Assert.Equal("minimal", after.At("repairs").Text("setting"));
        Assert.Equal("minimal", lifetimes.At("repairs").Text("selected"));
        Assert.Contains("A repair leaves the part as old as it was.", page);
        Assert.Contains("Kijima II", page);
        var unfolded = Regex.Replace(page, "<details.*?</details>", "", RegexOptions.Singleline);
        Assert.DoesNotMatch("Kijima|Bayes", unfolded);
    }

    [Fact]
    public async Task The_example_is_named_as_kijimas_second_type()
    {
        string[] command = ["lifetimes", "examples/gearboxes.jsonl", "--component", "gearbox", "--repair", "minimal"];

        var run = await CommandInProcess.RunAsync(command);
        var repairs = (await CommandInProcess.JsonAsync(command)).At("repairs");

        Assert.Contains("A repair is partial: the part keeps 48% (33% to 61%) of its age.", run.Output);
        Assert.Equal(("minimal", "kijima-ii"), (repairs.Text("setting"), repairs.Text("selected")));
        Assert.InRange(repairs.Items("curve")[^1].At("expected").Number("kijima-ii"), 3, 5);
    }
}
