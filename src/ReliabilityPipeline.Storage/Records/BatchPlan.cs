using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Records;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>Works out what a batch of submissions changes, given the versions already stored. It does no I/O.</summary>
internal sealed class BatchPlan
{
    private readonly Dictionary<
        (string Type, string Id),
        List<(RecordVersion Version, StoredRecord? Added)>
    > _versions = [];
    private readonly long _batch;
    private readonly DateTime _now;

    public BatchPlan(IEnumerable<KnownVersion> known, long batch, DateTime now)
    {
        (_batch, _now) = (batch, now);
        foreach (var version in known)
        {
            VersionsOf(version.Type, version.Id).Add((version.Version, null));
        }
    }

    public List<StoredRecord> Added { get; } = [];

    /// <summary>The records that take effect.</summary>
    public List<FieldRecord> InForce { get; } = [];

    /// <summary>Stored versions that no longer hold.</summary>
    public List<KnownVersion> Superseded { get; } = [];

    /// <summary>By digest. The body of a conflict's loser is empty where it has to be fetched from the store.</summary>
    public Dictionary<string, (StoredReject Reject, KnownVersion? Stored)> Rejects { get; } = [];

    public int NewIds { get; private set; }

    public Receipt Add(Submission submission)
    {
        var (accepted, duplicates) = (0, 0);
        List<RecordProblem> rejected = [],
            conflicts = [];
        for (var i = 0; i < submission.Items.Count; i++)
        {
            var item = submission.Items[i];
            if (item.Record is not { } record)
            {
                rejected.Add(new RecordProblem(i, item.Line, null, null, item.Error!));
                Reject(item.Bytes.Span, item.Bytes.ToArray(), item.Error!, submission.Source, null);
                continue;
            }

            var (version, versions) = (submission.Versions[i], VersionsOf(record.Type, record.Id));
            if (versions.Exists(other => other.Version == version))
            {
                duplicates++;
                continue;
            }

            var conflict = versions.Exists(other => other.Version.ConflictsWith(version))
                ? new RecordProblem(
                    i,
                    item.Line,
                    record.Type,
                    record.Id,
                    RecordVersion.ConflictMessage(record.Type, record.Id, record.Revision)
                )
                : null;
            var holds = Store(item, version, versions);
            if (conflict is not null)
            {
                conflicts.Add(conflict);
            }

            if (conflict is not null)
            {
                RejectLosers(record, versions, conflict.Reason, submission.Source);
            }

            if (holds)
            {
                accepted++;
            }
            else if (conflict is null)
            {
                duplicates++;
            }
            else
            {
                rejected.Add(conflict);
            }
        }

        return new Receipt(accepted, duplicates, rejected, conflicts);
    }

    /// <summary>Even a version that does not hold is kept: nothing is lost, and the order of arrival leaves no trace.</summary>
    private bool Store(
        ParsedRecord item,
        RecordVersion version,
        List<(RecordVersion Version, StoredRecord? Added)> versions
    )
    {
        var record = item.Record!;
        var holds = versions.TrueForAll(other => version.Outranks(other.Version));
        if (versions.Count == 0)
        {
            NewIds++;
        }

        if (holds && versions.Count > 0)
        {
            var previous = versions.MaxBy(other => other.Version.Rank);
            if (previous.Added is null)
            {
                Superseded.Add(new KnownVersion(record.Type, record.Id, previous.Version));
            }
            else
            {
                previous.Added.SupersededIn = _batch;
            }
        }

        if (holds)
        {
            InForce.Add(record);
        }

        Added.Add(
            new StoredRecord
            {
                Type = record.Type,
                Id = record.Id,
                Revision = version.Revision,
                ContentHash = version.ContentHash,
                IsRetraction = version.IsRetraction,
                Batch = _batch,
                SupersededIn = holds ? null : _batch,
                Vehicle = (record as VehicleBoundRecord)?.Vehicle,
                Body = item.Bytes.ToArray(),
            }
        );
        versions.Add((version, Added[^1]));
        return holds;
    }

    /// <summary>A sender over AMQP gets no answer, so the losing versions are listed among the rejects.</summary>
    private void RejectLosers(
        FieldRecord record,
        List<(RecordVersion Version, StoredRecord? Added)> versions,
        string reason,
        string source
    )
    {
        foreach (
            var (version, added) in versions
                .Where(other => other.Version.Revision == record.Revision && !other.Version.IsRetraction)
                .OrderBy(other => other.Version.ContentHash)
                .SkipLast(1)
        )
        {
            Reject(
                Encoding.UTF8.GetBytes($"{reason}\n{version.ContentHash}"),
                added?.Body ?? [],
                reason,
                source,
                added is null ? new KnownVersion(record.Type, record.Id, version) : null,
                isConflict: true
            );
        }
    }

    private void Reject(
        ReadOnlySpan<byte> identity,
        byte[] body,
        string reason,
        string source,
        KnownVersion? stored,
        bool isConflict = false
    )
    {
        var digest = Convert.ToHexStringLower(SHA256.HashData(identity), 0, 16);
        Rejects.TryAdd(
            digest,
            (
                new StoredReject
                {
                    Digest = digest,
                    Reason = reason,
                    Source = source,
                    Body = body,
                    IsConflict = isConflict,
                    ReceivedAt = _now,
                },
                stored
            )
        );
    }

    private List<(RecordVersion Version, StoredRecord? Added)> VersionsOf(string type, string id) =>
        System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(_versions, (type, id), out _) ??=
            new List<(RecordVersion, StoredRecord?)>(1);
}
