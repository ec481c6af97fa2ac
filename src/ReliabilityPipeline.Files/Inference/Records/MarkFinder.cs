using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Judges the columns that have no field by their values. Words of movement, of status or of work change what a row
/// means under any heading, so such a column becomes a <see cref="MarkColumn"/>, and its unknown words a question.
/// </summary>
internal sealed class MarkFinder(RecordColumns columns)
{
    private InputFile File => columns.Table.File;

    /// <summary>The columns of a stores ledger that tell issues from returns and receipts.</summary>
    public List<ColumnProfile> Movements() =>
        columns.ColumnOf("movement") is { } given ? [given] : [.. columns.Free.Where(HoldsMovements)];

    public void Bind(string type)
    {
        if (type is WarrantyRecord.TypeName or IssueRecord.TypeName)
        {
            BindMovements(isLedger: type == IssueRecord.TypeName);
        }

        if (Fields.IsOfType("cancelled", type))
        {
            BindStatuses(type == "order" ? Glossary.Orders : Glossary.Claims);
        }

        switch (type)
        {
            case WarrantyRecord.TypeName when columns.MayBind("outcome"):
                BindWork();
                break;
            case StockRecord.TypeName:
                BindByWords(Glossary.Stock, "status", columns.Profiles.Where(TellsUsableStock));
                BindFlags(Glossary.Stock, "status", column => IsTicked(column) && !column.HoldsNumbers);
                break;
            case DiagnosticRecord.TypeName:
                columns.Bind(
                    "status",
                    columns.Free.FirstOrDefault(column =>
                        IsOwnStatus(column) || SpeaksForItself(column, Glossary.FaultCodes)
                    )
                );
                AskOfUnknown(columns.ColumnOf("status"), Glossary.FaultCodes, word =>
                    columns.Mapping.Values.ContainsKey("status") || Glossary.FaultCodes.Of(word) is not null
                );
                break;
            case VehicleRecord.TypeName:
                BindByWords(
                    Glossary.Vehicles,
                    "status",
                    columns.Free.Where(column => column.Words.Is("status") && column.Has(Glossary.Vehicles, "retired"))
                );
                break;
        }

        AskOfUnknownWords();
    }

    private static bool IsCode(string value) => value.Length <= Glossary.LongestCode || value.All(char.IsAsciiDigit);

    private static bool IsType(ColumnProfile column) =>
        column.Words.Is("type") && !column.Words.Is("not a type", "other subject");

    private static bool IsTicked(ColumnProfile column) => column.IsFlag || column.AllAre(value => value is "X" or "x");

    /// <summary>Such as "Status" or "Claim status". A state of other than known words is where the dealer is.</summary>
    private static bool IsOwnStatus(ColumnProfile column) =>
        column.Words.Is("status")
        && column.Words.IsOnly("status", "own subject")
        && (!column.Words.IsOnly("place") || column.FewValues.Exists(value => value is [_] or [>= '0' and <= '9', ..]));

    /// <summary>Whether its values are mostly known words. A note or a name may hold one by chance, so there all must be.</summary>
    private static bool SpeaksForItself(ColumnProfile column, Glossary glossary) =>
        column.Words.Is("aside")
            ? !column.HasGaps && column.AllAre(value => glossary.OfWhole(value) is not null && !IsCode(value))
            : !column.HasMany && column.Most(value => !IsCode(value) && glossary.Of(value) is not null);

    /// <summary>Such as "Movement type", "Direction" or "In/Out", but not "Transaction no.".</summary>
    private static bool IsHeadedAsMovements(ColumnProfile column) =>
        column.Words.Is("movement", "in and out")
        && column.Words.IsOnly("movement", "beside a movement")
        && !column.HoldsDates
        && !column.HasMany
        && (column.Words.Is("type") || 2 * column.Samples.Count <= column.Cells.Length);

    private bool HoldsMovements(ColumnProfile column)
    {
        var meanings = column.Samples.ConvertAll(Glossary.Movements.Of);
        var known = meanings.OfType<string>().Where(meaning => meaning != "work").Distinct().ToList();
        var contrasts = known.Contains("issue") && known.Count > 1;
        var hasWholeWord = column.Samples.Exists(value =>
            Glossary.Movements.OfWhole(value) is not (null or "work" or "other")
        );
        if (IsHeadedAsMovements(column))
        {
            return known.Count > 0;
        }

        // The category of a part may be "Transfer case".
        if (IsType(column) && !column.HasMany)
        {
            return contrasts || hasWholeWord || (known.Count > 0 && !IsOfThePart(column));
        }

        var share = (double)meanings.Count(meaning => meaning is not null) / meanings.Count;
        var isPhrased = column.Words.Is("aside")
            ? share == 1 && !column.HasGaps && !column.Words.Is("note")
            : share > 0.5;
        var areWhole =
            hasWholeWord
            && !column.Words.Is("not a type")
            && !column.HasGaps
            && SpeaksForItself(column, Glossary.Movements)
            && column.AllAre(value => Glossary.Movements.OfWhole(value) is not null);
        return !column.HoldsNumbers && ((contrasts && isPhrased) || areWhole);
    }

    /// <summary>Whether each part has just one value in it.</summary>
    private bool IsOfThePart(ColumnProfile column) =>
        columns.ColumnOf("component") is { } parts
        && parts.Cells.Zip(column.Cells).Distinct().Count() == parts.Cells.Distinct().Count();

    private void BindMovements(bool isLedger)
    {
        if (!columns.MayBind("movement") && !columns.Has("movement"))
        {
            return;
        }

        // A claim's type may be "Credit", so among claims only the mention of an issue or a return makes a ledger.
        var found = Movements()
            .FindAll(column =>
                isLedger || columns.Has("movement") || column.Has(Glossary.Movements, "issue", "return")
            );
        var unknown = columns.Free.Where(column =>
            IsHeadedAsMovements(column)
            || (column.Words.Joined == "type" && column.AllAre(IsCode) && !IsOfThePart(column))
        );
        BindByWords(Glossary.Movements, "movement", found.Count == 0 && isLedger ? unknown.Take(1) : found);
        BindFlags(Glossary.Movements, "movement", column => IsTicked(column) && !column.HoldsNumbers);
        if (isLedger && columns.ColumnOf("to") is { HasGaps: true } to && to.Words.Written.Length > 1)
        {
            columns.Marks.Add(new MarkColumn(to, "to", _ => "transfer"));
        }
    }

    private void BindStatuses(Glossary glossary)
    {
        if (columns.Mapping.Columns.GetValueOrDefault("cancelled") is { Length: > 0 } given)
        {
            BindGivenCancellations(given, glossary);
        }
        else if (columns.MayBind("cancelled"))
        {
            BindFlags(glossary, "cancelled", column => !column.HoldsNumbers || column.IsFlag);
            var candidates = columns.Free.Union(
                columns.Marks.Where(mark => mark.Field == "movement").Select(mark => mark.Profile)
            );
            BindByWords(glossary, "cancelled", candidates.Where(IsOfStatuses));
        }

        bool IsOfStatuses(ColumnProfile column)
        {
            var mayBeStatus =
                (column.Words.Is("status") && !column.Words.Is("place"))
                || IsType(column)
                || SpeaksForItself(column, glossary);
            var changesRows = column.Has(glossary, "cancelled", "closed");
            return !column.Words.Is("other subject")
                && (
                    (mayBeStatus && changesRows) || (IsOwnStatus(column) && (changesRows || column.FewValues.Count > 1))
                );
        }
    }

    /// <summary>From a mapping's <c>Status</c> or <c>Status:C,D</c>.</summary>
    private void BindGivenCancellations(string text, Glossary glossary)
    {
        var heading = ColumnExpression.HeadingBeforeValues(text, columns.Table.Header);
        var column = columns.Profiles[ColumnBinding.ColumnNamed(columns.Table, heading)];
        var values = text[heading.Length..].TrimStart(' ', ':').Split(',', StringSplitOptions.TrimEntries);
        var isWorded = column.FewValues.Exists(value => glossary.Of(value) is not null);
        columns.Marks.Add(new MarkColumn(column, "cancelled", word => Cancels(word) ? "cancelled" : "standing"));

        bool Cancels(string word) =>
            values is not [""] ? values.Contains(word, StringComparer.OrdinalIgnoreCase)
            : isWorded ? glossary.Of(word) == "cancelled"
            : !EventColumn.IsNo(word);
    }

    /// <summary>One column may have both "cancelled" and "no fault found". A planned claim has merely not happened.</summary>
    private void BindWork()
    {
        BindFlags(Glossary.Work, "outcome", column => IsTicked(column) || !(column.HoldsDates || column.HoldsNumbers));
        var candidates = columns
            .Free.Union(columns.Marks.Select(mark => mark.Profile))
            .Where(column => !column.HasMany);
        foreach (var column in candidates.Where(HasOutcomes).ToList())
        {
            BindByWords(Glossary.Work, "outcome", [column]);
            var unknown = column.FewValues.FindAll(value =>
                Glossary.Work.Of(value) is null && Glossary.Claims.Of(value) is null
            );
            if (unknown.Count > 0)
            {
                File.Warn(
                    $"rows with {ColumnBinding.Listing(unknown)} in column {column.Name} count as failures; "
                        + $"if they are not, give --map \"{column.Heading}[{unknown[0]}]=preventive\""
                );
            }
        }

        static bool HasOutcomes(ColumnProfile column) =>
            column.Words.Is("status")
                ? column.Has(Glossary.Work, "no-fault-found")
                : (IsType(column) || SpeaksForItself(column, Glossary.Work))
                    && column.Has(Glossary.Work, "no-fault-found", "preventive");
    }

    /// <summary>Even a bin or a depot may be the quarantine.</summary>
    private bool TellsUsableStock(ColumnProfile column)
    {
        var isPlace = column == columns.ColumnOf("bin") || column == columns.ColumnOf("depot");
        var isHeadedSo = IsOwnStatus(column) || column.Words.Is("condition") || column == columns.ColumnOf("status");
        var hasWholeWord = column.Samples.Exists(value =>
            !IsCode(value) && Glossary.Stock.OfWhole(value) == "unusable"
        );
        var isFree = columns.Free.Contains(column) || column == columns.ColumnOf("status");
        var tellsByWords =
            column.Has(Glossary.Stock, "unusable")
            && (column.Words.Is("status") || SpeaksForItself(column, Glossary.Stock));
        var tellsByHeading = isHeadedSo && !column.HoldsNumbers && column.FewValues.Count > 1;
        return (isPlace && hasWholeWord)
            || (isFree && (tellsByWords || tellsByHeading || (hasWholeWord && !column.Words.Is("aside", "type"))));
    }

    private void BindByWords(Glossary glossary, string field, IEnumerable<ColumnProfile> found)
    {
        var translate = MappedRows.Translator(columns.Mapping.Values.GetValueOrDefault(field));
        foreach (var column in found.ToList())
        {
            columns.Marks.Add(
                new MarkColumn(column, field, word => glossary.Of(translate(word) ?? word)) { Glossary = glossary }
            );
        }
    }

    /// <summary>A heading such as "Recall" or "Cancelled on" gives its meaning to the rows that it marks, and "Approved" the opposite to the others.</summary>
    private void BindFlags(Glossary glossary, string field, Func<ColumnProfile, bool> mayBeFlag)
    {
        foreach (var column in columns.Free.Where(column => column.Samples.Count > 0 && mayBeFlag(column)).ToList())
        {
            var own = column.Words.Written.Where(word => !HeadingWords.IsOf(word, "idle") || word == "campaign");
            var meaning = glossary.OfWhole(string.Concat(own))
                ?? glossary.OfWhole(string.Concat(own.Except(["campaign"])));
            if (meaning is not null && column.Words.Is("approval") && column.IsFlag)
            {
                columns.Marks.Add(
                    new MarkColumn(column, field, word => EventColumn.IsNo(word) ? glossary.Meanings[0] : null)
                );
            }
            else if (meaning is not (null or "standing" or "open" or "usable" or "failure" or "issue" or "work"))
            {
                columns.Marks.Add(new MarkColumn(column, field, word => EventColumn.IsNo(word) ? null : meaning));
            }
        }
    }

    /// <summary>Only a column that is headed as the row's own status, or holds movements, must be understood whole.</summary>
    private void AskOfUnknownWords()
    {
        foreach (var marks in columns.Marks.Where(mark => mark.Glossary is not null).GroupBy(mark => mark.Profile))
        {
            var glossary = marks.First().Glossary!;
            var isHeadedSo = IsOwnStatus(marks.Key) || marks.Key.Words.Is("condition");
            if (
                glossary == Glossary.Movements
                || (isHeadedSo && glossary != Glossary.Vehicles && glossary != Glossary.Work)
            )
            {
                AskOfUnknown(marks.Key, glossary, word =>
                    marks.Any(mark => mark.MeaningOf(word) is not null)
                    || (glossary == Glossary.Claims && IsOfOtherThings(word))
                );
            }
        }

        static bool IsOfOtherThings(string word) =>
            (Glossary.Work.Of(word) ?? Glossary.Movements.Of(word) ?? Glossary.Vehicles.Of(word)) is not null;
    }

    private void AskOfUnknown(ColumnProfile? column, Glossary glossary, Predicate<string> isKnown)
    {
        if (column?.Samples.FindAll(word => !isKnown(word)) is not [_, ..] unknown)
        {
            return;
        }

        var doubt =
            $"column {column.Name} has the {(unknown.TrueForAll(IsCode) ? "codes" : "words")} {ColumnBinding.Listing(unknown)}, which may change what their rows mean";
        var refusals = unknown.ConvertAll(word =>
            File.Ask(
                $"{doubt}. Say what {Names.Quote(word)} means",
                [
                    .. glossary.Answers.Select(answer => column.Reading(word, answer[0], answer[1])),
                    Answer.Ignore(column.Heading, "the column does not matter"),
                ]
            )
        );
        throw refusals[0];
    }
}
