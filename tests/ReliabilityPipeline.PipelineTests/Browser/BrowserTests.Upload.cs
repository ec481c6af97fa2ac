using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The upload and imports pages.</summary>
public sealed partial class BrowserTests
{
    [Fact]
    public async Task Uploaded_files_become_a_stock_level_and_a_what_if_varies_it()
    {
        await _page.GotoAsync("/");
        await Link("Upload your files").ClickAsync();
        await UploadAsync("vehicles.csv");
        await UploadAsync("readings.csv");
        await UploadAsync("claims.csv", ("component", "fuel-pump"));

        // The page is open before the result exists, and must update by itself.
        await Link("See the stock levels").ClickAsync();
        await _worker.IdleAsync();

        var levels = await _worker.ItemsAsync("stock-levels");
        await Expect(MainContent)
            .ToContainTextAsync($"Hold {levels[0].Number("stockLevel")}: 95% sure to last 60 days");

        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Horizon (days)").FillAsync("365");
        await _page.Keyboard.PressAsync("Enter");

        var forAYear = await _worker.PostAsync("components/fuel-pump/what-if", """{ "horizonDays": 365 }""");
        await Expect(_page.Locator("#result .lead").First).ToContainTextAsync($"Hold {forAYear.Number("stockLevel")}:");

        await _page.GetByLabel("Service level (%)").FillAsync("100");
        await Button("Forecast").ClickAsync();

        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("service", new() { IgnoreCase = true });
    }

    [Fact]
    public async Task A_column_is_remapped_from_its_menu_and_remembered_and_the_next_upload_is_undone()
    {
        const string Headings = "VIN,Part,Repair date,<b>Dash</b>\n";
        using var scratch = new Scratch();
        var vehicles = scratch.Write("vehicles.csv", "VIN,Delivery date\nA,2023-01-01\n");
        var june = scratch.Write("june.csv", Headings + "A,pump,2024-01-05,18000\n");
        var july = scratch.Write("<i>july.csv", Headings + "A,pump,2024-01-05,19000\n");
        await _page.SetViewportSizeAsync(PhoneWidth, 700);

        await _page.GotoAsync("/upload");
        await _page.Locator("[type=file]").SetInputFilesAsync([vehicles, june]);
        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync("not used: '<b>Dash</b>'");
        await _page.GetByLabel("<b>Dash</b>").SelectOptionAsync(new SelectOptionValue { Label = "Odometer (km)" });
        await _page.GetByLabel("What wears these parts out?").SelectOptionAsync("km");
        await Expect(Result).Not.ToContainTextAsync("not used: '<b>Dash</b>'");
        await Expect(Result).ToContainTextAsync("3 new, 0 changed");
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await _worker.ItemsAsync("imports"));
        await AssertAccessibleAsync();
        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
        Assert.Equal(18_000, await AgeAtFailureAsync());

        await _page.Locator("[type=file]").SetInputFilesAsync(july);
        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync("counters.km 18000 → 19000");
        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
        Assert.Equal(19_000, await AgeAtFailureAsync());

        await Button("Undo this upload").ClickAsync();
        await Expect(_page.Locator(".imports .undone")).ToContainTextAsync("<i>july.csv");
        Assert.Equal(18_000, await AgeAtFailureAsync());

        await Button("Undo import 2, june.csv").ClickAsync();
        await Expect(_page.Locator(".imports .undone")).ToHaveCountAsync(2);
        await AssertAccessibleAsync();
        Assert.Equal(2, (await _worker.IdleAsync()).Number("records"));

        async Task<double> AgeAtFailureAsync()
        {
            await _worker.IdleAsync();
            var lives = await _worker.GetAsync("components/pump/lifetimes");
            return lives.Items("lifetimes").Single(life => life.Number("event") == 1).Number("time");
        }
    }

    [Theory]
    [InlineData("claims", "readings", "vehicles")]
    [InlineData("readings", "vehicles", "claims")]
    public async Task An_empty_store_gets_the_same_level_from_its_files_in_any_order(params string[] order)
    {
        using var scratch = new Scratch();
        string[] together = [.. order.Select(name => Repository.PathOf($"examples/{name}.csv"))];
        var atTheTerminal = await CommandInProcess.JsonAsync(
            ["import", .. together, "--component", "fuel-pump", "--scale", "km", "--data", scratch["data"]],
            QuickFits
        );

        await _page.GotoAsync("/");
        await Expect(MainContent).ToContainTextAsync("Which files are needed");
        await Link("Upload your files").ClickAsync();
        foreach (var name in order)
        {
            await UploadAsync($"{name}.csv", ("component", name == "claims" ? "fuel-pump" : ""));
        }

        await Link("See the stock levels").ClickAsync();
        await _worker.IdleAsync();
        await Expect(MainContent).ToContainTextAsync($"Hold {atTheTerminal.Items("items")[0].Number("stockLevel")}");
    }

    [Fact]
    public async Task Questions_come_as_menus_and_the_preview_shows_levels_and_refused_rows()
    {
        using var scratch = new Scratch();
        var weeks = Enumerable
            .Range(0, 52)
            .Select(week => $"{Dates.Utc(2025, 1, 3).AddDays(7 * week):yyyy-MM-dd},Kühler,5,ZI\n");
        var ledger = $"Date,Part,Qty,Movement type\n{string.Concat(weeks)}2025-06-01,Kühler,900,ZR\nsoon,Kühler,5,ZI\n";
        await File.WriteAllBytesAsync(scratch["ledger.csv"], System.Text.Encoding.Latin1.GetBytes(ledger), Stop);
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/upload");

        await _page.Locator("[type=file]").SetInputFilesAsync(scratch["ledger.csv"]);
        await _page.GetByLabel("Complete up to").FillAsync("2025-12-31");
        await Button("Preview").ClickAsync();
        await AnswerAsync("name its encoding", "Western European");
        await AnswerAsync("Say what 'ZI' means", "spares were used");
        await Expect(_page.GetByLabel("Say what 'ZI' means")).ToContainTextAsync("Ask me again");
        await AnswerAsync("Say what 'ZR' means", "they came from a supplier");

        await Expect(Result).ToContainTextAsync("The levels that would move most");
        await Expect(Result).ToContainTextAsync("Date: soon · Part: Kühler · Qty: 5");
        await Expect(Result).Not.ToContainTextAsync("--");
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await AssertAccessibleAsync();
        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
        await _worker.IdleAsync();
        var level = Assert.Single(await _worker.ItemsAsync("stock-levels"));

        // 5 a week is 42.9 in the 60 days.
        Assert.InRange(level.Number("expectedDemand"), 36, 50);
        Assert.StartsWith("2025-12-31", level.Text("asOf"), StringComparison.Ordinal);

        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync("No stock level would move");
        await _page.GotoAsync("/imports");
        await Button("Undo the whole upload of imports 1, 2").ClickAsync();
        await Expect(_page.Locator(".imports .undone")).ToHaveCountAsync(2);
        var status = await _worker.IdleAsync();
        Assert.Equal((0, 0), (status.Number("records"), status.Number("rejects")));

        Task AnswerAsync(string question, string answer) =>
            _page.GetByLabel(question).SelectOptionAsync(new SelectOptionValue { Label = answer });
    }

    /// <summary>Waits for the preview, and chooses km if it asks.</summary>
    private async Task AnswerScaleAsync()
    {
        var scale = _page.GetByLabel("What wears these parts out?");
        await Expect(scale.Or(Button("Import")).First).ToBeVisibleAsync();
        if (await scale.IsVisibleAsync())
        {
            await scale.SelectOptionAsync("km");
        }
    }

    private async Task UploadAsync(string example, params (string Name, string Value)[] fields)
    {
        await _page.GetByLabel("File").First.SetInputFilesAsync(Repository.PathOf($"examples/{example}"));
        foreach (var (name, value) in fields)
        {
            await _page.Locator($"[name={name}]").FillAsync(value);
        }

        await Button("Preview").ClickAsync();
        await AnswerScaleAsync();
        await Expect(Result).ToContainTextAsync($"{example} holds");

        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
    }
}
