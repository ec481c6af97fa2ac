using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Fleet.Coverage;

namespace ReliabilityPipeline.App.Pages.Sections.Analyses;

/// <summary>What each source of records covers, as bars along the calendar.</summary>
/// <param name="Cover">The warranty covers in a sentence; null if there is none.</param>
public sealed record CoverageView(
    string Headline,
    IReadOnlyList<SourceBarView> Sources,
    string? Cover,
    IReadOnlyList<string> Inferences
)
{
    /// <summary>Null if no source has a record.</summary>
    internal static CoverageView? Of(CoverageReport? report)
    {
        if (report is not { Sources.Count: > 0 })
        {
            return null;
        }

        var whole = new DateSpan(report.Sources.Min(source => source.From), report.AsOf.Date);
        var headline =
            "Demand is learnt from the days on record, and forecast for the rest. "
            + $"The bars run from {whole.From:yyyy-MM-dd} to {whole.Until:yyyy-MM-dd}.";
        var cover = report.Covers.Count == 0 ? null : $"Warranty cover: {string.Join("; ", report.Covers)}.";
        return new CoverageView(
            headline,
            [.. report.Sources.Select(source => SourceBarView.Of(source, whole))],
            cover,
            report.Inferences
        );
    }
}

/// <summary>One source's bar, and the same in words.</summary>
public sealed record SourceBarView(string Name, string Days, IReadOnlyList<BarPieceView> Pieces)
{
    /// <summary>In percent of the bar, so that a single day still shows.</summary>
    private const double NarrowestPiece = 0.6;

    internal static SourceBarView Of(SourceCoverage source, DateSpan whole)
    {
        double Place(DateTime date) =>
            (100 - NarrowestPiece) * (date - whole.From).TotalDays / Math.Max(1, (whole.Until - whole.From).TotalDays);
        BarPieceView Piece(DateTime from, DateTime until) =>
            new(
                FormattableString.Invariant($"{Place(from):0.##}%"),
                FormattableString.Invariant($"{Math.Max(0, Place(until) - Place(from)) + NarrowestPiece:0.##}%")
            );

        var starts = source.Gaps.Select(gap => gap.Until).Prepend(source.From);
        var ends = source.Gaps.Select(gap => gap.From).Append(source.Until);
        var gaps = source.Gaps.Count == 0 ? "" : $", with {Figures.Counted(source.Gaps.Count, "gap")}";
        var days = $"{Dated(source.From, source.FromBasis)} to {Dated(source.Until, source.UntilBasis)}{gaps}";
        return new SourceBarView(source.Source, days, [.. starts.Zip(ends, Piece)]);
    }

    private static string Dated(DateTime date, EdgeBasis basis) =>
        basis == EdgeBasis.None ? $"{date:yyyy-MM-dd}" : $"{date:yyyy-MM-dd} ({Figures.Name(basis)})";
}

/// <summary>A stretch on record, as shares of its bar.</summary>
public sealed record BarPieceView(string Left, string Width);
