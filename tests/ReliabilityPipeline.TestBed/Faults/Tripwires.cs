using Npgsql;
using ReliabilityPipeline.TestBed.Servers;

namespace ReliabilityPipeline.TestBed.Faults;

/// <summary>
/// Triggers that stop a worker inside a stage's transaction, at its first write or at its commit, for as long as we
/// hold an advisory lock. So a fault hits the chosen stage, and the product needs no test hook.
/// </summary>
internal sealed class Tripwires(string database)
{
    /// <summary>Its refit fails until <see cref="LiftCurseAsync"/>.</summary>
    public const string CursedComponent = "cursed";

    private const string WorkerPrefix = "worker";

    private const string InstallSql = $"""
        CREATE FUNCTION trip() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          PERFORM pg_advisory_xact_lock_shared(hashtext(coalesce(to_jsonb(NEW) ->> 'stage', 'ingest') || TG_ARGV[0]));
          RETURN NULL;
        END $$;

        CREATE TRIGGER at_write AFTER UPDATE ON work
          FOR EACH ROW WHEN (NEW.completed > OLD.completed) EXECUTE FUNCTION trip('write');
        CREATE TRIGGER at_write AFTER UPDATE ON ledger
          FOR EACH ROW WHEN (NEW.batch > OLD.batch) EXECUTE FUNCTION trip('write');
        CREATE CONSTRAINT TRIGGER at_commit AFTER UPDATE ON work INITIALLY DEFERRED
          FOR EACH ROW WHEN (NEW.completed > OLD.completed) EXECUTE FUNCTION trip('commit');
        CREATE CONSTRAINT TRIGGER at_commit AFTER UPDATE ON ledger INITIALLY DEFERRED
          FOR EACH ROW WHEN (NEW.batch > OLD.batch) EXECUTE FUNCTION trip('commit');

        CREATE FUNCTION curse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'this refit always fails'; END $$;
        CREATE TRIGGER curse BEFORE INSERT ON results
          FOR EACH ROW WHEN (NEW.subject = '{CursedComponent}') EXECUTE FUNCTION curse();
        """;

    private const string LiftCurseSql = $"""
        DROP TRIGGER curse ON results;
        UPDATE work SET held_until = NULL WHERE key = '{CursedComponent}'
        """;

    private const string WhomWeBlockSql =
        "SELECT application_name FROM pg_stat_activity WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))";

    /// <summary>The name under which a worker must connect, so that we can tell which one is caught.</summary>
    public static string ApplicationName(int worker) => $"{WorkerPrefix}{worker}";

    public Task InstallAsync() => Sql.ScalarAsync(database, InstallSql);

    /// <summary>Also ends the refit's pause, which by then is minutes long.</summary>
    public Task LiftCurseAsync() => Sql.ScalarAsync(database, LiftCurseSql);

    /// <summary>Provokes work, waits until a worker is caught in the stage, and strikes it while it is there.</summary>
    /// <param name="strike">Gets the number of the worker.</param>
    /// <returns>That number.</returns>
    public async Task<int> CatchAsync(string stage, bool atCommit, Func<Task> provoke, Func<int, Task> strike)
    {
        // Unpooled, so that closing the connection releases the lock.
        await using var holder = new NpgsqlConnection($"{database};Pooling=false");
        await holder.OpenAsync();
        var moment = atCommit ? "commit" : "write";
        await using var hold = new NpgsqlCommand($"SELECT pg_advisory_lock(hashtext('{stage}{moment}'))", holder);
        await hold.ExecuteNonQueryAsync();

        await provoke();

        await using var whomWeBlock = new NpgsqlCommand(WhomWeBlockSql, holder);
        string? caught = null;
        await Wait.UntilAsync($"a worker in the {stage} stage", async () =>
        {
            caught = (string?)await whomWeBlock.ExecuteScalarAsync();
            return caught is not null;
        });

        var worker = int.Parse(caught![WorkerPrefix.Length..]);
        await strike(worker);
        return worker;
    }
}
