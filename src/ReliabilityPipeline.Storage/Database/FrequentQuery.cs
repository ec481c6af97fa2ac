using System.Collections.Concurrent;
using Microsoft.EntityFrameworkCore.Metadata;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Database;

/// <summary>
/// A query that runs for every record or every part. Entity Framework otherwise builds and looks up its expression on
/// each call, which costs several times as much as running it.
/// </summary>
/// <param name="compile">A call of <c>EF.CompileAsyncQuery</c>.</param>
public sealed class FrequentQuery<TQuery>(Func<TQuery> compile)
    where TQuery : Delegate
{
    /// <summary>A compiled query serves one kind of database, and a process may use both.</summary>
    private readonly ConcurrentDictionary<IModel, TQuery> _byModel = new();

    public TQuery For(PipelineDbContext db) => _byModel.GetOrAdd(db.Model, _ => compile());
}
