using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.App.Terminal;

/// <summary>One bar for all the pipeline's stages. A component is done when no stage has work left on it.</summary>
internal sealed class WorkProgress(ProgressLine line) : IDisposable
{
    private readonly HashSet<string> _seen = [];

    /// <param name="pendingKeys">The key of each piece of work that is due or running.</param>
    public void Show(IEnumerable<string> pendingKeys)
    {
        var left = pendingKeys.Where(key => key is not (Stages.Everything or Stages.Bus)).ToHashSet();
        _seen.UnionWith(left);
        if (_seen.Count > 0)
        {
            line.Show("components", _seen.Count - left.Count, _seen.Count);
        }
    }

    public void Dispose() => line.Dispose();
}
