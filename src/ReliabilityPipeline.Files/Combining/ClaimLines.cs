using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>
/// The drafts of a table's lines enter, and one claim for each part leaves. Lines that share a claim number get ids of
/// their own. Only the lines that this concerns wait for the end of the table.
/// </summary>
internal sealed class ClaimLines(LeftOutRows leftOut)
{
    /// <summary>Each part becomes a record, and no vehicle carries more of one component.</summary>
    public const int MaxPartsPerClaim = 1000;

    private readonly HashSet<string> _sharedNumbers = [];

    /// <summary>The work orders that have a line of labour or the like.</summary>
    private readonly HashSet<string> _chargedOrders = [];

    /// <summary>Finds the rows that must wait. A record's own id, or one with a revision, is not shared.</summary>
    public void Settle(IEnumerable<Row> rows, RecordColumns columns)
    {
        if (columns.ColumnOf("id") is { Words.Joined: not ("id" or "recordid") } id && !columns.Has("revision"))
        {
            var numbers = rows.Select(row => row[id.Column].Text ?? "").CountBy(number => number);
            _sharedNumbers.UnionWith(numbers.Where(number => number.Value > 1).Select(number => number.Key));
        }

        if (columns.ColumnOf("workOrder") is { } order && Fields.CostsOfClaim.Any(columns.Has))
        {
            var charges = rows.Where(row => columns.Marks.Exists(mark => mark.MeaningIn(row) == "charge"));
            _chargedOrders.UnionWith(charges.Select(row => row[order.Column].Text ?? ""));
        }
    }

    public IEnumerable<RecordDraft> Resolve(IEnumerable<RecordDraft> drafts) =>
        drafts
            .Where(line => !line.IsCharge || Waits(line))
            .SelectMany(line => IsClaim(line) && !Waits(line) ? Numbered(OnePerPart(line)) : [line])
            .Holding(Waits, OfJobs);

    private static bool IsClaim(RecordDraft line) => line.Type == WarrantyRecord.TypeName && !IsReturn(line);

    private bool Waits(RecordDraft line) =>
        IsClaim(line)
        && (SharesNumber(line) || (line.Text("workOrder") is { } order && _chargedOrders.Contains(order)));

    private IEnumerable<RecordDraft> OfJobs(List<RecordDraft> all)
    {
        var byJob = all.GroupBy(line =>
            SharesNumber(line) ? (line.Text("id"), null) : ((string?)null, line.Text("workOrder"))
        );
        var jobs = byJob.Select(lines => lines.ToList()).ToList();
        var costs = new ClaimCosts(jobs);
        return jobs.SelectMany(lines => OfJob(lines, costs)).OrderBy(claim => claim.Row.Line);
    }

    private IEnumerable<RecordDraft> OfJob(List<RecordDraft> lines, ClaimCosts costs)
    {
        var isOneClaim = SharesNumber(lines[0]);
        var entries = lines.FindAll(line => !line.IsCharge);
        var parts = isOneClaim ? Distinct(entries).ToList() : entries;

        var charges = lines.FindAll(line => line.IsCharge || (line.Text("component") is null && !parts.Contains(line)));
        costs.Spread(parts, charges);

        return isOneClaim
            ? Numbered([.. parts.SelectMany(OnePerPart)])
            : parts.SelectMany(line => Numbered(OnePerPart(line)));
    }

    /// <summary>The first keeps the claim's number, so that a claim which gains a line is not counted twice.</summary>
    private static List<RecordDraft> Numbered(List<RecordDraft> claims)
    {
        foreach (var (place, claim) in claims.Index().Skip(1).Where(claim => claim.Item.Text("id") is not null))
        {
            claim.Json["id"] = $"{claim.Text("id")}#{place + 1}";
        }

        return claims;
    }

    public static string PartOnVehicle(RecordDraft line) => $"{line.Key("vehicle")}\n{line.Key("component")}";

    public static bool IsReturn(RecordDraft line) =>
        line.Type == WarrantyRecord.TypeName && line.Message is null && line.Number("count") < 0;

    private bool SharesNumber(RecordDraft line) => line.Text("id") is { } number && _sharedNumbers.Contains(number);

    /// <summary>
    /// The lines of one claim that each stand for parts of their own, in an order that is the same each month.
    /// </summary>
    private IEnumerable<RecordDraft> Distinct(List<RecordDraft> lines)
    {
        var withParts = lines.FindAll(line => line.Text("component") is not null);
        if (withParts.Count == 0)
        {
            return lines;
        }

        leftOut.Add("line", "with no part", lines.Count - withParts.Count);
        var byRepair = withParts.GroupBy(line => $"{PartOnVehicle(line)}\n{line.Key("position")}\n{line.Text("at")}");
        return byRepair
            .OrderBy(repair => repair.Key, StringComparer.Ordinal)
            .SelectMany(repair => OfOneRepair([.. repair]));
    }

    /// <summary>
    /// Lines for one part add up if they give quantities. Else they are its labour, or its changes of status.
    /// </summary>
    private List<RecordDraft> OfOneRepair(List<RecordDraft> lines)
    {
        var different = lines.DistinctBy(line => string.Join('\n', line.Row.Cells.Select(cell => cell.Text))).ToList();
        var kept = different.FindAll(line => line.Text("count") is not null);
        if (kept.Count == 0)
        {
            kept = [different.Find(line => !line.IsVoid) ?? different[0]];
        }

        leftOut.Add("line", "repeating a claim and its part", lines.Count - kept.Count);
        return kept;
    }

    /// <summary>A claim for several parts is several failures, which share its cost.</summary>
    private List<RecordDraft> OnePerPart(RecordDraft line)
    {
        if (line.Json["count"] is not { } count)
        {
            return [line];
        }

        var parts = line.Number("count") ?? double.NaN;
        if (parts == 0)
        {
            leftOut.Add("line", "with a quantity of 0", 1);
            line.Json["void"] = true;
            return [line];
        }

        if (!double.IsInteger(parts) || parts is < 1 or > MaxPartsPerClaim)
        {
            return [line.Refused($"the quantity {count} must be a whole number between 1 and {MaxPartsPerClaim}")];
        }

        ClaimCosts.Divide(line, Fields.CostsOfClaim, parts);
        return [.. Enumerable.Range(0, (int)parts).Select(_ => line.Copy())];
    }
}
