using ReliabilityPipeline.App.Http;
using ReliabilityPipeline.App.Pages.Blocks;
using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Rendering;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.App.Queries;
using ReliabilityPipeline.Storage.Database;

namespace ReliabilityPipeline.App.Pages.Dashboard.People;

/// <summary>A page of the trail, newest first, with what it was narrowed to.</summary>
public sealed record TrailView(string? Component, string? Actor, TableView Entries, PagerView? Pager)
{
    private const int EntriesShown = 50;

    internal static async Task<IResult> ShowAsync(
        [AsParameters] TrailFilter filter,
        [AsParameters] Paging paging,
        Store store,
        CancellationToken cancellation
    )
    {
        var page = await store.TrailAsync(filter, paging.From, EntriesShown, cancellation);
        var rows = page.Items.Select(entry =>
            new[] { ImportWords.Time(entry.At), entry.Actor, entry.Component ?? "", entry.Detail }
        );
        var table = TableView.Of(new TextTable("Newest first", ["When (UTC)", "Who", "Part", "What"], rows));
        var pager = PagerView.Of(page, paging.From, EntriesShown, start =>
            Links.Trail(filter.Component, filter.Actor, start)
        );

        return HtmlDocument.Of<TrailPage, TrailView>(new(filter.Component, filter.Actor, table, pager));
    }
}
