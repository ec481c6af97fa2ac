using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Finds the columns of a stores ledger that tell issues from returns, receipts and transfers.</summary>
internal sealed class MovementColumns(RecordColumns columns)
{
    /// <summary>Receipts come in lots, so each is several times as large as any issue of its part.</summary>
    private const double LotRatio = 3;

    /// <summary>A note or two may speak of a receipt by chance.</summary>
    private const int FewestLots = 3;

    /// <summary>Fewer rows, or more words, set large quantities apart by chance.</summary>
    private const int TellingRows = 20,
        MostKinds = 6;

    /// <summary>Those that have known words of movement. Beside a column of kinds, references add nothing.</summary>
    public List<ColumnProfile> Known()
    {
        List<ColumnProfile> known = columns.ColumnOf("movement") is { } given
            ? [given]
            : [.. columns.Free.Where(HoldsMovements)];
        return known.Exists(IsHeadedSo) ? known.FindAll(column => !column.HasMany) : known;
    }

    /// <summary>Those that have none, but are headed as movements or behave as such.</summary>
    public IEnumerable<ColumnProfile> Suspected() =>
        columns.Free.Where(column => IsHeadedSo(column) || IsOfCodes(column) || SetsLotsApart(column));

    /// <summary>The two ends of each move, if any is an outsider such as "Partners/Customers".</summary>
    public List<MarkColumn> Ends()
    {
        if (columns.ColumnOf("from") is not { } from || columns.ColumnOf("to") is not { HasGaps: false } to)
        {
            return [];
        }

        List<MarkColumn> ends =
        [
            new(from, "from", place => Glossary.Origins.OfWhole(place.Split('/')[^1])),
            new(to, "to", place => Glossary.Destinations.OfWhole(place.Split('/')[^1])),
        ];
        return ends.Exists(end => end.Profile.Samples.Exists(place => end.MeaningOf(place) is not null)) ? ends : [];
    }

    /// <summary>A column of text that speaks of supply, such as "PO-1042", on rows of whole lots.</summary>
    public MarkColumn? OfReceipts()
    {
        if (columns.ColumnOf("count") is not { } quantities)
        {
            return null;
        }

        // Customers send purchase orders too.
        var areOursToBuy =
            !columns.Mentions("customer") && !new HeadingWords(columns.Table.File.ShortName).Is("selling");
        var texts = columns.Free.Where(column => !column.HoldsNumbers && !column.HoldsDates);
        return texts.Select(column => new MarkColumn(column, "movement", MeaningOf)).FirstOrDefault(MarksLots);

        string? MeaningOf(string text)
        {
            var isOrder = areOursToBuy && new HeadingWords(text).Written is ["po", ..];
            return isOrder || Glossary.Movements.Of(text) == "receipt" ? "receipt" : null;
        }

        bool MarksLots(MarkColumn mark)
        {
            var rows = mark.Profile.Cells.Zip(quantities.Numbers).Where(row => !double.IsNaN(row.Second));
            var sizes = rows.ToLookup(
                row => mark.MeaningOf(row.First.Text ?? "") is not null,
                row => Math.Abs(row.Second)
            );
            return sizes.Count == 2
                && sizes[true].Count() >= FewestLots
                && sizes[true].Average() >= LotRatio * sizes[false].Average();
        }
    }

    /// <summary>Such as "Movement type", "Direction" or "In/Out", but not "Transaction no.".</summary>
    public static bool IsHeadedSo(ColumnProfile column)
    {
        var isNamed = column.Words.Is("movement", "in and out") && column.Words.IsOnly("movement", "beside a movement");
        var repeats = column.Words.Is("type", "in and out") || 2 * column.Samples.Count <= column.Cells.Length;
        return isNamed && repeats && !column.HoldsDates && !column.HasMany;
    }

    private bool HoldsMovements(ColumnProfile column)
    {
        var glossary = Glossary.Movements;
        var meanings = column.Samples.ConvertAll(glossary.Of);
        var known = meanings.OfType<string>().Except(["work"]).ToList();
        var contrasts = known.Contains("issue") && known.Count > 1;
        var hasWholeWord = column.Samples.Exists(value => glossary.OfWhole(value) is not (null or "work" or "other"));

        // The category of a part may be "Transfer case".
        if (IsHeadedSo(column) || (column.IsType() && !column.HasMany))
        {
            return contrasts || hasWholeWord || (known.Count > 0 && (IsHeadedSo(column) || !IsOfThePart(column)));
        }

        var isAllKnown = !meanings.Contains(null) && !column.HasGaps && !column.Words.Is("note");
        var isPhrased = column.Words.Is("aside") ? isAllKnown : column.Most(value => glossary.Of(value) is not null);
        var areWhole = hasWholeWord && !column.HasGaps && column.AllAre(value => glossary.OfWhole(value) is not null);
        var speaks = areWhole && column.Speaks(glossary) && !column.Words.Is("not a type");
        return !column.HoldsNumbers && ((contrasts && isPhrased) || speaks);
    }

    private bool IsOfCodes(ColumnProfile column) =>
        column.Words.Joined == "type" && column.AllAre(Glossary.IsCode) && !IsOfThePart(column);

    /// <summary>Whether each part has just one value in it.</summary>
    private bool IsOfThePart(ColumnProfile column) =>
        columns.ColumnOf("component")?.Cells is { } parts
        && parts.Zip(column.Cells).Distinct().Count() == parts.Distinct().Count();

    /// <summary>Whether the rows of one word, in any language, are far larger than all others of their parts.</summary>
    private bool SetsLotsApart(ColumnProfile column)
    {
        var isOfKinds = column.FewValues.Count is > 1 and <= MostKinds && column.Cells.Length >= TellingRows;
        var isOfWords = !column.HoldsDates && !column.HoldsNumbers && !ColumnChoice.HoldsUnits(column);
        if (
            !isOfKinds
            || !isOfWords
            || column.Words.Is("aside", "unit")
            || columns.ColumnOf("count") is not { } quantities
        )
        {
            return false;
        }

        var names = columns.ColumnOf("component")?.Cells;
        var parts = Enumerable.Range(0, column.Cells.Length).ToLookup(row => names?[row].Text);
        return column.FewValues.Exists(IsOfLots);

        bool IsOfLots(string word)
        {
            var sizes = parts.Select(rows =>
                rows.ToLookup(row => column.Cells[row].Text == word, row => quantities.Numbers[row])
            );
            var mixed = sizes.Where(part => part.Count == 2).ToList();
            var areApart = mixed.TrueForAll(part => part[true].Min(Math.Abs) >= LotRatio * part[false].Max(Math.Abs));
            return areApart && mixed.Sum(part => part[true].Count()) > 1;
        }
    }
}
