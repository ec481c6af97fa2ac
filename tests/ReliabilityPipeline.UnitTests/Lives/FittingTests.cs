using CsCheck;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The likelihood, its maximum, and what must not change a fit or a selection.</summary>
public class FittingTests
{
    [Fact]
    public void Every_family_reports_the_one_likelihood_written_out_by_hand()
    {
        var families = Families.Resolve(phases: [3], maxLife: 400);

        ForAll(Gen.Long, cases: 3, seed =>
        {
            var data = MixedSample.Draw(seed);
            Assert.All(families, family =>
            {
                var fit = family.Fit(data);

                var byHand = data.Rows.Sum(row => LogLikelihood(row, fit.Distribution!));
                Assert.Equal(byHand, fit.LogLikelihood, 1e-7);
            });
        });
    }

    [Fact]
    public void Analytic_derivatives_agree_with_differences()
    {
        const double TypicalAge = 70;
        LocationScaleFamily[] families =
        [
            LocationScaleFamily.Weibull,
            LocationScaleFamily.Lognormal,
            LocationScaleFamily.Loglogistic,
            LocationScaleFamily.Normal,
        ];

        ForAll(Gen.Select(Gen.Long, Gen.Double[-1.5, 0.5].Array[2]), cases: 10, sample =>
        {
            var (seed, point) = sample;
            var terms = MixedSample.Draw(seed).Terms;
            Assert.All(families, family =>
            {
                var plain = Objective.Of(x => terms.LogLikelihood(family.Create(x, TypicalAge)));
                var byDifferences = plain.Differentiate(point, plain.Value(point));

                var analytic = family.CreateObjective(terms, TypicalAge).Differentiate(point, 0);

                foreach (var (expected, actual) in Flatten(byDifferences).Zip(Flatten(analytic)))
                {
                    Assert.Equal(expected, actual, 1e-3);
                }
            });
        });
    }

    [Fact]
    public void The_unit_of_time_changes_only_the_scale()
    {
        ForAll(Gen.Select(Gen.Long, Gen.Int[-8, 10]), cases: 8, sample =>
        {
            var (seed, powerOfTen) = sample;
            var factor = Math.Pow(10, powerOfTen);
            var data = MixedSample.Draw(seed);
            var scaled = new LifeData(
                data.Rows.Select(row => new Lifetime(row.Lower * factor, row.Upper * factor, row.Entry * factor))
            );

            Assert.All(Families.Classical, family =>
            {
                var original = family.Fit(data).Distribution!;
                var rescaled = family.Fit(scaled).Distribution!;

                Near(factor * original.Quantile(0.3), rescaled.Quantile(0.3), 1e-4);
            });
        });
    }

    [Fact]
    public void A_selection_does_not_depend_on_the_order_of_the_rows()
    {
        var rows = MixedSample.Draw(1).Rows;
        var options = new SelectionOptions
        {
            Bootstrap = 30,
            Candidates = Families.Resolve(phases: [4]),
            Estimator = Estimator.Brm,
        };

        var forwards = ModelSelector.Select(new LifeData(rows), options);
        var backwards = ModelSelector.Select(new LifeData(rows.Reverse()), options);

        Assert.Equal(PipelineJson.Write(forwards.Report), PipelineJson.Write(backwards.Report));
        Assert.Equal(PipelineJson.Write(forwards.Ensemble!.ToSpec()), PipelineJson.Write(backwards.Ensemble!.ToSpec()));
    }

    [Fact]
    public void Grouping_a_large_sample_does_not_move_the_result()
    {
        var data = Samples.Observe(
            new Weibull(2, 100),
            units: 60_000,
            random => (Entry: 20 * random.NextDouble(), End: 20 + 150 * random.NextDouble()),
            new SeededRandom(1)
        );

        var grouped = data.Grouped(ModelSelector.ResamplingAges);

        Assert.InRange(grouped.Terms.Count, 1, 3 * ModelSelector.ResamplingAges + 3);
        Assert.All(Families.Classical.Take(5), family =>
        {
            var fromAll = family.Fit(data.Terms, default).Distribution!;
            var fromGroups = family.Fit(grouped.Terms, default).Distribution!;
            Near(fromAll.Quantile(0.1), fromGroups.Quantile(0.1), 2e-4);
        });
    }

    [Fact]
    public void With_known_causes_each_mode_is_the_weibull_of_its_own_failures()
    {
        var data = LifetimeFile.Read(Shared("device-g.csv"), "mode");
        var surge = FitOneCause(data, "Surge");
        var wearOut = FitOneCause(data, "Wearout");

        var parameters = Families.WeibullCompetingRisks.Fit(data).Distribution!.Spec.Parameters;

        Near(surge.Shape, parameters["shape1"].Number, 1e-4);
        Near(surge.Scale, parameters["scale1"].Number, 1e-4);
        Near(wearOut.Shape, parameters["shape2"].Number, 1e-4);
        Near(wearOut.Scale, parameters["scale2"].Number, 1e-4);
    }

    [Fact]
    public void A_sample_of_several_slices_has_the_sums_of_its_rows()
    {
        var small = MixedSample.Draw(3);
        var model = new Weibull(1.5, 120);

        var large = new LifeData(Repeated(small, times: 1000));

        Assert.Equal(1000 * small.Rows.Count, large.Units);
        Assert.Equal(1000 * small.Rows.Count(row => !row.IsSurvivor), large.Failures);
        Near(1000 * small.Terms.LogLikelihood(model), large.Terms.LogLikelihood(model), 1e-10);
    }

    [Fact]
    public void A_sample_of_several_slices_names_its_first_bad_row()
    {
        var rows = Repeated(MixedSample.Draw(3), times: 1000);
        rows[40_000] = Lifetime.Failure(5, entry: 6);
        rows[70_000] = Lifetime.Failure(-1);

        var refusal = Assert.Throws<InvalidInputException>(() => new LifeData(rows));

        Assert.StartsWith("lifetime 40001: entry", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cancelled_selection_stops()
    {
        var cancelled = new CancellationToken(canceled: true);

        Assert.ThrowsAny<OperationCanceledException>(() =>
            ModelSelector.Rank(Mtbf(), new SelectionOptions(), cancellation: cancelled)
        );
    }

    /// <summary>The log of the chance of what was seen, given that the unit lived to its entry.</summary>
    private static double LogLikelihood(Lifetime row, LifeDistribution model)
    {
        double Survival(double age) => age == 0 ? 1 : model.Survival(age);

        var logReachesEntry = Math.Log(Survival(row.Entry));
        if (row.IsExact)
        {
            return model.LogDensity(row.Lower) - logReachesEntry;
        }

        var outlivesInterval = row.IsSurvivor ? 0 : Survival(row.Upper);
        return Math.Log(Survival(row.LastAlive) - outlivesInterval) - logReachesEntry;
    }

    private static double[] Flatten(ValueAndDerivatives derivatives) =>
        [.. derivatives.Gradient, .. derivatives.Curvature.Cast<double>(), derivatives.Value];

    /// <summary>A unit that failed of another cause is a survivor of this one.</summary>
    private static Weibull FitOneCause(LifeData data, string cause)
    {
        var rows = data.Rows.Select(row => row.Mode == cause ? row : Lifetime.Survivor(row.Lower));
        return (Weibull)Families.Weibull.Fit(new LifeData(rows)).Distribution!;
    }

    private static Lifetime[] Repeated(LifeData data, int times) =>
        [.. Enumerable.Repeat(data.Rows, times).SelectMany(rows => rows)];
}
