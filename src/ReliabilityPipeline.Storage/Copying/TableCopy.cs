using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata;
using Microsoft.EntityFrameworkCore.Storage;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Copying;

/// <summary>Replaces the rows of one table with another store's, within the transactions of both.</summary>
internal sealed class TableCopy(IReadOnlyEntityType table)
{
    // Records are small and go many at once, while a few results can fill the memory.
    private const int RowsPerWrite = 2000;
    private const int BytesPerWrite = 8 << 20;

    private readonly string _name = table.GetTableName()!;
    private readonly IReadOnlyProperty[] _columns = [.. table.GetProperties()];

    public async Task RunAsync(
        PipelineDbContext from,
        PipelineDbContext to,
        SqlDialect targetDialect,
        CancellationToken cancellation
    )
    {
        var delete = $"DELETE FROM {_name}";
        await to.Database.ExecuteSqlRawAsync(delete, cancellation);

        var columns = Array.ConvertAll(_columns, column => (QuotedName(column), column.GetColumnType()!));
        await foreach (var rows in ReadAsync(from, cancellation))
        {
            await targetDialect.InsertRowsAsync(to, _name, columns, rows, cancellation);
        }

        foreach (var identity in _columns.Where(IsIdentity))
        {
            await targetDialect.ResumeIdentityAsync(to, _name, identity.GetColumnName(), cancellation);
        }
    }

    private static string QuotedName(IReadOnlyProperty column) => $"\"{column.GetColumnName()}\"";

    private static bool IsIdentity(IReadOnlyProperty column) =>
        column.IsPrimaryKey() && column.ValueGenerated == ValueGenerated.OnAdd && column.ClrType == typeof(long);

    /// <summary>SQLite has only numbers, text and bytes, so the model says what a value is.</summary>
    private static object? ValueOf(DbDataReader row, int index, Type type) =>
        Type.GetTypeCode(type) switch
        {
            _ when row.IsDBNull(index) => null,
            _ when type == typeof(Guid) => row.GetGuid(index),
            _ when type == typeof(DateOnly) => row.GetFieldValue<DateOnly>(index),
            TypeCode.DateTime => DateTime.SpecifyKind(row.GetDateTime(index), DateTimeKind.Utc),
            TypeCode.Boolean => row.GetBoolean(index),
            TypeCode.Int32 => row.GetInt32(index),
            TypeCode.Double => row.GetDouble(index),
            _ => row.GetValue(index),
        };

    private async IAsyncEnumerable<List<object?[]>> ReadAsync(
        PipelineDbContext from,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        await using var select = from.Database.GetDbConnection().CreateCommand();
        select.Transaction = from.Database.CurrentTransaction!.GetDbTransaction();
        select.CommandText = $"SELECT {string.Join(", ", _columns.Select(QuotedName))} FROM {_name}";
        await using var reader = await select.ExecuteReaderAsync(cancellation);

        var types = Array.ConvertAll(_columns, column => Nullable.GetUnderlyingType(column.ClrType) ?? column.ClrType);
        var rows = new List<object?[]>();
        var bytes = 0L;
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add([.. types.Select((type, index) => ValueOf(reader, index, type))]);
            bytes += rows[^1].Sum(value => (long?)(value as string)?.Length ?? (value as byte[])?.Length ?? 0);

            if (rows.Count >= RowsPerWrite || bytes >= BytesPerWrite)
            {
                yield return rows;
                (rows, bytes) = ([], 0);
            }
        }

        yield return rows;
    }
}
