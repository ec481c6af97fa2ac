using Npgsql;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed;

/// <summary>A folder of tests/Fixtures: the stores that one release wrote, and the input that it was given.</summary>
public sealed class StoreFixture(string name)
{
    /// <summary>The webhook for which a busy store has events waiting. It takes every kind.</summary>
    public const string Webhook = "erp";

    public string SqliteFile => PathOf("relpipe.db");

    public string PostgresDump => PathOf("postgres.sql");

    /// <summary>Their results are stored.</summary>
    public string[] Records => File.ReadAllLines(PathOf("records.jsonl"));

    /// <summary>Files that were imported after the records.</summary>
    public string[] Imports => [.. Directory.GetFiles(PathOf(""), "*.csv").Order(StringComparer.Ordinal)];

    /// <summary>The text of each stored mapping, by its name.</summary>
    public Dictionary<string, string> Mappings =>
        Directory
            .GetFiles(PathOf(""), "*.json")
            .ToDictionary(file => Path.GetFileNameWithoutExtension(file), File.ReadAllText);

    /// <summary>Two records that came last. The work on the first is half done, and on the second not begun.</summary>
    public string[] LateRecords => File.ReadAllLines(PathOf("late.jsonl"));

    public static string[] WebhookSettings(string url) =>
        [
            $"Pipeline__Webhooks__0__Name={Webhook}",
            $"Pipeline__Webhooks__0__Url={url}",
            "Pipeline__Webhooks__0__Events=model.updated,stock.updated,alert.raised,alert.cleared",
        ];

    public void CopyTo(string dataFolder)
    {
        Directory.CreateDirectory(dataFolder);
        File.Copy(SqliteFile, Path.Combine(dataFolder, "relpipe.db"));
    }

    /// <param name="database">The connection string of one that does not exist yet.</param>
    public async Task RestoreAsync(string database)
    {
        var databaseName = new NpgsqlConnectionStringBuilder(database).Database;
        await Sql.ScalarAsync($"{database};Database=postgres", $"CREATE DATABASE {databaseName}");
        await Sql.ScalarAsync(database, File.ReadAllText(PostgresDump));
    }

    private string PathOf(string file) => Repository.PathOf($"tests/Fixtures/{name}/{file}");
}
