using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>What one vehicle added to one band of age in one period.</summary>
internal readonly record struct Exposure(int Vehicle, short Band, short Observed, float Expected);

/// <summary>
/// Observed failures and expected ones (the reference's cumulative-hazard increments over the parts at risk), by period.
/// Ageing, deliveries and heavier use all show in the expected count, so none of them is drift.
/// </summary>
internal sealed class ExposureLedger
{
    private const double MaxEntries = 4e6;

    public ExposureLedger(ComponentHistory history, Reference reference, double fromDay, double baselineEnd)
    {
        // Weekly, unless the fleet is so large that a week would hold more failures than a decision needs.
        var watchedDays = history.Lives.Sum(life => Math.Max(0, life.To.Day - Math.Max(life.From.Day, fromDay)));
        PeriodDays = 7 * Math.Pow(2, Math.Clamp(Math.Ceiling(Math.Log2(watchedDays / 7 / MaxEntries)), 0, 2));
        BaselineEnd = baselineEnd;
        Periods = [.. Enumerable.Range(0, Math.Max(1, PeriodOf(history.Fleet.AsOfDay) + 1)).Select(_ => new List<Exposure>())];
        foreach (var life in history.Lives.Where(life => life.To.Day >= fromDay))
        {
            var odometer = history.Counter[life.Vehicle];
            double HazardAt(double day) => reference.Hazard(Math.Clamp(odometer.At(day), life.From.Usage, life.To.Usage) - life.FittedAt);
            var hazard = life.From.Day >= fromDay ? reference.Hazard(life.From.Usage - life.FittedAt) : HazardAt(fromDay);
            for (int last = Math.Min(PeriodOf(life.To.Day), Periods.Length - 1), period = Math.Min(last, PeriodOf(life.From.Day)); period <= last; period++)
            {
                var next = period == last ? reference.Hazard(life.To.Usage - life.FittedAt) : HazardAt(EndOf(period));
                for (var band = reference.BandOf(hazard); hazard < next; band++)
                {
                    var upTo = Math.Min(next, reference.EndOf(band));
                    Periods[period].Add(new Exposure(life.Vehicle, (short)band, 0, (float)(life.Count * (upTo - hazard))));
                    hazard = upTo;
                }

                if (period == last && life.Failed) Periods[period].Add(new Exposure(life.Vehicle, (short)reference.BandOf(next), 1, 0));
            }
        }
    }

    public double PeriodDays { get; }

    public double BaselineEnd { get; }

    /// <summary>Period 0 is the whole baseline.</summary>
    public List<Exposure>[] Periods { get; }

    public double EndOf(int period) => BaselineEnd + period * PeriodDays;

    private int PeriodOf(double day) => day < BaselineEnd ? 0 : 1 + (int)((day - BaselineEnd) / PeriodDays);
}
