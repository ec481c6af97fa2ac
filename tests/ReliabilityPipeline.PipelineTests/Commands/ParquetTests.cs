using Parquet.Serialization;

namespace ReliabilityPipeline.PipelineTests.Commands;

/// <summary>What <c>export</c> writes as Parquet.</summary>
public sealed class ParquetTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Each_export_has_the_rows_of_its_json_lines_in_typed_columns()
    {
        var order = Make.Ordered("pump", "2024-01-01T10:20:30.5Z", 2.5) with { Id = "007" };
        var emptyShelf = Make.Stock("pump", "2024-01-01", onHand: 0) with { Id = "count" };
        await RunAsync(
            "import",
            _scratch.Write("fleet.jsonl", string.Join('\n', [.. Pumps, Text(order), Text(emptyShelf)]))
        );

        foreach (var subject in new[] { "records", "lifetimes", "mtbf", "forecasts", "stock-levels", "alerts" })
        {
            var lines = (await RunAsync("export", subject)).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.Equal(lines.Length, (await ExportAsync(subject)).Data.Count);
        }

        var records = (await ExportAsync("records")).Data;
        var stored = records.Single(record => "007".Equals(record["id"]));
        var levels = await ExportAsync("stock-levels");
        Assert.Equal([order.At, 2.5, 1L], new[] { stored["at"], stored["quantity"], stored["revision"] });
        Assert.Contains(records, record => record.TryGetValue("counters.km", out var km) && km is double);

        Assert.Contains((await ExportAsync("alerts")).Data, alert => "stock-out-risk".Equals(alert["kind"]));

        // There was no level before the first, so the column is empty.
        Assert.Equal(
            typeof(long),
            levels.Schema.DataFields.Single(field => field.Name == "previousStockLevel").ClrType
        );
    }

    [Fact]
    public async Task An_empty_store_gives_the_columns_and_kinds_of_file_that_are_not_handled_are_refused()
    {
        await RunAsync("migrate");

        var forecasts = await ExportAsync("forecasts");
        await RunAsync("import", _scratch.Write("part.jsonl", Pumps[0]));
        await ExportAsync("records");
        var import = await RunAsync("import", "records.parquet");
        var feather = await RunAsync("export", "records", "--output", "records.feather");

        Assert.Empty(forecasts.Data);
        Assert.Equal(typeof(DateTime), forecasts.Schema.DataFields.Single(field => field.Name == "until").ClrType);
        Assert.Contains("is a Parquet file", import.Errors);
        Assert.Equal(2, feather.ExitCode);
        Assert.False(File.Exists(_scratch["records.feather"]));
    }

    private Task<CommandResult> RunAsync(params string[] arguments) =>
        CommandInProcess.RunAsync(arguments, QuickFits, folder: _scratch.Folder);

    private async Task<DeserializationResult<Dictionary<string, object>>> ExportAsync(string subject)
    {
        Assert.Equal("", (await RunAsync("export", subject, "--output", $"{subject}.parquet")).Errors);

        await using var file = File.OpenRead(_scratch[$"{subject}.parquet"]);
        return await ParquetSerializer.DeserializeUntypedAsync(file, cancellationToken: Stop);
    }
}
