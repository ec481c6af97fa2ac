using System.Net.Http.Headers;

namespace ReliabilityPipeline.PipelineTests.People;

/// <summary>A system that only feeds records must not be able to set the levels, by any way in.</summary>
public sealed class IngestScopeTests : IDisposable
{
    private const string Feed = "the-key-of-the-erp-feed";
    private const string Admin = "the-key-of-the-admin";

    private const string Override =
        """{"type":"override","id":"l1","component":"pump","at":"2024-01-01","stockLevel":0}""";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Its_overrides_and_aims_are_kept_as_rejects_while_its_orders_counts_and_terms_are_stored()
    {
        await using var worker = await WorkerAsync();
        var message = $$"""
            {"type":"component","id":"pump","component":"pump","leadTimeDays":60}
            {"type":"order","id":"o1","component":"pump","at":"2024-01-01","quantity":5}
            {"type":"stock","id":"s1","component":"pump","at":"2024-01-01","onHand":2}
            {{Override}}
            {"type":"override","id":"the-planners","void":true,"revision":2}
            {"type":"aim","id":"a1","at":"2024-01-01","budget":0}
            """;

        var receipt = await As(Feed, worker).PostAsync("records", message);
        var replay = await As(Admin, worker).PostAsync("rejects/replay");

        Assert.Equal(3, receipt.Number("accepted"));
        Assert.All(receipt.Items("rejected"), problem => Assert.Contains("plan scope", problem.Text("reason")));
        Assert.Equal((0, 3), (replay.Number("replayed"), replay.Number("stillRejected")));
        Assert.Equal(1, (await worker.PostAsync("records", Override)).Number("accepted"));
    }

    [Fact]
    public async Task A_mapping_makes_no_override_for_it_and_the_message_is_kept()
    {
        const string Message = """{"part":"pump","day":"2024-01-01","level":0}""";
        const string Mapping = """
            {"records":[{"set":{"type":"override"},"columns":{"component":"part","at":"day","stockLevel":"level"}}]}
            """;
        await using var worker = await WorkerAsync();
        await As(Admin, worker).Http.PutAsync("/api/v1/mappings/levels", new StringContent(Mapping), Stop);

        await As(Feed, worker).PostAsync("records?mapping=levels", Message);
        await As(Admin, worker).PostAsync("rejects/replay");

        Assert.Equal(0, await worker.CountAsync("records"));
        var reject = Assert.Single(await worker.ItemsAsync("rejects"));
        Assert.Equal(Message, await worker.Http.GetStringAsync($"/api/v1/rejects/{reject.Number("id")}/body", Stop));
        Assert.Equal(1, (await worker.PostAsync("records?mapping=levels", Message)).Number("accepted"));
    }

    [Theory]
    [InlineData("levels.jsonl", Override)]
    [InlineData("levels.csv", "type,component,at,stockLevel\noverride,pump,2024-01-01,0")]
    public async Task Its_import_refuses_the_row_and_a_planners_import_settles_it(string name, string content)
    {
        await using var worker = await WorkerAsync();
        string[] import = ["import", _scratch.Write(name, content), "--url", worker.Url];
        As(Admin, worker);

        var refused = await CommandInProcess.RunAsync(import, [$"RELPIPE_API_KEY={Feed}"]);

        Assert.Contains("plan scope", refused.Output + refused.Errors);
        Assert.Equal((0, 1), (await worker.CountAsync("records"), await worker.CountAsync("rejects")));

        await CommandInProcess.RunAsync(import, [$"RELPIPE_API_KEY={Admin}"]);

        Assert.Equal((1, 0), (await worker.CountAsync("records"), await worker.CountAsync("rejects")));
    }

    private static Task<WorkerInProcess> WorkerAsync() =>
        EmbeddedAsync($"Access__IngestKeys={Feed}", $"Access__AdminKeys={Admin}");

    /// <summary>The worker, whose client gives this key from now on.</summary>
    private static ServedWorker As(string key, ServedWorker worker)
    {
        worker.Http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", key);
        return worker;
    }
}
