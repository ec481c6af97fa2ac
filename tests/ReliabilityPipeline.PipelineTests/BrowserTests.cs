using Microsoft.Playwright;
using ReliabilityPipeline.Storage.Dialects;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>
/// The dashboard in the system's Chromium. Any script error, dialog or breach of the content security policy fails
/// the test.
/// </summary>
public sealed partial class BrowserTests : IAsyncLifetime
{
    /// <summary>Only ends a hang; it measures nothing.</summary>
    private const int PatienceMilliseconds = 120_000;

    private const int PhoneWidth = 375;

    private readonly List<string> _complaints = [];
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;
    private IPage _page = null!;
    private WorkerProcess _worker = null!;

    private ILocator MainContent => _page.Locator("main");

    private ILocator Result => _page.Locator("#result");

    public async ValueTask InitializeAsync()
    {
        _worker = await EmbeddedAsync();

        var chromium = Environment.GetEnvironmentVariable("RELPIPE_TEST_CHROMIUM") ?? "/usr/bin/chromium";
        _playwright = await Playwright.CreateAsync();
        _browser = await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        _page = await _browser.NewPageAsync(new() { BaseURL = _worker.Url });
        _page.SetDefaultTimeout(PatienceMilliseconds);
        SetDefaultExpectTimeout(PatienceMilliseconds);

        _page.PageError += (_, error) => _complaints.Add(error);
        _page.Dialog += (_, dialog) => _complaints.Add(dialog.Message);
        _page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _complaints.Add(message.Text);
            }
        };
    }

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        _worker.Dispose();

        Assert.Empty(_complaints);
    }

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

    [Fact]
    public async Task A_name_with_markup_stays_text_on_every_page_and_its_alert_can_be_acknowledged()
    {
        const string Name = """<img src=x onerror=alert(1)>"'&amp;</svg>/pump""";
        await _worker.SendAsync(DriftingPumps(Name));
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        using var scratch = new Scratch();
        var report = scratch["report.html"];
        await Relpipe.JsonAsync(["report", "--data", _worker.DataFolder, "--output", report]);
        string[] pages =
        [
            new Uri(report).AbsoluteUri,
            "/",
            $"/component?name={Uri.EscapeDataString(Name)}",
            "/what-if",
            "/alerts",
        ];

        foreach (var path in pages)
        {
            await _page.GotoAsync(path);

            await Expect(MainContent).ToContainTextAsync(Name);
            var images = await _page.Locator("img").CountAsync();
            var width = await _page.EvaluateAsync<int>("document.documentElement.scrollWidth");
            Assert.True(images == 0, $"{path} has {images} images.");
            Assert.True(width == PhoneWidth, $"{path} is {width} pixels wide.");
        }

        await Button("Acknowledge").First.ClickAsync();

        await Expect(MainContent).ToContainTextAsync("acknowledged", new() { IgnoreCase = true });
        Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged"));
    }

    [Fact]
    public async Task A_level_is_explained_with_its_track_record_on_the_page_in_a_what_if_and_in_the_report()
    {
        await _worker.SendAsync(BadLotFleet.Lines());
        var level = Assert.Single(await _worker.ItemsAsync("stock-levels"));
        var forecast = await _worker.GetAsync("components/pump/forecast");
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        using var scratch = new Scratch();
        var report = scratch["report.html"];
        await Relpipe.JsonAsync(["report", "--data", _worker.DataFolder, "--output", report]);

        await _page.GotoAsync("/component?name=pump");
        await ExpectExplanationAsync(level, forecast);

        await _page.GotoAsync(new Uri(report).AbsoluteUri);
        await ExpectExplanationAsync(level, forecast);

        // The track record stays that of the component's own horizon.
        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Horizon (days)").FillAsync("120");
        await Button("Forecast").ClickAsync();
        await ExpectExplanationAsync(level, forecast);

        await _page.GetByLabel("Life model").SelectOptionAsync("weibull");
        await Button("Forecast").ClickAsync();

        await Expect(Result).ToContainTextAsync("failures go by age alone");
        await Expect(Result).Not.ToContainTextAsync(BadLotFleet.BadLot);
    }

    [Fact]
    public async Task The_page_of_a_superseded_part_leads_to_its_successor()
    {
        const string Successor = "pump B&2";
        var newer = Make.Component(Successor, "km") with { Id = "newer", Replaces = ["pump"] };
        await _worker.SendAsync([.. Pumps, Text(newer)]);

        await _page.GotoAsync("/component?name=pump");
        await Expect(MainContent).ToContainTextAsync($"This part is superseded by {Successor}");
        await Expect(Link("Try a what-if")).ToHaveCountAsync(0);
        await Link(Successor).ClickAsync();

        await Expect(_page.Locator("h1")).ToHaveTextAsync(Successor);
        await Expect(MainContent).ToContainTextAsync("95% sure to last 60 days");
    }

    [Fact]
    public async Task A_vehicle_is_found_by_its_lot_and_its_page_has_its_history_and_its_part_at_risk()
    {
        await _worker.SendAsync(BadLotFleet.Lines());
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/vehicles");

        await _page.GetByLabel("Name, model, depot or attribute").FillAsync(BadLotFleet.BadLot);
        await Button("Find").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("The search finds");
        var first = Table("By name").GetByRole(AriaRole.Link).First;
        var report = await _worker.GetAsync($"vehicles/{await first.InnerTextAsync()}");
        await first.ClickAsync();

        var chance = Assert.Single(report.Items("partsAtRisk")).Number("chance");
        await Expect(MainContent).ToContainTextAsync($"lot {BadLotFleet.BadLot}");
        await Expect(Table("The likeliest first")).ToContainTextAsync($"{chance:0.#%}");
        await Expect(Table("Newest first").Locator("tbody tr")).ToHaveCountAsync(report.Items("history").Length);
        await AssertAccessibleAsync();
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Terms_edited_on_a_components_page_change_its_level_and_a_bad_one_changes_nothing()
    {
        await _worker.SendAsync(Pumps);
        await _page.GotoAsync("/component?name=pump");
        await Expect(_page.GetByLabel("Service level (%)")).ToHaveValueAsync("95");

        await _page.GetByLabel("Lead time (days)").FillAsync("-3");
        await Button("Save the terms").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("leadTimeDays");

        await _page.GetByLabel("Lead time (days)").FillAsync("90");
        await _page.GetByLabel("Service level (%)").FillAsync("99.9");
        await _page.GetByLabel("Pack size").FillAsync("6");
        await Button("Save the terms").ClickAsync();

        await Expect(MainContent).ToContainTextAsync("99.9% sure to last 120 days");
        var forecast = await _worker.GetAsync("components/pump/forecast");
        Assert.Equal(6, forecast.At("terms").Number("packSize"));
        Assert.Empty(await _worker.ItemsAsync("rejects"));
        await AssertAccessibleAsync();
    }

    /// <summary>Holds the open page to what the API says of <see cref="BadLotFleet"/>.</summary>
    private async Task ExpectExplanationAsync(JsonElement level, JsonElement forecast)
    {
        var sentences = level.Items("explanations").Select(sentence => sentence.GetString()!);
        await Expect(_page.Locator(".findings li")).ToHaveTextAsync(sentences);
        await Expect(_page.Locator(".findings")).ToContainTextAsync($"Lot {BadLotFleet.BadLot} fails");
        await Expect(Table("What takes the spares")).ToContainTextAsync("Planned swaps");
        await Expect(Table("Inside and outside the warranty cover")).ToContainTextAsync("Outside cover");
        await Expect(Table("How the failures are forecast")).ToContainTextAsync("differences between vehicles");

        var periods = forecast.Items("trackRecord", "periods");
        var misses = periods.Count(period => period.Number("taken") > period.Number("stockLevel"));
        var enough = periods.Length - misses;
        Assert.Equal(enough, level.At("trackRecord").Number("enough"));
        Assert.Equal(periods.Length, level.At("trackRecord").Number("periods"));
        await Expect(MainContent).ToContainTextAsync($"enough in {enough} of the last {periods.Length} periods");
        await Expect(MainContent).ToContainTextAsync("the spares taken in the next 60 days");

        var chart = _page.GetByRole(AriaRole.Img, new() { Name = "Past levels against spares taken" });
        await Expect(chart.Locator(".bar")).ToHaveCountAsync(periods.Length);
        await Expect(chart.Locator(".cross")).ToHaveCountAsync(misses);
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    private ILocator Table(string title) => _page.GetByRole(AriaRole.Region, new() { Name = title });

    [Fact]
    public async Task Thousands_of_components_are_searched_sorted_filtered_and_paged_without_script()
    {
        await AddLargeCatalogueAsync();
        _page = await _browser.NewPageAsync(new() { BaseURL = _worker.Url, JavaScriptEnabled = false });
        _page.SetDefaultTimeout(PatienceMilliseconds);
        var names = _page.GetByRole(AriaRole.Rowheader).GetByRole(AriaRole.Link);

        await _page.GotoAsync("/");

        await Expect(names).ToHaveCountAsync(50);
        await Expect(names.First).ToHaveTextAsync("part-1990");
        await Expect(MainContent).ToContainTextAsync("1 to 50 of 2,001");

        // Each step keeps what the earlier ones chose.
        await _page.GetByLabel("Search").FillAsync("PART-0");
        await _page.GetByLabel("Show").SelectOptionAsync("To order");
        await Button("Find").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Found 100 of 2,001 components.");

        await Link("Level to hold").ClickAsync();
        await Expect(_page.Locator("[aria-sort=descending]")).ToHaveTextAsync("Level to hold");
        await Expect(names.First).ToHaveTextAsync("part-0990");

        await Link("Level to hold").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-0000");

        await Link("Next").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-0500");
        await Expect(Link("Next")).ToHaveCountAsync(0);

        await _page.GetByLabel("Search").FillAsync("part-003");
        await Button("Find").ClickAsync();
        await Expect(names).ToHaveTextAsync(["part-0030"]);

        await Link("Reset").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("part-1990");
    }

    [Fact]
    public async Task A_search_being_typed_outlasts_a_refresh_and_a_large_catalogue_fits_a_phone()
    {
        await _worker.SendAsync(Pumps);
        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        await _page.GotoAsync("/");
        await _page.GetByLabel("Search").FillAsync("half a na");

        await LargeCatalogue.AddToAsync(SqlDialect.Sqlite(_worker.DataFolder));

        await Expect(MainContent).ToContainTextAsync("1 to 50 of 2,001");
        await Expect(_page.GetByLabel("Search")).ToHaveValueAsync("half a na");
        await Expect(_page.GetByLabel("Search")).ToBeFocusedAsync();
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Among_thousands_an_alert_is_acknowledged_in_its_place_and_a_what_if_takes_a_typed_name()
    {
        await AddLargeCatalogueAsync();
        await _page.GotoAsync("/alerts");
        await Expect(_page.Locator(".alert").First).ToContainTextAsync(LargeCatalogue.Drifting);

        await Link("no fit (1,199)").ClickAsync();
        await Link("Next").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("26 to 50 of 1,199");
        await _page.RunAndWaitForResponseAsync(() => Button("Acknowledge").First.ClickAsync(), "**/acknowledge?*");

        await Expect(_page).ToHaveURLAsync("/alerts?kind=no-fit&offset=25");
        Assert.Single(await _worker.ItemsAsync("alerts?state=acknowledged"));

        await _page.GotoAsync("/what-if");
        await _page.GetByLabel("Component", new() { Exact = true }).FillAsync("pump");
        await Button("Forecast").ClickAsync();

        await Expect(Result).ToContainTextAsync("In this scenario");
    }

    private async Task AddLargeCatalogueAsync()
    {
        await _worker.SendAsync(Pumps);
        await LargeCatalogue.AddToAsync(SqlDialect.Sqlite(_worker.DataFolder));
    }

    private ILocator Button(string name) => _page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    private ILocator Link(string name) => _page.GetByRole(AriaRole.Link, new() { Name = name });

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
