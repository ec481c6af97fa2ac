using static ReliabilityPipeline.App.Pages.Html;

namespace ReliabilityPipeline.App.Pages;

/// <summary>Small pieces that every page uses.</summary>
internal static class Parts
{
    public static Html Table(TextTable table) =>
        If(
            table.Rows.Count > 0,
            Of(
                $"""
                <h3>{table.Title}</h3>
                <div class="scroll" tabindex="0" role="region" aria-label="{table.Title}"><table>
                <thead><tr>{table.Headings.Select(
                    (heading, i) => Of($"""<th scope="col" class="{Alignment(table, i)}">{heading}</th>""")
                )}</tr></thead>
                <tbody>{table.Rows.Select(row =>
                    Of($"<tr>{row.Select((cell, i) => Of($"""<td class="{Alignment(table, i)}">{cell}</td>"""))}</tr>")
                )}</tbody>
                </table></div>
                """
            )
        );

    public static Html Warnings(IEnumerable<string> warnings) =>
        Of(
            $"{warnings.Distinct().Select(warning => Of($"""<p class="notice warning"><strong>Caution</strong> {warning}</p>"""))}"
        );

    public static Html Paragraphs(IEnumerable<string> sentences) => Of($"<p>{string.Join(" ", sentences)}</p>");

    public static Html Error(string message) =>
        Of($"""<p class="notice critical" role="alert"><strong>That did not work</strong> {message}</p>""");

    public static Html Empty(string title, Html advice) =>
        Of($"""<div class="empty"><h2>{title}</h2><p>{advice}</p></div>""");

    public static Html Section(string title, Html body) =>
        Of($"""<section class="card"><h2>{title}</h2>{body}</section>""");

    public static Html Charts(params IEnumerable<Html> charts) => Of($"""<div class="charts">{charts}</div>""");

    public static Html Folded(string summary, Html body) =>
        Of($"<details><summary>{summary}</summary>{body}</details>");

    public static Html Field(
        string label,
        string name,
        string? value = null,
        string? hint = null,
        string mode = "decimal"
    ) =>
        Of(
            $"""<label>{label}<input name="{name}" value="{value}" inputmode="{mode}" autocomplete="off">{If(hint is not null, Of($"<small>{hint}</small>"))}</label>"""
        );

    public static Html Choice(
        string label,
        string name,
        string? chosen,
        IEnumerable<(string Value, string Text)> options
    ) =>
        Of(
            $"""
            <label>{label}<select name="{name}">{options.Select(option =>
                Of(
                    $"""<option value="{option.Value}"{If(option.Value == chosen, Of($" selected"))}>{option.Text}</option>"""
                )
            )}</select></label>
            """
        );

    /// <summary>In the query, where no name can be mistaken for a path.</summary>
    public static string LinkTo(string page, string component) => $"/{page}?name={Uri.EscapeDataString(component)}";

    public static string Count(double count, string noun) => $"{Figures.Number(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Ago(DateTime time, DateTime now) =>
        (now - time) switch
        {
            { TotalMinutes: < 1 } => "just now",
            { TotalHours: < 1 } age => $"{Count(age.Minutes, "minute")} ago",
            { TotalDays: < 2 } age => $"{Count((int)age.TotalHours, "hour")} ago",
            var age => $"{Count(age.Days, "day")} ago",
        };

    private static string Alignment(TextTable table, int column) =>
        table.IsNumeric(column) ? "number"
        : table.Rows.Any(row => row[column].Length > 30) ? "prose"
        : "word";
}
