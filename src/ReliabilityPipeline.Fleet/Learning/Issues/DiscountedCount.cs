namespace ReliabilityPipeline.Fleet.Learning.Issues;

/// <summary>A part's spares and months since it started, in which each month counts for less than the next.</summary>
/// <param name="Discount">What a month counts for beside the next.</param>
internal readonly record struct DiscountedCount(double Spares, double Months, double Discount)
{
    /// <summary>A memory of about ten months, which did best on the monthly sales of car parts.</summary>
    public const double UsualDiscount = 0.9;

    /// <summary>
    /// A part may not have been stocked long before its first issue, so only this many quiet months count against it.
    /// </summary>
    private const int QuietMonthsBeforeStart = 2;

    public double Rate => Spares / Months;

    /// <summary>At the end of the month of a part's first issue.</summary>
    public static DiscountedCount AtStart(double spares, int month, IssueCalendar calendar, double discount)
    {
        var monthsCovered = month + calendar.OldestMonthShare;
        return new DiscountedCount(spares, Math.Min(monthsCovered, 1 + QuietMonthsBeforeStart), discount);
    }

    public DiscountedCount After(double spares) => new(Discount * Spares + spares, Discount * Months + 1, Discount);
}
