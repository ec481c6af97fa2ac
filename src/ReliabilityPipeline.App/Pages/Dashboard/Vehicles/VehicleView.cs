using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Reports;

namespace ReliabilityPipeline.App.Pages.Dashboard.Vehicles;

/// <summary>The page of one vehicle.</summary>
/// <param name="Omitted">What the parts at risk leave out, if anything.</param>
public sealed record VehicleView(
    string Name,
    string Description,
    string Headline,
    TableView PartsAtRisk,
    string? Omitted,
    TableView Counters,
    TableView History,
    TableView Findings
)
{
    /// <summary>Years of a busy vehicle's codes would bury the page. The API lists them all.</summary>
    private const int EventsShown = 200;

    internal static VehicleView Of(VehicleReport report) =>
        new(
            report.Vehicle.Vehicle,
            Describe(report.Vehicle),
            HeadlineOf(report),
            RiskTable(report.PartsAtRisk),
            OmittedFrom(report),
            CounterTable(report.Counters),
            HistoryTable(report.History),
            FindingTable(report)
        );

    private static string Describe(VehicleRecord vehicle)
    {
        var attributes = vehicle.Attributes?.Select(attribute => $"{attribute.Key} {attribute.Value}") ?? [];
        string?[] facts =
        [
            vehicle.Model is null ? null : $"model {vehicle.Model}",
            vehicle.Depot is null ? null : $"depot {vehicle.Depot}",
            .. attributes,
            vehicle.InServiceAt is null ? null : $"in service from {Figures.Date(vehicle.InServiceAt)}",
            vehicle.RetiredAt is null ? null : $"retired on {Figures.Date(vehicle.RetiredAt)}",
        ];
        return string.Join(" · ", facts.OfType<string>());
    }

    private static string HeadlineOf(VehicleReport report)
    {
        if (report.PartsAtRisk is not [var likeliest, ..])
        {
            var isRetired = report.Vehicle.RetiredAt <= report.AsOf;
            return isRetired ? "It is retired, and needs no spares." : "None of its parts has a forecast yet.";
        }

        if (likeliest.AwaitingSpare > 0)
        {
            return $"It is waiting for a spare {likeliest.Component}.";
        }

        var period = $"the {Figures.Counted(likeliest.HorizonDays, "day")} after {Figures.Date(report.AsOf)}";
        return $"Its likeliest need is a {likeliest.Component}: a {Figures.Percent(likeliest.Chance)} chance in {period}.";
    }

    private static string? OmittedFrom(VehicleReport report)
    {
        var others = Figures.Counted(report.PartsNotAssessed, "other component");
        return report.PartsNotAssessed == 0 ? null : $"Left out: {others}, which the fleet needs less often.";
    }

    private static TableView RiskTable(IReadOnlyList<PartAtRisk> parts)
    {
        string[] headings = ["Component", "Chance of a spare", "Within (days)", "Oldest part's age", "Note"];
        var table = new TextTable("The likeliest first", headings, parts.Select(RiskRow));
        return TableView.OfComponents(table.WithoutEmptyColumns());
    }

    private static string[] RiskRow(PartAtRisk part)
    {
        var note = part switch
        {
            { AwaitingSpare: > 0 } => "has failed, and awaits a spare",
            { OpenCodes: > 0 } => Figures.Counted(part.OpenCodes, "open fault code"),
            _ => Figures.None,
        };
        var age = $"{Figures.Number(part.Ages[0])} {Figures.Unit(part.Scale)}";
        return [part.Component, Figures.Percent(part.Chance), Figures.Number(part.HorizonDays), age, note];
    }

    private static TableView CounterTable(IReadOnlyList<CounterState> counters)
    {
        var rows = counters.Select(
            string[] (state) =>
                [state.Counter, Figures.Number(state.Value), Figures.Date(state.At), Figures.Number(state.PerDay)]
        );
        return TableView.Of(new TextTable("Counters", ["Counter", "Reading", "Read on", "Lately, a day"], rows));
    }

    private static TableView HistoryTable(IReadOnlyList<VehicleEvent> events)
    {
        var title = events.Count > EventsShown ? $"The newest {EventsShown} of {events.Count:N0}" : "Newest first";
        string[] headings = ["Date", "Component", "What happened", "Position", "Readings"];
        var table = new TextTable(title, headings, events.Take(EventsShown).Select(EventRow));
        return TableView.Of(table.WithoutEmptyColumns());
    }

    private static string[] EventRow(VehicleEvent happening)
    {
        var readings = happening.Counters.Select(counter => $"{Figures.Number(counter.Value)} {counter.Key}");
        return
        [
            Figures.Date(happening.At),
            happening.Component ?? Figures.None,
            happening.What,
            happening.Position ?? Figures.None,
            happening.Counters.Count == 0 ? Figures.None : string.Join("; ", readings),
        ];
    }

    private static TableView FindingTable(VehicleReport report)
    {
        var rows = report.Findings.Take(EventsShown).Select(string[] (finding) => [finding.Record, finding.Message]);
        return TableView.Of(new TextTable("Records that may need a look", ["Record", "Finding"], rows));
    }
}
