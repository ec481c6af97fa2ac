using System.Net;
using System.Text.RegularExpressions;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.PipelineTests.Fleets;
using ReliabilityPipeline.Storage.Dialects;
using static ReliabilityPipeline.PipelineTests.Fleets.LargeCatalogue;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>What lists components, on a <see cref="LargeCatalogue"/>.</summary>
public sealed class CatalogueTests(TestServers servers)
{
    private const int WithPump = Parts + 1;

    [Fact]
    public async Task Lists_come_whole_unless_a_page_is_asked_for_and_can_be_searched_sorted_and_filtered()
    {
        await using var worker = await ServedAsync();
        string[] byName = [.. Enumerable.Range(0, Parts).Select(Name), "pump"];

        foreach (var route in new[] { "stock-levels", "components" })
        {
            var first = await worker.GetAsync($"{route}?limit=5000");
            var last = await worker.GetAsync($"{route}?offset=1999");

            Assert.Equal(byName, await NamesAsync(worker, route));
            Assert.Equal(1000, first.Number("nextOffset"));
            Assert.Equal(WithPump, first.Number("total"));
            Assert.Equal(["part-1999", "pump"], last.Items("items").Select(item => item.Text("component")));
            Assert.Equal(JsonValueKind.Null, last.At("nextOffset").ValueKind);
            Assert.Equal(["part-0999", "part-1999"], await NamesAsync(worker, $"{route}?search=999+PART"));
        }

        Assert.Equal(["part-1999", "part-1998"], await NamesAsync(worker, "stock-levels?sort=-hold&limit=2"));
        Assert.Equal(["part-1990", "part-1980"], await NamesAsync(worker, "stock-levels?sort=urgency&limit=2"));
        Assert.Equal(["pump"], await NamesAsync(worker, "stock-levels?show=no-count"));
        Assert.Equal(Parts / 10, (await NamesAsync(worker, "stock-levels?show=to-order")).Length);
        Assert.Equal(PartsWithAlerts, (await NamesAsync(worker, "stock-levels?show=alerts&search=part")).Length);

        // The pump has no stock count, and so no risk.
        Assert.Equal(["pump"], await NamesAsync(worker, "stock-levels?sort=risk&offset=2000"));
        Assert.Equal(["pump"], await NamesAsync(worker, "stock-levels?sort=-risk&offset=2000"));

        foreach (var parameter in new[] { "sort=price", "show=some", "limit=0", "offset=-1" })
        {
            var refusal = await Assert.ThrowsAsync<HttpRequestException>(() =>
                worker.GetAsync($"stock-levels?{parameter}")
            );
            Assert.Equal(HttpStatusCode.BadRequest, refusal.StatusCode);
            Assert.Contains($"{parameter.Split('=')[0]} must be", refusal.Message);
        }
    }

    [Fact]
    public async Task The_status_counts_all_pending_work_and_lists_a_page_of_it()
    {
        await using var worker = await EmbeddedAsync("Pipeline__Roles=api,refit");
        var declarations = Enumerable
            .Range(0, 150)
            .Select(number => Make.Component(Name(number)) with { Id = Name(number) });
        await worker.PostAsync("records", string.Join('\n', declarations.Select(Text)));

        // No worker has the forecast role, so each refit leaves its forecast pending.
        await Wait.UntilAsync("the refits", async () =>
        {
            var pending = (await worker.GetAsync("status?limit=1000")).Items("pending");
            return pending.Count(work => work.Text("stage") == "forecast") == 150;
        });
        var status = await worker.GetAsync("status");
        var whole = await worker.GetAsync("status?limit=1000");

        Assert.Equal(100, status.Items("pending").Length);
        Assert.Equal(whole.Items("pending").Length, whole.Number("pendingCount"));
        Assert.InRange(status.Number("pendingCount"), 150, 160);
    }

    [Fact]
    public async Task Metrics_name_components_only_while_they_are_few()
    {
        using var worker = await OwnProcessAsync();
        await worker.SendAsync(Pumps);
        Assert.Contains("component=\"pump\"", await worker.MetricsAsync());

        await AddToAsync(SqlDialect.Sqlite(worker.DataFolder));
        var metrics = "";
        await Wait.UntilAsync("the gauges to be read again", async () =>
        {
            metrics = await worker.MetricsAsync();
            return Regex.IsMatch(metrics, """relpipe_components\{.*state="to-order".*\} 200\b""");
        });

        Assert.DoesNotContain("component=", metrics);
        Assert.Matches($$"""relpipe_alerts_open\{.*kind="no-fit".*\} {{PartsWithAlerts - 1}}\b""", metrics);
    }

    [Fact]
    public async Task The_terminal_and_the_report_detail_what_is_urgent_and_files_hold_every_level()
    {
        using var scratch = new Scratch();
        var data = scratch["data"];
        string[] import = ["import", scratch.Write("pumps.jsonl", string.Join('\n', Pumps)), "--data", data];
        await CommandInProcess.JsonAsync(import, QuickFits);
        await AddToAsync(SqlDialect.Sqlite(data));

        var text = await CommandInProcess.RunAsync(import, QuickFits);

        var rows = Regex.Matches(text.Output, @"(?m)^\s+(part-\d+) ").Select(row => row.Groups[1].Value);
        Assert.Equal(Enumerable.Range(1, 20).Select(rank => Name(Parts - 10 * rank)), rows);
        Assert.Contains("200 of 2,001 components need an order.", text.Output);
        Assert.Contains("1,199 no-fit, 1 failure-rate", text.Output);
        Assert.Contains($"[critical] failure-rate: Look at {Drifting}.", text.Output);
        Assert.InRange(text.Output.Split('\n').Length, 20, 50);
        Assert.Single(text.Errors.Split('\n'), line => line.Contains("The fit rests on only"));

        var json = await CommandInProcess.JsonAsync(import, QuickFits);
        var export = await CommandInProcess.RunAsync(["export", "stock-levels", "--data", data]);

        Assert.Equal(WithPump, json.Items("items").Length);
        Assert.Equal(PartsWithAlerts, json.Number("alertCount"));
        Assert.Equal(WithPump, export.Output.Trim().Split('\n').Length);

        await CommandInProcess.JsonAsync(["report", "--data", data, "--output", scratch["report.html"]]);

        var report = await File.ReadAllTextAsync(scratch["report.html"], Stop);
        Assert.InRange(new FileInfo(scratch["report.html"]).Length, 1, 4_000_000);
        Assert.Equal(Parts, Regex.Matches(report, @"part-\d{4}").DistinctBy(name => name.Value).Count());
        Assert.Equal(20, Regex.Count(report, "<h1 class=\"chapter\">part-"));
    }

    [Fact]
    public async Task PostgreSql_counts_and_orders_the_alerts_of_every_component()
    {
        var dialect = SqlDialect.Postgres(await servers.NewDatabaseAsync());
        await using var pipeline = await InProcessAsync(dialect, []);
        await pipeline.StartAsync(Stop);
        await pipeline.SubmitAsync(Pumps);
        await pipeline.WaitUntilIdleAsync(Stop);
        await AddToAsync(dialect);
        var results = pipeline.Get<ResultReader>();

        var lines = await results.LinesAsync(Stop);
        var urgent = await results.UrgentAlertsAsync(AlertFilter.Active, offset: 0, limit: 1, Stop);

        Assert.Equal(WithPump, lines.Count);
        Assert.Equal(PartsWithAlerts, lines.Count(line => line.Alerts == 1));
        Assert.Equal(Drifting, Assert.Single(urgent.Items).Component);
    }

    [Fact]
    public void Findings_derive_no_history_that_their_page_does_not_reach()
    {
        // Three readings wait for their vehicles, and each component has a claim on a vehicle without it.
        var records = new List<FieldRecord> { Make.Vehicle("v", "2020-01-01"), Make.Reading("v", "2023-01-01", 100) };
        records.AddRange(Enumerable.Range(0, 3).Select(number => Make.Reading($"unknown{number}", "2022-01-01", 1)));
        foreach (var name in Enumerable.Range(0, 60).Select(Name))
        {
            records.Add(Make.Component(name) with { Models = ["lorry"] });
            records.Add(Make.Claim("v", name, "2021-01-01"));
        }

        var fleet = FleetSnapshot.Of(Make.Numbered(records), Dates.Utc(2024, 1, 1));
        var refusesHistories = new CancellationToken(canceled: true);

        var first = FindingsPage.Of(fleet, component: null, offset: 0, limit: 2, refusesHistories);
        var last = FindingsPage.Of(fleet, component: null, offset: 2, limit: 100, Stop);
        var ofOne = FindingsPage.Of(fleet, Name(7), offset: 0, limit: 2, Stop);

        Assert.Equal(2, first.NextOffset);
        Assert.Null(first.Total);
        Assert.Equal(63, first.Items.Concat(last.Items).Distinct().Count());
        Assert.Equal(63, last.Total);
        Assert.Null(last.NextOffset);
        Assert.Equal(4, ofOne.Total);
    }

    private static async Task<string[]> NamesAsync(ServedWorker worker, string route)
    {
        var items = await worker.ItemsAsync(route);
        return [.. items.Select(item => item.Text("component"))];
    }
}
