using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Storage.Database;
using ReliabilityPipeline.Storage.Imports;
using ReliabilityPipeline.Storage.Records;

namespace ReliabilityPipeline.App.Importing;

/// <summary>What a store knows that helps to read the next files.</summary>
/// <param name="Declarations">The bodies of its vehicles and components. Null if the caller may not see them.</param>
internal sealed record ImportContext(IReadOnlyList<RememberedMapping> Mappings, IReadOnlyList<byte[]>? Declarations)
{
    public static ImportContext Empty { get; } = new([], []);

    public static Task<ImportContext> ReadAsync(Store store, bool withDeclarations, CancellationToken cancellation) =>
        store.ReadAsync(
            async db =>
            {
                var declarations = db
                    .Records.InForceAt(long.MaxValue)
                    .Where(record => record.Type == VehicleRecord.TypeName || record.Type == ComponentRecord.TypeName)
                    .Select(record => record.Body);
                var mappings = await db.MappingsAsync(cancellation);
                return new ImportContext(
                    mappings,
                    withDeclarations ? await declarations.ToListAsync(cancellation) : null
                );
            },
            cancellation
        );

    public IEnumerable<FieldRecord> Declared() => (Declarations ?? []).Select(RecordQueries.Parse);
}
