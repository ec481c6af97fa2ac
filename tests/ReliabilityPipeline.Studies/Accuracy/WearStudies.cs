using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>
/// The five-characteristic study of Zhuang, Xu, Fang and Tang. Their supplement gives α, β and the thresholds; γ = 4
/// and ten inspections a unit apart are our choice.
/// </summary>
internal static class WearStudies
{
    private const int Inspections = 10;

    /// <summary>Correlations change with age, and are compared half-way through the inspections.</summary>
    private const double CorrelationAge = 5;

    /// <summary>The units behind each fit that predicts remaining lives.</summary>
    private const int TrainingUnits = 10;

    /// <summary>Each resample is another fit in every repetition, so there are few.</summary>
    private const int Resamples = 24;

    /// <summary>Each fit predicts parts that it has not seen, one of each age from 1 to this.</summary>
    private const int OldestUnseenAge = 4;

    /// <summary>The time step of a simulated true life: small beside the time between inspections.</summary>
    private const double SimulationStep = 0.005;

    private static readonly int[] SampleSizes = [5, 8, 10];
    private static readonly WearShapes Shapes = new(WearShape.Power, WearShape.Power);
    private static readonly double[] Thresholds = [3.6, 4.2, 4.8, 6, 7.2];

    private static readonly WearModel Truth = new(
        Shapes,
        Alpha: [1, 0.8, 0.9, 1, 1.1, 1.2],
        Beta: [1, 0.8, 1, 1.2, 1.4, 1.6],
        Gamma: 4
    );

    public static void Run(int repetitions)
    {
        PrintRecovery(repetitions);
        PrintCoverage(repetitions);
    }

    /// <summary>How closely the fits recover the true model.</summary>
    private static void PrintRecovery(int repetitions)
    {
        Markdown.Header("Units", "Relative RMSE: α", "β", "γ", "Correlations", "MTTF", "MTTF, independent model");
        foreach (var units in SampleSizes)
        {
            var fits = Measure.Repeat(repetitions, $"recovery{units}", random => FitOneSample(units, random));
            var joint = Array.ConvertAll(fits, fit => fit.Joint);
            var independent = Array.ConvertAll(fits, fit => fit.Independent);

            // β₀ is fixed at 1, so it is left out.
            Markdown.Row(
                units,
                RelativeError(joint, model => model.Alpha),
                RelativeError(joint, model => model.Beta.Skip(1)),
                RelativeError(joint, model => [model.Gamma]),
                RelativeError(joint, CorrelationsWithFirst),
                RelativeError(joint, model => [MeanTimeToFailure(model)]),
                RelativeError(independent, model => [MeanTimeToFailure(model)])
            );
        }
    }

    private static Fits FitOneSample(int units, SeededRandom random)
    {
        var data = Samples.Wear(Truth, units, Inspections, random);
        var independentShapes = Shapes with { Common = WearShape.None };

        var joint = WearFitter.Fit(data, Shapes, freeScale: false, CancellationToken.None);
        var independent = WearFitter.Fit(data, independentShapes, freeScale: false, CancellationToken.None);
        return new Fits(joint.Model, independent.Model);
    }

    /// <summary>The root mean square of estimate / truth − 1, over all the models and all the quantities.</summary>
    private static string RelativeError(WearModel[] models, Func<WearModel, IEnumerable<double>> quantitiesOf)
    {
        var actuals = quantitiesOf(Truth).ToList();
        var errors = new List<double>();
        foreach (var model in models)
        {
            errors.AddRange(quantitiesOf(model).Zip(actuals, (estimate, actual) => estimate / actual - 1));
        }

        return $"{errors.RootMeanSquare():0.0%}";
    }

    private static IEnumerable<double> CorrelationsWithFirst(WearModel model)
    {
        var others = Enumerable.Range(1, Thresholds.Length - 1);
        return others.Select(other => model.Correlation(0, other, CorrelationAge));
    }

    private static double MeanTimeToFailure(WearModel model) => new WearLife(model, Thresholds).Mean;

    /// <summary>How often the remaining-life interval of an unseen part holds its true remaining life.</summary>
    private static void PrintCoverage(int repetitions)
    {
        var predictionsByFit = Measure.Repeat(repetitions, "remaining life", PredictUnseenParts);
        var predictions = predictionsByFit.SelectMany(ofOneFit => ofOneFit).ToList();

        Markdown.Header("Parts", "90% remaining-life intervals that cover");
        Markdown.Row(predictions.Count, $"{predictions.Share(prediction => prediction.Covers):0.0%}");
    }

    private static List<LifePrediction> PredictUnseenParts(SeededRandom random)
    {
        var options = new DegradationOptions
        {
            Shapes = [Shapes],
            Thresholds = Thresholds,
            Bootstrap = Resamples,
            Seed = random.Next(int.MaxValue),
        };
        var training = Samples.Wear(Truth, TrainingUnits, Inspections, random);
        var predictor = DegradationAnalysis.Run(training, options).Predictor!;

        var predictions = new List<LifePrediction>();
        for (var age = 1; age <= OldestUnseenAge; age++)
        {
            var path = Samples.Wear(Truth, units: 1, inspections: age, random).Paths[0];
            var part = PartCondition.AtLastReading(path, Thresholds.Length);
            var outlook = predictor.Predict(part, horizon: 1);

            double[] wearToGo = [.. Thresholds.Zip(part.Wear, (limit, wear) => limit - wear)];
            var remainingLife = Samples.TimeToThreshold(Truth, wearToGo, part.Age, SimulationStep, random);
            predictions.Add(new LifePrediction(outlook, remainingLife));
        }

        return predictions;
    }

    /// <summary>One sample's models, with and without the wear that the characteristics have in common.</summary>
    private sealed record Fits(WearModel Joint, WearModel Independent);

    /// <summary>What was predicted for a part, and how long it then lasted.</summary>
    private sealed record LifePrediction(PartOutlook Outlook, double RemainingLife)
    {
        public bool Covers =>
            RemainingLife >= Outlook.RemainingLifeLower && RemainingLife <= Outlook.RemainingLifeUpper;
    }
}
