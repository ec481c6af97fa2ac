using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Judges the columns that have no field by their values. Words of movement, of status or of work change what a row
/// means under any heading, so such a column becomes a <see cref="MarkColumn"/>, and its unknown words a question.
/// </summary>
internal sealed partial class MarkFinder(RecordColumns columns)
{
    public void Bind(string type)
    {
        var mayMove = type is WarrantyRecord.TypeName or IssueRecord.TypeName;
        if (mayMove && (columns.MayBind("movement") || columns.Has("movement")))
        {
            BindMovements(isLedger: type == IssueRecord.TypeName);
        }

        if (Fields.IsOfType("cancelled", type))
        {
            BindStatuses(type == OrderRecord.TypeName ? Glossary.Orders : Glossary.Claims);
        }

        switch (type)
        {
            case WarrantyRecord.TypeName when columns.MayBind("outcome"):
                BindWork();
                break;
            case StockRecord.TypeName:
                BindByWords(Glossary.Stock, "status", TellsUsableStock, columns.Profiles);
                BindFlags(Glossary.Stock, "status", MarkSigns.IsTickedAndNoQuantity);
                break;
            case DiagnosticRecord.TypeName when columns.MayBind("status"):
                BindByWords(Glossary.FaultCodes, "status", one => one.IsOwnStatus() || one.Speaks(Glossary.FaultCodes));
                BindFlags(Glossary.FaultCodes, "status", column => column.IsFlag);
                break;
            case ComponentRecord.TypeName when columns.MayBind("replacedBy"):
                var statuses = columns.Free.Where(one =>
                    one.Words.Is("status") && one.Values.Any(Succession().IsMatch)
                );
                columns.Marks.AddRange([.. statuses.Select(one => new MarkColumn(one, "replacedBy", SuccessorIn))]);
                break;
            case VehicleRecord.TypeName:
                BindByWords(Glossary.Vehicles, "status", TellsRetirements);
                break;
        }

        if (mayMove)
        {
            BindContrast(Glossary.Lines, "line");
        }

        if (type == WarrantyRecord.TypeName && columns.MayBind("takesSpare"))
        {
            BindContrast(Glossary.Remedies, "takesSpare");
        }

        // Only a column of movements, or one that is headed as the row's own status, must be understood whole.
        var worded = columns.Marks.Where(mark => mark.Glossary?.Answers.Any() is true).GroupBy(mark => mark.Profile);
        foreach (var marks in worded.Where(marks => marks.First().Field == "movement" || marks.Key.IsOwnStatus()))
        {
            AskOfUnknownWords([.. marks], isLedger: type == IssueRecord.TypeName);
        }
    }

    private void BindMovements(bool isLedger)
    {
        // A claim's type may be "Credit", so among claims only the mention of an issue or a return makes a ledger.
        var finder = new MovementColumns(columns);
        var isOfLedger = (ColumnProfile one) => isLedger || one.Has(Glossary.Movements, "issue", "return");
        var found = finder.Known().FindAll(one => columns.Has("movement") || isOfLedger(one));
        var chosen = found.Count == 0 && isLedger ? finder.Suspected().Take(1) : found;
        BindByWords(Glossary.Movements, "movement", _ => true, chosen);
        BindFlags(Glossary.Movements, "movement", MarkSigns.IsTickedAndNoQuantity);
        columns.Marks.AddRange(isLedger && columns.Marks.Count == 0 ? finder.Ends() : []);
        if (isLedger && columns.Marks.Count == 0 && finder.OfReceipts() is { } receipts)
        {
            columns.Marks.Add(receipts);
        }

        if (isLedger && columns.ColumnOf("to") is { HasGaps: true, Words.Written.Length: > 1 } to)
        {
            columns.Marks.Add(new MarkColumn(to, "to", _ => "transfer"));
        }

        // An account may have its number beside its name, but "Acme Scrap Metals" is a customer like any other.
        var meaningOf = (string name) => Glossary.Accounts.OfWhole(string.Concat(name.Where(char.IsLetter)));
        var accounts = columns.Free.Where(one => isLedger && one.Words.Is("account"));
        var telling = accounts.Where(one => one.Values.Any(name => meaningOf(name) is not null)).ToList();
        columns.Marks.AddRange(telling.Select(one => new MarkColumn(one, "to", meaningOf)));
    }

    private void BindStatuses(Glossary glossary)
    {
        if (columns.Mapping.Columns.GetValueOrDefault("cancelled") is { Length: > 0 } given)
        {
            BindGivenCancellations(given, glossary);
        }
        else if (columns.MayBind("cancelled"))
        {
            // A claim that was denied and then paid keeps its "Denial reason", so a status prevails.
            var isOverruled = (ColumnProfile column) => column.Words.Is("cause") && columns.Mentions("status");
            BindFlags(glossary, "cancelled", column => (!column.HoldsNumbers || column.IsFlag) && !isOverruled(column));
            var ofMovements = columns.Marks.Where(mark => mark.Field == "movement").Select(mark => mark.Profile);
            BindByWords(glossary, "cancelled", IsOfStatuses, columns.Free.Union(ofMovements));
        }

        bool IsOfStatuses(ColumnProfile column)
        {
            var isStatus = column.Words.Is("status") && !column.Words.Is("place");
            var mayBeStatus = isStatus || column.IsOwnStatus() || column.IsType() || column.Speaks(glossary);
            var changesRows = mayBeStatus && column.Has(glossary, "cancelled", "closed");
            return !column.Words.Is("other subject")
                && (changesRows || (column.IsOwnStatus() && column.FewValues.Count > 1));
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

    /// <summary>One column may have both "cancelled" and "no fault found".</summary>
    private void BindWork()
    {
        var work = Glossary.Work;
        var causes = columns.ColumnOf("mode");
        BindFlags(work, "outcome", column => column.IsTicked() || !(column.HoldsDates || column.HoldsNumbers));
        var used = columns.Marks.Select(mark => mark.Profile).Append(causes).OfType<ColumnProfile>();
        foreach (var column in BindByWords(work, "outcome", HasOutcomes, columns.Free.Union(used)))
        {
            var unknown = column.FewValues.FindAll(value => (work.Of(value) ?? Glossary.Claims.Of(value)) is null);
            if (unknown is [var first, ..] && column != causes)
            {
                var reading = $"rows with {ColumnBinding.Listing(unknown)} in {column.Name} are failures";
                var remedy = $"give --map \"{column.Heading}[{first}]=preventive\"";
                columns.Table.File.Warn($"{reading}; if they are not, {remedy}");
            }
        }

        bool HasOutcomes(ColumnProfile column) =>
            column.Words.Is("status")
                ? column.Has(work, "no-fault-found")
                : (column.IsType() || column == causes || column.Speaks(work))
                    && column.Has(work, "no-fault-found", "preventive");
    }

    /// <summary>To its maker, a vehicle that is "Sold" has entered service; to its owner, it has left.</summary>
    private bool TellsRetirements(ColumnProfile column)
    {
        if (!column.Words.Is("status") || !column.Has(Glossary.Vehicles, "retired"))
        {
            return false;
        }

        var sold = column.FewValues.Find(word =>
            new HeadingWords(word).Is("selling") && Glossary.Vehicles.Of(word) == "retired"
        );
        var areMostSold = 2 * column.Cells.Count(cell => cell.Text == sold) > column.Cells.Length;
        var entersBySale = columns.ColumnOf("inServiceAt")?.Words.Is("selling") is true;
        if (sold is not null && (entersBySale || (areMostSold && !columns.Has("retiredAt"))))
        {
            throw columns.Table.File.Ask(
                $"vehicles that are {Names.Quote(sold)} in column {column.Name} may be with their customers, or gone",
                column.Reading(sold, "active", "they are in service"),
                column.Reading(sold, "retired", "they have left the fleet")
            );
        }

        return true;
    }

    /// <summary>A column that has both of the glossary's meanings, such as "Part" and "Labour".</summary>
    private void BindContrast(Glossary glossary, string field)
    {
        var used = columns.Marks.Select(mark => mark.Profile);
        BindByWords(glossary, field, Contrasts, columns.Free.Union(used));

        bool Contrasts(ColumnProfile column)
        {
            var isWorded = column.AllAre(word => glossary.OfWhole(word) is not null && !Glossary.IsCode(word));
            var meanings = column.FewValues.Select(glossary.OfWhole).OfType<string>().Distinct();
            return (column.IsType() || isWorded) && !column.Words.Is("aside") && meanings.Count() > 1;
        }
    }

    /// <summary>Even a bin or a depot may be the quarantine.</summary>
    private bool TellsUsableStock(ColumnProfile column)
    {
        var words = column.Samples.Where(value => !Glossary.IsCode(value));
        var hasWholeWord = words.Any(word => Glossary.Stock.OfWhole(word) == "unusable");
        if (!columns.Free.Contains(column))
        {
            var isPlace = column == columns.ColumnOf("bin") || column == columns.ColumnOf("depot");
            var hasCage = isPlace && words.Any(word => new HeadingWords(word).Is("quarantine"));
            return column == columns.ColumnOf("status") || (isPlace && hasWholeWord) || hasCage;
        }

        var hasPhrase =
            column.Has(Glossary.Stock, "unusable") && (column.Words.Is("status") || column.Speaks(Glossary.Stock));
        var isHeadedSo = column.IsOwnStatus() && !column.HoldsNumbers && column.FewValues.Count > 1;
        return hasPhrase || isHeadedSo || (hasWholeWord && !column.Words.Is("aside", "type"));
    }

    /// <param name="among">By default, the columns that are free.</param>
    private List<ColumnProfile> BindByWords(
        Glossary glossary,
        string field,
        Func<ColumnProfile, bool> fits,
        IEnumerable<ColumnProfile>? among = null
    )
    {
        var translate = MappedRows.Translator(columns.Mapping.Values.GetValueOrDefault(field));
        var found = (among ?? columns.Free).Where(fits).ToList();
        columns.Marks.AddRange(found.Select(one => new MarkColumn(one, field, MeaningOf) { Glossary = glossary }));
        return found;

        string? MeaningOf(string word) => glossary.Of(translate(word) ?? word);
    }

    /// <summary>"Recall" says so of the rows that it marks, and "Approved" the opposite of the others.</summary>
    private void BindFlags(Glossary glossary, string field, Func<ColumnProfile, bool> mayBeFlag)
    {
        foreach (var column in columns.Free.Where(column => column.Samples.Count > 0 && mayBeFlag(column)).ToList())
        {
            var own = string.Concat(column.Words.Written.Where(word => !HeadingWords.IsOf(word, "idle")));
            var meaning = glossary.OfWhole(own == "" ? column.Words.Written.FirstOrDefault("") : own);
            var isUsual = meaning is "standing" or "open" or "usable" or "failure" or "issue" or "work" or "confirmed";
            var isApproval = column.IsFlag && (column.Words.Is("approval") || meaning == "confirmed");
            if (meaning is not null && (!isUsual || isApproval))
            {
                var marked = isUsual ? glossary.Meanings[0] : meaning;
                var flag = new MarkColumn(column, field, word => EventColumn.IsNo(word) == isUsual ? marked : null);
                columns.Marks.Add(flag);
            }
        }
    }

    /// <param name="marks">Those of one column.</param>
    private void AskOfUnknownWords(List<MarkColumn> marks, bool isLedger)
    {
        var (column, glossary) = (marks[0].Profile, marks[0].Glossary!);
        Glossary[] others = glossary == Glossary.Claims ? [Glossary.Work, Glossary.Movements, Glossary.Vehicles] : [];
        var unknown = column.Samples.FindAll(word => marks.TrueForAll(mark => mark.MeaningOf(word) is null));

        // A ledger's "Returned" or "Reserved" is a known word, but its row must not pass for an issue.
        var isUnread = (string word) => isLedger && Glossary.Movements.Of(word) is not (null or "issue" or "work");
        unknown.RemoveAll(word => others.Any(other => other.Of(word) is not null) && !isUnread(word));
        unknown.AddRange(isLedger ? GapsAmongMovements(column) : []);

        var noun = unknown.TrueForAll(Glossary.IsCode) ? "codes" : "words";
        var finding = $"column {column.Name} has the {noun} {ColumnBinding.Listing(unknown)}";
        if (unknown.ConvertAll(Ask) is [var first, ..])
        {
            throw first;
        }

        InvalidInputException Ask(string word)
        {
            var answers = glossary.Answers.Select(answer => column.Reading(word, answer[0], answer[1]));
            var ignore = Answer.Ignore(column.Heading, "the column does not matter");
            var question =
                word == ""
                    ? $"column {column.Name} is empty in some rows that have a quantity. Say what those are"
                    : $"{finding}, which may change what their rows mean. Say what {Names.Quote(word)} means";
            return columns.Table.File.Ask(question, answers.Append(ignore));
        }
    }

    /// <summary>Where one column names each issue, a row that it leaves open need not be one.</summary>
    private IEnumerable<string> GapsAmongMovements(ColumnProfile column)
    {
        var isAlone = columns.Marks.FindAll(mark => mark.Field == "movement") is [var only] && only.Profile == column;
        var isOfKinds = MovementColumns.IsHeadedSo(column) || column.Words.Joined == "type";
        var isTelling = isAlone && isOfKinds && column.Has(Glossary.Movements, "issue");
        var rows = column.Cells.Zip(isTelling ? columns.ColumnOf("count")?.Numbers ?? [] : []);
        return rows.Where(row => row.First.IsMissing && Math.Abs(row.Second) > 0)
            .Select(row => row.First.Text ?? "")
            .Distinct();
    }

    private static string? SuccessorIn(string status) =>
        Succession().Match(status) is { Success: true } found ? found.Groups[1].Value.TrimEnd(' ', '.') : null;

    [GeneratedRegex(@"(?:super[sc]eded|replaced) (?:by|with):? +([^,;()]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Succession();
}
