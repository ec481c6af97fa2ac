using CsCheck;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.PhaseType;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.UnitTests.Lives;

/// <summary>The steps of the phase-type fit, and the family's place in a selection.</summary>
public class PhaseTypeTests
{
    [Fact]
    public void Phase_type_em_never_loses_likelihood_and_its_reordering_keeps_the_distribution()
    {
        const int Phases = 5;

        ForAll(Gen.Select(Gen.Long, Gen.Double[0.01, 0.3].Array[Phases]), cases: 8, sample =>
        {
            var (seed, rates) = sample;
            var terms = MixedSample.Draw(seed).Grouped(256).Terms;
            var start = new PhaseChain([0.2, 0.2, 0.2, 0.2, 0.2], [0.01, .. rates[1..]]);
            var step = new ExpectationStep(terms, new ClockLadder(terms, Phases), Phases);

            var reordered = step.Run(AcceleratedEm.InCanonicalOrder(start));

            var atStart = terms.LogLikelihood(new PhaseTypeLife(start.Initial, start.Rates));
            Assert.Equal(atStart, reordered.LogLikelihood, 1e-5);

            // One plain step, without the guard that the accelerated cycle has.
            var before = step.Run(start);
            var nextInitial = before.Starts.Select(count => count / before.Starts.Sum());
            var nextRates = before.Exits.Zip(before.Time, (exits, time) => exits / time);
            var after = step.Run(new PhaseChain([.. nextInitial], [.. nextRates]));

            Assert.True(after.LogLikelihood > before.LogLikelihood);
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(9)]
    [InlineData(50)]
    public void The_e_step_accounts_for_every_unit_and_gives_the_likelihood_at_any_order(int phases)
    {
        var data = MixedSample.Draw(phases);
        var random = new SeededRandom(phases);
        var initial = Generate(phases, _ => 1.0 / phases);
        var rates = Generate(phases, _ => phases * (0.005 + 0.01 * random.NextDouble()));
        var life = new PhaseTypeLife(initial, rates);
        var step = new ExpectationStep(data.Terms, new ClockLadder(data.Terms, phases), phases);

        var expectations = step.Run(new PhaseChain(initial, rates));

        Assert.Equal(data.Terms.LogLikelihood(life), expectations.LogLikelihood, 1e-5);

        // A unit that entered at age e stands for 1/S(e) that started.
        Assert.Equal(data.Rows.Sum(row => 1 / life.Survival(row.Entry)), expectations.Starts.Sum(), 1e-5);
    }

    [Fact]
    public void The_phase_type_orders_share_one_familys_weight()
    {
        // One phase is the exponential, so all have the same score, and more copies must not gain the family weight.
        var besideOne = WeightOfExponential(phaseTypeCopies: 1);
        var besideFour = WeightOfExponential(phaseTypeCopies: 4);

        Assert.InRange(besideOne, 0.3, 0.9);
        Assert.Equal(besideOne, besideFour, 1e-6);
    }

    private static double WeightOfExponential(int phaseTypeCopies)
    {
        LifeFamily[] families = [Families.Exponential, .. Enumerable.Repeat(Families.PhaseType(1), phaseTypeCopies)];
        var fits = families.Select(family => family.Fit(Mtbf()));
        return ModelAveraging.Weigh([.. fits.Select(fit => new Candidate(fit, fit))])[0].Weight;
    }
}
