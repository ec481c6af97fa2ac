using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Warns where a component's claims seem to cover less time than its fleet does.</summary>
internal static class SilenceWarnings
{
    /// <summary>A shorter quiet start loses little, and fewer failures than these show no pattern.</summary>
    private const double ShortestQuietStartDays = Days.PerYear / 2;

    private const int FailuresOfPattern = 5;

    /// <summary>
    /// Where nothing is missing, the gain in log-likelihood is about exponential, and passes this 1 time in 100.
    /// </summary>
    private const double TellingGain = 4.6;

    /// <summary>Weibull shapes from early failure to the steepest wear-out that is usual in the field.</summary>
    private static readonly double[] Shapes = [0.5, 0.75, 1, 1.5, 2, 2.5, 3, 4, 5];

    public static IEnumerable<string> Warnings(ComponentHistory history)
    {
        if (LateStart(history) is { } day)
        {
            yield return $"The claims start on {Days.Text(day)}, long after the fleet did, "
                + "and ageing does not explain that. "
                + "If earlier ones are not on record, the failure rate is too low: give the vehicles an observedFrom, "
                + "the date that claims were recorded from (--map observedFrom:=DATE).";
        }

        if (double.IsFinite(history.RecordedUntil))
        {
            yield return $"The records end on {Days.Text(history.RecordedUntil)}, and a stock count is much newer. "
                + "The parts have aged since, but their claims are taken to be missing. Import them, "
                + "or give --as-of if there were none.";
        }
    }

    /// <summary>
    /// The day of the first failure, if the lives are far likelier when watched from that day. Wear-out gives a quiet
    /// start too, so each reading gets the Weibull shape that suits it best. Only the vehicles' first lives count:
    /// weak spares or partial repairs would flatten the shape, and make true wear-out look like a gap.
    /// </summary>
    private static double? LateStart(ComponentHistory history)
    {
        var lives = history.Lives.Where(life => life.EarlierRemovals == 0).ToList();
        if (lives.Count(life => life.Failed) < FailuresOfPattern)
        {
            return null;
        }

        var firstDay = history.Removals.Select(removal => removal.Day).DefaultIfEmpty().Min();
        if (firstDay - lives.Min(life => life.From.Day) < ShortestQuietStartDays)
        {
            return null;
        }

        var asRecorded = BestLogLikelihood(lives, life => life.From.Usage);
        var fromFirstClaim = BestLogLikelihood(lives, life => history.UsageAt(life, firstDay));
        return fromFirstClaim - asRecorded > TellingGain ? firstDay : null;
    }

    /// <summary>
    /// With the scale profiled out, and up to a constant: n ln(β ÷ Σ exposure) + β Σ ln(age at failure).
    /// </summary>
    private static double BestLogLikelihood(List<PartLife> lives, Func<PartLife, double> watchedFrom)
    {
        var failures = lives.FindAll(life => life.Failed);
        var spans = lives
            .Select(life => new AgeSpan(watchedFrom(life) - life.FittedAt, life.To.Usage - life.FittedAt, life.Count))
            .ToList();
        var logAges = failures.Sum(life => Math.Log(life.To.Usage - life.FittedAt));
        return Shapes.Max(shape =>
        {
            var exposure = spans.Sum(span => span.Count * (Math.Pow(span.To, shape) - Math.Pow(span.From, shape)));
            return failures.Count * Math.Log(shape / exposure) + shape * logAges;
        });
    }

    private readonly record struct AgeSpan(double From, double To, int Count);
}
