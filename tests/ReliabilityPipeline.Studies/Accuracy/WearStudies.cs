using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Studies.Accuracy;

/// <summary>The five-characteristic study of Zhuang, Xu, Fang and Tang. Their supplement gives α, β and the thresholds; γ = 4 and ten inspections a unit apart are our choice.</summary>
internal static class WearStudies
{
    private static readonly WearShapes Shapes = new(WearShape.Power, WearShape.Power);
    private static readonly WearModel Truth = new(Shapes, [1, 0.8, 0.9, 1, 1.1, 1.2], [1, 0.8, 1, 1.2, 1.4, 1.6], 4);
    private static readonly double[] Thresholds = [3.6, 4.2, 4.8, 6, 7.2];

    public static void Run(int repetitions)
    {
        var mttf = new WearLife(Truth, Thresholds).Mean;
        Markdown.Header("Units", "Relative RMSE: α", "β", "γ", "Correlations", "MTTF", "MTTF, independent model");
        foreach (var units in (int[])[5, 8, 10])
        {
            var fits = Measure.Repeat(repetitions, $"recovery{units}", random =>
            {
                var data = Samples.Wear(Truth, units, 10, random);
                return (
                    Joint: WearFitter.Fit(data, Shapes, false, default).Model,
                    Independent: WearFitter.Fit(data, Shapes with { Common = WearShape.None }, false, default).Model
                );
            });
            string Error(Func<WearModel, IEnumerable<double>> quantities) =>
                $"{fits.SelectMany(fit => quantities(fit.Joint).Zip(quantities(Truth), (a, b) => a / b - 1)).RootMeanSquare():0.0%}";
            Markdown.Row(
                units,
                Error(model => model.Alpha),
                Error(model => model.Beta.Skip(1)),
                Error(model => [model.Gamma]),
                Error(model => Enumerable.Range(1, 4).Select(k => model.Correlation(0, k, 5))),
                Error(model => [new WearLife(model, Thresholds).Mean]),
                $"{fits.Select(fit => new WearLife(fit.Independent, Thresholds).Mean / mttf - 1).RootMeanSquare():0.0%}"
            );
        }

        // Each fit predicts four parts that it has not seen, at ages 1 to 4; their true lives are then simulated in small steps.
        var covered = Measure
            .Repeat(repetitions, "remaining life", random =>
            {
                var options = new DegradationOptions
                {
                    Shapes = [Shapes],
                    Thresholds = Thresholds,
                    Bootstrap = 24,
                    Seed = random.Next(int.MaxValue),
                };
                var predictor = DegradationAnalysis.Run(Samples.Wear(Truth, 10, 10, random), options).Predictor!;
                return Enumerable
                    .Range(1, 4)
                    .Select(age =>
                        PartCondition.AtLastReading(Samples.Wear(Truth, 1, age, random).Paths[0], Thresholds.Length)
                    )
                    .Select(part =>
                        (
                            Outlook: predictor.Predict(part, 1),
                            Life: Samples.TimeToThreshold(
                                Truth,
                                [.. Thresholds.Zip(part.Wear, (limit, wear) => limit - wear)],
                                part.Age,
                                0.005,
                                random
                            )
                        )
                    )
                    .ToList();
            })
            .SelectMany(parts => parts)
            .ToList();
        Markdown.Header("Parts", "90% remaining-life intervals that cover");
        Markdown.Row(
            covered.Count,
            $"{covered.Share(part => part.Life >= part.Outlook.RemainingLifeLower && part.Life <= part.Outlook.RemainingLifeUpper):0.0%}"
        );
    }
}
