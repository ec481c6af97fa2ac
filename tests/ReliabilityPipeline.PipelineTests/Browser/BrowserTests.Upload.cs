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
        await Link("Upload a claims file").ClickAsync();
        await UploadAsync("vehicles.csv");
        await UploadAsync("readings.csv");
        await UploadAsync("claims.csv", ("component", "fuel-pump"), ("scale", "km"));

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
        await _page.Locator("[name=scale]").FillAsync("km");
        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync("not used: '<b>Dash</b>'");
        await _page.GetByLabel("<b>Dash</b>").SelectOptionAsync(new SelectOptionValue { Label = "Odometer (km)" });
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

    private async Task UploadAsync(string example, params (string Name, string Value)[] fields)
    {
        await _page.GetByLabel("File").First.SetInputFilesAsync(Repository.PathOf($"examples/{example}"));
        foreach (var (name, value) in fields)
        {
            await _page.Locator($"[name={name}]").FillAsync(value);
        }

        await Button("Preview").ClickAsync();
        await Expect(Result).ToContainTextAsync($"{example} holds");

        await Button("Import").ClickAsync();
        await Expect(Result).ToContainTextAsync("Imported");
    }
}
