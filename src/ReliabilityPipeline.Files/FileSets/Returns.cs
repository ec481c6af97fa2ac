using ReliabilityPipeline.Files.Combining;
using ReliabilityPipeline.Files.Drafts;
using ReliabilityPipeline.Files.Layouts;
using ReliabilityPipeline.Records.Identity;

namespace ReliabilityPipeline.Files.FileSets;

/// <summary>
/// Lets each spare that comes back from a vehicle undo its issue, be that in the same file, in another file of the
/// command, or in the store.
/// </summary>
internal sealed class Returns
{
    /// <summary>In another file, an issue this long before a return is more likely one whose spare was used.</summary>
    private static readonly TimeSpan LongestLoan = TimeSpan.FromDays(92);

    private readonly HashSet<Place> _undone = [];
    private readonly Dictionary<Place, List<RecordDraft>> _ofStore = [];
    private readonly Dictionary<Place, int> _unmatched = [];

    public Returns(List<RecordSource> sources, IEnumerable<FieldRecord> stored)
    {
        var lines = sources.Where(source => source.MayHoldReturns).SelectMany(Placed);
        var returns = lines.Where(line => ClaimLines.IsReturn(line.Draft)).ToList();
        if (returns.Count == 0)
        {
            return;
        }

        var parts = returns.Select(line => line.Part).ToHashSet();
        var inFiles = sources
            .Where(source => source.MayHold(type => type == WarrantyRecord.TypeName) && !source.HoldsMessages)
            .SelectMany(Placed);
        var inStore = stored
            .OfType<WarrantyRecord>()
            .Select((claim, index) => new Line(new Place(null, index), RecordDraft.Of(claim, line: 0)));
        var issues = inFiles
            .Concat(inStore)
            .Where(line => line.Draft.Type == WarrantyRecord.TypeName && !ClaimLines.IsReturn(line.Draft));
        var claims = issues.Where(line => parts.Contains(line.Part)).ToLookup(line => line.Part);
        foreach (var line in returns.OrderBy(line => line.Draft.Time("at")))
        {
            Undo(line, [.. claims[line.Part]]);
        }
    }

    /// <summary>The source's drafts, with the issues that were undone made void, and without the returns.</summary>
    public IEnumerable<RecordDraft> ApplyTo(RecordSource source) =>
        Placed(source).SelectMany(line => Applied(source, line));

    private static IEnumerable<Line> Placed(RecordSource source) =>
        source.Records.Select((draft, index) => new Line(new Place(source, index), draft));

    private List<RecordDraft> Applied(RecordSource source, Line line)
    {
        if (_undone.Count > 0 && _undone.Contains(line.Place))
        {
            line.Draft.Json["void"] = true;
            source.LeftOut.Add("issue", "undone by a return", 1);
        }

        if (_unmatched.Count == 0 || !_unmatched.TryGetValue(line.Place, out var parts))
        {
            return [line.Draft];
        }

        source.LeftOut.Add("return", "with no earlier issue", parts);
        source.LeftOut.Add("stored issue", "undone by a return", _ofStore[line.Place].Count);
        return _ofStore[line.Place];
    }

    /// <summary>A return undoes the latest issues before it, above all those of its own claim or work order.</summary>
    private void Undo(Line line, List<Line> claims)
    {
        var (place, back) = line;
        var parts = (int)Math.Min(ClaimLines.MaxPartsPerClaim, Math.Ceiling(-back.Number("count")!.Value));
        var daysInFiles = claims.Where(claim => !claim.IsStored).Select(claim => claim.Day).ToHashSet();
        var undone = claims
            .Where(claim => !_undone.Contains(claim.Place) && !(claim.IsStored && daysInFiles.Contains(claim.Day)))
            .Where(claim => IsOfSameJob(claim) || MayBeOnLoan(claim))
            .Where(claim => claim.Draft.IsVoid == back.IsVoid && (!back.IsVoid || IsOfSameJob(claim)))
            .OrderByDescending(IsOfSameJob)
            .ThenBy(Loan)
            .ThenByDescending(claim => claim.Draft.Text("id"), StringComparer.Ordinal)
            .Take(parts)
            .ToList();
        _undone.UnionWith(undone.Select(claim => claim.Place));
        _unmatched[place] = back.IsVoid ? 0 : parts - undone.Count;
        _ofStore[place] = [.. undone.Where(claim => claim.IsStored).Select(claim => Withdrawal(claim.Draft, back))];

        TimeSpan? Loan(Line claim) => back.Time("at") - claim.Draft.Time("at");

        bool MayBeOnLoan(Line claim) =>
            Loan(claim) >= TimeSpan.Zero && (claim.Place.Source == place.Source || Loan(claim) <= LongestLoan);

        bool IsOfSameJob(Line claim) =>
            (back.Text("workOrder") is { } order && claim.Draft.Text("workOrder") == order)
            || (back.Text("id") is { } number && claim.Draft.Text("id")?.Split('#')[0] == number);
    }

    /// <summary>A void row finds a stored claim by its own id, or else by its natural key.</summary>
    private static RecordDraft Withdrawal(RecordDraft claim, RecordDraft back)
    {
        var withdrawal = claim.Copy() with { Row = back.Row };
        withdrawal.Json["id"] = RowIdentity.IsMadeUp(claim.Text("id")!) ? null : claim.Text("id");
        withdrawal.Json["void"] = true;
        return withdrawal;
    }

    /// <summary>Each pass over a source gives the same drafts in the same order. The store is no source.</summary>
    private readonly record struct Place(RecordSource? Source, int Index);

    private sealed record Line(Place Place, RecordDraft Draft)
    {
        public string Part => ClaimLines.PartOnVehicle(Draft);
        public bool IsStored => Place.Source is null;
        public DateTime? Day => Draft.Time("at")?.Date;
    }
}
