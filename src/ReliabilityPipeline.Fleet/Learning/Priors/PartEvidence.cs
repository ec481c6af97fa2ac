using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Methods;

namespace ReliabilityPipeline.Fleet.Learning.Priors;

/// <summary>What one component's history tells the rest of the catalogue, in a few numbers.</summary>
/// <param name="ShapeLogLikelihoods">At each of <see cref="WeibullProfile.Shapes"/>, less the highest.</param>
/// <param name="SeasonEvidence">The log Bayes factor that its failures follow the year.</param>
/// <param name="SwingEvidence">The log Bayes factor that its quarters differ, seasons aside.</param>
public sealed record PartEvidence(
    string? Group,
    int Failures,
    double VehicleDays,
    IReadOnlyList<double> ShapeLogLikelihoods,
    double SeasonEvidence,
    double SwingEvidence
)
{
    /// <summary>The variance of each of a season's two coefficients, in log hazard: a middling season.</summary>
    private const double SeasonVariance = 0.16;

    /// <summary>The variance of a quarter's rate: middling swings.</summary>
    private const double SwingVariance = 0.1;

    private const int PeriodsInQuarter = 3;

    /// <summary>Null for a component that has not run, or whose demand is its successor's.</summary>
    public static PartEvidence? Of(ComponentHistory source)
    {
        var history = DemandHistory.Of(source);
        if (history.Lives.Count == 0 || source.Fleet.SuccessorOf(source.Component.Component) is not null)
        {
            return null;
        }

        var profile = history.Profile;
        var evidence = new PartEvidence(
            source.Component.Group,
            profile.Failures,
            history.VehicleDaysUntil(history.Today),
            profile.LogLikelihoods,
            SeasonEvidence: 0,
            SwingEvidence: 0
        );
        return MethodChoice.ShowsStructure(profile.Failures) ? evidence.WithCalendar(history) : evidence;
    }

    private PartEvidence WithCalendar(DemandHistory history)
    {
        var periods = history.Periods;
        var counts = history.VisitsByPeriod(VisitCause.Failure);
        var expected = history.ExposureByPeriod(history.Profile.HazardBetween, periods.FirstShort, periods.Count);
        var months = Enumerable.Range(periods.FirstShort, periods.Count - periods.FirstShort).ToList();

        // The score test: each coefficient is Σ (O − E) × its wave, with the information Σ E × wave².
        double seasonEvidence = 0;
        var seasonal = new double[periods.Count];
        foreach (var phase in (double[])[0, Math.PI / 2])
        {
            double Wave(int period) => Math.Cos(2 * Math.PI * periods[period].Middle / Days.PerYear + phase);

            var score = months.Sum(month => (counts[month] - expected[month]) * Wave(month));
            var precision = months.Sum(month => expected[month] * Wave(month) * Wave(month)) + 1 / SeasonVariance;
            seasonEvidence += (score * score / precision - Math.Log(SeasonVariance * precision)) / 2;
            months.ForEach(month => seasonal[month] += score / precision * Wave(month));
        }

        var seasonWeight = seasonEvidence > 0 ? 1 : 0;
        var quarters = months
            .Chunk(PeriodsInQuarter)
            .Select(quarter => new Experience(
                quarter.Sum(month => counts[month]),
                quarter.Sum(month => expected[month] * Math.Exp(seasonWeight * seasonal[month]))
            ))
            .ToList();
        var level = quarters.Sum(quarter => quarter.Count) / quarters.Sum(quarter => quarter.Exposure);
        var levelled = quarters.Select(quarter => quarter with { Exposure = level * quarter.Exposure });
        var swingEvidence = double.IsFinite(level) ? Experience.LogRatioOfUnequalRates(levelled, SwingVariance) : 0;
        return this with { SeasonEvidence = seasonEvidence, SwingEvidence = swingEvidence };
    }
}
