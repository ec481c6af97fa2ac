namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// The renewal equation on the steps of a forecast: from the first removals in each step, all the removals that their
/// successors add. A successor is taken as fitted in the middle of its step. Not for use by several threads.
/// </summary>
/// <param name="calendar">What multiplies the hazard of failure in each step.</param>
internal sealed class SuccessorRenewals(RemovalHazard hazard, double[] calendar)
{
    /// <summary>
    /// Past this chance of going within half a step, it matters just when in the step a unit was fitted.
    /// </summary>
    private const double ShortLived = 0.05;

    private const int SubSteps = 16;

    /// <summary>Keeps the count of renewals finite when a life is nothing beside a step.</summary>
    private const double LeastSurvival = 1e-9;

    private readonly int _steps = calendar.Length;

    /// <summary>By step. The caller adds the first removals, and <see cref="AddSuccessors"/> the later ones.</summary>
    public double[] Failures { get; } = new double[calendar.Length];

    /// <inheritdoc cref="Failures"/>
    public double[] Swaps { get; } = new double[calendar.Length];

    /// <summary>
    /// The pairs of removals from one place whose later falls in each step: Σ pairs = E[N (N − 1)] ÷ 2.
    /// </summary>
    public double[] Pairs { get; } = new double[calendar.Length];

    public void Clear()
    {
        Array.Clear(Failures);
        Array.Clear(Swaps);
        Array.Clear(Pairs);
    }

    /// <param name="usage">By each edge of the steps, before <paramref name="usageScale"/>.</param>
    /// <param name="factor">What multiplies a successor's hazard of failure.</param>
    public void AddSuccessors(double[] usage, double usageScale, double factor)
    {
        for (var fitted = 0; fitted < _steps; fitted++)
        {
            var stepUsage = usageScale * (usage[fitted + 1] - usage[fitted]);
            var own = WithinOwnStep(stepUsage, factor * calendar[fitted]);

            // Those that go in the step of their fitting are replaced in it too: a geometric series.
            var survival = Math.Max(LeastSurvival, 1 - own.Any);
            var removals = (Failures[fitted] + Swaps[fitted]) / survival;
            Failures[fitted] += removals * own.Failure;
            Swaps[fitted] += removals * own.Swap;
            Pairs[fitted] = (Pairs[fitted] + removals * own.Any) / survival;

            var earlierRemovals = removals + Pairs[fitted];
            var age = stepUsage / 2;
            var cumulative = hazard.At(age);
            var unswapped = hazard.Unswapped(age, stepUsage);
            for (var step = fitted + 1; step < _steps; step++)
            {
                var older = age + usageScale * (usage[step + 1] - usage[step]);
                var reached = hazard.At(older);
                var stillUnswapped = hazard.Unswapped(older, stepUsage);
                var swap = stillUnswapped < unswapped ? 1 - stillUnswapped / unswapped : 0;
                var chance = RemovalHazard.Competing(factor * calendar[step] * (reached - cumulative), swap);

                Failures[step] += removals * survival * chance.Failure;
                Swaps[step] += removals * survival * chance.Swap;
                Pairs[step] += earlierRemovals * survival * chance.Any;

                survival *= 1 - chance.Any;
                age = older;
                cumulative = reached;
                unswapped = stillUnswapped;
            }
        }
    }

    private RemovalChance WithinOwnStep(double stepUsage, double factor)
    {
        var whole = hazard.Between(0, stepUsage, factor * hazard.At(stepUsage));
        if (whole.Any < 2 * ShortLived)
        {
            return hazard.Between(0, stepUsage / 2, factor * hazard.At(stepUsage / 2));
        }

        // Averaging survival over the time of fitting keeps the mean life, and so the long-run rate, right.
        double meanSurvival = 0;
        double survival = 1;
        double from = 0;
        var oldest = Math.Min(stepUsage, Math.BitDecrement(hazard.ReplaceAtAge));
        for (var sub = 1; sub <= SubSteps; sub++)
        {
            var to = oldest * (sub * sub / (double)(SubSteps * SubSteps));
            var within = hazard.Total(from, to, factor);
            var kept = Math.Exp(-within);
            var meanKept = within > 1e-9 ? (1 - kept) / within : 1;
            meanSurvival += survival * meanKept * (to - from) / stepUsage;
            survival *= kept;
            from = to;
        }

        var scale = (1 - meanSurvival) / whole.Any;
        return new RemovalChance(scale * whole.Failure, scale * whole.Swap);
    }
}
