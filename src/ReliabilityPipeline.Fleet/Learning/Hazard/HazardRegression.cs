using ReliabilityPipeline.Fleet.Learning.Priors;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// The Poisson regression ln hazard = base(age) + Σ layers, as of one date: its counts and its layers. The base is
/// the Weibull of the usual shape through the crude rate, so that effects of 0 are a fair place to start.
/// </summary>
internal sealed class HazardRegression
{
    private readonly HazardLayout _layout;

    /// <summary>Each age level's log age, less the mean of those at which parts failed.</summary>
    private readonly double[] _centredLogAges;

    public HazardRegression(HazardLayout layout, int comingMonths)
    {
        _layout = layout;
        var cells = layout.Table.Groups.SelectMany(CellsByDate).ToList();
        Failures = cells.Sum(cell => cell.Failures);

        var typicalLogAge = cells.Sum(cell => cell.Failures * layout.LogAges[cell.Band]) / Failures;
        _centredLogAges = Array.ConvertAll(layout.LogAges, logAge => logAge - typicalLogAge);
        var ageing = Array.ConvertAll(_centredLogAges, logAge => Math.Exp((Prior.Shape.Usual - 1) * logAge));
        var crudeRate = Failures / cells.Sum(cell => cell.Usage * ageing[cell.Band]);
        BaseHazards = Array.ConvertAll(ageing, multiple => crudeRate * multiple);

        Counts = CountTable();
        Layers = [.. AllLayers(comingMonths)];
    }

    public int Failures { get; }

    /// <summary>By level of the age factor.</summary>
    public double[] BaseHazards { get; }

    public CountTable Counts { get; }

    /// <summary>The Weibull comes first.</summary>
    public IReadOnlyList<Layer> Layers { get; }

    private PartPrior Prior => _layout.Prior;

    private IEnumerable<ExposureCell> CellsByDate(ExposureGroup group) =>
        group.Cells.TakeWhile(cell => cell.Period < _layout.Periods);

    private CountTable CountTable()
    {
        var observed = new double[_layout.LevelCount];
        var groups = new List<CellGroup>();
        var expected = new OrderedDictionary<(int Age, int Time), double>();
        foreach (var group in _layout.Table.Groups)
        {
            expected.Clear();
            var failures = 0;
            foreach (var cell in CellsByDate(group))
            {
                var levels = (Age: _layout.Age.First + cell.Band, Time: _layout.TimeLevelOf(cell.Period));
                expected[levels] = expected.GetValueOrDefault(levels) + cell.Usage * BaseHazards[cell.Band];
                observed[levels.Age] += cell.Failures;
                observed[levels.Time] += cell.Failures;
                failures += cell.Failures;
            }

            if (expected.Count == 0)
            {
                continue;
            }

            int[] shared = [.. _layout.LevelsOfVehicles(group.VehicleClass), .. _layout.LevelsOfParts(group.PartClass)];
            foreach (var level in shared)
            {
                observed[level] += failures;
            }

            groups.Add(
                new CellGroup(
                    shared,
                    [.. expected.Select(cell => new CountCell(cell.Key.Age, cell.Key.Time, cell.Value))]
                )
            );
        }

        return new CountTable(groups, observed);
    }

    /// <summary>In the order in which the search tries them: lasting differences before passing ones.</summary>
    private IEnumerable<Layer> AllLayers(int comingMonths)
    {
        yield return AgeLayers.Weibull(_layout.Age, _centredLogAges, Prior.Shape);
        for (var batch = 1; batch < _layout.Batch.Count; batch++)
        {
            yield return GroupLayers.Batch(_layout.Batch, batch, _layout.Table.Parts.Batches[batch - 1].PriorShare);
        }

        foreach (var factor in _layout.Cohorts)
        {
            yield return GroupLayers.Cohorts(factor);
        }

        if (_layout.Version.Count > 1)
        {
            yield return GroupLayers.Versions(_layout.Version);
        }

        yield return GroupLayers.Replacements(_layout.Replacement);
        if (_layout.Vintage.Count > 1)
        {
            yield return GroupLayers.Vintages(
                _layout.Vintage,
                [.. _layout.Table.Parts.Vintages.Take(_layout.Vintage.Count)]
            );
        }

        yield return AgeLayers.Bend(
            _layout.Age,
            _layout.LogAges.Select(logAge => Math.Exp(logAge) / _layout.OldestAge)
        );
        foreach (var layer in new CalendarLayers(_layout.Time, _layout.Stretches, comingMonths).All(Prior))
        {
            yield return layer;
        }
    }
}
