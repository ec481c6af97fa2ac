using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>The demand in a period of about a month.</summary>
/// <param name="Exposure">
/// What demand is in proportion to: the parts' usage, or the share of a ledger's month that was watched. A period with
/// none is no evidence.
/// </param>
internal readonly record struct CountedPeriod(DaySpan Span, double Count, double Exposure)
{
    public double Months => Span.Length / Days.PerMonth;
}
