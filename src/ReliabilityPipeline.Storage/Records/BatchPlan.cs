using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Versions;
using ReliabilityPipeline.Storage.Dialects;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Records;

/// <summary>A reject that a batch adds.</summary>
/// <param name="StoredLoser">
/// The stored version that lost a conflict, whose body the reject has yet to be given.
/// </param>
internal sealed record PlannedReject(StoredReject Reject, VersionKey? StoredLoser);

/// <summary>Works out what a batch of submissions changes, given the versions already stored. It does no I/O.</summary>
internal sealed class BatchPlan
{
    /// <summary>The part of a reject's hash that is kept. Stored digests have this length.</summary>
    private const int DigestBytes = 16;

    private readonly Dictionary<RecordName, List<SeenVersion>> _versions = [];
    private readonly DateTime _now;

    public BatchPlan(IEnumerable<StoredVersion> known, long batch, DateTime now)
    {
        Batch = batch;
        _now = now;

        foreach (var stored in known)
        {
            var seen = new SeenVersion(stored.Version, stored.Row.Version, AddedRow: null)
            {
                IsImported = stored.IsImported,
                IsMerged = stored.IsMerged,
            };
            VersionsOf(stored.Row.Type, stored.Row.Id).Add(seen);
        }
    }

    /// <summary>The number that the batch takes if it adds any record.</summary>
    public long Batch { get; }

    /// <summary>The rows to insert, whether or not their versions hold.</summary>
    public List<StoredRecord> Added { get; } = [];

    /// <summary>The records that take effect.</summary>
    public List<FieldRecord> InForce { get; } = [];

    /// <summary>Stored versions that no longer hold.</summary>
    public List<VersionKey> Superseded { get; } = [];

    /// <summary>Imported versions that a producer has now sent as well, so that no undo may take them away.</summary>
    public HashSet<VersionKey> Adopted { get; } = [];

    /// <summary>By digest.</summary>
    public Dictionary<string, PlannedReject> Rejects { get; } = [];

    /// <summary>The records of which no version was known.</summary>
    public int NewIds { get; private set; }

    public Receipt Add(Submission submission)
    {
        var draft = new ReceiptDraft();
        for (var index = 0; index < submission.Items.Count; index++)
        {
            var item = submission.Items[index];
            if (item.Record is not null)
            {
                AddRecord(submission, index, draft);
            }
            else
            {
                draft.Rejected.Add(new RecordProblem(index, item.Line, Type: null, Id: null, item.Error!));
                RejectUnreadable(item, submission);
            }
        }

        return new Receipt(draft.Accepted, draft.Duplicates, draft.Rejected, draft.Conflicts);
    }

    private void AddRecord(Submission submission, int index, ReceiptDraft draft)
    {
        var item = submission.Items[index];
        var record = item.Record!;
        var version = submission.Versions[index];
        var seen = VersionsOf(record.Type, record.Id);
        var sameIndex = seen.FindIndex(other => other.Version == version || other.InRow == version);
        if (sameIndex >= 0)
        {
            if (seen[sameIndex].IsImported && !submission.IsImported)
            {
                Adopted.Add(new VersionKey(record.Type, record.Id, seen[sameIndex].InRow));
            }

            draft.Duplicates++;
            return;
        }

        var isConflict = seen.Exists(other => other.Version.ConflictsWith(version));
        var holds = seen.TrueForAll(other => version.Outranks(other.Version, other.IsMerged));
        AddVersion(item, version, seen, holds, submission.IsImported);

        RecordProblem? conflict = null;
        if (isConflict)
        {
            var reason = RecordVersion.ConflictMessage(record.Type, record.Id, record.Revision);
            conflict = new RecordProblem(index, item.Line, record.Type, record.Id, reason);
            draft.Conflicts.Add(conflict);
            RejectLosers(record, seen, reason, submission.Source);
        }

        if (holds)
        {
            draft.Accepted++;
        }
        else if (conflict is not null)
        {
            draft.Rejected.Add(conflict);
        }
        else
        {
            // It arrived after a version that outranks it.
            draft.Duplicates++;
        }
    }

    /// <summary>
    /// Even a version that does not hold is kept: nothing is lost, and the order of arrival leaves no trace.
    /// </summary>
    private void AddVersion(
        ParsedRecord item,
        RecordVersion version,
        List<SeenVersion> seen,
        bool holds,
        bool isImported
    )
    {
        var record = item.Record!;
        if (seen.Count == 0)
        {
            NewIds++;
        }
        else if (holds)
        {
            Supersede(record, seen.MaxBy(other => other.Rank));
        }

        if (holds)
        {
            InForce.Add(record);
        }

        var row = StoredRecord.Of(record, version, Batch, item.Bytes.ToArray());
        row.SupersededIn = holds ? null : Batch;
        row.IsImported = isImported;
        row.NaturalKey = isImported ? NaturalKey.Of(record) : null;
        Added.Add(row);
        seen.Add(new SeenVersion(version, InRow: version, row));
    }

    private void Supersede(FieldRecord record, SeenVersion previous)
    {
        if (previous.AddedRow is null)
        {
            Superseded.Add(new VersionKey(record.Type, record.Id, previous.InRow));
        }
        else
        {
            previous.AddedRow.SupersededIn = Batch;
        }
    }

    private void RejectUnreadable(ParsedRecord item, Submission submission)
    {
        // Each import has its own rejects, which go with it.
        var place = submission.IsImported ? FormattableString.Invariant($"{submission.Import}.{item.Line}.") : "";
        var reject = new StoredReject
        {
            Digest = place + DigestOf(item.Bytes.Span),
            ImportId = submission.Import,
            Line = submission.IsImported ? item.Line : null,
            Reason = item.Error!,
            Source = submission.Source,
            Body = item.Bytes.ToArray(),
            ReceivedAt = _now,
        };
        Rejects.TryAdd(reject.Digest, new PlannedReject(reject, StoredLoser: null));
    }

    /// <summary>A sender over AMQP gets no answer, so the losing versions are listed among the rejects.</summary>
    private void RejectLosers(FieldRecord record, List<SeenVersion> seen, string reason, string source)
    {
        var rivals = seen.Where(other => other.Version.Revision == record.Revision && !other.Version.IsRetraction);
        var losers = rivals.OrderBy(rival => rival.Rank).SkipLast(1);

        foreach (var (version, inRow, addedRow) in losers)
        {
            var identity = Encoding.UTF8.GetBytes($"{reason}\n{version.ContentHash}");
            var reject = new StoredReject
            {
                Digest = DigestOf(identity),
                Reason = reason,
                Source = source,
                Body = addedRow?.Body ?? [],
                IsConflict = true,
                ReceivedAt = _now,
            };
            VersionKey? storedLoser = addedRow is null ? new VersionKey(record.Type, record.Id, inRow) : null;
            Rejects.TryAdd(reject.Digest, new PlannedReject(reject, storedLoser));
        }
    }

    private static string DigestOf(ReadOnlySpan<byte> identity) =>
        Convert.ToHexStringLower(SHA256.HashData(identity), 0, DigestBytes);

    private List<SeenVersion> VersionsOf(string type, string id)
    {
        // One lookup finds the list or makes its place. Most records only ever have one version.
        ref var versions = ref CollectionsMarshal.GetValueRefOrAddDefault(_versions, new RecordName(type, id), out _);
        versions ??= new List<SeenVersion>(capacity: 1);
        return versions;
    }

    /// <summary>A version that is stored already or, if it has a row here, that this batch adds.</summary>
    /// <param name="Version">What it ranks by.</param>
    /// <param name="InRow">What its row is found by.</param>
    private readonly record struct SeenVersion(RecordVersion Version, RecordVersion InRow, StoredRecord? AddedRow)
    {
        public bool IsImported { get; init; }

        public bool IsMerged { get; init; }

        /// <summary>The order of <see cref="RecordVersion.Outranks"/>, as a sort key.</summary>
        public (int, bool, bool, long) Rank => (Version.Revision, Version.IsRetraction, IsMerged, Version.ContentHash);
    }

    /// <summary>A receipt in the making.</summary>
    private sealed class ReceiptDraft
    {
        public int Accepted { get; set; }

        public int Duplicates { get; set; }

        public List<RecordProblem> Rejected { get; } = [];

        public List<RecordProblem> Conflicts { get; } = [];
    }
}
