using ReliabilityPipeline.TestBed.Fuzzing;

namespace ReliabilityPipeline.Studies.Production;

/// <summary>
/// Fuzzes the parsers with many seeds. It keeps each input that breaks one, and fails if there is any.
/// </summary>
internal static class FuzzStudy
{
    /// <summary>A case that runs away with memory then fails, instead of taking the machine with it.</summary>
    private const ulong HeapCap = 1UL << 30;

    /// <param name="only">The name of one parser, or empty for all.</param>
    public static async Task RunAsync(int cases, string only)
    {
        AppContext.SetData("GCHeapHardLimit", HeapCap);
        GC.RefreshMemoryLimit();

        var faults = new List<string>();
        Markdown.Header("Parser", "Cases", "Accepted", "Most allocated, MB", "Faults");
        foreach (var target in only == "" ? Fuzzer.Targets : [only])
        {
            var report = await Fuzzer.RunAsync(target, Enumerable.Range(0, cases));
            Markdown.Row(target, cases, report.Accepted, report.MostBytesAllocated >> 20, report.Findings.Count);

            foreach (var finding in report.Findings)
            {
                var path = Path.Combine(Path.GetTempPath(), $"relpipe-fuzz-{target}-{finding.Seed}");
                await File.WriteAllBytesAsync(path, finding.Input);
                faults.Add($"{path}: {finding.Fault}");
            }
        }

        if (faults.Count > 0)
        {
            throw new InvalidOperationException($"These inputs break a parser:\n{string.Join('\n', faults)}");
        }
    }
}
