using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;
using static ReliabilityPipeline.App.Pages.Html;
using static ReliabilityPipeline.App.Pages.Parts;

namespace ReliabilityPipeline.App.Pages.Sections;

/// <summary>What a planner reads: what to order, and what is wrong.</summary>
internal static class StockSections
{
    public static string Headline(StockUpdated level) =>
        level.StockLevel is { } hold
            ? StockTables.Headline(hold, level.ServiceLevel, level.HorizonDays, level.ExpectedDemand)
            : level.Warnings[^1];

    public static string ToOrder(IReadOnlyList<StockUpdated> levels) =>
        levels
            .Where(level => level.OrderQuantity > 0)
            .OrderByDescending(level => level.StockOutProbability)
            .ToList() switch
        {
            [] when levels.All(level => level.OrderQuantity is null) =>
                "No stock counts yet, so these are the levels to hold.",
            [] => "Nothing needs ordering.",
            { Count: > 5 } orders => $"{orders.Count} components need an order.",
            var orders =>
                $"Order {string.Join(", ", orders.Select(level => $"{Figures.Number(level.OrderQuantity)} × {level.Component}"))}.",
        };

    /// <summary>Components most at risk come first.</summary>
    public static Html Board(IReadOnlyList<StockUpdated> levels, IReadOnlyList<AlertView> alerts, bool withLinks) =>
        Of(
            $"""
        <ul class="board">{levels.OrderByDescending(level => level.OrderQuantity > 0 ? level.StockOutProbability : 0).ThenBy(level => level.StockLevel is null).Select(level =>
            Row(level, alerts.Count(alert => alert.Component == level.Component), withLinks))}</ul>
        {If(levels.Any(level => level.OnHand is not null), Of($"""<p class="meta">Dark bars are on hand and light ones on order; the mark is the level to hold.</p>"""))}
        """
        );

    public static Html Action(StockUpdated level) =>
        level.OrderQuantity switch
        {
            null => Of(
                $"""<span class="action none">{(level.StockLevel is null ? "No level" : "No stock count")}</span>"""
            ),
            0 => Of($"""<span class="action fine">✓ Enough</span>"""),
            var order => Of($"""<span class="action order">Order {Figures.Number(order)}</span>"""),
        };

    public static Html Supply(StockUpdated level)
    {
        if (level is not { StockLevel: { } hold, OnHand: { } onHand, OnOrder: { } onOrder })
        {
            return default;
        }

        var scale = 97.0 / Math.Max(1, Math.Max(hold, (long)onHand + onOrder));
        var words =
            $"{Figures.Number(onHand)} on hand{(onOrder > 0 ? $", {Figures.Number(onOrder)} on order" : "")}; stock-out risk {Figures.Percent(level.StockOutProbability)}"
            + (level is { OrderQuantity: > 0, StockOutAt: { } at } ? $", expected {Figures.Date(at)}" : "");
        return Of(
            $"""
            <svg class="meter" viewBox="0 0 100 16" preserveAspectRatio="none" aria-hidden="true"><rect class="track" y="3" width="{hold
                * scale:0.##}" height="10"/><rect class="held" y="3" width="{onHand * scale:0.##}" height="10"/>
            <rect class="coming" x="{onHand * scale:0.##}" y="3" width="{onOrder
                * scale:0.##}" height="10"/><path class="mark" d="M{hold
                * scale:0.##} 0v16"/></svg><small>{words}</small>
            """
        );
    }

    public static Html Alerts(IEnumerable<AlertView> alerts, bool withActions, bool withLinks = true) =>
        Of(
            $"{alerts.Select(alert => Of($"""
        <article class="alert {(alert.ClearedAt is null ? Figures.Name(alert.Severity) : "cleared")}">
        <p class="meta"><strong>{(alert.ClearedAt is null ? alert.Severity.ToString() : "Cleared")}</strong> · {alert.Kind.Replace('-', ' ')} · raised {Figures.Date(alert.RaisedAt)}{If(alert.AcknowledgedAt is not null, Of($" · Acknowledged {Figures.Date(alert.AcknowledgedAt)}"))}</p>
        <p>{alert.Message}</p>{If(withActions && alert.ClearedAt is null, Buttons(alert, withLinks))}</article>
        """))}"
        );

    private static Html Buttons(AlertView alert, bool withLink) =>
        Of(
            $"""
            <form method="post" class="buttons">
            {If(
                alert.AcknowledgedAt is null,
                Of($"""<button formaction="/alerts/{alert.Id}/acknowledge">Acknowledge</button>""")
            )}
            {If(
                alert.Kind is AlertKinds.FailureRate or AlertKinds.FamilyChanged,
                Of($"""<button formaction="/alerts/{alert.Id}/accept">Accept as the new normal</button>""")
            )}
            {If(
                withLink && alert.Component != AlertEvent.FleetComponent,
                Of($"""<a href="{LinkTo("component", alert.Component)}">See {alert.Component}</a>""")
            )}
            </form>
            """
        );

    private static Html Row(StockUpdated level, int alerts, bool withLinks) =>
        Of(
            $"""
            <li><div class="what"><h3>{(
                withLinks
                    ? Of($"""<a href="{LinkTo("component", level.Component)}">{level.Component}</a>""")
                    : Of($"{level.Component}")
            )}
            {If(alerts > 0, Of($"""<span class="tag critical">{Count(alerts, "alert")}</span>"""))}
            {If(
                level is { StockLevel: not null, Warnings.Count: > 0 },
                Of($"""<span class="tag warning" title="{string.Join(" ", level.Warnings)}">caution</span>""")
            )}</h3>
            <p>{Headline(level)}</p></div><div class="supply">{Supply(level)}</div>{Action(level)}</li>
            """
        );
}
