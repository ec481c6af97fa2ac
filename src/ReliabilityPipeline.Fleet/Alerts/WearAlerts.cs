using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Fleet.Learning.Wear;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Fleet.Alerts;

/// <summary>Alerts about the wear of single parts.</summary>
internal static class WearAlerts
{
    /// <summary>More likely than not, as the alert says.</summary>
    private const double HighRisk = 0.5;

    /// <summary>Keeps an alert small, however many parts are at risk.</summary>
    private const int PartsInEvidence = 20;

    /// <param name="ranked">The parts at risk, riskiest first.</param>
    public static AlertCondition? WearRisk(string component, IReadOnlyList<PartOutlook> ranked, double horizonDays)
    {
        var risky = ranked.Where(part => part.FailureProbability >= HighRisk).ToList();
        if (risky.Count == 0)
        {
            return null;
        }

        var orMore = risky.Count == WearForecast.PartsListed ? " or more" : "";
        var partsAre = risky.Count == 1 ? "part is" : "parts are";
        var message =
            $"{risky.Count}{orMore} {component} {partsAre} more likely than not to wear out "
            + $"within {horizonDays:0} days, first of all on {risky[0].Unit} ({risky[0].FailureProbability:0%}).";

        var riskiest = risky.Take(PartsInEvidence);
        var evidence = new
        {
            risky.Count,
            HorizonDays = horizonDays,
            Parts = riskiest.Select(part => new
            {
                part.Unit,
                part.FailureProbability,
                part.RemainingLife,
            }),
        };
        return new AlertCondition(AlertKinds.WearRisk, Severity.Warning, message, evidence) { Spares = risky.Count };
    }
}
