namespace ReliabilityPipeline.App.Terminal;

/// <summary>What the process returns.</summary>
internal static class ExitCodes
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int SomeRejected = 3;

    /// <summary>What a shell reports for a process ended by Ctrl+C.</summary>
    public const int Cancelled = 130;
}
