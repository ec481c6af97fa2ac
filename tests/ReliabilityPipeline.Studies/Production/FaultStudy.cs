using ReliabilityPipeline.TestBed.Faults;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>Runs the fault campaign, prints what it injected and found, and fails if a guarantee broke.</summary>
internal static class FaultStudy
{
    private const int DefaultSeed = 2;

    /// <param name="seedText">A whole number, or empty for the default.</param>
    public static async Task RunAsync(int faults, string seedText)
    {
        var seed = seedText == "" ? DefaultSeed : int.Parse(seedText);
        var report = await FaultCampaign.RunAsync(faults, seed, Console.Error.WriteLine);

        Markdown.Header("Fault", "Times");
        foreach (var (fault, times) in report.Faults)
        {
            Markdown.Row(fault, times);
        }

        foreach (var (kind, times) in report.BadMessages)
        {
            Markdown.Row($"{kind} messages", times);
        }

        Markdown.Header("Afterwards", "Expected", "Found");
        foreach (var (name, expected, found) in report.Checks)
        {
            Markdown.Row(name, expected, found);
        }

        var allHeld = report.Checks.All(check => check.Expected.Equals(check.Found));
        if (!allHeld)
        {
            throw new InvalidOperationException("A guarantee did not hold.");
        }
    }
}
