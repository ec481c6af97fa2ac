namespace ReliabilityPipeline.PipelineTests;

/// <summary>The real time, moved by as much as a test likes.</summary>
internal sealed class ShiftedClock : TimeProvider
{
    public TimeSpan Shift { get; set; }

    public override DateTimeOffset GetUtcNow() => System.GetUtcNow() + Shift;
}
