using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>A change in force, or nearly.</summary>
/// <param name="Period">In which the evidence passed the threshold.</param>
/// <param name="Strength">How far past the threshold the evidence has gone at most.</param>
internal sealed record Alarm(DriftDirection Direction, int Period, double Strength);

/// <summary>
/// Watches the whole fleet's rate. Its evidence is the log Bayes factor for a lasting change against none, both
/// averaged over the explanations, so a season, a bad quarter or a bend in the age curve counts as far as it is
/// plausible.
/// </summary>
internal sealed class FleetWatch(DriftAccount account, DriftOptions options)
{
    /// <summary>A missed fall costs less than a missed rise, so it takes this much more evidence.</summary>
    private const double FallPenalty = 2;

    /// <summary>A change has ended once that is twenty times as likely as its lasting.</summary>
    private const double RecoveryEvidence = 3;

    /// <summary>With less evidence left, later counts have shown that there was no change.</summary>
    private const double ExplainedAway = 1;

    /// <summary>An explanation this far behind has a sixty-thousandth of the weight, and is dropped.</summary>
    private const double Negligible = 11;

    private readonly List<ExplanationTrack> _tracks =
    [
        .. account.Explanations().Select(explanation => new ExplanationTrack(account, explanation)),
    ];

    public double EvidenceOfRise { get; private set; }

    /// <summary>As of the newest period that claims have had time to reach.</summary>
    public double EvidenceOfFall { get; private set; }

    /// <summary>Null while the rate is as it was.</summary>
    public Alarm? Alarm { get; private set; }

    public int Alarms { get; private set; }

    /// <summary>The stronger of the two suspicions. Its strength is negative while it is short of an alarm.</summary>
    public Alarm Suspicion(int period)
    {
        var rise = new Alarm(DriftDirection.Up, period, EvidenceOfRise - options.Threshold);
        var fall = new Alarm(DriftDirection.Down, period, EvidenceOfFall - options.Threshold - FallPenalty);
        return rise.Strength >= fall.Strength ? rise : fall;
    }

    public void Learn(int period)
    {
        foreach (var track in _tracks)
        {
            track.Learn(period, Alarm?.Direction);
        }

        if (period >= account.BaselinePeriods)
        {
            Judge(period);
        }

        DropNegligible();
    }

    /// <summary>The failures that the likeliest explanation without a change expects, with no shock.</summary>
    public double UsuallyExpectedIn(int period)
    {
        var track = _tracks.MaxBy(track => track.Unchanged.LogWeight)!;
        return account.DesignOf(track.Explanation, period).Expected(track.Unchanged.UsualWeights());
    }

    /// <summary>The likeliest change in one direction, measured up to the newest period.</summary>
    public MeasuredChange Measure(DriftDirection direction)
    {
        var (track, belief) = Likeliest(track => track.Changed(direction));
        var (variance, weights) = belief.MeasureStep();
        var since = Enumerable.Range(belief.StepPeriod, account.Count - belief.StepPeriod);
        double[] expected = [.. since.Select(period => account.DesignOf(track.Explanation, period).Expected(weights))];
        return new MeasuredChange(belief.StepPeriod, expected, variance);
    }

    private static double LogSum(IEnumerable<double> logs) => logs.Aggregate(double.NegativeInfinity, LogMath.Add);

    private void Judge(int period)
    {
        // Claims that are still on their way look like a fall, and like the end of a rise.
        var isSettled = account.Stretches[period].To <= account.History.Source.RecordedUntil - options.SettlingDays;
        EvidenceOfRise = EvidenceOf(DriftDirection.Up);
        var ofFall = EvidenceOf(DriftDirection.Down);
        EvidenceOfFall = isSettled ? ofFall : Math.Min(EvidenceOfFall, ofFall);

        var suspicion = Suspicion(period);
        if (Alarm is not null)
        {
            var mayEnd = isSettled || Alarm.Direction == DriftDirection.Down;
            Follow(Alarm, suspicion, mayEnd);
        }
        else if (suspicion.Strength >= 0)
        {
            Alarm = suspicion;
            Alarms++;
        }
    }

    private void Follow(Alarm alarm, Alarm suspicion, bool mayEnd)
    {
        var lasting = LogSum(_tracks.Select(track => track.Changed(alarm.Direction).Max(belief => belief.LogWeight)));
        var recovered = LogSum(_tracks.Select(track => track.Recovered!.LogWeight));
        var wasReal = EvidenceOf(alarm.Direction) >= ExplainedAway;
        var hasEnded = !wasReal || recovered - lasting >= RecoveryEvidence;
        if (mayEnd && hasEnded)
        {
            _tracks.ForEach(track => track.EndChange(wasReal));
            Alarm = null;
            EvidenceOfRise = 0;
            EvidenceOfFall = 0;
        }
        else if (suspicion.Direction == alarm.Direction && suspicion.Strength > alarm.Strength)
        {
            Alarm = alarm with { Strength = suspicion.Strength };
        }
    }

    private double EvidenceOf(DriftDirection direction)
    {
        var changed = _tracks.SelectMany(track => track.Changed(direction));
        var withChange = LogSum(changed.Select(belief => belief.LogWeight + Math.Log(belief.StepPrior.Chance)));
        var without = LogSum(_tracks.Select(track => track.Unchanged.LogWeight));
        return Math.Max(0, withChange - without);
    }

    private (ExplanationTrack Track, HazardBelief Belief) Likeliest(
        Func<ExplanationTrack, IEnumerable<HazardBelief>> among
    ) => _tracks.SelectMany(among, (track, belief) => (track, belief)).MaxBy(pair => pair.belief.LogWeight);

    /// <summary>An explanation stays while it is plausible either with a change or without.</summary>
    private void DropNegligible()
    {
        static double BestOf(ExplanationTrack track) => track.Beliefs.Max(belief => belief.LogWeight);

        var leastUnchanged = _tracks.Max(track => track.Unchanged.LogWeight) - Negligible;
        var leastOfAll = _tracks.Max(BestOf) - Negligible;
        _tracks.RemoveAll(track => track.Unchanged.LogWeight < leastUnchanged && BestOf(track) < leastOfAll);
    }
}

/// <param name="Period">In which the change probably began.</param>
/// <param name="Expected">The failures that each period from then on would have had without it.</param>
/// <param name="Variance">Of the log of the rate ratio.</param>
internal sealed record MeasuredChange(int Period, double[] Expected, double Variance);
