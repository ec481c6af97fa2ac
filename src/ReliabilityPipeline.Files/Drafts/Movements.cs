using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Which rows of a table take parts from the store and which bring them back, by their type or sign.</summary>
internal sealed class Movements(Table table, RecordColumns columns, NumberColumn? quantities)
{
    /// <summary>Fewer negative rows than this may be a file of returns, and show no habit.</summary>
    private const int FewestNegativeIssues = 3;

    /// <summary>If more than this share of what was issued comes back, it is more likely to be receipts.</summary>
    private const double MostReturned = 0.25;

    private readonly ColumnProfile? _types = columns.ColumnOf(Vocabulary.Movement);
    private bool _namesIssues;
    private double _sign = 1;

    public bool AreIssuesNegative => _sign < 0;

    /// <summary>Call it once the quantities' decimal mark is settled.</summary>
    /// <param name="rows">Those that give records.</param>
    /// <param name="mayHoldReceipts">The rows name no vehicle, so a part that comes in need not be a return.</param>
    public void Settle(IEnumerable<Row> rows, bool mayHoldReceipts)
    {
        _namesIssues = _types is not null && _types.Has(StatusMeaning.Issue);
        if (quantities is null || columns.Sources["count"].HasGivenFactor)
        {
            return;
        }

        var taken = new MovementTotal();
        var brought = new MovementTotal();
        foreach (
            var quantity in rows.Where(row => KindOf(row) == StatusMeaning.Issue)
                .Select(QuantityIn)
                .Where(quantity => quantity != 0)
        )
        {
            (quantity < 0 ? taken : brought).Add(Math.Abs(quantity));
        }

        var isHabit = taken.Rows > brought.Rows && (_namesIssues || taken.Rows >= FewestNegativeIssues);
        if (isHabit && mayHoldReceipts && !_namesIssues && brought.Parts > MostReturned * taken.Parts)
        {
            var heading = columns.ColumnOf("count")!.Heading;
            throw table.File.Error(
                $"column {Names.Quote(heading)} is mostly negative, so its positive rows may be returns or receipts; "
                    + $"leave out any receipts, and give --map \"count={heading}*-1\" "
                    + "if issues are negative, or *1 if not"
            );
        }

        _sign = isHabit ? -1 : 1;
    }

    /// <summary>Issue, Return, OtherMovement, or Unknown for a word that is none of them.</summary>
    public StatusMeaning KindOf(Row row)
    {
        if (_types is null || row[_types.Column].IsMissing)
        {
            return StatusMeaning.Issue;
        }

        var word = row[_types.Column].Text!;
        var kind = StatusWords.Of(columns.WordsFor(Vocabulary.Movement)?.GetValueOrDefault(word) ?? word);
        return kind switch
        {
            StatusMeaning.Return or StatusMeaning.OtherMovement => kind,
            StatusMeaning.Unknown when _namesIssues => kind,
            _ => StatusMeaning.Issue,
        };
    }

    public bool IsReturn(Row row) =>
        KindOf(row) == StatusMeaning.Return
        || QuantityIn(row) * _sign * (columns.Sources.GetValueOrDefault("count")?.Factor ?? 1) < 0;

    /// <summary>
    /// Makes the draft's count positive for an issue and negative for a return; false if it is neither.
    /// </summary>
    /// <exception cref="FormatException">Its type of movement is not known.</exception>
    public bool Orient(RecordDraft draft)
    {
        draft.Json.Remove(Vocabulary.Movement);
        var kind = KindOf(draft.Row);
        if (kind == StatusMeaning.Unknown)
        {
            throw new FormatException(
                $"column {_types!.Name}: {Names.Quote(draft.Row[_types.Column].Text!)} is not known as an issue, "
                    + "a return or a receipt; translate it with a mapping's 'values' for 'movement'"
            );
        }

        var count = draft.Number("count");
        if (kind == StatusMeaning.Return)
        {
            draft.Json["count"] = -Math.Abs(count ?? 1);
        }
        else if (count is not null && AreIssuesNegative)
        {
            draft.Json["count"] = 0 - count;
        }

        if ((AreIssuesNegative || kind == StatusMeaning.Return) && draft.Number("cost") is < 0 and var cost)
        {
            draft.Json["cost"] = -cost;
        }

        return kind != StatusMeaning.OtherMovement;
    }

    private double QuantityIn(Row row)
    {
        try
        {
            return quantities?.Read(row) ?? 0;
        }
        catch (FormatException)
        {
            // The row is refused when it is read.
            return 0;
        }
    }

    private sealed class MovementTotal
    {
        public long Rows { get; private set; }

        public double Parts { get; private set; }

        public void Add(double parts)
        {
            Rows++;
            Parts += parts;
        }
    }
}
