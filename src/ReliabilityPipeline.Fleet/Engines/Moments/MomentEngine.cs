using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Engines.Moments;

/// <summary>
/// Demand without simulation when the hazard depends on more than age. It steps through the calendar, solves the
/// renewal equation for the mean and variance of the count under each draw, and mixes over the draws.
/// </summary>
/// <remarks>
/// A demand model and a fleet state enter, and the demand under each draw leaves.
/// </remarks>
internal static class MomentEngine
{
    /// <summary>The cost grows as the square of the steps.</summary>
    private const int MaxSteps = 36;

    /// <summary>With this many steps to a typical life, the mean is right to a fraction of a percent.</summary>
    private const int StepsInLife = 6;

    /// <summary>The first year is followed month by month, so that its seasons show; later ones by quarters.</summary>
    private const int MonthlySteps = 12;

    private const double LaterStepDays = Days.PerYear / 4;

    /// <summary>So many draws share their working memory, and still leave batches for several cores.</summary>
    private const int DrawsInBatch = 12;

    /// <summary>A few milliseconds of work. Less is not worth waking another thread for.</summary>
    private const int FewestStepsToShare = 300_000;

    /// <summary>The demand of all the fleet's vehicles by one day.</summary>
    public static DemandByDraw Demand(
        DemandModel model,
        FleetState fleet,
        double days,
        UnitDetail detail,
        CancellationToken cancellation
    ) => Demand(model, fleet, [days], detail, cancellation)[0];

    /// <param name="days">Rising checkpoints, for each of which the cumulative demand is returned.</param>
    public static DemandByDraw[] Demand(
        DemandModel model,
        FleetState fleet,
        IReadOnlyList<double> days,
        UnitDetail detail,
        CancellationToken cancellation
    )
    {
        // Minimal repairs are followed exactly within a step, so only the calendar calls for steps.
        var daysInLife = fleet.KeepsAgeAtFailure ? double.PositiveInfinity : DaysInShortestLife(model, fleet, days[^1]);
        var edges = StepEdges(days[^1], daysInLife);
        var units = UnitGroups.Of(model, fleet, edges, detail);
        var grid = new HazardGrid(units);

        DemandMoments[][] Cumulative(DemandDraw[] draws) =>
            fleet.KeepsAgeAtFailure
                ? Array.ConvertAll(draws, draw =>
                    new MinimalRepairSteps(model, draw, fleet, units, edges, grid).Cumulative()
                )
                : Array.ConvertAll(draws, new RenewalSteps(model, fleet, units, edges, grid).Cumulative);
        var stepsOfDraw = units.Sum(group => (long)group.Kinds.Length * group.Spread.Nodes.Length) * edges.Length;
        var isBrief = stepsOfDraw * model.Draws.Count < FewestStepsToShare;
        DemandDraw[][] batches = [.. model.Draws.Chunk(isBrief ? model.Draws.Count : DrawsInBatch)];
        var byBatch = Workers.Map(batches.Length, batch => Cumulative(batches[batch]), cancellation);
        DemandMoments[][] byDraw = [.. byBatch.SelectMany(paths => paths)];
        return [.. days.Select(day => new DemandByDraw(model, Array.ConvertAll(byDraw, path => At(path, edges, day))))];
    }

    /// <summary>From day 0 to the last day.</summary>
    private static double[] StepEdges(double lastDay, double daysInLife)
    {
        var firstYear = Math.Min(lastDay, MonthlySteps * Days.PerMonth);
        var laterDays = lastDay - firstYear;
        var longestStep = daysInLife / StepsInLife;

        // A first year on its own may take every step; otherwise its edges must stay on the months.
        var monthly = (int)Math.Ceiling(firstYear / Days.PerMonth - 1e-9);
        var early =
            laterDays > 0 ? MonthlySteps : (int)Math.Clamp(Math.Ceiling(firstYear / longestStep), monthly, MaxSteps);
        var later = (int)Math.Min(MaxSteps - early, Math.Ceiling(laterDays / Math.Min(LaterStepDays, longestStep)));
        return
        [
            .. Enumerable.Range(0, early + 1).Select(step => firstYear * step / early),
            .. Enumerable.Range(1, later).Select(step => firstYear + laterDays * step / later),
        ];
    }

    /// <summary>How long a new part typically lasts on the busiest vehicle.</summary>
    private static double DaysInShortestLife(DemandModel model, FleetState fleet, double days)
    {
        var draw = model.Draws[model.Draws.Count / 2];
        var factor = model.Sets.PartsInSet * draw.Risks.AverageVehicle * draw.Risks.NextReplacement;
        var median = draw.Life.AgeAtLogSurvival(-Math.Log(2) / (factor * draw.CalendarFactor(0, days, 0)));
        var swappedBy = Math.Min(fleet.ReplaceAtAge, model.Swaps?.AgeAt(Math.Log(2)) ?? double.PositiveInfinity);

        var highestLevel = fleet.Vehicles.Select(group => group.Use.Level).DefaultIfEmpty().Max();
        var usagePerDay = highestLevel * fleet.Usage.Mean(profile: -1, days) / days;
        return usagePerDay > 0 ? Math.Min(median, swappedBy) / usagePerDay : double.PositiveInfinity;
    }

    /// <summary>Interpolates between the ends of the steps.</summary>
    private static DemandMoments At(DemandMoments[] atEdges, double[] edges, double day)
    {
        var after = 1;
        while (after < edges.Length - 1 && edges[after] < day)
        {
            after++;
        }

        var share = (day - edges[after - 1]) / (edges[after] - edges[after - 1]);
        return default(DemandMoments).Plus(atEdges[after - 1], 1 - share).Plus(atEdges[after], share);
    }
}
