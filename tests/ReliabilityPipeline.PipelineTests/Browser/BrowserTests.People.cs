using Microsoft.Playwright;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.PipelineTests.People;
using static Microsoft.Playwright.Assertions;

namespace ReliabilityPipeline.PipelineTests.Browser;

public sealed partial class BrowserTests
{
    /// <summary>A script that lists where the page's buttons post to.</summary>
    private const string PostedAddresses = """
        [...document.querySelectorAll('button')]
            .filter(button => button.form.method === 'post')
            .map(button => button.getAttribute('formaction') ?? button.form.getAttribute('action'))
        """;

    [Fact]
    public async Task A_planner_signs_in_and_acts_and_a_reader_sees_who_did_it_and_no_button_that_changes_anything()
    {
        const string AdminKey = "a-key-that-may-do-anything";
        await using var provider = await LocalProvider.StartAsync();
        await using var worker = await EmbeddedAsync([.. provider.Settings, $"Access__AdminKeys={AdminKey}"]);
        using var scratch = new Scratch();
        var fleet = scratch.Write("fleet.jsonl", string.Join('\n', PricedFleet.Lines));
        await CommandInProcess.JsonAsync(["import", fleet, "--url", worker.Url], [$"RELPIPE_API_KEY={AdminKey}"]);
        worker.Http.DefaultRequestHeaders.Add("X-Api-Key", AdminKey);
        await worker.IdleAsync();

        await _page.GotoAsync($"{worker.Url}/component?name=pump");
        await SignInAsync("paul");
        await _page.GetByLabel("Lead time (days)").FillAsync("45");
        await Button("Save the terms").ClickAsync();
        await Expect(Result).ToContainTextAsync("Saved");
        await Link("Override the level").ClickAsync();
        await _page.GetByLabel("Level to hold").FillAsync("80");
        await _page.GetByLabel("Reason").FillAsync("winter is coming");
        await Button("Set the level").ClickAsync();
        await Expect(Link("Override the level")).ToBeVisibleAsync();
        await worker.IdleAsync();
        await _page.GotoAsync($"{worker.Url}/alerts");
        await _page
            .Locator("article", new() { HasText = "pump" })
            .GetByRole(AriaRole.Button, new() { Name = "Acknowledge" })
            .First.ClickAsync();
        await Expect(MainContent).ToContainTextAsync(" by paul");
        await _page.GotoAsync($"{worker.Url}/plan");
        await Button("Place the plan").ClickAsync();
        await Expect(MainContent).ToContainTextAsync("Nothing has gone to a supplier");

        await Button("Sign out").ClickAsync();
        await Link("Sign in again").ClickAsync();
        await SignInAsync("rita");
        await _page.GotoAsync($"{worker.Url}/component?name=pump");
        await Expect(_page.GetByLabel("Lead time (days)")).ToBeDisabledAsync();
        await Link("Who changed what").ClickAsync();
        foreach (
            var act in new[]
            {
                "Set leadTimeDays to 45",
                "Set the level to 80, because winter is coming",
                "Ordered 80",
                "Acknowledged a",
            }
        )
        {
            await Expect(_page.GetByRole(AriaRole.Row).Filter(new() { HasText = act })).ToContainTextAsync("paul");
        }

        await AssertAccessibleAsync();
        string[] storeNothing = ["/plan", "/what-if", "/sign-out"];
        var menu = await _page.Locator("nav a").EvaluateAllAsync<string[]>("links => links.map(link => link.href)");
        foreach (
            var address in menu.Append($"{worker.Url}/component?name=pump").Append($"{worker.Url}/plan?budget=500")
        )
        {
            Assert.True((await _page.GotoAsync(address))!.Ok, address);
            Assert.Empty((await _page.EvaluateAsync<string[]>(PostedAddresses)).Except(storeNothing));
        }

        Assert.Empty(_complaints);
        await AssertProblemPageAsync($"{worker.Url}/override?name=pump", 403, "This needs the role relpipe.plan");
        await AssertProblemPageAsync($"{worker.Url}/no-such-page", 404, "No such page");
        await AssertProblemPageAsync(
            $"{worker.Url}/api/v1/placed-plans/none/export",
            404,
            "There is no such placed plan"
        );

        // A session that ends under an open page.
        await _page.GotoAsync(worker.Url);
        await _page.Context.ClearCookiesAsync();
        await Link("Sign in again").ClickAsync();
        await SignInAsync("somebody");
        await Expect(MainContent).ToContainTextAsync("This needs the role relpipe.read");
        _complaints.RemoveAll(complaint =>
            complaint.Contains("responded with a status of 40", StringComparison.Ordinal)
        );
    }

    private async Task SignInAsync(string user)
    {
        await _page.GetByLabel("User").FillAsync(user);
        await Button("Go on").ClickAsync();
        await Expect(_page.Locator("header")).ToContainTextAsync(user);
    }

    private async Task AssertProblemPageAsync(string address, int status, string words)
    {
        var answer = await _page.GotoAsync(address);

        Assert.Equal(status, answer!.Status);
        await Expect(MainContent).ToContainTextAsync(words);
        await AssertAccessibleAsync();
    }
}
