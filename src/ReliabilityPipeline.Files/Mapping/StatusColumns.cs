using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>A column, and the values in it that mark a row as cancelled.</summary>
internal sealed record Cancellation(int Column, Func<string, bool> IsMarkedBy)
{
    public bool Marks(Row row) => row[Column] is { IsMissing: false, Text: { } text } && IsMarkedBy(text);
}

/// <summary>
/// Decides from their values what columns such as Status, State and Type say: whether a part failed, whether a claim
/// stands, what the workshop found, or which way the stock moved.
/// </summary>
internal sealed class StatusColumns(Table table, RecordColumns columns)
{
    /// <summary>A value this short is a code, whose meaning cannot be guessed.</summary>
    private const int LongestCode = 3;

    private const string StatusStems = "status state statut estado stato etat zustand decision disposition approval";
    private const string TypeStems = "type typ art tipo kind category outcome result movement bwart mvt transaction";

    /// <summary>Of a column that is about something other than the claim itself.</summary>
    private const string OtherSubjects = "vehicle asset equipment machine unit dealer customer supplier recovery";

    public static bool IsStatus(ColumnProfile column) => column.Words.HasStem(StatusStems);

    public static bool Has(ColumnProfile column, params Status[] statuses) =>
        column.FewValues.Any(value => statuses.Contains(StatusWords.Of(value)));

    /// <summary>Whether it says "failed" in so many words, as a 1 or a yes does not.</summary>
    public static bool SaysFailed(ColumnProfile column) =>
        column.FewValues.Any(value => EventColumn.HasFailed(value, meansCensored: true) is true && IsEventWord(value));

    /// <summary>The column of a stores ledger that tells issues from returns and receipts; null if it has none.</summary>
    public ColumnProfile? Movements() => columns.Free.FirstOrDefault(IsOfMovements);

    /// <param name="sharesRow">The row also declares a vehicle, which may have had no claim.</param>
    public void Bind(string type, bool sharesRow)
    {
        if (type == LifetimeRecord.TypeName)
        {
            BindLifetimeEvent();
        }

        if (type == WarrantyRecord.TypeName)
        {
            BindClaimEvent(sharesRow);
        }

        if (type is WarrantyRecord.TypeName or IssueRecord.TypeName)
        {
            columns.Bind(Vocabulary.Movement, Movements());
            BindCancellations();
        }

        if (type == WarrantyRecord.TypeName)
        {
            BindOutcome();
            QuestionWhatIsLeft();
        }

        if (type == DiagnosticRecord.TypeName)
        {
            columns.Bind("status", columns.Free.FirstOrDefault(column => columns.FieldByHeading(column) == "status"));
        }
    }

    private static bool IsType(ColumnProfile column) =>
        column.Words.All.Any(word => TypeStems.Split(' ').Any(stem => word.EndsWith(stem, StringComparison.Ordinal)))
        && !column.Words.All.Contains("part");

    /// <summary>A word that keeps its meaning under the heading "censored" too.</summary>
    private static bool IsEventWord(string value) =>
        EventColumn.HasFailed(value, meansCensored: false) is { } failed
        && EventColumn.HasFailed(value, meansCensored: true) == failed;

    private static bool IsEvent(string value) => EventColumn.HasFailed(value, meansCensored: false) is not null;

    private static bool IsCode(string value) => value.Length <= LongestCode || value.All(char.IsAsciiDigit);

    /// <summary>Whether the values are mostly known words, so that even an unknown heading is a status.</summary>
    private static bool SpeaksForItself(ColumnProfile column) =>
        2 * column.FewValues.Count(value => !IsCode(value) && StatusWords.Of(value) != Status.Unknown)
        > column.FewValues.Count;

    private static bool IsOfMovements(ColumnProfile column) =>
        IsType(column)
            ? Has(column, Status.Issue, Status.Return)
            : Has(column, Status.Issue) && Has(column, Status.Return, Status.OtherMovement) && !column.HoldsNumbers;

    private static string Listing(IEnumerable<string> values) => ColumnBinding.Listing(values);

    private void BindLifetimeEvent()
    {
        if (columns.HasEvent)
        {
            return;
        }

        var named = columns.Free.FirstOrDefault(column => columns.FieldByHeading(column) == "status");
        var events = columns.Free.Where(column => column.FewValues.Count > 1 && column.FewValues.All(IsEvent)).ToList();
        columns.Bind("event", named ?? events.Find(SaysFailed));
        if (!columns.HasEvent && events is [var doubtful, ..] && columns.MayBind("event"))
        {
            throw table.File.Error(
                $"column {doubtful.Name} may tell failures from survivors; give --map \"event={doubtful.Heading}\" or "
                    + $"--map \"censored={doubtful.Heading}\" if it does, or else --map \"ignore={doubtful.Heading}\""
            );
        }
    }

    /// <summary>Beside a list of vehicles, a status of 1 or 0 says which of them failed.</summary>
    private void BindClaimEvent(bool sharesRow)
    {
        if (columns.HasEvent)
        {
            return;
        }

        var events = columns.Free.Where(column =>
        {
            var isAllEvents = column.FewValues.Count > 0 && column.FewValues.All(IsEvent);
            var isPlainStatus = column.Words.Joined is "status" or "state";
            var isOfPlaces = column.FewValues.All(value => value.Length == 2);
            var isSpeltOut = isAllEvents && column.FewValues.Any(value => IsEventWord(value) && !IsCode(value));
            var isAllFailures = column.FewValues.All(value =>
                EventColumn.HasFailed(value, meansCensored: false) is true
            );
            var isFlag = isAllEvents && !isOfPlaces && (sharesRow || column.Words.Joined == "state");
            return isPlainStatus
                ? isFlag || (SaysFailed(column) && (isAllEvents || sharesRow))
                : isSpeltOut && SaysFailed(column) && !isAllFailures;
        });
        columns.Bind("event", events.FirstOrDefault());
    }

    private void BindCancellations()
    {
        if (!columns.MayBind(Vocabulary.Cancelled))
        {
            return;
        }

        foreach (var column in columns.Free.Where(column => !column.Words.HasStem(OtherSubjects)).ToList())
        {
            if (MarkOfCancellation(column) is { } mark)
            {
                columns.Cancellations.Add(new Cancellation(column.Column, mark));
            }
        }
    }

    /// <summary>Null if the column cancels nothing.</summary>
    private Func<string, bool>? MarkOfCancellation(ColumnProfile column)
    {
        var named = column.Words.All.Where(word =>
            word is not ("is" or "claim" or "flag" or "date" or "on" or "indicator")
        );
        var heading = named.ToList() is [var only] ? StatusWords.Of(only) : Status.Unknown;
        if (heading == Status.Cancelled)
        {
            return value => !StatusWords.IsNo(value);
        }

        var isApproval = column.Words.HasStem("approved accepted genehmigt") && column.FewValues.Any(StatusWords.IsNo);
        if (heading == Status.Standing && isApproval && !column.HasMany)
        {
            return StatusWords.IsNo;
        }

        var isStatus = IsStatus(column) || IsType(column) || SpeaksForItself(column);
        if (!isStatus || !Has(column, Status.Cancelled) || IsOfPlaces(column))
        {
            return null;
        }

        WarnOfUnknownWords(column);
        var marks = column.FewValues.Where(value => StatusWords.Of(value) == Status.Cancelled);
        return marks.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains;
    }

    /// <summary>A state is mostly where the dealer is.</summary>
    private static bool IsOfPlaces(ColumnProfile column) =>
        column.Words.All.Any(word => word is "state" or "estado" or "stato")
        && !column.Words.HasStem("claim order")
        && !SpeaksForItself(column)
        && column.FewValues.All(value => value.Length > 1 && !char.IsAsciiDigit(value[0]));

    private void BindOutcome()
    {
        var column = columns.Free.FirstOrDefault(column =>
            (IsType(column) || IsStatus(column) || SpeaksForItself(column)) && HasOutcomes(column)
        );
        if (column is null || !columns.MayBind("outcome"))
        {
            return;
        }

        var outcomes = column.FewValues.ToDictionary(value => value, OutcomeOf, StringComparer.OrdinalIgnoreCase);
        columns.Sources["outcome"] = new Source(column.Column) { Words = outcomes };
        WarnOfUnknownWords(column);

        // A claim whose status is "planned" or "scheduled" has not happened, and is no preventive swap.
        static bool HasOutcomes(ColumnProfile column) =>
            Has(column, Status.NoFaultFound) || (Has(column, Status.Preventive) && !IsStatus(column));

        static string OutcomeOf(string value) => StatusWords.Outcome(value) ?? "failure";
    }

    /// <summary>A status that is not understood may hide cancelled claims.</summary>
    private void QuestionWhatIsLeft()
    {
        if (!columns.MayBind(Vocabulary.Cancelled))
        {
            return;
        }

        var statuses = columns.Free.Where(column => IsStatus(column) && !column.Words.HasStem(OtherSubjects));
        foreach (var column in statuses.Where(column => column.FewValues.Count > 1 && !IsOfPlaces(column)))
        {
            if (column.FewValues.All(IsCode) && columns.GivenType is null)
            {
                throw table.File.Error(
                    $"column {column.Name} has the codes {Listing(column.FewValues)}, which may mark cancelled claims; "
                        + $"name those with --map \"cancelled={column.Heading}:A,B\", "
                        + $"or count every row with --map \"ignore={column.Heading}\""
                );
            }

            WarnOfUnknownWords(column);
        }
    }

    private void WarnOfUnknownWords(ColumnProfile column)
    {
        var unknown = column.FewValues.Where(value => StatusWords.Of(value) == Status.Unknown).ToList();
        if (unknown.Count > 0)
        {
            table.File.Warn(
                $"rows with {Listing(unknown)} in column {column.Name} are counted; "
                    + $"to leave any out, give --map \"cancelled={column.Heading}:A,B\" with all the cancelling values"
            );
        }
    }
}
