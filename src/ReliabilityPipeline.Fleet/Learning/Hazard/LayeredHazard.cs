using System.Numerics.Tensors;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>The posterior of the layered hazard as of one date, over all plausible choices of layers.</summary>
internal sealed class LayeredHazard
{
    private readonly int _comingMonths;
    private readonly int[][] _vehicleLevels;
    private readonly int[][] _partLevels;
    private readonly int _nextOriginal;
    private readonly int _nextReplacement;

    /// <param name="comingMonths">How far ahead the draws follow the calendar.</param>
    public LayeredHazard(HazardLayout layout, int comingMonths, CancellationToken cancellation)
    {
        Layout = layout;
        _comingMonths = comingMonths;
        Regression = new HazardRegression(layout, comingMonths);
        Fits = LayerSearch.Run(Regression.Counts, Regression.Layers, cancellation);

        var cohorts = layout.Table.Cohorts;
        var parts = layout.Table.Parts;
        _vehicleLevels = [.. Enumerable.Range(0, cohorts.LevelsOfClass.Count).Select(layout.LevelsOfVehicles)];
        _partLevels = [.. Enumerable.Range(0, parts.Count).Select(layout.LevelsOfParts)];
        _nextOriginal = parts.NextAfter(layout.Day, isReplacement: false);
        _nextReplacement = parts.NextAfter(layout.Day, isReplacement: true);

        MeanEffects = new double[layout.LevelCount];
        foreach (var (fit, probability) in Fits)
        {
            TensorPrimitives.MultiplyAdd(fit.Effects, probability, MeanEffects, MeanEffects);
        }

        Usual = ToDraw(Multipliers(MeanEffects), level: 1);
    }

    public HazardLayout Layout { get; }

    public HazardRegression Regression { get; }

    /// <summary>The most probable first.</summary>
    public IReadOnlyList<WeightedFit> Fits { get; }

    /// <summary>The probability that age alone decides, as the papers' life models assume.</summary>
    public double ChanceOfAgeAlone => Fits.Where(IsAgeAlone).Sum(fit => fit.Probability);

    /// <summary>The share of the prior doubt about the Weibull shape that the data have left.</summary>
    public double DoubtAboutShape => Fits[0].Fit.VarianceOfWeight(AgeLayers.SlopeWeight);

    /// <summary>By level, averaged over the choices of layers.</summary>
    public double[] MeanEffects { get; }

    /// <summary>The failures that the mean effects give each level.</summary>
    public double[] ExpectedByLevel => field ??= Regression.Counts.Expand(MeanEffects).Expected;

    /// <summary>The hazard under the mean effects, with nothing from the calendar.</summary>
    public DemandDraw Usual { get; }

    /// <summary>The probability that any of some layers is present.</summary>
    public double ChanceOf(Func<Layer, bool> isWanted) =>
        Fits.Where(weighted => Present(weighted.Fit).Any(layer => isWanted(Regression.Layers[layer])))
            .Sum(weighted => weighted.Probability);

    /// <summary>What some of the calendar's layers add to each of its levels, averaged over the choices.</summary>
    public double[] MeanEffectsOf(Func<Layer, bool> isWanted)
    {
        var mean = new double[Layout.Time.Count];
        foreach (var (fit, probability) in Fits)
        {
            foreach (var layer in Present(fit).Where(layer => isWanted(Regression.Layers[layer])))
            {
                TensorPrimitives.MultiplyAdd(fit.EffectsOfLayer(layer), probability, mean, mean);
            }
        }

        return mean;
    }

    /// <summary>One part's usual cumulative hazard between two ages.</summary>
    public double HazardBetween(int vehicle, PartOrigin origin, double fromAge, double toAge)
    {
        var vehicleRisk = Usual.Risks.OfVehicle(Layout.Table.Cohorts.ClassOf(vehicle));
        var partRisk = Usual.Risks.OfPart(Layout.Table.Parts.NumberOf(origin));
        return vehicleRisk * partRisk * (Usual.Life.LogSurvival(fromAge) - Usual.Life.LogSurvival(toAge));
    }

    /// <summary>The failures expected in a past watched life, with the calendar's factor averaged over its days.</summary>
    public double ExpectedIn(WatchedLife watched)
    {
        var life = watched.Life;
        double calendar = 0;
        double days = 0;
        foreach (var (level, stretch) in Layout.Stretches.Index())
        {
            var overlap = Math.Min(stretch.To, life.To.Day) - Math.Max(stretch.From, life.From.Day);
            if (overlap > 0)
            {
                calendar += overlap * Math.Exp(MeanEffects[Layout.Time.First + level]);
                days += overlap;
            }
        }

        var hazard = HazardBetween(life.Vehicle, life.Origin, watched.EntryAge, watched.ExitAge);
        return life.Count * hazard * (days > 0 ? calendar / days : 1);
    }

    /// <summary>Draws whose weights sum to 1.</summary>
    /// <param name="ageAloneShare">How much of their weight the choices in which age alone decides keep.</param>
    public List<DemandDraw> Draws(int count, double ageAloneShare, SeededRandom random)
    {
        double[] weights = [.. Fits.Select(fit => fit.Probability * (IsAgeAlone(fit) ? ageAloneShare : 1))];
        var total = weights.Sum();

        // Draws are dealt to the fits in proportion, which removes one source of noise.
        var draws = new List<DemandDraw>(count);
        double reached = 0;
        for (var i = 0; i < Fits.Count && total > 0; i++)
        {
            reached += weights[i] / total;
            while (draws.Count + 0.5 < reached * count)
            {
                draws.Add(Draw(Fits[i].Fit, random.Fork(draws.Count)) with { Weight = 1.0 / count });
            }
        }

        return draws;
    }

    private static double[] Multipliers(double[] effects)
    {
        var multipliers = new double[effects.Length];
        VectorMath.Exp(effects, multipliers);
        return multipliers;
    }

    private static double[] Products(int[][] levelsOfClass, double[] multipliers)
    {
        var products = new double[levelsOfClass.Length];
        for (var i = 0; i < products.Length; i++)
        {
            products[i] = 1;
            foreach (var level in levelsOfClass[i])
            {
                products[i] *= multipliers[level];
            }
        }

        return products;
    }

    /// <summary>The indices of the optional layers that the fit has.</summary>
    private static IEnumerable<int> Present(LayerFit fit) =>
        Enumerable.Range(0, fit.Choice.Length).Where(layer => fit.Choice[layer] > 0);

    private bool IsAgeAlone(WeightedFit weighted) =>
        Present(weighted.Fit).All(layer => Regression.Layers[layer].Kind == LayerKind.Bend);

    private DemandDraw Draw(LayerFit fit, SeededRandom random)
    {
        var failuresExpected = random.NextGamma(Regression.Failures);
        var months = new double[_comingMonths];
        var multipliers = Multipliers(fit.Draw(random, months));

        // Given the rest, the overall level has an exact gamma posterior, where Laplace's lognormal would run high.
        var level = failuresExpected / Regression.Counts.ExpectedTotal(multipliers);
        return ToDraw(multipliers, level) with { Months = Multipliers(months) };
    }

    private DemandDraw ToDraw(double[] multipliers, double level)
    {
        var logHazards = new double[Layout.Age.Count];
        for (var age = 0; age < logHazards.Length; age++)
        {
            logHazards[age] = Math.Log(level * Regression.BaseHazards[age] * multipliers[Layout.Age.First + age]);
        }

        // A hazard that went on rising towards ages never seen would have every spare fail as it is fitted.
        for (var age = 0; age < Layout.YoungestSeen; age++)
        {
            logHazards[age] = Math.Min(logHazards[age], logHazards[Layout.YoungestSeen]);
        }

        var vehicles = Products(_vehicleLevels, multipliers);
        var parts = Products(_partLevels, multipliers);
        var averageVehicle = vehicles.Zip(Layout.Table.Cohorts.ShareOfClass, (risk, share) => risk * share).Sum();
        return new DemandDraw(new HazardCurve(Layout.LogAges, logHazards), Weight: 1)
        {
            Risks = new RiskFactors(vehicles, parts, averageVehicle, parts[_nextOriginal], parts[_nextReplacement]),
        };
    }
}
