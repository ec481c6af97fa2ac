using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Hazard;

/// <summary>
/// Whether some vehicles fail more than others for good, beyond what the layers explain: a gamma frailty. A bad
/// vehicle's later parts are replacements, so it is weighed against weak replacements, which look much the same.
/// </summary>
internal sealed class VehicleEffects
{
    private const double PriorChance = 0.25;

    /// <summary>Each step is one pass over the vehicles; the two rates settle well within so many.</summary>
    private const int Steps = 25;

    /// <summary>Vehicles that differ slightly, plainly and wildly.</summary>
    private static readonly double[] Variances = [0.2, 0.8, 3];

    private readonly ComponentHistory _source;

    /// <summary>By place among the stand-ins.</summary>
    private readonly VehicleTotals[] _vehicles;
    private readonly Hypothesis? _best;

    private VehicleEffects(ComponentHistory source, VehicleTotals[] vehicles)
    {
        _source = source;
        _vehicles = vehicles;
        double[] variances = [0, .. Variances];
        var hypotheses = variances.SelectMany(variance => new[] { Fit(variance, false), Fit(variance, true) }).ToList();
        var top = hypotheses.Max(hypothesis => hypothesis.LogPosterior);

        double Support(Func<Hypothesis, bool> holds) =>
            hypotheses.Where(holds).Sum(fit => Math.Exp(fit.LogPosterior - top));

        Probability = Support(fit => fit.Variance > 0) / Support(_ => true);
        ChanceThatReplacementsDiffer = Support(fit => fit.ReplacementsDiffer) / Support(_ => true);
        _best = Probability > 0.5 ? hypotheses.Where(fit => fit.Variance > 0).MaxBy(fit => fit.LogPosterior) : null;
    }

    /// <summary>That vehicles differ.</summary>
    public double Probability { get; }

    /// <summary>That replacements differ from originals even on the same vehicle.</summary>
    public double ChanceThatReplacementsDiffer { get; }

    public static VehicleEffects Learn(LayeredHazard layers)
    {
        var table = layers.Layout.Table;
        var source = table.History.Source;
        VehicleTotals[] vehicles =
        [
            .. source.StandIns.Select(standIn => new VehicleTotals(standIn.Count, default, default)),
        ];
        var replacement = layers.Layout.Replacement;
        var replacementRisk = Math.Exp(layers.MeanEffects[replacement.End - 1] - layers.MeanEffects[replacement.First]);
        foreach (var watched in table.History.Lives)
        {
            var failures = watched.Ending == VisitCause.Failure ? 1 : 0;
            ref var totals = ref vehicles[source.PlaceOf(watched.Life.Vehicle)];
            var expected = layers.ExpectedIn(watched) / totals.Copies;
            totals = watched.Life.Origin.IsReplacement
                ? totals with
                {
                    Replacements = totals.Replacements.Plus(failures, expected / replacementRisk),
                }
                : totals with
                {
                    Originals = totals.Originals.Plus(failures, expected),
                };
        }

        return new VehicleEffects(source, vehicles);
    }

    /// <summary>
    /// The posterior mean of the vehicle's own factor; 1 unless vehicles more likely differ than not.
    /// </summary>
    public double RiskOf(int vehicle) => _best?.RiskOf(_vehicles[_source.PlaceOf(vehicle)]) ?? 1;

    /// <summary>
    /// Finds the rates of originals and replacements by EM, with the vehicles' factors as missing data.
    /// </summary>
    private Hypothesis Fit(double variance, bool replacementsDiffer)
    {
        var originalFailures = _vehicles.Sum(vehicle => vehicle.Originals.Count);
        var replacementFailures = _vehicles.Sum(vehicle => vehicle.Replacements.Count);
        var fit = new Hypothesis(variance, replacementsDiffer, OriginalRate: 1, ReplacementRate: 1);
        for (var step = 0; step < (variance > 0 ? Steps : 1); step++)
        {
            double originals = 0;
            double replacements = 0;
            foreach (var vehicle in _vehicles)
            {
                var risk = vehicle.Copies * fit.RiskOf(vehicle);
                originals += risk * vehicle.Originals.Exposure;
                replacements += risk * vehicle.Replacements.Exposure;
            }

            var common = (originalFailures + replacementFailures) / (originals + replacements);

            // Half a failure at the common rate keeps a side with none off zero.
            fit = fit with
            {
                OriginalRate = replacementsDiffer ? (originalFailures + 0.5) / (originals + 0.5 / common) : common,
                ReplacementRate = replacementsDiffer
                    ? (replacementFailures + 0.5) / (replacements + 0.5 / common)
                    : common,
            };
        }

        return fit with
        {
            LogPosterior = LogPosterior(fit, originalFailures, replacementFailures),
        };
    }

    private double LogPosterior(Hypothesis fit, double originalFailures, double replacementFailures)
    {
        var expected = _vehicles.Sum(vehicle => vehicle.Copies * fit.Total(vehicle).Exposure);
        var poisson =
            originalFailures * Math.Log(fit.OriginalRate)
            + replacementFailures * Math.Log(fit.ReplacementRate)
            - expected;
        var frailty =
            fit.Variance > 0
                ? Math.Log(PriorChance / Variances.Length)
                    + _vehicles.Sum(vehicle =>
                        vehicle.Copies * Experience.LogRatioOfOwnRate(fit.Total(vehicle), fit.Variance)
                    )
                : Math.Log(1 - PriorChance);
        if (!fit.ReplacementsDiffer)
        {
            return poisson + frailty + Math.Log(1 - PriorChance);
        }

        // Laplace's approximation for the log ratio of the two rates, under a standard normal prior.
        var information = originalFailures * replacementFailures / (originalFailures + replacementFailures);
        var logRatio = Math.Log(fit.ReplacementRate / fit.OriginalRate);
        return poisson + frailty + Math.Log(PriorChance) - (logRatio * logRatio + Math.Log(1 + information)) / 2;
    }

    /// <summary>
    /// Failures, and those expected if replacements were like originals, on each of some like vehicles.
    /// </summary>
    private readonly record struct VehicleTotals(int Copies, Experience Originals, Experience Replacements);

    private sealed record Hypothesis(
        double Variance,
        bool ReplacementsDiffer,
        double OriginalRate,
        double ReplacementRate
    )
    {
        public double LogPosterior { get; init; }

        public Experience Total(VehicleTotals vehicle) =>
            new(
                vehicle.Originals.Count + vehicle.Replacements.Count,
                OriginalRate * vehicle.Originals.Exposure + ReplacementRate * vehicle.Replacements.Exposure
            );

        public double RiskOf(VehicleTotals vehicle)
        {
            var (failures, expected) = Total(vehicle);
            return (1 + Variance * failures) / (1 + Variance * expected);
        }
    }
}
