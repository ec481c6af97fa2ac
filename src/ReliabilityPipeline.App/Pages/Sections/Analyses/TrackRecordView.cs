using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Charts;
using ReliabilityPipeline.App.Pages.Drawing;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Forecasting;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>How the stock level would have fared in past periods.</summary>
public sealed record TrackRecordView(string Headline, string Remarks, ChartView Chart, TableView Periods)
{
    /// <summary>Null if the forecast has no track record.</summary>
    /// <param name="published">Not a what-if, whose horizon and service level may differ from the record's.</param>
    internal static TrackRecordView? Of(ForecastReport? published)
    {
        if (published is not { TrackRecord: { } record, HorizonDays: { } horizonDays })
        {
            return null;
        }

        return new TrackRecordView(
            TrackRecordTables.Headline(record),
            string.Join(" ", TrackRecordTables.Remarks(record, published)),
            TrackRecordChart.Of(record, horizonDays),
            TableView.Of(TrackRecordTables.Periods(record))
        );
    }
}
