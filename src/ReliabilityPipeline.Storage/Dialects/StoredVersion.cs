using ReliabilityPipeline.Records.Versions;

namespace ReliabilityPipeline.Storage.Dialects;

/// <summary>Names one stored version of a record.</summary>
internal readonly record struct VersionKey(string Type, string Id, RecordVersion Version);

/// <summary>A stored version, as its row names it and as this release understands its body.</summary>
/// <param name="Version">Differs from the row's if the release that wrote the row left a field unread.</param>
internal readonly record struct StoredVersion(VersionKey Row, RecordVersion Version, bool IsImported, bool IsMerged);
