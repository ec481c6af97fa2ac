using System.Text;
using ReliabilityPipeline.App.Hosting;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Worker.Ingestion;

namespace ReliabilityPipeline.PipelineTests.Broker;

/// <summary>Messages that are stored in several pieces.</summary>
public sealed class LargeMessageTests(TestServers servers) : IDisposable
{
    private readonly Scratch _scratch = new();

    [Fact]
    public async Task The_receipt_counts_places_and_lines_from_the_start_of_the_message()
    {
        await using var pipeline = await StartAsync(SqlDialect.Sqlite(_scratch.Folder));
        var lines = Enumerable.Repeat(Pumps[0], 10_005).ToArray();
        lines[3] = """{"type":"unknown","id":"in the first piece"}""";
        lines[10_002] = """{"type":"unknown","id":"in the second piece"}""";
        var body = Encoding.UTF8.GetBytes(string.Join('\n', lines));

        var receipt = await pipeline.Get<Ingestor>().SubmitMessageAsync(body, "test", Stop);

        Assert.Equal((1, 10_002), (receipt.Accepted, receipt.Duplicates));
        Assert.Equal([(3, 4L), (10_002, 10_003L)], receipt.Rejected.Select(problem => (problem.Index, problem.Line)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_million_numbers_are_kept_as_one_reject_and_a_record_among_them_is_stored(bool onPostgres)
    {
        var dialect = onPostgres
            ? SqlDialect.Postgres(await servers.NewDatabaseAsync())
            : SqlDialect.Sqlite(_scratch.Folder);
        await using var pipeline = await StartAsync(dialect);
        string[] values = [.. Enumerable.Repeat("7", 1_000_000), Pumps[0]];

        var receipt = await pipeline.SubmitAsync(values);
        var replay = await pipeline.Get<RejectReplay>().ReplayAllAsync(Stop);
        var rejects = await pipeline.Get<ResultReader>().RejectsAsync(offset: 0, limit: 10, Stop);

        // The first ten thousand sevens are one reject, since their bytes are the same. The message is the other.
        Assert.Null(rejects.NextOffset);
        var message = rejects.Items[0];
        Assert.Equal(1, receipt.Accepted);
        Assert.Equal(new ReplayReport(Replayed: 0, StillRejected: 2), replay);
        Assert.StartsWith("990000 more values", message.Reason);
        Assert.Equal(Body(values).Length, message.Size);
        Assert.Equal(Encoding.UTF8.GetString(Body(values), 0, 4096), message.Body);
    }

    public void Dispose() => _scratch.Dispose();

    private static async Task<LocalPipeline> StartAsync(SqlDialect dialect)
    {
        var pipeline = await InProcessAsync(dialect, ["Pipeline__Roles=ingest"]);
        await pipeline.StartAsync(Stop);
        return pipeline;
    }
}
