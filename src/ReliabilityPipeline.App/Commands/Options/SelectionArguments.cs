using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.App.Commands.Options;

/// <summary>The options of every command that selects a life model.</summary>
internal sealed class SelectionArguments(CommandBase command)
{
    private readonly Func<string[]?> _families = command.List<string>(
        "--families",
        $"The candidates: classical, {string.Join(", ", Families.Names)}. " + "By default, all but weibull-threshold."
    );
    private readonly Func<int[]?> _phases = command.List<int>(
        "--phases",
        "The orders of the phase-type models, up to 100. By default 2,5,10,20,50."
    );
    private readonly Func<int?> _bootstrap = command.Option<int?>(
        "--bootstrap",
        "The number of resamples, 200 by default. 0 skips all resampling and ranks by AIC.",
        "n"
    );
    private readonly Func<long?> _seed = command.Option<long?>("--seed", "The same seed gives the same result.", "n");

    public SelectionOptions Options(double? maxLife = null, double? gamma = null)
    {
        var families = _families();
        var phases = _phases();

        // Asking for orders is asking for phase-type models.
        if (families is not null && phases is not null)
        {
            families = [.. families, "phase-type"];
        }

        var options = new SelectionOptions
        {
            Candidates = Families.Resolve(families, phases, maxLife, gamma),
            Bootstrap = _bootstrap() ?? SelectionOptions.DefaultBootstrap,
            Seed = _seed() ?? 1,
        };
        options.Validate();
        return options;
    }

    /// <summary>The pipeline's own settings, but for those that the command line gives.</summary>
    public SelectionOptions Over(SelectionOptions configured)
    {
        var given = Options();
        var namesCandidates = _families() is not null || _phases() is not null;
        return configured with
        {
            Candidates = namesCandidates ? given.Candidates : configured.Candidates,
            Bootstrap = _bootstrap() ?? configured.Bootstrap,
            Seed = _seed() ?? configured.Seed,
        };
    }
}
