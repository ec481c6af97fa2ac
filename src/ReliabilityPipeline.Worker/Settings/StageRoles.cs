using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.Worker.Settings;

/// <summary>Says which stages belong to which roles.</summary>
internal static class StageRoles
{
    /// <summary>
    /// The stages that a worker runs. Every worker publishes. The fleet's status comes from the
    /// monitor, so a refitting worker runs that too.
    /// </summary>
    public static IEnumerable<string> StagesToRun(this PipelineOptions options) =>
        Stages.All.Where(stage => Runs(options, stage));

    private static bool Runs(PipelineOptions options, string stage) =>
        stage switch
        {
            Stages.Clean or Stages.Survey or Stages.Refit or Stages.Systems => options.HasRole("refit"),
            Stages.Monitor => options.HasRole("alert") || options.HasRole("refit"),
            Stages.Forecast or Stages.Aim => options.HasRole("forecast"),
            _ => true,
        };
}
