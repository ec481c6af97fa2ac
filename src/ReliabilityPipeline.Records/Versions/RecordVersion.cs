using System.Buffers.Binary;
using System.Security.Cryptography;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Records.Versions;

/// <summary>
/// One version of a record. Of all versions under a type and id the greatest holds: the higher revision, then a
/// retraction, then the greater content hash. The rule never looks at the order of arrival.
/// </summary>
public readonly record struct RecordVersion(int Revision, bool IsRetraction, long ContentHash)
{
    /// <summary>Starts the id of a declaration that a file only implies. It yields quietly to any other.</summary>
    public const string ImpliedPrefix = "(implied) ";

    /// <summary>
    /// The hash is of the record as understood, so spacing, field order and the spelling of times do not matter.
    /// </summary>
    /// <remarks>
    /// <see cref="LaterFields"/> only add a little to the hash of the rest. Conflicts that an earlier release settled
    /// without them thus keep their winners, and of versions that are otherwise equal the one with more of them holds.
    /// </remarks>
    public static RecordVersion Of(FieldRecord record)
    {
        var hash = HashOf(LaterFields.Without(record));
        long laterFields = LaterFields.CountIn(record);
        if (laterFields > 0)
        {
            var tieBreak = unchecked((uint)HashOf(record));
            hash = unchecked(hash + (laterFields << 32) + tieBreak);
        }

        return new RecordVersion(record.Revision, record is Retraction, hash);
    }

    /// <summary>A sort key: tuples compare member by member, which is the rule.</summary>
    public (int, bool, long) Rank => (Revision, IsRetraction, ContentHash);

    /// <param name="otherIsMerged">
    /// An import's rows made it, and only a higher revision or a retraction beats that.
    /// </param>
    public bool Outranks(RecordVersion other, bool otherIsMerged = false) =>
        Rank.CompareTo(other.Rank) > 0 && !(otherIsMerged && ConflictsWith(other));

    public bool ConflictsWith(RecordVersion other) =>
        Revision == other.Revision && !IsRetraction && !other.IsRetraction && ContentHash != other.ContentHash;

    public static string ConflictMessage(string type, string id, int revision) =>
        $"conflict: {type} '{id}' was sent with different content under revision {revision}, "
        + $"and another version is in force; send the right one as revision {revision + 1L}";

    /// <summary>The records in force among those sent. Conflicts are added to <paramref name="findings"/>.</summary>
    public static List<FieldRecord> InForce(IEnumerable<FieldRecord> records, ICollection<Finding> findings)
    {
        var inForce = new List<FieldRecord>();
        foreach (var versions in records.GroupBy(record => (record.Type, record.Id)))
        {
            // Hashing is costly, and a record that was sent once needs none.
            var wasSentOnce = !versions.Skip(1).Any();
            var winner = wasSentOnce ? versions.First() : versions.MaxBy(record => Of(record).Rank)!;

            var losers = versions.Where(record => !ReferenceEquals(record, winner));
            if (losers.Any(loser => Of(loser).ConflictsWith(Of(winner))))
            {
                var message = ConflictMessage(winner.Type, winner.Id, winner.Revision);
                findings.Add(Finding.On(winner, FindingKind.SetAside, message));
            }

            if (winner is not Retraction)
            {
                inForce.Add(winner);
            }
        }

        return inForce;
    }

    /// <summary>
    /// Where records with different ids declare the same thing, the highest revision and then the last id holds.
    /// </summary>
    public static T? Declaration<T>(IEnumerable<T> declarations, string what, ICollection<Finding> findings)
        where T : FieldRecord
    {
        var ordered = declarations
            .OrderBy(IsImplied)
            .ThenByDescending(record => record.Revision)
            .ThenByDescending(record => record.Id, StringComparer.Ordinal)
            .ToList();
        if (ordered.Count == 0)
        {
            return null;
        }

        var holder = ordered[0];
        foreach (var other in ordered.Skip(1))
        {
            if (!IsImplied(other) && ContentOf(other) != ContentOf(holder))
            {
                var message = $"{what} is also declared, differently, by record '{holder.Id}', which holds";
                findings.Add(Finding.On(other, FindingKind.SetAside, message));
            }
        }

        return holder;
    }

    public static bool IsImplied(FieldRecord record) => record.Id.StartsWith(ImpliedPrefix, StringComparison.Ordinal);

    private static long HashOf(FieldRecord record) =>
        BinaryPrimitives.ReadInt64BigEndian(SHA256.HashData(PipelineJson.ToMessage(record)));

    /// <summary>Equal for records that differ only in id and revision.</summary>
    private static RecordVersion ContentOf(FieldRecord record) => Of(record with { Id = "", Revision = 1 });
}
