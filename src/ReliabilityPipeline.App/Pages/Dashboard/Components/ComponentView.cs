using ReliabilityPipeline.App.Pages.Navigation;
using ReliabilityPipeline.App.Pages.Sections.Notices;
using ReliabilityPipeline.App.Pages.Sections.WholeComponent;
using ReliabilityPipeline.App.Queries;

namespace ReliabilityPipeline.App.Pages.Dashboard.Components;

/// <summary>The page of one component.</summary>
/// <param name="Terms">Null for a component that has no forecast.</param>
public sealed record ComponentView(
    string Name,
    FreshnessView Freshness,
    ComponentResultsView Results,
    LinkView WhatIf,
    TermsView? Terms
)
{
    public string Override => Links.Override(Name);

    /// <summary>Null for a component that has no model.</summary>
    internal static async Task<ComponentView?> LoadAsync(
        ResultReader results,
        string name,
        CancellationToken cancellation
    )
    {
        var stored = await ComponentResultsView.LoadAsync(results, name, AlertControls.Buttons, cancellation);
        if (stored is null)
        {
            return null;
        }

        var status = await results.StatusAsync(cancellation);
        var whatIf = new LinkView($"Try a what-if for {name}", Links.WhatIf(name));
        var terms = stored.Terms is null ? null : TermsView.Of(name, stored.Terms);
        return new ComponentView(name, FreshnessView.Of(status, results.Now), stored, whatIf, terms);
    }
}
