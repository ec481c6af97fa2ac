using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Which way the spares of each row went, by its words, its sign or the column of its quantity.</summary>
internal sealed class Movements(RecordColumns columns, NumberColumn? quantities)
{
    /// <summary>Fewer negative rows than this may be a file of returns, and show no habit.</summary>
    private const int FewestOfHabit = 3;

    /// <summary>If more than this share of what was issued comes back, it is more likely to be receipts.</summary>
    private const double MostReturned = 0.25;

    private readonly List<MarkColumn> _marks = columns.Marks.FindAll(mark =>
        mark.Field is "movement" or "from" or "to"
    );
    private readonly string? _inflow = columns.Constant("positive") ?? columns.Constant("negative");

    /// <summary>That of most rows that are marked as receipts; 0 if the user has settled the signs.</summary>
    private int _signOfReceipts;

    public bool AreIssuesNegative { get; private set; } = columns.Has("positive");

    public bool MayReturn => columns.Has("count") || _marks.Count > 0;

    /// <summary>Where both ends of each move are named, one with no outsider is between stores.</summary>
    private string Unmarked => _marks.Exists(mark => mark.Field == "from") ? "transfer" : "issue";

    /// <summary>Call it once the quantities' decimal mark is settled.</summary>
    /// <param name="mayHoldReceipts">The rows name no vehicle, so a part that comes in need not be a return.</param>
    public void Settle(IEnumerable<Row> rows, bool mayHoldReceipts)
    {
        if (quantities is null || columns.Sources["count"].HasGivenFactor || _inflow is not null)
        {
            return;
        }

        var tallies = new (long Rows, double Parts)[2];
        var receiptSigns = 0L;
        foreach (var row in rows)
        {
            var kind = KindOf(row);
            var written = Conventions.Peek(() => quantities.Read(row, out _)) ?? 0;
            receiptSigns += kind == "receipt" ? Math.Sign(written) : 0;
            var quantity = kind == "issue" ? written : 0;
            ref var tally = ref tallies[quantity < 0 ? 0 : 1];
            tally = (tally.Rows + Math.Abs(Math.Sign(quantity)), tally.Parts + Math.Abs(quantity));
        }

        _signOfReceipts = receiptSigns >= 0 ? 1 : -1;
        var (negative, positive) = (tallies[0], tallies[1]);
        var saysIssues = _marks.Exists(mark => mark.Profile.Samples.Exists(word => mark.MeaningOf(word) == "issue"));
        AreIssuesNegative = negative.Rows > positive.Rows && (saysIssues || negative.Rows >= FewestOfHabit);

        var (taken, brought) = AreIssuesNegative ? (negative, positive) : (positive, negative);
        if (mayHoldReceipts && !saysIssues && taken.Rows >= FewestOfHabit && brought.Parts > MostReturned * taken.Parts)
        {
            var (usual, odd) = AreIssuesNegative ? ("negative", "positive") : ("positive", "negative");
            var name = columns.ColumnOf("count")!.Name;
            throw columns.Table.File.Ask(
                $"column {name} is mostly {usual}, so its {odd} rows may be returns or receipts",
                Answer.Map($"{odd}:=receipt", "they came from suppliers"),
                Answer.Map($"{odd}:=return", "they came back unused"),
                Answer.Map($"{usual}:=receipt", $"they are the issues, and the {usual} rows came from suppliers")
            );
        }
    }

    /// <summary>The draft as an issue, with a negative count for a return, or as a receipt or a transfer.</summary>
    /// <returns>One for each column of quantities that the row fills, and none if it is no such movement.</returns>
    public IEnumerable<RecordDraft> Split(RecordDraft draft, LeftOutRows leftOut)
    {
        var kind = KindOf(draft.Row);
        var count = draft.Number("count") * (AreIssuesNegative ? -1 : 1) + 0;
        var received = Math.Abs(draft.Number("received") ?? 0);
        var returned = Math.Abs(draft.Number("returned") ?? 0);

        // A receipt with the other sign takes one back, and brings nothing.
        if (kind == "receipt" && draft.Number("count") * _signOfReceipts < 0)
        {
            kind = "other";
        }

        if (kind == "issue" && count < 0 && _inflow == "receipt")
        {
            kind = "receipt";
        }

        foreach (var field in AreIssuesNegative || kind == "return" ? Fields.CostsOfClaim : [])
        {
            draft.Set(field, draft.Number(field) is < 0 and var cost ? -cost : null);
        }

        var parts = Math.Abs(count ?? 0) + received;
        var hasEnds = draft.Text("to") is not null && (draft.Text("from") ?? draft.Text("depot")) is not null;
        if (kind is "receipt" or "transfer" or "other")
        {
            var isKept = parts > 0 && (kind == "receipt" || (kind == "transfer" && hasEnds));
            leftOut.Add("row", "of transfers, adjustments or returns to suppliers", isKept ? 0 : 1);
            return isKept ? [As(kind, draft, parts)] : [];
        }

        if (kind == "return")
        {
            return [As(draft.Type!, draft, -(parts + returned > 0 || count is not null ? parts + returned : 1))];
        }

        var isOnlyReceipt = received > 0 && (count ?? 0) == 0 && returned == 0;
        RecordDraft[] receipts = received > 0 ? [As("receipt", draft.Copy(), received)] : [];
        return isOnlyReceipt
            ? receipts
            : [As(draft.Type!, draft, returned > 0 ? (count ?? 0) - returned : count), .. receipts];
    }

    private static RecordDraft As(string type, RecordDraft draft, double? count)
    {
        draft.Json["type"] = type;
        draft.Set("count", count);
        return draft;
    }

    /// <summary>Of several columns, such as a direction and a reason, the prevailing meaning holds.</summary>
    private string KindOf(Row row) =>
        _marks.Count == 0
            ? "issue"
            : Glossary.Movements.Meanings.FirstOrDefault(meaning =>
                meaning != "work" && _marks.Exists(mark => mark.MeaningIn(row) == meaning)
            ) ?? Unmarked;
}
