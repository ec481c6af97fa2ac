namespace ReliabilityPipeline.Worker.Running;

internal static class StageRoles
{
    /// <summary>
    /// The stages that a worker runs. Every worker publishes. Forecasts wait for drift, so a refitting worker runs the
    /// alerting stages too.
    /// </summary>
    public static IEnumerable<string> StagesToRun(this PipelineOptions options) =>
        Stages.All.Where(stage =>
            stage switch
            {
                Stages.Refit or Stages.Wear or Stages.Systems => options.HasRole("refit"),
                Stages.Drift or Stages.Monitor => options.HasRole("alert") || options.HasRole("refit"),
                Stages.Forecast => options.HasRole("forecast"),
                _ => true,
            }
        );
}
