using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Sections.Notices;

/// <summary>What the reader of an active alert is offered.</summary>
internal enum AlertControls
{
    None,

    /// <summary>On its component's page.</summary>
    Buttons,

    /// <summary>In a list of all components' alerts.</summary>
    ButtonsAndLink,

    /// <summary>On its own page.</summary>
    OwnPage,
}

/// <summary>One alert, as a planner reads it.</summary>
/// <remarks>A stored alert enters, and the words and buttons of its card leave.</remarks>
/// <param name="Standing">Its severity, or that it is cleared.</param>
/// <param name="Actions">Null where nothing can be done about it.</param>
public sealed record AlertCardView(
    string Style,
    string Standing,
    string Facts,
    string Message,
    AlertActionsView? Actions
)
{
    /// <param name="query">That of the page of alerts to which the buttons lead back.</param>
    internal static IReadOnlyList<AlertCardView> AllOf(
        IEnumerable<AlertView> alerts,
        AlertControls controls,
        string query = ""
    ) => [.. alerts.Select(alert => Of(alert, controls, query))];

    private static AlertCardView Of(AlertView alert, AlertControls controls, string query)
    {
        var facts = $"{alert.Kind.Replace('-', ' ')} · raised {Figures.Date(alert.RaisedAt)}";
        if (alert.ReopenedAt is not null)
        {
            facts += $" · Worse since {Figures.Date(alert.ReopenedAt)}";
        }

        if (alert.AcknowledgedAt is not null)
        {
            facts += $" · Acknowledged {Figures.Date(alert.AcknowledgedAt)}";
            facts += alert.AcknowledgedBy is { } name ? $" by {name}" : "";
        }

        var actions = controls == AlertControls.None ? null : AlertActionsView.Of(alert, controls, query);
        return alert.ClearedAt is null
            ? new AlertCardView(Figures.Name(alert.Severity), $"{alert.Severity}", facts, alert.Message, actions)
            : new AlertCardView("cleared", "Cleared", facts, alert.Message, actions);
    }
}

/// <summary>The buttons under an alert, which post to their addresses, and the links to its page and its component's.</summary>
public sealed record AlertActionsView(IReadOnlyList<LinkView> Buttons, IReadOnlyList<LinkView> Pages)
{
    internal static AlertActionsView Of(AlertView alert, AlertControls controls, string query)
    {
        var buttons = new List<LinkView>();
        if (alert is { AcknowledgedAt: null, ClearedAt: null })
        {
            buttons.Add(new LinkView("Acknowledge", Links.Acknowledge(alert.Id) + query));
        }

        var links = new List<LinkView>();
        if (controls != AlertControls.OwnPage && alert.Kind is AlertKinds.FailureRate or AlertKinds.FamilyChanged)
        {
            links.Add(new LinkView("Look into it", Links.Alert(alert.Id)));
        }

        if (controls != AlertControls.Buttons && alert.Component != AlertEvent.FleetComponent)
        {
            links.Add(new LinkView($"See {alert.Component}", Links.Component(alert.Component)));
        }

        return new AlertActionsView(buttons, links);
    }
}
