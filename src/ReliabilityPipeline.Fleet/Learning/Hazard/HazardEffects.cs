using System.Globalization;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// Says in sentences which layers the data bear out. The forecast also hedges over the less certain ones.
/// </summary>
internal sealed class HazardEffects(LayeredHazard layers, VehicleEffects vehicles, FittedRisks fitted)
{
    /// <summary>A dozen layers are tried for each component, so a weaker finding would too often be chance.</summary>
    private const double Convincing = 0.95;

    /// <summary>A smaller difference may be real in a large fleet, but is nothing to act on.</summary>
    private const double NotableRatio = 1.2;

    private const double WorstShareOfVehicles = 0.1;

    /// <summary>A season is told from a good or bad year only once it has come twice.</summary>
    private const double YearsToShowSeason = 2;

    private HazardLayout Layout => layers.Layout;

    public List<HazardEffect> Found()
    {
        var cohorts = Layout.Cohorts.Select(
            (factor, grouping) => Cohort(factor, Layout.Table.Cohorts.Groupings[grouping])
        );
        HazardEffect?[] all =
        [
            .. cohorts,
            .. Enumerable.Range(1, Layout.Batch.Count - 1).Select(Batch),
            Version(),
            Vintage(),
            Replacement(),
            WorstVehicles(),
            Season(),
            Level(),
            Shocks(),
        ];
        return [.. all.OfType<HazardEffect>().Where(IsWorthSaying)];
    }

    private static bool IsWorthSaying(HazardEffect effect) =>
        effect.Probability >= Convincing && Math.Abs(Math.Log(effect.Ratio)) >= Math.Log(NotableRatio);

    private static string Times(double ratio) =>
        $"{ratio.ToString(ratio < 1 ? "0.##" : "0.0", CultureInfo.InvariantCulture)} times";

    private static string Percent(double share) => share.ToString("0%", CultureInfo.InvariantCulture);

    private static string Capitalised(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private HazardEffect? Cohort(Factor factor, Grouping grouping)
    {
        if (MostTelling(factor, level => grouping.Values[level] is not null) is not { } level)
        {
            return null;
        }

        var subject = $"{grouping.Name} {grouping.Values[level]}";
        var ratio = RatioToTheRest(factor, other => other == level);
        var share = fitted.ShareOf(part => grouping.Levels[Layout.Table.History.Source.PlaceOf(part.Vehicle)] == level);
        var sentence =
            $"{Capitalised(subject)} fails {Times(ratio)} as often as the rest, "
            + $"and is {Percent(share)} of the coming failures.";
        return new HazardEffect(
            EffectKind.Cohort,
            subject,
            ratio,
            share,
            layers.ChanceOf(layer => layer.Factor == factor),
            sentence
        );
    }

    private HazardEffect? Version()
    {
        var versions = Layout.Table.Parts.Versions;
        if (versions.Count < 2 || MostTelling(Layout.Version, level => versions[level] is not null) is not { } level)
        {
            return null;
        }

        var subject = $"version {versions[level]}";
        var ratio = RatioToTheRest(Layout.Version, other => other == level);
        var share = fitted.ShareOf(part => part.Origin.Version == versions[level]);
        var sentence =
            $"{Capitalised(subject)} fails {Times(ratio)} as often as the rest, "
            + $"and is {Percent(share)} of the coming failures.";
        return new HazardEffect(EffectKind.Version, subject, ratio, share, ChanceOf(LayerKind.Version), sentence);
    }

    /// <summary>Splits the vintages where the fitted effect changes most.</summary>
    private HazardEffect? Vintage()
    {
        var factor = Layout.Vintage;
        if (factor.Count < 2)
        {
            return null;
        }

        var effects = layers.MeanEffects[factor.Range];
        var first = Enumerable.Range(1, factor.Count - 1).MaxBy(level => Math.Abs(effects[level] - effects[level - 1]));
        var day = Layout.Table.Parts.Vintages[first].From;

        var subject = $"parts fitted since about {Month(day)}";
        var ratio = RatioToTheRest(factor, level => level >= first);
        var share = fitted.ShareOf(part => part.Origin.VintageDay >= day);
        var sentence =
            $"{Capitalised(subject)} fail {Times(ratio)} as often as earlier ones, "
            + $"and are {Percent(share)} of the coming failures.";
        return new HazardEffect(EffectKind.Vintage, subject, ratio, share, ChanceOf(LayerKind.Vintage), sentence);
    }

    private HazardEffect Batch(int level)
    {
        var subject = $"parts {Layout.Table.Parts.Batches[level - 1].Cohort.InWords()}";
        var ratio = RatioToTheRest(Layout.Batch, other => other == level);
        var share = fitted.ShareOf(part => Layout.Table.Parts.BatchOf(part.Origin) == level);
        var chance = layers.ChanceOf(layer => layer.Kind == LayerKind.Batch && layer.Variants[1].Columns[0][level] > 0);
        var sentence =
            $"{Capitalised(subject)} fail {Times(ratio)} as often as the rest, "
            + $"and are {Percent(share)} of the coming failures.";
        return new HazardEffect(EffectKind.Vintage, subject, ratio, share, chance, sentence);
    }

    private HazardEffect Replacement()
    {
        var ratio = RatioToTheRest(Layout.Replacement, level => level == 1);
        var share = fitted.ShareOf(part => part.Origin.IsReplacement);
        var chance = Math.Min(ChanceOf(LayerKind.Replacement), vehicles.ChanceThatReplacementsDiffer);
        var sentence =
            $"Replacement parts fail {Times(ratio)} as often as the originals, "
            + $"and are {Percent(share)} of the coming failures.";
        return new HazardEffect(EffectKind.Replacement, "replacement parts", ratio, share, chance, sentence);
    }

    private HazardEffect? WorstVehicles()
    {
        var inService = Layout.Table.History.Source.Fitted;
        var room = WorstShareOfVehicles * inService.Sum(parts => parts.Count);
        var worst = new HashSet<int>();
        foreach (var parts in inService.OrderByDescending(parts => vehicles.RiskOf(parts.Vehicle)))
        {
            room -= parts.Count;
            if (room < 0)
            {
                break;
            }

            worst.Add(parts.Vehicle);
        }

        if (worst.Count == 0)
        {
            return null;
        }

        double MeanRisk(bool ofWorst)
        {
            var some = inService.Where(parts => worst.Contains(parts.Vehicle) == ofWorst).ToList();
            return some.Sum(parts => parts.Count * vehicles.RiskOf(parts.Vehicle)) / some.Sum(parts => parts.Count);
        }

        var ratio = MeanRisk(ofWorst: true) / MeanRisk(ofWorst: false);
        var share = fitted.ShareOf(part => worst.Contains(part.Vehicle));
        var sentence =
            $"Some vehicles fail again and again: the worst tenth fail {Times(ratio)} as often as the rest, "
            + $"and are {Percent(share)} of the coming failures.";
        return new HazardEffect(
            EffectKind.Vehicle,
            "the worst tenth of the vehicles",
            ratio,
            share,
            vehicles.Probability,
            sentence
        );
    }

    private HazardEffect? Season()
    {
        if (Layout.Day - Layout.Table.History.FirstDay < YearsToShowSeason * Days.PerYear)
        {
            return null;
        }

        // The newest twelve levels are single months.
        var lastYear = layers
            .MeanEffectsOf(layer => layer.Kind == LayerKind.Season)
            .Zip(Layout.Stretches)
            .TakeLast(12)
            .ToList();
        var (highest, peak) = lastYear.MaxBy(month => month.First);
        var (lowest, trough) = lastYear.MinBy(month => month.First);
        var ratio = Math.Exp(highest - lowest);
        var subject = MonthName(peak.Middle);
        var sentence =
            $"Failures follow the year: they peak around {subject}, "
            + $"at {Times(ratio)} the rate of {MonthName(trough.Middle)}.";
        return new HazardEffect(EffectKind.Season, subject, ratio, null, ChanceOf(LayerKind.Season), sentence);
    }

    private HazardEffect Level()
    {
        static bool IsLasting(Layer layer) => layer.Kind is LayerKind.Drift or LayerKind.Step;

        var effects = layers.MeanEffectsOf(IsLasting);
        var failures = layers.Regression.Counts.Observed.Skip(Layout.Time.First).Take(Layout.Time.Count).ToList();
        var usual = failures.Sum() / failures.Zip(effects, (count, effect) => count / Math.Exp(effect)).Sum();
        var ratio = Math.Exp(effects[^1]) / usual;
        var sentence =
            $"The failure rate has moved: age for age, it is now {Times(ratio)} its average over the history.";
        return new HazardEffect(EffectKind.Level, "the whole fleet", ratio, null, layers.ChanceOf(IsLasting), sentence);
    }

    private HazardEffect Shocks()
    {
        var effects = layers.MeanEffectsOf(layer => layer.Kind == LayerKind.Shocks);
        var ratio = Math.Exp(effects.Max() - effects.Average());
        var sentence =
            $"Failures come in good and bad spells, the worst at {Times(ratio)} the usual rate; "
            + "the level allows for one.";
        return new HazardEffect(
            EffectKind.Shocks,
            "the whole fleet",
            ratio,
            null,
            ChanceOf(LayerKind.Shocks),
            sentence
        );
    }

    private static string Month(double day) => Days.ToTime(day).ToString("MMMM yyyy", CultureInfo.InvariantCulture);

    private static string MonthName(double day) => Days.ToTime(day).ToString("MMMM", CultureInfo.InvariantCulture);

    private double ChanceOf(LayerKind kind) => layers.ChanceOf(layer => layer.Kind == kind);

    /// <summary>
    /// The level whose failures stand furthest from what the rest would give it, by Poisson deviance.
    /// </summary>
    private int? MostTelling(Factor factor, Func<int, bool> hasName)
    {
        double Surprise(int level)
        {
            var expected = layers.ExpectedByLevel[factor.First + level];
            var ratio = RatioToTheRest(factor, other => other == level);
            var share = expected / layers.Regression.Failures;
            var averageRatio = 1 / (share / ratio + 1 - share);
            return expected * (Math.Log(ratio / averageRatio) - 1 + averageRatio / ratio);
        }

        var named = Enumerable.Range(0, factor.Count).Where(hasName).ToList();
        return named.Count == 0 ? null : named.MaxBy(Surprise);
    }

    /// <summary>The mean factor of some levels over that of the others, each weighted by its exposure.</summary>
    private double RatioToTheRest(Factor factor, Func<int, bool> isIncluded)
    {
        double MeanFactor(bool included)
        {
            var levels = Enumerable
                .Range(0, factor.Count)
                .Where(level => isIncluded(level) == included)
                .Select(level => factor.First + level)
                .ToList();
            var exposure = levels.Sum(level => layers.ExpectedByLevel[level] / Math.Exp(layers.MeanEffects[level]));
            return levels.Sum(level => layers.ExpectedByLevel[level]) / exposure;
        }

        var ratio = MeanFactor(included: true) / MeanFactor(included: false);
        return double.IsFinite(ratio) ? ratio : 1;
    }
}
