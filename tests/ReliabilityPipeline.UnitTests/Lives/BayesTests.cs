using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The BRM and E-Bayes estimators.</summary>
public class BayesTests
{
    private const double EndOfWatch = 220;

    [Fact]
    public void Brm_is_the_default_under_heavy_censoring_and_matches_a_posterior_summed_on_a_grid()
    {
        var truth = new WeibullDefective(0.25, new Weibull(2, 100));
        var data = Samples.Observe(truth, units: 160, _ => (0, EndOfWatch), new SeededRandom(4)).Canonical();
        var options = new SelectionOptions
        {
            Candidates = [Families.WeibullDefective],
            Bootstrap = 20,
            Diagnostics = false,
        };

        var model = ModelSelector.Rank(data, options).Models[0];

        var grid = PosteriorOnAGrid(data, model.LogLikelihood!.Value);
        var total = grid.Sum(cell => cell.Weight);
        double MeanOf(Func<GridCell, double> value) => grid.Sum(cell => cell.Weight * value(cell)) / total;
        var parameters = model.Parameters!;
        Assert.InRange(model.Brm!.EffectiveSampleSize, 400, 4000);
        Assert.Equal(MeanOf(cell => cell.LogScale), Math.Log(parameters["scale"].Number), 0.025);
        Assert.Equal(MeanOf(cell => cell.LogShape), Math.Log(parameters["shape"].Number), 0.025);
        Assert.Equal(MeanOf(cell => cell.LogitFraction), LogMath.Logit(parameters["fraction"].Number), 0.04);
    }

    [Fact]
    public void Brm_reaches_the_plateau_where_a_mixtures_first_mode_is_too_rare_to_be_seen()
    {
        var truth = new WeibullMixture(0.2, new Weibull(4, 1000), new Weibull(2, 2000));
        var random = new SeededRandom(2);
        var data = Samples.Observe(truth, units: 100, _ => (0, truth.Quantile(0.3)), random).Canonical();

        var terms = data.Grouped(256).Terms;
        var family = (TwoModeFamily)Families.WeibullMixture;
        var brm = new RestorationMaximisation(family, terms, terms.TypicalFailureAge);

        var posterior = brm.Run(BrmEffort.Full, random, CancellationToken.None)!;

        // Of eight million weighted draws from the prior, this share has a first scale below 1/e of the typical
        // failure age.
        const double ExpectedShare = 0.017;
        var draws = posterior.Points.Zip(posterior.Weights, (point, weight) => (LogScale: point[0], Weight: weight));
        Assert.Equal(ExpectedShare, draws.Where(draw => draw.LogScale < -1).Sum(draw => draw.Weight), 0.006);
    }

    [Fact]
    public void E_bayes_estimates_meet_the_reference()
    {
        const double MaxLife = 15;
        const double Gamma = 2;
        const double Age = 10;
        var reference = SharedData.Reference("e-bayes.json");
        var data = LifetimeFile.Read(Example("towels-25.csv")).StoppedAtFailure(20);
        var options = new SelectionOptions
        {
            Candidates = [Families.Kumaraswamy(MaxLife, Gamma)],
            Ages = [Age],
            Bootstrap = 0,
        };

        var report = ModelSelector.Rank(data, options).EBayes![0];

        Near(reference.Number("D"), report.D, 1e-7);
        Assert.All(report.Estimates, estimate =>
        {
            var expected = reference.At(estimate.Method == "bayes" ? "bayes(a=0.5,b=1)" : estimate.Method);
            var theta = expected.Number("theta");
            Near(theta, estimate.Theta, 1e-7);
            Near(expected.Number("series"), estimate.Series, 1e-7);
            Near(expected.Number("parallel"), estimate.Parallel, 1e-7);
            Near(theta * Gamma * Age / (MaxLife * MaxLife - Age * Age), estimate.Hazard, 1e-7);
        });
    }

    [Fact]
    public void A_large_parallel_system_matches_simulation_where_the_sum_would_cancel()
    {
        const int Parts = 80;
        const double Age = 14.99;
        var data = LifetimeFile.Read(Example("towels-25.csv"));
        var model = new Kumaraswamy(2, 1, 15);
        var random = new SeededRandom(1);

        var report = EBayes.Estimate(data, model, Age, new EBayesOptions(Parts: Parts));

        var simulated = Generate(200_000, _ =>
        {
            // The posterior of θ after 25 failures, under a gamma prior with a = 0.5 and b = 1.
            var theta = random.NextGamma(25.5) / (report.D + 1);
            var partSurvives = Math.Exp(-theta * model.Transformed(Age));
            return 1 - Math.Pow(1 - partSurvives, Parts);
        });
        Assert.Equal(simulated.Average(), report.Estimates[1].Parallel, 2e-3);
    }

    /// <param name="logLikelihoodOffset">Keeps the weights from underflowing, and cancels in any mean.</param>
    private static List<GridCell> PosteriorOnAGrid(LifeData data, double logLikelihoodOffset)
    {
        var cells = new List<GridCell>();
        foreach (var logScale in Generate(70, i => 4 + i * 0.035))
        {
            foreach (var logShape in Generate(30, i => -0.3 + i * 0.06))
            {
                foreach (var logitFraction in Generate(50, i => -2.5 + i * 0.1))
                {
                    var fraction = LogMath.Logistic(logitFraction);
                    var model = new WeibullDefective(fraction, new Weibull(Math.Exp(logShape), Math.Exp(logScale)));
                    var likelihood = Math.Exp(data.Terms.LogLikelihood(model) - logLikelihoodOffset);
                    var weight = Prior(logScale, logShape, fraction) * likelihood;
                    cells.Add(new GridCell(logScale, logShape, logitFraction, weight));
                }
            }
        }

        return cells;
    }

    /// <summary>Normal in the log scale and the log shape, and uniform in the fraction.</summary>
    private static double Prior(double logScale, double logShape, double fraction)
    {
        var scaleScore = (logScale - Math.Log(EndOfWatch)) / 2.5;
        var shapeScore = logShape - Math.Log(1.5);
        return Math.Exp(-Math.Pow(scaleScore, 2) / 2 - Math.Pow(shapeScore, 2) / 2) * fraction * (1 - fraction);
    }

    private sealed record GridCell(double LogScale, double LogShape, double LogitFraction, double Weight);
}
