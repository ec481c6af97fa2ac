using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Notes who did what, within the transaction that does it.</summary>
public static class TrailWriter
{
    public static void Note(
        this PipelineDbContext db,
        Actor by,
        DateTime at,
        string action,
        string detail,
        string? component = null
    ) =>
        db.Trail.Add(
            new TrailEntry
            {
                At = at,
                Actor = by.Name,
                ActorId = by.Id,
                Action = action,
                Component = component,

                // A record's own text may hold this, which PostgreSQL's cannot.
                Detail = detail.Replace('\0', '?'),
            }
        );

    /// <summary>Of records that take effect, notes those that are somebody's decision.</summary>
    internal static void NoteDecisions(
        this PipelineDbContext db,
        Actor by,
        DateTime at,
        IEnumerable<FieldRecord> records
    )
    {
        foreach (var record in records)
        {
            if (DecisionWording.ActionOf(record) is { } action)
            {
                db.Note(by, at, action, DecisionWording.DetailOf(record), (record as ComponentBoundRecord)?.Component);
            }
        }
    }
}
