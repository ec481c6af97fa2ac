using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>Runs one statement for many rows of values, in the way that is cheap on each database.</summary>
internal static class RepeatedStatements
{
    /// <summary>
    /// Within the caller's transaction. The statement names a row's values <c>$1</c>, <c>$2</c> and so on. Returns how
    /// many table rows each changed.
    /// </summary>
    public static async Task<int[]> ExecuteForEachAsync(
        this PipelineDbContext db,
        string sql,
        IEnumerable<object?[]> values,
        CancellationToken cancellation
    )
    {
        var rows = values.ToList();
        if (rows.Count == 0)
        {
            return [];
        }

        return db.Database.CurrentTransaction?.GetDbTransaction() switch
        {
            NpgsqlTransaction postgres => await InOneRoundTripAsync(postgres, sql, rows, cancellation),
            SqliteTransaction sqlite => await CompiledOnceAsync(sqlite, sql, rows, cancellation),
            _ => throw new InvalidOperationException("a repeated statement needs a transaction"),
        };
    }

    private static async Task<int[]> InOneRoundTripAsync(
        NpgsqlTransaction transaction,
        string sql,
        List<object?[]> rows,
        CancellationToken cancellation
    )
    {
        await using var batch = new NpgsqlBatch(transaction.Connection, transaction);
        foreach (var row in rows)
        {
            var command = new NpgsqlBatchCommand(sql);
            foreach (var value in row)
            {
                command.Parameters.Add(new NpgsqlParameter { Value = value ?? DBNull.Value });
            }

            batch.BatchCommands.Add(command);
        }

        await batch.ExecuteNonQueryAsync(cancellation);
        return [.. batch.BatchCommands.Select<NpgsqlBatchCommand, int>(command => command.RecordsAffected)];
    }

    private static async Task<int[]> CompiledOnceAsync(
        SqliteTransaction transaction,
        string sql,
        List<object?[]> rows,
        CancellationToken cancellation
    )
    {
        await using var command = new SqliteCommand(sql, transaction.Connection, transaction);
        var numbers = Enumerable.Range(1, rows[0].Length);
        command.Parameters.AddRange(numbers.Select(number => new SqliteParameter($"${number}", null)));

        var changed = new int[rows.Count];
        for (var row = 0; row < rows.Count; row++)
        {
            for (var column = 0; column < rows[row].Length; column++)
            {
                command.Parameters[column].Value = rows[row][column] ?? DBNull.Value;
            }

            changed[row] = await command.ExecuteNonQueryAsync(cancellation);
        }

        return changed;
    }
}
