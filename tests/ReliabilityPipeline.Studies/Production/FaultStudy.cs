using ReliabilityPipeline.TestBed.Faults;

namespace ReliabilityPipeline.Studies.Production;

internal static class FaultStudy
{
    public static async Task RunAsync(int faults, string seed)
    {
        var report = await FaultCampaign.RunAsync(faults, seed == "" ? 2 : int.Parse(seed), Console.Error.WriteLine);
        Markdown.Header("Fault", "Times");
        foreach (
            var (fault, times) in report.Faults.Concat(
                report.BadMessages.Select(pair => KeyValuePair.Create($"{pair.Key} messages", pair.Value))
            )
        )
        {
            Markdown.Row(fault, times);
        }

        Markdown.Header("Afterwards", "Expected", "Found");
        foreach (var (name, expected, found) in report.Checks)
        {
            Markdown.Row(name, expected, found);
        }

        if (report.Checks.Any(check => !check.Expected.Equals(check.Found)))
        {
            throw new InvalidOperationException("A guarantee did not hold.");
        }
    }
}
