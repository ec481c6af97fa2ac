using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Regression;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A regression in words and tables.</summary>
internal static class RegressionTables
{
    /// <summary>The customary significance level.</summary>
    private const double Significance = 0.05;

    public static string Headline(RegressionReport report)
    {
        var sample = $"{Figures.Counted(report.Units, "unit")}, {Figures.Counted(report.Failures, "failure")}.";
        if (report.Selected is null)
        {
            return $"{sample} No model could be fitted.";
        }

        var ownTests = report.Models[0].Tests.SkipLast(1);
        var shown = ownTests.Where(test => test.PValue < Significance).Select(test => test.Name).ToList();
        var finding = shown.Count == 0 ? "no covariate shows an effect" : $"life depends on {string.Join(", ", shown)}";
        return $"{sample} Under the {report.Selected} model, {finding} at the {Significance:0%} level.";
    }

    public static IEnumerable<string> Remarks(RegressionReport report) =>
        report.Models.Where(model => model.Reason is not null).Select(model => $"{model.Family}: {model.Reason}.");

    /// <summary>The ranking, and then the selected model and Cox's in full.</summary>
    public static IEnumerable<TextTable> All(RegressionReport report)
    {
        yield return Ranking(report);
        foreach (var model in InFull(report))
        {
            yield return Coefficients(model);
            yield return Tests(
                $"{model.Family}: Wald's test of each covariate, and the likelihood ratio of all",
                model.Tests
            );
            if (model.ProportionalHazards.Count > 0)
            {
                yield return Tests($"{model.Family}: does an effect change with age?", model.ProportionalHazards);
            }

            yield return Lives(model);
        }
    }

    public static IEnumerable<RegressionModel> InFull(RegressionReport report) =>
        report.Models.Where(model =>
            model.Status != FitStatus.Failed && (model.Family == report.Selected || IsCox(model))
        );

    private static bool IsCox(RegressionModel model) => model.Family == RegressionOptions.Cox;

    private static TextTable Ranking(RegressionReport report)
    {
        var rows = report.Models.Select(
            string[] (model) =>
                [
                    IsCox(model) ? "cox (partial likelihood)" : model.Family,
                    Figures.Name(model.Status),
                    Figures.Fixed(model.LogLikelihood, 2),
                    Figures.Fixed(model.Aic, 2),
                    Figures.Number(model.Scale),
                ]
        );
        return new TextTable("Models", ["Family", "Status", "Log-likelihood", "AIC", "Scale σ"], rows);
    }

    private static TextTable Coefficients(RegressionModel model)
    {
        var affected = IsCox(model) ? "hazard" : "life";
        string[] headings = ["Term", "Estimate", "Standard error", "Bounds", "p", $"One more multiplies {affected} by"];
        return new TextTable($"{model.Family}: effects on ln {affected}", headings, model.Terms.Select(Row));

        static string[] Row(RegressionTerm term) =>
            [
                term.Name,
                Figures.Number(term.Estimate),
                Figures.Number(term.StandardError),
                Figures.Range(term.Bounds),
                Figures.Number(term.PValue),
                Figures.Number(term.Factor),
            ];
    }

    private static TextTable Tests(string title, IEnumerable<EffectTest> tests)
    {
        var rows = tests.Select(
            string[] (test) =>
                [test.Name, Figures.Number(test.Statistic), $"{test.DegreesOfFreedom}", Figures.Number(test.PValue)]
        );
        return new TextTable(title, ["Covariate", "χ²", "Degrees of freedom", "p"], rows);
    }

    private static TextTable Lives(RegressionModel model)
    {
        var rows = model.Predictions.SelectMany(unit => unit.BLives, Row);
        return new TextTable(
            $"{model.Family}: life",
            ["Given", "Failed", "Life", "Bounds"],
            rows
        ).WithoutEmptyColumns();

        static string[] Row(LifePrediction unit, LifeAtShare life) =>
            [
                string.Join(", ", unit.Given.Select(value => $"{value.Key} {value.Value}")),
                $"{life.Percent:0.###}%",
                life.Life is null ? "past the last failure" : Figures.Number(life.Life),
                Figures.Range(life.Bounds),
            ];
    }
}
