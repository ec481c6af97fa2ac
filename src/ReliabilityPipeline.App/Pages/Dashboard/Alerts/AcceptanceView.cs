using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Presentation;
using ReliabilityPipeline.Contracts.Events;
using ReliabilityPipeline.Worker.Alerting;

namespace ReliabilityPipeline.App.Pages.Dashboard.Alerts;

/// <summary>What accepting an alert will do or has done, and the button that does it or takes it back.</summary>
public sealed record AcceptanceView(string Title, string Consequence, LinkView Button)
{
    internal static AcceptanceView? Of(AlertView alert, bool isAccepted)
    {
        var normal = alert.ToRateEvidence() switch
        {
            { Cohort: { } cohort } => $"the present failure rate of {alert.Component} {cohort.InWords()}",
            { } change => $"the rate of {alert.Component} since {Figures.Date(change.Since)}",
            null => $"the present pattern of {alert.Component}'s failures",
        };

        if (isAccepted)
        {
            return new AcceptanceView(
                "Accepted",
                $"We take {normal} as normal, so this alert clears. If you take that back and the cause lasts, it is raised anew.",
                new LinkView("Take the acceptance back", Links.UndoAccept(alert.Id))
            );
        }

        var canBeAccepted = alert is { ClearedAt: null, Kind: AlertKinds.FailureRate or AlertKinds.FamilyChanged };
        var consequence =
            $"Accepting takes {normal} as normal. This alert then clears, and only a further change raises another. "
            + "The part's other alerts, its forecast and its stock level stay as they are. You can take it back on this page.";
        var button = new LinkView("Accept as the new normal", Links.Accept(alert.Id) + AlertPageView.BackHere);
        return canBeAccepted ? new AcceptanceView("If it is here to stay", consequence, button) : null;
    }
}
