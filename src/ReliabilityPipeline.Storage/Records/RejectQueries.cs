using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Reads the bytes of rejects. One may be a whole message, so a list must not load them all.</summary>
public static class RejectQueries
{
    /// <summary>Null if there is no such reject.</summary>
    public static Task<byte[]?> RejectBodyAsync(this PipelineDbContext db, long id, CancellationToken cancellation) =>
        db.Rejects.Where(reject => reject.Id == id).Select(reject => reject.Body).FirstOrDefaultAsync(cancellation);

    /// <summary>The first bytes of a reject. Empty if there is no such reject.</summary>
    public static async Task<byte[]> RejectStartAsync(
        this PipelineDbContext db,
        long id,
        int bytes,
        CancellationToken cancellation
    )
    {
        var query = db.Database.SqlQuery<byte[]>($"SELECT substr(body, 1, {bytes}) FROM rejects WHERE id = {id}");
        var starts = await query.ToListAsync(cancellation);
        return starts.FirstOrDefault() ?? [];
    }
}
