using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Worker.Forecasting;
using ReliabilityPipeline.Worker.Monitoring;

namespace ReliabilityPipeline.App.Pages.Dashboard.WhatIf;

/// <summary>What stands beside each field of the what-if form: today's value for one component.</summary>
public sealed record PresentValues(
    string Horizon,
    string Level,
    string Usage,
    string Intensive,
    string Vehicles,
    string Age,
    string Family
)
{
    /// <param name="forecast">Null until a component with one is chosen.</param>
    internal static PresentValues Of(ForecastDocument? forecast, FleetDocument? fleet)
    {
        var unit = Figures.Unit(forecast?.Scale);
        var goesByUsage = forecast?.Scale != ComponentRecord.CalendarScale;
        var yearly =
            goesByUsage && forecast?.Outlook?.Years is [{ AverageUsage: { } usage }, ..]
                ? $", at {Figures.Number(usage)} {unit} a year"
                : "";
        var intensive = fleet?.Profiles is [_, .., var last]
            ? $"{Figures.Percent(last.Share)} of months"
            : "one kind of month";
        var age = forecast?.ReplaceAtAge is { } declared ? Figures.Number(declared) : "none";

        string Today(string value) => forecast is null ? "" : $"Today: {value}";

        return new PresentValues(
            Today(Figures.Number(forecast?.HorizonDays)),
            Today(Figures.Level(forecast?.ServiceLevel ?? 0)),
            goesByUsage ? Today($"1{yearly}") : "This part ages by the day",
            Today(intensive),
            Today(Figures.Counted(forecast?.Vehicles ?? 0, "vehicle")),
            Today($"{age}, in {unit}"),
            Today(forecast?.Family ?? "none")
        );
    }
}
