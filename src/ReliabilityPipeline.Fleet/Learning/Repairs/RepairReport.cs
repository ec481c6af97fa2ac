using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Repairs;

namespace ReliabilityPipeline.Fleet.Learning.Repairs;

/// <summary>What a component's repeated failures say about its repairs. It does not depend on the setting.</summary>
/// <param name="Setting">What the forecast assumes.</param>
/// <param name="Selected">Null if the records do not tell the models apart.</param>
/// <param name="HasPositions">
/// False if failures do not say which of a vehicle's parts they befell, so that only the power law can be fitted.
/// </param>
public sealed record RepairReport(
    RepairEffect Setting,
    RepairModel? Selected,
    bool HasPositions,
    IReadOnlyList<RepairFit> Models,
    IReadOnlyList<RepairCurvePoint> Curve
)
{
    /// <summary>On fewer, three parameters are mostly noise.</summary>
    private const int MinFailures = 10;

    /// <summary>Where repairs are partial, the other setting must gain this log-likelihood: odds of 20 to 1.</summary>
    private const double ClearGain = 3;

    /// <summary>The other setting, if the records rule this one out and favour that. Otherwise null.</summary>
    public RepairEffect? BetterSetting
    {
        get
        {
            RepairEffect? favoured = Selected switch
            {
                null => null,
                RepairModel.Renewal => RepairEffect.Renewal,
                RepairModel.Minimal => RepairEffect.Minimal,
                _ when GainOfMinimal > ClearGain => RepairEffect.Minimal,
                _ when GainOfMinimal < -ClearGain => RepairEffect.Renewal,
                _ => null,
            };
            return favoured == Setting ? null : favoured;
        }
    }

    /// <summary>Null unless there is a <see cref="BetterSetting"/>.</summary>
    [JsonIgnore]
    public string? Warning =>
        BetterSetting switch
        {
            RepairEffect.Minimal =>
                "The forecast takes a repaired part as new, but the failures fit better if it stays as old as it was. "
                    + "If that is how it is repaired, set the component's repair to minimal. "
                    + "Weak spares, or a fleet that has got worse, can look the same.",
            RepairEffect.Renewal =>
                "The forecast takes a repaired part to stay as old as it was, but the failures fit better if it is "
                    + "as good as new. If that is how it is repaired, set the component's repair to renewal.",
            _ => null,
        };

    private double GainOfMinimal => FitOf(RepairModel.Minimal).LogLikelihood - FitOf(RepairModel.Renewal).LogLikelihood;

    /// <summary>Null with few failures, or if no part has run again after one.</summary>
    public static RepairReport? Of(ComponentHistory history, CancellationToken cancellation = default)
    {
        if (!CanBeFitted(history))
        {
            return null;
        }

        var units = RepairedParts(history.Lives);
        var hasPositions = !history.HasUnplacedFailures;
        var comparison = hasPositions
            ? RepairComparison.Of(units, cancellation: cancellation)
            : OnlyPowerLaw(units, cancellation);
        if (comparison.Models.Count == 0)
        {
            return null;
        }

        return new RepairReport(
            history.Component.Repair ?? RepairEffect.Renewal,
            comparison.Selected,
            hasPositions,
            comparison.Models,
            RepairCurve.Of(history.Lives, comparison.Models)
        );
    }

    /// <summary>Of all that the report depends on, at far less cost. It is 0 where there is none.</summary>
    public static long DigestOf(ComponentHistory history)
    {
        if (!CanBeFitted(history))
        {
            return 0;
        }

        var digest = new Digest().Add(history.IsRepairedMinimally ? 1 : 0).Add(history.HasUnplacedFailures ? 1 : 0);
        foreach (var life in history.Lives)
        {
            var repairs = life.LastRepair?.Number ?? 0;
            digest.AddAll([life.From.Usage, life.To.Usage, life.RunningAgeAt(life.To.Usage), repairs, life.Count]);
        }

        return digest.Value;
    }

    public RepairFit FitOf(RepairModel model) => Models.Single(fit => fit.Model == model);

    private static bool CanBeFitted(ComponentHistory history) =>
        history.Lives.Count(life => life.Failed) >= MinFailures
        && history.Lives.Any(life => life.LastRepair is not null);

    private static RepairComparison OnlyPowerLaw(List<RepairHistory> units, CancellationToken cancellation)
    {
        var fit = RepairComparison.PowerLaw(units, cancellation: cancellation);
        return new RepairComparison(Selected: null, fit is null ? [] : [fit]);
    }

    /// <summary>A part's run to its first failure stands alone, and all its later runs stand together.</summary>
    private static List<RepairHistory> RepairedParts(IReadOnlyList<PartLife> lives)
    {
        var unrepaired = lives.Where(life => life.LastRepair is null).Select(life => Joined(life, life));
        var repaired = lives
            .Where(life => life.LastRepair is not null)
            .GroupBy(life => life.LastRepair!.First)
            .Select(runs => Joined(runs.First(), runs.Last()));
        return [.. unrepaired, .. repaired];
    }

    private static RepairHistory Joined(PartLife first, PartLife last)
    {
        var end = last.RunningAgeAt(last.To.Usage);
        List<double> failures = last.Failed ? [end] : [];
        for (var repair = last.LastRepair; repair is not null; repair = repair.Earlier)
        {
            // A part that failed before it had run has no age to keep.
            if (repair.RunningAge > 0)
            {
                failures.Add(repair.RunningAge);
            }
        }

        return new RepairHistory(first.RunningAgeAt(first.From.Usage), end, failures) { Count = last.Count };
    }
}
