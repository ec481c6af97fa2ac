using Npgsql;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>Runs SQL on PostgreSQL, on a connection of its own.</summary>
public static class Sql
{
    public static async Task<object?> ScalarAsync(string database, string query)
    {
        await using var connection = new NpgsqlConnection($"{database};Pooling=false;Command Timeout=300");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(query, connection);
        return await command.ExecuteScalarAsync();
    }
}
