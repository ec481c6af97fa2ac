using Microsoft.Playwright;
using MiniExcelLibs;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Numerics;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

/// <summary>The warranty page, and the what-if's own words.</summary>
public sealed partial class BrowserTests
{
    private static readonly VehicleMaker Maker = new VehicleMaker(
        months: 30,
        perMonth: 30,
        new SeededRandom(1)
    ).WithPart("pump", _ => VehicleMaker.Life(shape: 1.5, share: 0.3), new SeededRandom(2));

    [Fact]
    public async Task An_engineer_reads_the_reserve_and_the_build_months_and_prices_a_cover_and_a_recall()
    {
        await _page.GotoAsync("/warranty");
        await Expect(MainContent).ToContainTextAsync("No warranty claims yet");

        var campaign = new CampaignRecord
        {
            Id = "r",
            Campaign = "<b>R-1",
            Component = "pump",
            At = Maker.Close.AddDays(-9),
            BuiltTo = Dates.Utc("2021-02-28"),
        };
        var swaps = Maker
            .Vehicles.Take(15)
            .Select(vehicle =>
                Make.Claim(vehicle.Name, "pump", "2023-06-28") with
                {
                    Id = vehicle.Name,
                    Campaign = "<b>R-1",
                }
            );
        await _worker.SendAsync([.. Maker.Records().Append(campaign).Concat(swaps).Select(Text)]);
        await _worker.IdleAsync();
        await _page.ReloadAsync();

        var reserve = (await _worker.GetAsync("warranty")).Items("items")[0].At("reserve");
        var byCommand = await CommandInProcess.JsonAsync(["warranty", "--data", _worker.DataFolder]);
        Assert.Equal(reserve.Number("mean"), byCommand.At("total").At("reserve").Number("mean"));
        await Expect(MainContent)
            .ToContainTextAsync($"reserve {reserve.Number("mean"):N0} (90% range {reserve.Number("low"):N0} to");
        await Expect(Table("Recalls and campaigns").Locator("tbody td"))
            .ToContainTextAsync(["<b>R-1", "60", "15", "25%", "45"]);
        await Expect(_page.GetByRole(AriaRole.Img, new() { Name = "By build month" })).ToBeVisibleAsync();

        // The first month's cell is as counted, and the last month's is projected.
        var sold = Maker.Vehicles.Take(30).ToDictionary(vehicle => vehicle.Name, vehicle => vehicle.Sold);
        var inFirstYear = Maker.Claims.Count(claim =>
            sold.TryGetValue(claim.Vehicle, out var day) && claim.At < day.AddDays(Days.PerYear)
        );
        var rows = Table("Claims per 1,000 vehicles").Locator("tbody tr");
        await Expect(rows.First.Locator("td").Nth(6)).ToHaveTextAsync($"{1000.0 * inFirstYear / 30:N1}");
        await Expect(rows.Nth(29).Locator("td").Nth(6)).ToContainTextAsync("*");
        await AssertAccessibleAsync();

        await _page.GetByLabel("Split by").SelectOptionAsync("plant");
        await _page.GetByLabel("Per 1,000 vehicles", new() { Exact = false }).First.SelectOptionAsync("labour");
        await Button("Show").ClickAsync();
        await Expect(Table("Labour cost per 1,000 vehicles by plant").Locator("tbody tr"))
            .ToContainTextAsync(["Ghent", "Kolin"]);

        var download = await _page.RunAndWaitForDownloadAsync(() => Link("Everything as xlsx").ClickAsync());
        await using var workbook = File.OpenRead(await download.PathAsync());
        var part = Assert.Single(
            workbook.Query(useHeaderRow: true, sheetName: "Reserve by part").Cast<IDictionary<string, object>>()
        );
        Assert.Equal(reserve.Number("mean"), (double)part["reserve.mean"], 0.01);

        await _page.GetByLabel("Months of cover").FillAsync("longer");
        await Button("Price the cover").ClickAsync();
        await Expect(_page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The months of cover must be a number");
        await _page.GetByLabel("Months of cover").FillAsync("48");
        await Button("Price the cover").ClickAsync();
        await Expect(MainContent)
            .ToContainTextAsync("A cover of 48 months or 60,000 km in place of 36 months or 60,000 km");

        await Table("Reserve by part").GetByRole(AriaRole.Link).ClickAsync();
        await _page.GetByLabel("Built from").FillAsync("2022-01-01");
        await _page.GetByLabel("Built to").FillAsync("2022-03-31");
        await _page.GetByLabel("Cost for each vehicle").FillAsync("200");
        await Button("Price the recall").ClickAsync();
        await Expect(MainContent)
            .ToContainTextAsync(
                "on 90 vehicles built from 2022-01-01 up to 2022-03-31 takes 90 spares. "
                    + "At 200.00 a vehicle it costs 18,000."
            );

        await _page.SetViewportSizeAsync(PhoneWidth, 700);
        Assert.Equal(PhoneWidth, await _page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        await AssertAccessibleAsync();

        await Table("Recalls and campaigns").GetByRole(AriaRole.Link).ClickAsync();
        await Expect(_page.Locator("h1")).ToHaveTextAsync("pump");
        await Expect(Table("Recalls and campaigns")).ToContainTextAsync("25%");
    }

    [Fact]
    public async Task The_what_if_shows_todays_values_takes_a_factor_on_usage_and_names_its_inputs()
    {
        var belt = Make.Component("belt", "km") with
        {
            Id = "belt",
            LeadTimeDays = 10,
            Prior = new MeanLifePrior(90_000, 5),
        };
        await _worker.SendAsync([.. Maker.Records().Append(belt).Select(Text)]);
        await _worker.IdleAsync();
        await _page.GotoAsync("/what-if");
        var horizon = _page.Locator("label", new() { HasText = "Horizon" });
        await Expect(horizon).ToContainTextAsync("Today: 40");

        await _page.Locator("[name=name]").SelectOptionAsync("pump");
        await Expect(horizon).ToContainTextAsync("Today: 60");

        await _page.GetByLabel("Usage factor").FillAsync("1.5");
        await _page.GetByLabel("Service level").FillAsync("98%");
        await Button("Forecast").ClickAsync();
        await Expect(Result).ToContainTextAsync("pump, with a service level of 98%, 1.5 times today's usage:");
        await AssertAccessibleAsync();
    }
}
