using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>The size of the goodness-of-fit tests: how often a true model is rejected at the 5% level.</summary>
internal static class GoodnessSizeStudy
{
    private const int Units = 150;
    private const double Significance = 0.05;

    /// <summary>Each way of observing leaves about 70% of the units censored.</summary>
    private static readonly Setting[] Settings =
    [
        new("Weibull, random censoring", Families.Weibull, new Weibull(2, 1000), RandomCensoring),
        new("Lognormal, stopped at one age", Families.Lognormal, new Lognormal(7, 0.8), _ => (Entry: 0, End: 721)),
        new("Weibull, late entry and random censoring", Families.Weibull, new Weibull(2, 1000), LateEntry),
    ];

    public static void Run(int samples)
    {
        Markdown.Header(
            $"Truth and observation ({Units} units)",
            "Censored",
            "Bootstrap K-S",
            "Bootstrap A²",
            "D ≥ 1.63/√n"
        );
        foreach (var setting in Settings)
        {
            var verdicts = Measure.Repeat(samples, setting.Name, random => TestOneSample(setting, random));
            Markdown.Row(
                setting.Name,
                $"{verdicts.Average(verdict => verdict.CensoredShare):0%}",
                $"{verdicts.Share(verdict => verdict.KolmogorovSmirnovRejects):0.0%}",
                $"{verdicts.Share(verdict => verdict.AndersonDarlingRejects):0.0%}",
                $"{verdicts.Share(verdict => verdict.CriticalValueRejects):0.0%}"
            );
        }
    }

    private static (double Entry, double End) RandomCensoring(SeededRandom random) => (0, 1100 * random.NextDouble());

    private static (double Entry, double End) LateEntry(SeededRandom random)
    {
        var entry = 600 * random.NextDouble();
        var watchedFor = 690 * random.NextDouble();
        return (entry, entry + watchedFor);
    }

    private static Verdict TestOneSample(Setting setting, SeededRandom random)
    {
        var data = Samples.Observe(setting.Truth, Units, setting.Watch, random).Canonical();
        var fit = setting.Family.Fit(data);

        var goodness = new GoodnessOfFit(data, SimulationEffort.Full, random);
        var tests = goodness.Test(fit, fit.Distribution!, SelectionOptions.DefaultBootstrap, CancellationToken.None);

        return new Verdict(
            data.CensoredShare,
            KolmogorovSmirnovRejects: tests.KolmogorovSmirnov.PValue <= Significance,
            AndersonDarlingRejects: tests.AndersonDarling.PValue <= Significance,
            CriticalValueRejects: !tests.KolmogorovSmirnov.PassesCriticalValue
        );
    }

    /// <summary>A true model, its family, and how the units are observed.</summary>
    /// <param name="Watch">Gives each unit its entry and its censoring age.</param>
    private sealed record Setting(
        string Name,
        LifeFamily Family,
        LifeDistribution Truth,
        Func<SeededRandom, (double Entry, double End)> Watch
    );

    /// <summary>What the tests said of one sample.</summary>
    private sealed record Verdict(
        double CensoredShare,
        bool KolmogorovSmirnovRejects,
        bool AndersonDarlingRejects,
        bool CriticalValueRejects
    );
}
