using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>Puts what a job cost on the parts that it fitted, so that each sum of money counts once.</summary>
internal sealed class ClaimCosts
{
    /// <summary>A left and a right part may well cost the same, but not on so many claims and no others.</summary>
    private const int ClaimsToShowRepeating = 3;

    /// <summary>The fields in which every line repeats the figure of its whole job.</summary>
    private readonly List<string> _repeated;

    /// <param name="jobs">The lines of each claim or work order that has several.</param>
    public ClaimCosts(IEnumerable<List<RecordDraft>> jobs)
    {
        var mixed = jobs.Where(lines => lines.DistinctBy(Subject).Skip(1).Any()).ToList();
        _repeated = [.. Fields.CostsOfClaim.Where(field => IsRepeated(field, mixed))];
    }

    /// <summary>Leaves the line with one share of its costs.</summary>
    public static void Divide(RecordDraft line, IEnumerable<string> fields, double shares)
    {
        foreach (var field in fields)
        {
            line.Set(field, line.Number(field) / shares);
        }
    }

    /// <param name="parts">The job's lines that become claims.</param>
    /// <param name="charges">Its lines of labour, and those with no part.</param>
    public void Spread(List<RecordDraft> parts, IEnumerable<RecordDraft> charges)
    {
        var standing = parts.FindAll(line => !line.IsVoid);
        var charged = charges.Where(line => !line.IsVoid).Sum(OwnCost);
        foreach (var line in standing)
        {
            Divide(line, _repeated, standing.Count);
            if (charged > 0)
            {
                AddLabour(line, charged / standing.Count);
            }
        }
    }

    private static string Subject(RecordDraft line) => line.IsCharge ? "" : line.Key("component");

    private static bool IsRepeated(string field, List<List<RecordDraft>> jobs)
    {
        var priced = jobs.FindAll(lines => lines.Exists(line => line.Number(field) > 0));
        if (priced.Count == 0 || priced.Exists(lines => lines.DistinctBy(line => line.Number(field)).Count() > 1))
        {
            return false;
        }

        var example = priced[0][0];
        var heading = example.Sources?.GetValueOrDefault(field) is { Column: >= 0 } source
            ? example.Header[source.Column]
            : "";
        return priced.Count >= ClaimsToShowRepeating || new HeadingWords(heading).All.Contains("claim");
    }

    private double OwnCost(RecordDraft charge)
    {
        double? Own(string field) => _repeated.Contains(field) ? null : charge.Number(field);

        return Own("cost") ?? (Own("partsCost") ?? 0) + (Own("labourCost") ?? 0);
    }

    private void AddLabour(RecordDraft line, double amount)
    {
        if (!_repeated.Contains("labourCost"))
        {
            line.Set("labourCost", (line.Number("labourCost") ?? 0) + amount);
        }

        if (!_repeated.Contains("cost"))
        {
            line.Set("cost", line.Number("cost") + amount);
        }
    }
}
