namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// One explanation, followed through the periods with and without a lasting change. As in Page's CUSUM, a change that
/// explains the counts no better than none is dropped, and a new one is tried from the next period on.
/// </summary>
internal sealed class ExplanationTrack(DriftAccount account, Explanation explanation)
{
    private readonly HazardBelief?[] _changed = new HazardBelief?[StepSize.Watched.Count];

    public Explanation Explanation => explanation;

    public HazardBelief Unchanged { get; private set; } = new(explanation.LayerWeights, Math.Log(explanation.Prior));

    /// <summary>While a change is in force: the belief that it has ended.</summary>
    public HazardBelief? Recovered { get; private set; }

    public IEnumerable<HazardBelief> Beliefs => _changed.Append(Recovered).Append(Unchanged).OfType<HazardBelief>();

    /// <summary>Empty during the baseline.</summary>
    public IEnumerable<HazardBelief> Changed(DriftDirection direction) =>
        _changed.OfType<HazardBelief>().Where(belief => belief.StepPrior.Direction == direction);

    /// <param name="inForce">The direction of the change that has been alerted, if any.</param>
    public void Learn(int period, DriftDirection? inForce)
    {
        if (period >= account.BaselinePeriods)
        {
            RestartLosers(period, inForce);
        }

        var design = account.DesignOf(explanation, period);
        var (kept, addedVariance) = account.ShockInto(period);
        foreach (var belief in Beliefs)
        {
            belief.FadeShock(kept, addedVariance * explanation.ShockSize * explanation.ShockSize);
            belief.Learn(design);
        }
    }

    /// <summary>Starts watching anew.</summary>
    /// <param name="wasReal">False if the counts have since been explained without any change.</param>
    public void EndChange(bool wasReal)
    {
        Unchanged = wasReal ? Recovered! : Unchanged;
        Recovered = null;
        Array.Clear(_changed);
    }

    private void RestartLosers(int period, DriftDirection? inForce)
    {
        foreach (var (place, size) in StepSize.Watched.Index())
        {
            if (!(_changed[place]?.LogWeight > Unchanged.LogWeight))
            {
                _changed[place] = Unchanged.WithStep(size, period);
            }
        }

        if (inForce is not { } direction)
        {
            return;
        }

        var lasting = Changed(direction).MaxBy(belief => belief.LogWeight)!;
        if (!(Recovered?.LogWeight > lasting.LogWeight))
        {
            Recovered = lasting.WithStep(StepSize.None, period);
        }
    }
}
