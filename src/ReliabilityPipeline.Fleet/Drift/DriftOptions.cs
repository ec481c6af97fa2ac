namespace ReliabilityPipeline.Fleet.Drift;

public sealed record DriftOptions
{
    /// <summary>The baseline runs from the start of the data to this many failures.</summary>
    public int BaselineFailures { get; init; } = 50;

    /// <summary>The log Bayes factor at which a rise raises an alert. A fall needs 2 more.</summary>
    public double Threshold { get; init; } = 5.5;

    /// <summary>The newest days are no evidence of a fall, since claims may still be on their way.</summary>
    public double SettlingDays { get; init; } = 60;
}
