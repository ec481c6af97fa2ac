using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>What one vehicle added to one band of age in one period.</summary>
internal readonly record struct Exposure(int Vehicle, short Band, short Observed, float Expected);

/// <summary>
/// Observed failures and expected ones (the reference's cumulative-hazard increments over the parts at risk), by
/// period. Ageing, deliveries and heavier use all show in the expected count, so none of them is drift.
/// </summary>
internal sealed class ExposureLedger
{
    private const double MaxEntries = 4e6;
    private const int PeriodsAtOnce = 16;
    private readonly ComponentHistory _history;
    private readonly Reference _reference;
    private readonly double _fromDay,
        _baselineEnd,
        _periodDays;
    private readonly int _periods;

    public ExposureLedger(ComponentHistory history, Reference reference, double fromDay, double baselineEnd)
    {
        (_history, _reference, _fromDay, _baselineEnd) = (history, reference, fromDay, baselineEnd);

        // Weekly, unless the fleet is so large that a week would hold more failures than a decision needs.
        var watchedDays = history.Lives.Sum(life => Math.Max(0, life.To.Day - Math.Max(life.From.Day, fromDay)));
        _periodDays = 7 * Math.Pow(2, Math.Clamp(Math.Ceiling(Math.Log2(watchedDays / 7 / MaxEntries)), 0, 2));
        _periods = PeriodOf(history.Fleet.AsOfDay) + 1;
    }

    /// <summary>
    /// Period 0 is the whole baseline. Only a few periods are held at once, so each list is valid until the next is
    /// asked for.
    /// </summary>
    public IEnumerable<List<Exposure>> Periods()
    {
        PartLife[] lives = [.. _history.Lives.Where(life => life.To.Day >= _fromDay)];
        var hazards = Array.ConvertAll(lives, life =>
            life.From.Day >= _fromDay ? _reference.Hazard(life.From.Usage - life.FittedAt) : HazardAt(life, _fromDay)
        );
        List<Exposure>[] held = [.. Enumerable.Range(0, PeriodsAtOnce).Select(_ => new List<Exposure>())];
        for (var first = 0; first < _periods; first += PeriodsAtOnce)
        {
            foreach (var period in held)
            {
                period.Clear();
            }

            for (var i = 0; i < lives.Length; i++)
            {
                hazards[i] = Enter(lives[i], hazards[i], first, held);
            }

            foreach (var period in held.Take(_periods - first))
            {
                yield return period;
            }
        }
    }

    public double EndOf(int period) => _baselineEnd + period * _periodDays;

    /// <summary>
    /// Enters a life in the periods from <paramref name="first"/> on, and returns the cumulative hazard that it
    /// reaches.
    /// </summary>
    private double Enter(in PartLife life, double hazard, int first, List<Exposure>[] held)
    {
        var last = Math.Min(PeriodOf(life.To.Day), _periods - 1);
        for (
            var period = Math.Max(first, Math.Min(last, PeriodOf(life.From.Day)));
            period <= Math.Min(last, first + held.Length - 1);
            period++
        )
        {
            var next =
                period == last ? _reference.Hazard(life.To.Usage - life.FittedAt) : HazardAt(life, EndOf(period));
            for (var band = _reference.BandOf(hazard); hazard < next; band++)
            {
                var upTo = Math.Min(next, _reference.EndOf(band));
                held[period - first]
                    .Add(new Exposure(life.Vehicle, (short)band, 0, (float)(life.Count * (upTo - hazard))));
                hazard = upTo;
            }

            if (period == last && life.Failed)
            {
                held[period - first].Add(new Exposure(life.Vehicle, (short)_reference.BandOf(next), 1, 0));
            }
        }

        return hazard;
    }

    private double HazardAt(in PartLife life, double day) =>
        _reference.Hazard(_history.UsageAt(life, day) - life.FittedAt);

    private int PeriodOf(double day) => day < _baselineEnd ? 0 : 1 + (int)((day - _baselineEnd) / _periodDays);
}
