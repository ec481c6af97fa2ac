using Microsoft.AspNetCore.Components;

namespace ReliabilityPipeline.App.Pages.Rendering;

/// <summary>A component that draws one view model.</summary>
/// <remarks>Razor makes every component public, so view models are public too. Their builders are internal.</remarks>
public abstract class ViewOf<TModel> : ComponentBase
{
    [Parameter]
    [EditorRequired]
    public required TModel Model { get; set; }

    [CascadingParameter]
    public required Viewer Viewer { get; set; }
}
