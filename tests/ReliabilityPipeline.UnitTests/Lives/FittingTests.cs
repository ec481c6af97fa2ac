using CsCheck;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.PhaseType;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

public class FittingTests
{
    /// <summary>Exact failures, survivors, intervals and late entry, all at once.</summary>
    private static LifeData Mixed(long seed, int units = 80) =>
        new(
            Samples
                .Observe(
                    new Weibull(1.8, 100),
                    units,
                    random => random.NextDouble() < 0.5 ? (0, 130) : (30, 90 + 60 * random.NextDouble()),
                    new SeededRandom(seed)
                )
                .Rows.Select(
                    (row, i) =>
                        row.IsExact && i % 3 == 0
                            ? row with
                            {
                                Lower = Math.Floor(row.Lower / 20) * 20,
                                Upper = Math.Floor(row.Lower / 20) * 20 + 20,
                            }
                            : row
                )
        );

    [Fact]
    public void Every_family_reports_the_one_likelihood_written_out_by_hand() =>
        ForAll(Gen.Long, 3, seed => Assert.All(Families.Resolve(phases: [3], maxLife: 400), family =>
            {
                var (data, fit) = (Mixed(seed), family.Fit(Mixed(seed)));
                double Survival(double age) => age == 0 ? 1 : fit.Distribution!.Survival(age);
                Assert.Equal(
                    data.Rows.Sum(row =>
                        (
                            row.IsExact
                                ? fit.Distribution!.LogDensity(row.Lower)
                                : Math.Log(Survival(row.LastAlive) - (row.IsSurvivor ? 0 : Survival(row.Upper)))
                        ) - Math.Log(Survival(row.Entry))
                    ),
                    fit.LogLikelihood,
                    1e-7
                );
            }));

    [Fact]
    public void Analytic_derivatives_agree_with_differences() =>
        ForAll(Gen.Long.Select(Gen.Double[-1.5, 0.5].Array[2]), 10, sample =>
            Assert.All(
                [
                    LocationScaleFamily.Weibull,
                    LocationScaleFamily.Lognormal,
                    LocationScaleFamily.Loglogistic,
                    LocationScaleFamily.Normal,
                ],
                family =>
                {
                    var (terms, point) = (Mixed(sample.Item1).Terms, sample.Item2);
                    var plain = Objective.Of(x => terms.LogLikelihood(family.Create(x, 70)));
                    Expansion expected = plain.Expand(point, plain.Value(point)),
                        actual = family.CreateObjective(terms, 70).Expand(point, 0);
                    Assert.All(
                        expected
                            .Gradient.Concat(expected.Curvature.Cast<double>())
                            .Append(expected.Value)
                            .Zip(actual.Gradient.Concat(actual.Curvature.Cast<double>()).Append(actual.Value)),
                        pair => Assert.Equal(pair.First, pair.Second, 1e-3)
                    );
                }
            )
        );

    [Fact]
    public void The_unit_of_time_changes_only_the_scale() =>
        ForAll(Gen.Long.Select(Gen.Int[-8, 10]), 8, sample => Assert.All(Families.Classical, family =>
            {
                var (data, factor) = (Mixed(sample.Item1), Math.Pow(10, sample.Item2));
                var scaled = new LifeData(
                    data.Rows.Select(row => new Lifetime(row.Lower * factor, row.Upper * factor, row.Entry * factor))
                );
                Near(
                    factor * family.Fit(data).Distribution!.Quantile(0.3),
                    family.Fit(scaled).Distribution!.Quantile(0.3),
                    1e-4
                );
            }));

    [Fact]
    public void A_selection_does_not_depend_on_the_order_of_the_rows()
    {
        var (rows, options) = (
            Mixed(1).Rows,
            new SelectionOptions
            {
                Bootstrap = 30,
                Candidates = Families.Resolve(phases: [4]),
                Estimator = Estimator.Brm,
            }
        );
        string Select(IEnumerable<Lifetime> order) =>
            ModelSelector.Select(new LifeData(order), options) is var (report, ensemble)
                ? PipelineJson.Write((object[])[report, ensemble!.ToSpec()])
                : "";
        Assert.Equal(Select(rows), Select(rows.Reverse()));
    }

    [Fact]
    public void Phase_type_em_never_loses_likelihood_and_its_reordering_keeps_the_distribution() =>
        ForAll(Gen.Long.Select(Gen.Double[0.01, 0.3].Array[5]), 8, sample =>
        {
            var (terms, start) = (
                Mixed(sample.Item1).Grouped(256).Terms,
                new Chain([0.2, 0.2, 0.2, 0.2, 0.2], [0.01, .. sample.Item2[1..]])
            );
            var (step, ordered) = (
                new ExpectationStep(terms, new ClockLadder(terms, 5), 5),
                AcceleratedEm.InCanonicalOrder(start)
            );
            Assert.Equal(
                terms.LogLikelihood(new PhaseTypeLife(start.Initial, start.Rates)),
                step.Run(ordered).LogLikelihood,
                1e-5
            );

            // One plain step, without the guard that the accelerated cycle has.
            var expected = step.Run(start);
            Assert.True(
                step.Run(
                    new Chain(
                        [.. expected.Starts.Select(count => count / expected.Starts.Sum())],
                        [.. expected.Exits.Zip(expected.Time, (exits, time) => exits / time)]
                    )
                ).LogLikelihood > expected.LogLikelihood
            );
        });

    [Fact]
    public void Grouping_a_large_sample_does_not_move_the_result()
    {
        var data = Samples.Observe(
            new Weibull(2, 100),
            60_000,
            random => (20 * random.NextDouble(), 20 + 150 * random.NextDouble()),
            new SeededRandom(1)
        );
        var grouped = data.Grouped(ModelSelector.ResamplingAges);
        Assert.InRange(grouped.Terms.Count, 1, 3 * ModelSelector.ResamplingAges + 3);
        Assert.All(Families.Classical.Take(5), family =>
            Near(
                family.Fit(data.Terms, default).Distribution!.Quantile(0.1),
                family.Fit(grouped.Terms, default).Distribution!.Quantile(0.1),
                2e-4
            )
        );
    }

    [Fact]
    public void With_known_causes_each_mode_is_the_weibull_of_its_own_failures()
    {
        var data = LifetimeFile.Read(Shared("device-g.csv"), "mode");
        var parameters = Families.WeibullCompetingRisks.Fit(data).Distribution!.Spec.Parameters;
        foreach (var (number, cause) in new[] { (1, "Surge"), (2, "Wearout") })
        {
            var alone = (Weibull)
                Families
                    .Weibull.Fit(
                        new LifeData(data.Rows.Select(row => row.Mode == cause ? row : Lifetime.Survivor(row.Lower)))
                    )
                    .Distribution!;
            Near(alone.Shape, parameters[$"shape{number}"].Number, 1e-4);
            Near(alone.Scale, parameters[$"scale{number}"].Number, 1e-4);
        }
    }

    [Fact]
    public void Brm_is_the_default_under_heavy_censoring_and_matches_a_posterior_summed_on_a_grid()
    {
        var data = Samples
            .Observe(new WeibullDefective(0.25, new Weibull(2, 100)), 160, _ => (0, 220), new SeededRandom(4))
            .Canonical();
        var model = ModelSelector
            .Rank(
                data,
                new SelectionOptions
                {
                    Candidates = [Families.WeibullDefective],
                    Bootstrap = 20,
                    Diagnostics = false,
                }
            )
            .Models[0];
        var grid = (
            from i in Enumerable.Range(0, 70)
            from j in Enumerable.Range(0, 30)
            from k in Enumerable.Range(0, 50)
            let point = (LogScale: 4 + i * 0.035, LogShape: -0.3 + j * 0.06, Logit: -2.5 + k * 0.1)
            let fraction = LogMath.Logistic(point.Logit)
            let prior = Math.Exp(
                -Math.Pow((point.LogScale - Math.Log(220)) / 2.5, 2) / 2
                    - Math.Pow(point.LogShape - Math.Log(1.5), 2) / 2
            )
                * fraction
                * (1 - fraction)
            select (
                point,
                Weight: prior
                    * Math.Exp(
                        data.Terms.LogLikelihood(
                            new WeibullDefective(
                                fraction,
                                new Weibull(Math.Exp(point.LogShape), Math.Exp(point.LogScale))
                            )
                        ) - model.LogLikelihood!.Value
                    )
            )
        ).ToList();
        var total = grid.Sum(cell => cell.Weight);
        Assert.InRange(model.Brm!.EffectiveSampleSize, 400, 4000);
        Assert.Equal(
            grid.Sum(cell => cell.Weight * cell.point.LogScale) / total,
            Math.Log(model.Parameters!["scale"].Number),
            0.025
        );
        Assert.Equal(
            grid.Sum(cell => cell.Weight * cell.point.LogShape) / total,
            Math.Log(model.Parameters["shape"].Number),
            0.025
        );
        Assert.Equal(
            grid.Sum(cell => cell.Weight * cell.point.Logit) / total,
            LogMath.Logit(model.Parameters["fraction"].Number),
            0.04
        );
    }

    [Fact]
    public void Brm_reaches_the_plateau_where_a_mixtures_first_mode_is_too_rare_to_be_seen()
    {
        var (truth, random) = (
            new WeibullMixture(0.2, new Weibull(4, 1000), new Weibull(2, 2000)),
            new SeededRandom(2)
        );
        var data = Samples.Observe(truth, 100, _ => (0, truth.Quantile(0.3)), random).Canonical();
        var posterior = Candidate
            .Fit(Families.WeibullMixture, data, data.Grouped(256).Terms, useBrm: true, random, CancellationToken.None)
            .Posterior!;

        // Of eight million weighted draws from the prior, this share has a first scale below 1/e of the typical failure age.
        Assert.Equal(
            0.017,
            posterior.Points.Zip(posterior.Weights).Where(draw => draw.First[0] < -1).Sum(draw => draw.Second),
            0.006
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(50)]
    public void The_e_step_accounts_for_every_unit_and_gives_the_likelihood_at_any_order(int phases)
    {
        var (data, random) = (Mixed(phases), new SeededRandom(phases));
        var chain = new Chain(
            [.. Enumerable.Repeat(1.0 / phases, phases)],
            [.. Enumerable.Range(0, phases).Select(_ => phases * (0.005 + 0.01 * random.NextDouble()))]
        );
        var (life, expected) = (
            new PhaseTypeLife(chain.Initial, chain.Rates),
            new ExpectationStep(data.Terms, new ClockLadder(data.Terms, phases), phases).Run(chain)
        );
        Assert.Equal(data.Terms.LogLikelihood(life), expected.LogLikelihood, 1e-5);

        // A unit that entered at age e stands for 1/S(e) that started.
        Assert.Equal(data.Rows.Sum(row => 1 / life.Survival(row.Entry)), expected.Starts.Sum(), 1e-5);
    }

    [Fact]
    public void A_sample_of_several_slices_has_the_sums_of_its_rows_and_names_its_first_bad_row()
    {
        var (small, model) = (Mixed(3), new Weibull(1.5, 120));
        Lifetime[] rows = [.. Enumerable.Repeat(small.Rows, 1000).SelectMany(copy => copy)];
        var large = new LifeData(rows);
        Assert.Equal(
            (1000 * small.Rows.Count, 1000 * small.Rows.Count(row => !row.IsSurvivor)),
            (large.Units, large.Failures)
        );
        Near(1000 * small.Terms.LogLikelihood(model), large.Terms.LogLikelihood(model), 1e-10);
        (rows[40_000], rows[70_000]) = (Lifetime.Failure(5, entry: 6), Lifetime.Failure(-1));
        Assert.StartsWith(
            "lifetime 40001: entry",
            Assert.Throws<Statistics.InvalidInputException>(() => new LifeData(rows)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_phase_type_orders_share_one_familys_weight()
    {
        // One phase is the exponential, so all have the same score, and more copies must not gain the family any weight.
        double WeightOfExponential(int copies) =>
            ModelAveraging
                .Weigh([
                    .. Enumerable
                        .Repeat(Families.PhaseType(1), copies)
                        .Prepend(Families.Exponential)
                        .Select(family => family.Fit(Mtbf()))
                        .Select(fit => new Candidate(fit, fit)),
                ])[0]
                .Weight;
        Assert.InRange(WeightOfExponential(1), 0.3, 0.9);
        Assert.Equal(WeightOfExponential(1), WeightOfExponential(4), 1e-6);
    }

    [Fact]
    public void A_cancelled_selection_stops() =>
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ModelSelector.Rank(Mtbf(), new SelectionOptions(), cancellation: new CancellationToken(canceled: true))
        );

    [Fact]
    public void E_bayes_estimates_meet_the_reference()
    {
        var reference = SharedData.Reference("e-bayes.json");
        var options = new SelectionOptions
        {
            Candidates = [Families.Kumaraswamy(15, 2)],
            Ages = [10],
            Bootstrap = 0,
        };
        var report = ModelSelector
            .Rank(LifetimeFile.Read(Example("towels-25.csv")).StoppedAtFailure(20), options)
            .EBayes![0];
        Near(reference.Number("D"), report.D, 1e-7);
        Assert.All(report.Estimates, estimate =>
        {
            var expected = reference.GetProperty(estimate.Method == "bayes" ? "bayes(a=0.5,b=1)" : estimate.Method);
            Near(expected.Number("theta"), estimate.Theta, 1e-7);
            Near(expected.Number("series"), estimate.Series, 1e-7);
            Near(expected.Number("parallel"), estimate.Parallel, 1e-7);
            Near(expected.Number("theta") * 2 * 10 / (225 - 100), estimate.Hazard, 1e-7);
        });
    }

    [Fact]
    public void A_large_parallel_system_matches_simulation_where_the_sum_would_cancel()
    {
        var (data, model, random) = (
            LifetimeFile.Read(Example("towels-25.csv")),
            new Kumaraswamy(2, 1, 15),
            new SeededRandom(1)
        );
        var report = EBayes.Estimate(data, model, 14.99, new EBayesOptions(Parts: 80));
        var simulated = Enumerable
            .Range(0, 200_000)
            .Average(_ =>
                1 - Math.Pow(1 - Math.Exp(-random.NextGamma(25.5) / (report.D + 1) * model.Transformed(14.99)), 80)
            );
        Assert.Equal(simulated, report.Estimates[1].Parallel, 2e-3);
    }
}
