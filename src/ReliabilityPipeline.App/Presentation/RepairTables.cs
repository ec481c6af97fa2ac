using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Learning.Repairs;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Repairs;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>The repair models in sentences and tables.</summary>
internal static class RepairTables
{
    /// <summary>Enough to follow the curve, in a table that fits a terminal.</summary>
    private const int CurvePointsShown = 8;

    /// <summary>A smaller p-value is shown only as being below this.</summary>
    private const double SmallestP = 0.001;

    public static string Headline(RepairReport repairs) =>
        repairs.Selected switch
        {
            RepairModel.Renewal => "A repair makes the part as good as new.",
            RepairModel.Minimal => "A repair leaves the part as old as it was.",
            RepairModel.KijimaI =>
                $"A repair is partial: the part keeps {Kept(repairs)} of the age gained since its last one.",
            RepairModel.KijimaII => $"A repair is partial: the part keeps {Kept(repairs)} of its age.",
            _ when repairs.HasPositions => "The failures do not show whether a repair makes the part as good as new.",
            _ => "What a repair does cannot be told, as failures do not name the position of the part.",
        };

    public static string Setting(RepairReport repairs)
    {
        var assumed = repairs.Setting == RepairEffect.Minimal ? "to stay as old as it was" : "as new";
        var isPartial = repairs.Selected is RepairModel.KijimaI or RepairModel.KijimaII;
        var remark = isPartial ? " Neither setting is exact for this part, so watch its track record." : "";
        return $"The forecast takes a repaired part {assumed} (repair: {Name(repairs.Setting)}).{remark}";
    }

    public static string Label(RepairModel model) =>
        model switch
        {
            RepairModel.Renewal => "Renewal",
            RepairModel.Minimal => "Minimal",
            RepairModel.KijimaI => "Kijima I",
            _ => "Kijima II",
        };

    public static TextTable Models(RepairReport repairs) =>
        new TextTable(
            "Repair models, with 95% bounds (minimal is the power-law process)",
            ["Model", "Shape", "Scale", "Age kept", "AIC", "p"],
            repairs.Models.Select(ModelRow)
        ).WithoutEmptyColumns();

    public static TextTable Curve(RepairReport repairs)
    {
        var models = repairs.Models.Select(fit => fit.Model).ToList();
        string[] Row(RepairCurvePoint point) =>
            [
                Number(point.Usage),
                Number(point.Observed),
                Number(point.StandardError),
                .. models.Select(model => Number(point.Expected[model])),
            ];

        return new TextTable(
            "Mean failures per vehicle, and what each model expects",
            ["Usage", "Failures", "± s.e.", .. models.Select(Label)],
            repairs.Curve.Thin(CurvePointsShown).Select(Row)
        );
    }

    private static string Kept(RepairReport repairs)
    {
        var kept = repairs.FitOf(repairs.Selected!.Value).AgeKept!;
        return $"{kept.Estimate:0%} ({kept.Lower:0%} to {kept.Upper:0%})";
    }

    private static string[] ModelRow(RepairFit fit) =>
        [
            Label(fit.Model),
            Bounded(fit.Shape, value => Fixed(value, decimals: 2)),
            Bounded(fit.Scale, value => NumberOrInfinity(value)),
            fit.AgeKept is { } kept ? Bounded(kept, value => Fixed(value, decimals: 2)) : None,
            Fixed(fit.Aic),
            fit.PValue < SmallestP ? $"<{SmallestP}" : Fixed(fit.PValue, decimals: 3),
        ];

    private static string Bounded(RepairParameter parameter, Func<double, string> show) =>
        $"{show(parameter.Estimate)} ({show(parameter.Lower)} to {show(parameter.Upper)})";
}
