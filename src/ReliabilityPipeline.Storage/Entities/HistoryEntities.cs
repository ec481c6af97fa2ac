namespace ReliabilityPipeline.Storage.Entities;

/// <summary>One vehicle's cleaned history. It only saves work: the records always give it again.</summary>
public sealed class StoredVehicle
{
    /// <summary>A hash of its name.</summary>
    public long Key { get; set; }

    public required string Name { get; set; }

    /// <summary>It reflects the records up to this batch.</summary>
    public long Batch { get; set; }

    /// <summary>A hash of the build and the settings that cleaned it. No other reads its bytes.</summary>
    public long Recipe { get; set; }

    /// <summary>A hash of <see cref="History"/>, by which a roster knows it.</summary>
    public long Version { get; set; }

    /// <summary>The words that a search finds it by, in upper case. Null unless it is declared.</summary>
    public string? Words { get; set; }

    public required byte[] History { get; set; }

    /// <summary>The records to go on from, where these are fewer than all.</summary>
    public byte[]? Kept { get; set; }
}

/// <summary>A fixed share of the vehicles: their roster, and those of them that are to be cleaned next.</summary>
public sealed class StoredPartition
{
    public int Id { get; set; }

    /// <summary>The roster, and the rows of its vehicles, reflect at least the records up to this batch.</summary>
    public long Batch { get; set; }

    /// <inheritdoc cref="StoredVehicle.Recipe"/>
    public long Recipe { get; set; }

    public required byte[] Roster { get; set; }

    /// <summary><see cref="DueVehicles"/> are those with records after this batch, and up to <see cref="DueBatch"/>.</summary>
    public long DueAfter { get; set; }

    public long DueBatch { get; set; }

    public int DueCount { get; set; }

    /// <summary>Their names, as JSON.</summary>
    public required string DueVehicles { get; set; }
}
