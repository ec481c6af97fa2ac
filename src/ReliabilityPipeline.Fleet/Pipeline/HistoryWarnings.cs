using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Odometers;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>Doubts about a fit that come from the records and not from the statistics.</summary>
public static class HistoryWarnings
{
    /// <summary>Up to this share of vehicles, imputed usage is left to the findings.</summary>
    private const double ToleratedImputedShare = 0.1;

    /// <summary>Up to this many for each failure in the fit, unused claims are left to the findings.</summary>
    private const double ToleratedUnusedClaimsPerFailure = 0.1;

    /// <summary>A new policy may well halve the parts' lives, but hardly cut them to a tenth.</summary>
    private const double MostLivesInSwapAges = 10;

    public static IEnumerable<string> Of(ComponentHistory history)
    {
        var scale = history.Component.Scale;
        if (history.ImputedVehicles > 0 && !history.Counter.HasRates)
        {
            yield return $"No vehicle has a usable '{scale}' reading, which is the component's scale.";
        }
        else if (history.ImputedVehicles > ToleratedImputedShare * history.Vehicles)
        {
            yield return $"{history.ImputedVehicles} vehicles have no {scale} reading; "
                + "their usage is imputed from the rest of the fleet.";
        }

        var frozen = history.Fleet.Frozen.Where(stopped =>
            stopped.Counter == scale || CounterUnits.Factor(stopped.Counter, scale) is not null
        );
        var inferred = frozen
            .Select(CoverageWords.OfFrozen)
            .Concat(CoverageWords.OfFailures(history.Fleet, history.Coverage));
        foreach (var doubt in history.Fleet.Counter(scale).Doubts.Concat(inferred))
        {
            yield return doubt;
        }

        var unusedClaims = CountUnusedClaims(history);
        if (unusedClaims > ToleratedUnusedClaimsPerFailure * history.Lifetimes.Failures)
        {
            var claims = unusedClaims == 1 ? "1 claim is" : $"{unusedClaims} claims are";
            yield return $"{claims} waiting or set aside in whole or in part; see the findings.";
        }

        if (UnitsInField.Of(history) is { } units)
        {
            yield return UnitsInField.Caution(units);
        }

        if (DoubtOfSwapAge(history) is { } swapAge)
        {
            yield return swapAge;
        }

        if (history is { IsRepairedMinimally: true, Component.MaxLife: not null })
        {
            yield return "The component's maxLife is not used: under minimal repair no failure ends a part's life.";
        }

        if (!history.IsRepairedMinimally && RenewalTrend.Of(history)?.Warning is { } trend)
        {
            yield return trend;
        }
    }

    private static string? DoubtOfSwapAge(ComponentHistory history)
    {
        if (history.Component.ReplaceAtAge is not { } age)
        {
            return null;
        }

        var meanRun = history.Lifetimes.Exposure / history.Lifetimes.Units;
        var unit = history.Component.Scale == ComponentRecord.CalendarScale ? "days" : history.Component.Scale;
        return meanRun > MostLivesInSwapAges * age
            ? $"The forecast swaps every part at its replaceAtAge of {age:#,0.###} {unit}, "
                + $"but on average they have run {meanRun:N0}; check the unit of that age."
            : null;
    }

    /// <summary>A claim counts once, however many findings it has.</summary>
    private static int CountUnusedClaims(ComponentHistory history)
    {
        var ofComponent = history.Findings.Where(finding => finding.UnusedClaimFor is not null);
        var ofFleet = history.Family.Numbers.SelectMany(number => history.Fleet.UnusedClaims[number]);
        return ofComponent.Concat(ofFleet).DistinctBy(finding => finding.Record).Count();
    }
}
