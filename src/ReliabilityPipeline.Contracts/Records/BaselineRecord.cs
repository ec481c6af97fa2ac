namespace ReliabilityPipeline.Contracts.Records;

/// <summary>Declares a stretch of history to be normal. Drift is measured from the newest such record on.</summary>
public sealed record BaselineRecord() : ComponentBoundRecord(TypeName)
{
    /// <summary>The <see cref="FieldRecord.Type"/> of these records.</summary>
    public const string TypeName = "baseline";

    /// <summary>The start of the stretch; the start of the data when null.</summary>
    public DateTime? From { get; init; }

    /// <summary>The end of the stretch, which must not be before its start.</summary>
    public required DateTime Until { get; init; }

    /// <summary>
    /// The one kind of alert for which the stretch is normal: <c>failure-rate</c> or <c>family-changed</c>. When null, it
    /// is normal in every way, and so are the differences between its cohorts.
    /// </summary>
    public string? Alert { get; init; }

    /// <summary>With <see cref="Cohort"/>: a cohort's dimension, such as <c>lot</c> or <c>built</c>.</summary>
    public string? CohortBy { get; init; }

    /// <summary>The one cohort whose rate is accepted, such as <c>L-23</c> or <c>2025-03 to 2025-05</c>.</summary>
    public string? Cohort { get; init; }
}
