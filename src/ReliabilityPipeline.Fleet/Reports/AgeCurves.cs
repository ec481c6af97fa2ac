using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Alerts;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Reports;

/// <summary>Of 1,000 parts, those that have failed by an age.</summary>
/// <param name="InCohort">Null past the ages that enough of its parts have reached.</param>
public sealed record AgeComparison(double Age, double? InCohort, double InRest);

/// <summary>Holds a cohort's parts against the rest, age for age.</summary>
/// <remarks>
/// Where most survivors have no reading, their usage is a guess while that of the failures is known, and a curve by
/// usage would show the guess. The ages are then days in service, which are known for all.
/// </remarks>
internal sealed class AgeCurves
{
    /// <summary>Within the cohort's ages. The rest go on for as many again, to show what lies ahead.</summary>
    private const int Bands = 16;

    /// <summary>The cohort's curve ends at the age that this share of its parts has reached, and is noise beyond.</summary>
    private const double ShareAtEnd = 0.25;

    private readonly bool _goesByDays;

    public AgeCurves(DemandHistory history, RateEvidence alert)
    {
        var source = history.Source;
        var own = CohortReport.LivesBehind(history, alert).ToList();
        var unread = own.Where(watched => source.Counter[watched.Life.Vehicle].Track is null);
        _goesByDays = 2 * unread.Sum(watched => watched.Life.Count) > own.Sum(watched => watched.Life.Count);
        Scale = _goesByDays ? ComponentRecord.CalendarScale : source.Component.Scale;

        var isInCohort = alert.Cohort!.Membership();
        var others = history.Lives.Where(watched =>
            !isInCohort(source.Fleet.Vehicles[watched.Life.Vehicle].Record, watched.Life.Origin)
        );
        var ofCohort = own.ConvertAll(watched => SpanOf(watched, Days.Of(alert.Since), source));
        var ofRest = others.Select(watched => SpanOf(watched, sinceDay: double.NegativeInfinity, source)).ToList();

        var width = AgeAtEnd(ofCohort) / Bands;
        var restBands = (int)
            Math.Clamp(ofRest.Select(span => span.Exit).DefaultIfEmpty().Max() / width, Bands, 2 * Bands);
        var inCohort = FailedPer1000(ofCohort, width, Bands);
        var inRest = FailedPer1000(ofRest, width, restBands);
        Points =
            width > 0
                ?
                [
                    .. inRest.Select(
                        (rest, edge) => new AgeComparison(edge * width, edge <= Bands ? inCohort[edge] : null, rest)
                    ),
                ]
                : [];
    }

    public string Scale { get; }

    public IReadOnlyList<AgeComparison> Points { get; }

    private static double AgeAtEnd(List<AgeSpan> spans)
    {
        var wanted = ShareAtEnd * spans.Sum(span => span.Parts);
        return spans.OrderByDescending(span => span.Exit).First(span => (wanted -= span.Parts) <= 0).Exit;
    }

    /// <summary>At each edge of the bands, from 0: 1 − e^−H, with the hazard H summed band by band.</summary>
    private static List<double> FailedPer1000(List<AgeSpan> spans, double width, int bands)
    {
        List<double> failed = [0];
        double hazard = 0;
        for (var band = 0; band < bands; band++)
        {
            var (from, to) = (band * width, (band + 1) * width);
            var exposure = spans.Sum(span =>
                span.Parts * Math.Max(0, Math.Min(to, span.Exit) - Math.Max(from, span.Entry))
            );
            var failures = spans.Count(span => span.HasFailed && span.Exit > from && span.Exit <= to);
            hazard += exposure > 0 ? width * failures / exposure : 0;
            failed.Add(1000 * (1 - Math.Exp(-hazard)));
        }

        return failed;
    }

    private AgeSpan SpanOf(WatchedLife watched, double sinceDay, ComponentHistory source)
    {
        var life = watched.Life;
        var hasFailed = watched.Ending == VisitCause.Failure;
        if (_goesByDays)
        {
            var fitted = life.Origin.FittedDay;
            return new AgeSpan(Math.Max(life.From.Day, sinceDay) - fitted, life.To.Day - fitted, life.Count, hasFailed);
        }

        var entry = sinceDay > life.From.Day ? source.UsageAt(life, sinceDay) - life.FittedAt : watched.EntryAge;
        return new AgeSpan(entry, watched.ExitAge, life.Count, hasFailed);
    }

    /// <summary>The ages between which some like parts were watched.</summary>
    private readonly record struct AgeSpan(double Entry, double Exit, int Parts, bool HasFailed);
}
