using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Fleet.Warranty;

/// <summary>What a warranty report is about, and any change that it is to price.</summary>
public sealed record WarrantyQuery
{
    /// <summary>All parts when null.</summary>
    public string? Component { get; init; }

    /// <summary><c>model</c>, <c>depot</c> or the name of an attribute.</summary>
    public string? By { get; init; }

    /// <summary>Prices a cover of at least so many months.</summary>
    public double? CoverMonths { get; init; }

    /// <summary>Prices a cover of at least this usage, on the counter of the present one.</summary>
    public double? CoverUsage { get; init; }

    public RecallTerms? Recall { get; init; }

    internal bool ExtendsCover => (CoverMonths ?? CoverUsage) is not null;

    /// <exception cref="InvalidInputException">A field is impossible.</exception>
    internal void Check()
    {
        const double mostMonths = 12 * ClaimsForecast.MostYears;
        InvalidInputException.ThrowUnless(
            CoverMonths is null or (> 0 and <= mostMonths),
            $"the months of a longer cover must be above 0 and at most {mostMonths}"
        );
        InvalidInputException.ThrowUnless(
            CoverUsage is null or (> 0 and < double.PositiveInfinity),
            "the usage of a longer cover must be above 0"
        );
        InvalidInputException.ThrowUnless(
            Recall is null || Component is not null,
            "a recall is of one part; name the component"
        );
        InvalidInputException.ThrowUnless(
            !(Recall?.BuiltFrom > Recall?.BuiltTo),
            "the recall's first day of build is after its last"
        );
        InvalidInputException.ThrowUnless(
            Recall?.CostEach is null or (>= 0 and < double.PositiveInfinity),
            "the recall's cost for each vehicle must be 0 or more"
        );
    }
}

/// <summary>A recall to price. With no condition, it is of every vehicle that carries the part.</summary>
/// <param name="CostEach">For one vehicle; from the part's prices when null.</param>
public sealed record RecallTerms(
    DateTime? BuiltFrom,
    DateTime? BuiltTo,
    IReadOnlyList<string>? Models,
    double? CostEach
);
