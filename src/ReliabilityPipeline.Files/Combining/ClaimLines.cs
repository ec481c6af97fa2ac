using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Combining;

/// <summary>
/// The drafts of a table's lines enter, and one claim for each part leaves. Lines that share a claim number get ids of
/// their own, and a return undoes its issue. Only the lines that this concerns wait for the end of the table.
/// </summary>
internal sealed class ClaimLines(LeftOutRows leftOut)
{
    /// <summary>Each part becomes a record, and no vehicle carries more of one component.</summary>
    private const int MaxPartsPerClaim = 1000;

    private readonly HashSet<string> _sharedNumbers = [];
    private readonly HashSet<string> _vehiclesWithReturns = [];

    /// <summary>Finds the rows that must wait.</summary>
    public void Settle(IEnumerable<Row> rows, RecordColumns columns, Movements movements)
    {
        // A record's own id, or one with a revision, means just one record.
        var numbers =
            columns.ColumnOf("id") is { Words.Joined: not ("id" or "recordid") } id && !columns.Has("revision")
                ? id
                : null;
        var mayReturn = columns.Has("count") || columns.Has(Vocabulary.Movement);
        var vehicles = columns.ColumnOf("vehicle");
        var seen = new HashSet<string>();
        foreach (var row in numbers is not null || mayReturn ? rows : [])
        {
            if (numbers is not null && row[numbers.Column].Text is { Length: > 0 } number && !seen.Add(number))
            {
                _sharedNumbers.Add(number);
            }

            if (mayReturn && movements.IsReturn(row))
            {
                var vehicle = vehicles is null
                    ? columns.Sources.GetValueOrDefault("vehicle")?.Constant?.ToString()
                    : row[vehicles.Column].Text;
                _vehiclesWithReturns.Add(NameKeys.TwinKey(vehicle ?? ""));
            }
        }
    }

    public IEnumerable<RecordDraft> Resolve(IEnumerable<RecordDraft> drafts)
    {
        var waiting = new List<RecordDraft>();
        foreach (var draft in drafts)
        {
            if (draft.Type != WarrantyRecord.TypeName)
            {
                yield return draft;
            }
            else if (
                SharesNumber(draft)
                || (_vehiclesWithReturns.Count > 0 && _vehiclesWithReturns.Contains(draft.Key("vehicle")))
            )
            {
                waiting.Add(draft);
            }
            else
            {
                foreach (var claim in Numbered(OnePerPart(draft)))
                {
                    yield return claim;
                }
            }
        }

        foreach (var claim in ResolveTogether(waiting))
        {
            yield return claim;
        }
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

    private static string PartOnVehicle(RecordDraft line) => $"{line.Key("vehicle")}\n{line.Key("component")}";

    private static bool IsReturn(RecordDraft line) => line.Number("count") < 0;

    private bool SharesNumber(RecordDraft line) => line.Text("id") is { } number && _sharedNumbers.Contains(number);

    private List<RecordDraft> ResolveTogether(List<RecordDraft> lines)
    {
        var issues = lines.Where(line => !IsReturn(line)).ToLookup(SharesNumber);
        var claims = issues[false].SelectMany(line => Numbered(OnePerPart(line))).ToList();
        foreach (var ofOneNumber in issues[true].GroupBy(line => line.Text("id")))
        {
            claims.AddRange(Numbered([.. Distinct([.. ofOneNumber]).SelectMany(OnePerPart)]));
        }

        var byPart = claims.ToLookup(PartOnVehicle);
        foreach (var line in lines.Where(IsReturn).OrderBy(line => line.Text("at"), StringComparer.Ordinal))
        {
            Undo(line, byPart[PartOnVehicle(line)]);
        }

        return [.. claims.OrderBy(claim => claim.Row.Line)];
    }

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

    /// <summary>
    /// A return undoes the latest issues before it, first of all those of its own claim or work order.
    /// </summary>
    private void Undo(RecordDraft line, IEnumerable<RecordDraft> claims)
    {
        var parts = (int)Math.Min(MaxPartsPerClaim, Math.Ceiling(-line.Number("count")!.Value));
        var undone = claims
            .Where(claim => IsOfSameJob(claim) || string.CompareOrdinal(claim.Text("at"), line.Text("at")) <= 0)
            .Where(claim => !claim.IsVoid || (line.IsVoid && IsOfSameJob(claim)))
            .OrderByDescending(IsOfSameJob)
            .ThenByDescending(claim => claim.IsVoid)
            .ThenByDescending(claim => claim.Text("at"), StringComparer.Ordinal)
            .ThenByDescending(claim => claim.Text("id"), StringComparer.Ordinal)
            .Take(parts)
            .ToList();
        undone.ForEach(claim => claim.Json["void"] = true);

        leftOut.Add("issue", "undone by a return", undone.Count);
        leftOut.Add("return", LeftOutRows.WithNoIssue, parts - undone.Count);

        bool IsOfSameJob(RecordDraft claim) =>
            (line.Text(Vocabulary.WorkOrder) is { } order && claim.Text(Vocabulary.WorkOrder) == order)
            || (line.Text("id") is { } number && claim.Text("id")?.Split('#')[0] == number);
    }

    /// <summary>A claim for several parts is several failures.</summary>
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
            return
            [
                RecordDraft.Unreadable(
                    line.Row,
                    $"the quantity {count} must be a whole number between 1 and {MaxPartsPerClaim}"
                ),
            ];
        }

        return [.. Enumerable.Range(0, (int)parts).Select(_ => line.Copy())];
    }
}
