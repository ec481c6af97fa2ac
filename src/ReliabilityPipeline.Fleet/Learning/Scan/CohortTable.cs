using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>One way of sorting parts into cohorts. Dates are in their order, so that neighbours make a range.</summary>
internal sealed record CohortKind(string Name, IReadOnlyList<Cohort> Values)
{
    public bool IsDated => Cohort.IsDated(Name);
}

/// <summary>Usage and failures in one stratum: a period, a band of age, and original parts or spares.</summary>
internal readonly record struct StratumCell(int Stratum, int Period, float Usage, int Failures);

/// <summary>The lives that are alike in every dimension.</summary>
/// <param name="Places">By dimension, the place of their value; −1 where they have none.</param>
internal sealed record AlikeLives(int[] Places, IReadOnlyList<WatchedLife> Lives, StratumCell[] Cells);

/// <summary>A component's failures and exposure by cohort and stratum.</summary>
internal sealed class CohortTable
{
    private const int MostBands = 30;

    /// <summary>
    /// Bands end at failures whose ranks grow by this power. The youngest failures thus have a band each, and are held
    /// against just the parts that reached their ages, whatever the shape of the hazard.
    /// </summary>
    private const double BandGrowth = 2.5;

    /// <summary>The oldest age of each band. No part has failed beyond the last.</summary>
    private readonly double[] _ends;

    private CohortTable(DemandHistory history)
    {
        History = history;
        _ends = BandEnds(history);

        var vehicles = history.Source.Fleet.Vehicles;
        var sorted = history
            .Lives.GroupBy(watched =>
                (
                    Vehicle: DescriptionOf(vehicles[watched.Life.Vehicle].Record),
                    Date: Cohort.DateOf(watched.Life.Origin)
                )
            )
            .Select(lives =>
                (
                    Lives: lives,
                    Cohorts: Cohort
                        .Of(vehicles[lives.First().Life.Vehicle].Record)
                        .Append(Cohort.At(lives.Key.Date.Dimension, lives.Key.Date.Day))
                        .ToList()
                )
            )
            .ToList();
        Dimensions = DimensionsOf(sorted.SelectMany(one => one.Cohorts), history.Source.Fleet.CohortAttributes);

        var places = Dimensions
            .SelectMany((dimension, index) => dimension.Values.Select((value, place) => (value, index, place)))
            .ToDictionary(entry => entry.value, entry => (Dimension: entry.index, Place: entry.place));
        int[] PlacesOf(List<Cohort> cohorts)
        {
            int[] own = [.. Enumerable.Repeat(-1, Dimensions.Count)];
            foreach (var cohort in cohorts.Where(places.ContainsKey))
            {
                own[places[cohort].Dimension] = places[cohort].Place;
            }

            return own;
        }

        var scratch = new StratumTotals(this);
        Groups =
        [
            .. sorted
                .Select(one => (one.Lives, Places: PlacesOf(one.Cohorts)))
                .GroupBy(one => string.Join(' ', one.Places))
                .Select(alike => Summed(alike.First().Places, [.. alike.SelectMany(one => one.Lives)], scratch)),
        ];
    }

    public DemandHistory History { get; }

    public IReadOnlyList<CohortKind> Dimensions { get; }

    public IReadOnlyList<AlikeLives> Groups { get; }

    public int Bands => _ends.Length;

    public int Periods => History.Periods.Count;

    /// <summary>Needs at least one failure.</summary>
    public static CohortTable Of(DemandHistory history) => history.Source.Shared.Of(() => new CohortTable(history));

    public double EndOf(int band) => _ends[band];

    public int BandOf(int stratum) => stratum / 2 % Bands;

    public int PeriodOf(int stratum) => stratum / 2 / Bands;

    /// <summary>0 for original parts, and 1 for spares.</summary>
    public static int KindOf(int stratum) => stratum % 2;

    /// <summary>Those whose parts belong to the cohort.</summary>
    public IEnumerable<AlikeLives> GroupsIn(Cohort cohort)
    {
        var index = Dimensions.ToList().FindIndex(dimension => dimension.Name == cohort.Dimension);
        bool[] isIn = index < 0 ? [] : [.. Dimensions[index].Values.Select(cohort.Overlaps)];
        return Groups.Where(group => index >= 0 && group.Places[index] >= 0 && isIn[group.Places[index]]);
    }

    /// <summary>The same only for vehicles of the same cohorts, and much cheaper to make than those.</summary>
    private static (string? Model, string? Depot, string? Attributes) DescriptionOf(VehicleRecord vehicle) =>
        (vehicle.Model, vehicle.Depot, vehicle.Attributes is { } attributes ? string.Join('\0', attributes) : null);

    private static double[] BandEnds(DemandHistory history)
    {
        double[] ages =
        [
            .. history
                .Lives.Where(watched => watched.Ending == VisitCause.Failure)
                .Select(watched => watched.ExitAge)
                .Order(),
        ];
        var ranks = Enumerable
            .Range(1, MostBands)
            .Select(band =>
                Math.Clamp(
                    (int)(ages.Length * Math.Pow((double)band / MostBands, BandGrowth)),
                    Math.Min(band, ages.Length),
                    ages.Length
                )
            );
        return [.. ranks.Select(rank => ages[rank - 1]).Distinct()];
    }

    /// <summary>Leaves out an attribute with too many values, such as a serial number.</summary>
    private static List<CohortKind> DimensionsOf(IEnumerable<Cohort> cohorts, IReadOnlyList<string> attributes)
    {
        var all = cohorts
            .Distinct()
            .OrderBy(cohort => cohort.Value, StringComparer.Ordinal)
            .GroupBy(cohort => cohort.Dimension, (name, values) => new CohortKind(name, [.. values]));
        bool IsCohort(CohortKind dimension) =>
            dimension.Values.Count <= FleetCohorts.MaxValues
            && (dimension.Name is Cohort.Model or Cohort.Depot || attributes.Contains(dimension.Name));

        return
        [
            .. all.Where(dimension => dimension.IsDated || IsCohort(dimension))
                .OrderBy(dimension => dimension.Name, StringComparer.Ordinal),
        ];
    }

    /// <param name="scratch">Is empty, and is left so.</param>
    private AlikeLives Summed(int[] places, List<WatchedLife> lives, StratumTotals scratch)
    {
        var used = new List<int>();
        var pieces = new List<LifePiece>();
        foreach (var watched in lives)
        {
            var stratum = 0;
            var firstBand = 0;
            History.Cut(watched.Life, firstPeriod: 0, Periods, pieces);
            foreach (var (period, fromAge, toAge) in pieces)
            {
                // A life's pieces follow each other, so its first band only ever moves on.
                while (firstBand < Bands && _ends[firstBand] <= fromAge)
                {
                    firstBand++;
                }

                var from = fromAge;
                for (var band = firstBand; band < Bands && from < toAge; band++)
                {
                    stratum = 2 * (period * Bands + band) + (watched.Life.Origin.IsReplacement ? 1 : 0);
                    if (scratch.Usage[stratum] == 0)
                    {
                        used.Add(stratum);
                    }

                    var to = Math.Min(toAge, _ends[band]);
                    scratch.Usage[stratum] += watched.Life.Count * (to - from);
                    from = to;
                }
            }

            // A failure falls in the last stratum that its part ran in.
            scratch.Failures[stratum] += watched.Ending == VisitCause.Failure ? 1 : 0;
        }

        var cells = used.ConvertAll(stratum => new StratumCell(
            stratum,
            PeriodOf(stratum),
            (float)scratch.Usage[stratum],
            (int)scratch.Failures[stratum]
        ));
        used.ForEach(stratum => (scratch.Usage[stratum], scratch.Failures[stratum]) = (0, 0));
        return new AlikeLives(places, lives, [.. cells]);
    }
}

/// <summary>The usage and the failures of some parts, by stratum.</summary>
internal sealed class StratumTotals(CohortTable table)
{
    public double[] Usage { get; } = new double[2 * table.Periods * table.Bands];

    public double[] Failures { get; } = new double[2 * table.Periods * table.Bands];

    public void Add(StratumCell cell)
    {
        Usage[cell.Stratum] += cell.Usage;
        Failures[cell.Stratum] += cell.Failures;
    }
}
