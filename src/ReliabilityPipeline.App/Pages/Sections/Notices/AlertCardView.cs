using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Sections.Notices;

/// <summary>What the reader of an active alert is offered.</summary>
internal enum AlertControls
{
    None,
    Buttons,
    ButtonsAndLink,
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
        if (alert.AcknowledgedAt is not null)
        {
            facts += $" · Acknowledged {Figures.Date(alert.AcknowledgedAt)}";
        }

        if (alert.ClearedAt is not null)
        {
            return new AlertCardView("cleared", "Cleared", facts, alert.Message, Actions: null);
        }

        var actions = controls == AlertControls.None ? null : AlertActionsView.Of(alert, controls, query);
        return new AlertCardView(Figures.Name(alert.Severity), $"{alert.Severity}", facts, alert.Message, actions);
    }
}

/// <summary>The buttons under an alert, which post to their addresses, and the link to its component.</summary>
public sealed record AlertActionsView(IReadOnlyList<LinkView> Buttons, LinkView? Link)
{
    internal static AlertActionsView Of(AlertView alert, AlertControls controls, string query)
    {
        var buttons = new List<LinkView>();
        if (alert.AcknowledgedAt is null)
        {
            buttons.Add(new LinkView("Acknowledge", Links.Acknowledge(alert.Id) + query));
        }

        if (alert.Kind is AlertKinds.FailureRate or AlertKinds.FamilyChanged)
        {
            buttons.Add(new LinkView("Accept as the new normal", Links.Accept(alert.Id) + query));
        }

        var hasLink = controls == AlertControls.ButtonsAndLink && alert.Component != AlertEvent.FleetComponent;
        var link = hasLink ? new LinkView($"See {alert.Component}", Links.Component(alert.Component)) : null;
        return new AlertActionsView(buttons, link);
    }
}
