using System.Text;
using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>A store into which a test imports the text of files, with no pipeline behind it.</summary>
internal sealed class ImportBench(Store store) : IDisposable
{
    public Store Store => store;

    public ImportWriter Writer { get; } = new(store, new RecordWriter(store));

    public static async Task<ImportBench> OpenAsync(SqlDialect dialect)
    {
        var store = new Store(dialect, TimeProvider.System);
        await store.MigrateAsync(Stop);
        return new ImportBench(store);
    }

    public static List<ParsedRecord> Rows(string text, params string[] map)
    {
        var options = new ReadOptions { Records = map.Length == 0 ? [] : [RecordMapping.Parse(map)] };
        using var file = new InputFile("file", new MemoryStream(Encoding.UTF8.GetBytes(text)), options);
        return [.. RecordFile.Read(file)];
    }

    public static ImportSource NewSource() => new(Guid.NewGuid(), Position: 0, "file");

    public Task<ImportReceipt> ImportAsync(string text, params string[] map) => ImportAsync(Rows(text, map));

    public async Task<ImportReceipt> ImportAsync(IReadOnlyList<ParsedRecord> rows, ImportSource? source = null)
    {
        source ??= NewSource();
        return (await Writer.WriteAsync(source.Run, [new ImportPart(source, rows)], Stop)).Single();
    }

    /// <summary>As a producer does.</summary>
    public async Task<Receipt> SendAsync(params FieldRecord[] records)
    {
        var receipts = await new RecordWriter(store).WriteAsync([Batch([.. records.Select(Text)])], Stop);
        return receipts[0];
    }

    public Task UndoAsync(ImportReceipt import) =>
        new ImportUndo(store).RunAsync([import.Import], Actor.OfProcess, Stop);

    public Task<long> BatchAsync() => store.ReadAsync(db => db.Ledger.MaxAsync(ledger => ledger.Batch, Stop), Stop);

    public async Task<List<T>> InForceAsync<T>(long batch = long.MaxValue)
    {
        var bodies = await store.ReadAsync(
            db => db.Records.InForceAt(batch).Select(record => record.Body).ToListAsync(Stop),
            Stop
        );
        return [.. bodies.Select(RecordQueries.Parse).OfType<T>()];
    }

    /// <summary>The records in force without their ids, sorted.</summary>
    public async Task<List<string>> ContentAsync(long batch = long.MaxValue)
    {
        var records = await InForceAsync<FieldRecord>(batch);
        return [.. records.Select(record => Text(record with { Id = "any" })).Order(StringComparer.Ordinal)];
    }

    public void Dispose() => store.Dispose();
}
