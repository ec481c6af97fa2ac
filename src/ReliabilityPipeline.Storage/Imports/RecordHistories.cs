using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>The histories of some records, read under the ledger's lock, and the statements to save with them.</summary>
internal sealed class RecordHistories
{
    private readonly Dictionary<RecordName, RecordHistory> _byName = [];
    private readonly HashSet<StoredStatement> _unsaved = [];

    public IEnumerable<RecordHistory> All => _byName.Values;

    /// <summary>An empty one for a record that the store does not know.</summary>
    public RecordHistory this[RecordName name]
    {
        get
        {
            if (!_byName.TryGetValue(name, out var history))
            {
                history = new RecordHistory(name);
                _byName[name] = history;
            }

            return history;
        }
    }

    /// <summary>Of the records with these ids, of any type.</summary>
    public static async Task<RecordHistories> ReadAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        var histories = await ReadStatementsAsync(db, ids, cancellation);
        var versions = await db
            .Records.AsNoTracking()
            .Where(record => EF.Parameter(ids).Contains(record.Id) && !record.IsWithdrawn)
            .ToListAsync(cancellation);
        foreach (var version in versions)
        {
            histories[new RecordName(version.Type, version.Id)].Versions.Add(version);
        }

        return histories;
    }

    /// <summary>The same without their versions.</summary>
    public static async Task<RecordHistories> ReadStatementsAsync(
        PipelineDbContext db,
        string[] ids,
        CancellationToken cancellation
    )
    {
        var statements = await db
            .Statements.AsNoTracking()
            .Where(statement => EF.Parameter(ids).Contains(statement.RecordId))
            .ToListAsync(cancellation);

        var histories = new RecordHistories();
        foreach (var statement in statements)
        {
            histories[new RecordName(statement.Type, statement.RecordId)].Statements.Add(statement);
        }

        return histories;
    }

    /// <summary>Marks a statement whose list of imports has changed. Null is ignored.</summary>
    public void Keep(StoredStatement? statement)
    {
        if (statement is not null)
        {
            _unsaved.Add(statement);
        }
    }

    /// <summary>A statement that no import makes any more is kept too, as the trace of what was undone.</summary>
    public Task SaveStatementsAsync(PipelineDbContext db, CancellationToken cancellation) =>
        SaveAsync(db, _unsaved, cancellation);

    public static Task SaveAsync(
        PipelineDbContext db,
        IEnumerable<StoredStatement> statements,
        CancellationToken cancellation
    )
    {
        const string Sql = """
            INSERT INTO statements (record_id, type, digest, role, revision, alias, fields, imports)
            VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
            ON CONFLICT (record_id, type, digest) DO UPDATE SET imports = excluded.imports
            """;

        var values = statements.Select(statement =>
            new object?[]
            {
                statement.RecordId,
                statement.Type,
                statement.Digest,
                (int)statement.Role,
                statement.Revision,
                statement.Alias,
                statement.Fields,
                statement.Imports,
            }
        );
        return db.ExecuteForEachAsync(Sql, values, cancellation);
    }
}
