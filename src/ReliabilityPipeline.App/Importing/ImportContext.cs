using System.Text.Json.Nodes;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.FileSets;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;
using ReliabilityPipeline.Storage.Schema;

namespace ReliabilityPipeline.App.Importing;

/// <summary>What a store knows that helps to read the next files.</summary>
/// <param name="Declarations">
/// The bodies of its vehicles and components, and of its newest claims, readings and issues. Null if the caller may not
/// see them.
/// </param>
/// <param name="Stated">By part, the fields that someone has given, and that an option therefore leaves alone.</param>
internal sealed record ImportContext(
    IReadOnlyList<RememberedMapping> Mappings,
    IReadOnlyList<byte[]>? Declarations,
    IReadOnlyDictionary<string, string[]>? Stated = null
)
{
    /// <summary>Of each type, enough to show the counters and depots, and the issues that a return may undo.</summary>
    private const int RecentRecords = 5000;

    public static ImportContext Empty { get; } = new([], []);

    public static Task<ImportContext> ReadAsync(Store store, bool withDeclarations, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                var mappings = await db.MappingsAsync(cancellation);
                return withDeclarations
                    ? await WithRecordsAsync(db, mappings, cancellation)
                    : new ImportContext(mappings, Declarations: null);
            },
            cancellation
        );

    public void Tell(FileSet files) => files.Know((Declarations ?? []).Select(RecordQueries.Parse), Stated);

    private static async Task<ImportContext> WithRecordsAsync(
        PipelineDbContext db,
        List<RememberedMapping> mappings,
        CancellationToken cancellation
    )
    {
        string[] declaring = [VehicleRecord.TypeName, ComponentRecord.TypeName, ComponentUpdateRecord.TypeName];
        var inForce = db.Records.InForceAt(long.MaxValue);
        var declarations = await inForce
            .Where(record => declaring.Contains(record.Type))
            .Select(record => new
            {
                record.Type,
                record.Body,
                record.IsMerged,
            })
            .ToListAsync(cancellation);
        var bodies = declarations.ConvertAll(record => record.Body);
        foreach (var type in (string[])[WarrantyRecord.TypeName, UsageRecord.TypeName, IssueRecord.TypeName])
        {
            var newest = inForce
                .Where(record => record.Type == type)
                .OrderByDescending(record => record.Batch)
                .Take(RecentRecords);
            bodies.AddRange(await newest.Select(record => record.Body).ToListAsync(cancellation));
        }

        var statements = await db
            .Statements.Where(statement =>
                statement.Type == ComponentRecord.TypeName
                && statement.Role != RowRole.Message
                && statement.Imports != ","
            )
            .Select(statement => new { statement.RecordId, statement.Fields })
            .ToListAsync(cancellation);
        var ofRows = statements.ToLookup(statement => statement.RecordId, statement => statement.Fields);
        var stated = declarations
            .Where(record => record.Type != VehicleRecord.TypeName)
            .Select(row => (row, Record: (ComponentBoundRecord)RecordQueries.Parse(row.Body)))
            .GroupBy(
                part => part.Record.Component,
                part => FieldsStated(part.Record, part.row.IsMerged ? ofRows[part.Record.Id] : [part.row.Body])
            )
            .ToDictionary(part => part.Key, part => part.SelectMany(fields => fields).Distinct().ToArray());
        return new ImportContext(mappings, bodies, stated);
    }

    /// <summary>Those that its messages or rows name, and any other that is not at its default.</summary>
    private static IEnumerable<string> FieldsStated(ComponentBoundRecord record, IEnumerable<byte[]> sources)
    {
        if (record is ComponentUpdateRecord update)
        {
            return update.Set.EnumerateObject().Select(field => field.Name);
        }

        var defaults = JsonMerge.FieldsOf(new ComponentRecord { Id = "", Component = "" });
        var changed = JsonMerge.FieldsOf(record).Where(field => !JsonNode.DeepEquals(field.Value, defaults[field.Key]));
        return sources.SelectMany(body => StatedFields.AsObject(body) ?? []).Concat(changed).Select(field => field.Key);
    }
}
