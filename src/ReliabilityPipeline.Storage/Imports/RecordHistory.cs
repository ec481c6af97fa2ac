using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Matching;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>
/// All that the store holds on one record: its versions that are not withdrawn, and what imports said.
/// </summary>
/// <remarks>
/// The record is a function of these alone: the best version that was sent as a message, with the statements of the
/// imports that stand applied in the order of their numbers. An undo therefore needs no log. It takes its number off
/// the statements, and the record is worked out again.
/// </remarks>
internal sealed class RecordHistory(RecordName name)
{
    private readonly Dictionary<StoredRecord, FieldRecord?> _read = [];

    public RecordName Name => name;

    public List<StoredRecord> Versions { get; } = [];

    public List<StoredStatement> Statements { get; } = [];

    public StoredRecord? CurrentVersion => Versions.Find(version => version.SupersededIn is null);

    /// <summary>Null if no version holds, or if that one is damaged.</summary>
    public FieldRecord? InForce => CurrentVersion is { } current ? Read(current) : null;

    public FieldRecord? Read(StoredRecord version)
    {
        if (!_read.TryGetValue(version, out var record))
        {
            record = RecordParser.ParseStored(version.Body).Record;
            _read[version] = record;
        }

        return record;
    }

    /// <summary>As this release understands the body, which may be more than the release that stored it did.</summary>
    public RecordVersion VersionOf(StoredRecord version) =>
        Read(version) is { } record
            ? RecordVersion.Of(record)
            : new RecordVersion(version.Revision, version.IsRetraction, version.ContentHash);

    /// <summary>Whether a producer sent this version, or an import that stands brought it as a message.</summary>
    public bool IsVouchedFor(StoredRecord version) =>
        !version.IsImported
        || Statements.Exists(statement =>
            statement.Role == RowRole.Message
            && statement.Digest == version.ContentHash
            && statement.Imports != ImportNumbers.None
        );

    /// <summary>The best of those versions.</summary>
    public FieldRecord? AsSent() =>
        Versions.Where(IsVouchedFor).MaxBy(version => VersionOf(version).Rank) is { } best ? Read(best) : null;

    /// <summary>
    /// What the record comes to once the imports that stand have had their say. Null if nothing is left.
    /// </summary>
    public FieldRecord? WithImportsApplied(FieldRecord? asSent)
    {
        // Within one import, a row may restore what another displaced, and a void row beats all the others.
        var inOrder = Statements
            .Where(stored => stored.Role != RowRole.Message)
            .SelectMany(ByImport)
            .OrderBy(stated => stated.Import)
            .ThenBy(stated => stated.Statement.Role != RowRole.Displacement)
            .ThenBy(stated => stated.Statement.Revision)
            .ThenBy(stated => stated.IsVoid);

        var record = asSent;
        ImportedFields? previous = null;
        foreach (var (_, statement, _) in inOrder)
        {
            if (!ReferenceEquals(statement, previous) && statement.HasSayOver(asSent))
            {
                record = statement.ApplyTo(record, name.Id, out _);
            }

            previous = statement;
        }

        return record;
    }

    /// <summary>Notes that an import made a statement. Null if that is noted already.</summary>
    public StoredStatement? Note(ImportedFields statement, string? alias, long import)
    {
        var terms = Encoding.UTF8.GetBytes($"{statement.Role}\n{statement.Revision}\n{alias}\n");
        var digest = BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData([.. terms, .. statement.Fields]));
        return Note(digest, statement, alias, import);
    }

    /// <summary>Notes that an import brought a version as a message. Null if that is noted already.</summary>
    public StoredStatement? Note(RecordVersion version, long import) =>
        Note(version.ContentHash, new ImportedFields(RowRole.Message, version.Revision, []), alias: null, import);

    private static IEnumerable<StatementByImport> ByImport(StoredStatement stored)
    {
        var statement = new ImportedFields(stored.Role, stored.Revision, stored.Fields);
        var isVoid = statement.IsVoid;
        return stored.Numbers().Select(import => new StatementByImport(import, statement, isVoid));
    }

    private StoredStatement? Note(long digest, ImportedFields statement, string? alias, long import)
    {
        var stored = Statements.Find(other => other.Digest == digest);
        if (stored is null)
        {
            stored = new StoredStatement
            {
                RecordId = name.Id,
                Type = name.Type,
                Digest = digest,
                Role = statement.Role,
                Revision = statement.Revision,
                Alias = alias,
                Fields = statement.Fields,
                Imports = ImportNumbers.None,
            };
            Statements.Add(stored);
        }

        if (stored.IsOf(import))
        {
            return null;
        }

        stored.Add(import);
        return stored;
    }

    /// <summary>A statement, and one of the imports that made it.</summary>
    private readonly record struct StatementByImport(long Import, ImportedFields Statement, bool IsVoid);
}
