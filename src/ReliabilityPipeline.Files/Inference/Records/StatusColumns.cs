using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Decides from their values what columns such as Status, State and Type say: whether a part failed, whether a claim
/// stands, what the workshop found, or which way the stock moved.
/// </summary>
internal sealed class StatusColumns(Table table, RecordColumns columns)
{
    /// <summary>A value this short is a code, whose meaning cannot be guessed.</summary>
    private const int LongestCode = 3;

    private const string TypeStems = "type typ art tipo kind category outcome result movement bwart mvt transaction";

    /// <summary>Of a column that is about something other than the claim itself.</summary>
    private const string OtherSubjects = "vehicle asset equipment machine unit dealer customer supplier recovery";

    /// <summary>
    /// Whether it is a column of events that says "failed" in so many words, as a 1 or a yes does not.
    /// </summary>
    public static bool SaysFailed(ColumnProfile column)
    {
        var isSpeltOut = column.AllAre(StatusWords.IsEvent) && !column.AllAre(IsCode);
        var isInLetters = column.FewValues.Count > 1 && column.AllAre(value => value is "F" or "S" or "C");
        return column.FewValues.Any(StatusWords.MeansFailed) && (column.IsStatus || isSpeltOut || isInLetters);
    }

    /// <summary>
    /// The column of a stores ledger that tells issues from returns and receipts; null if it has none.
    /// </summary>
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
        && !column.Words.All.Contains("part")
        && !column.Words.HasStem(OtherSubjects + " pay");

    private static bool IsCode(string value) => value.Length <= LongestCode || value.All(char.IsAsciiDigit);

    /// <summary>Whether the values are mostly known words, so that even an unknown heading is a status.</summary>
    private static bool SpeaksForItself(ColumnProfile column) =>
        2 * column.FewValues.Count(value => !IsCode(value) && StatusWords.Of(value) != StatusMeaning.Unknown)
        > column.FewValues.Count;

    private static bool IsOfMovements(ColumnProfile column) =>
        IsType(column)
            ? column.Has(StatusMeaning.Issue, StatusMeaning.Return)
            : column.Has(StatusMeaning.Issue)
                && column.Has(StatusMeaning.Return, StatusMeaning.OtherMovement)
                && !column.HoldsNumbers;

    private void BindLifetimeEvent()
    {
        if (columns.HasEvent)
        {
            return;
        }

        var named = columns.Free.FirstOrDefault(column => columns.FieldByHeading(column) == "status");
        var events = columns
            .Free.Where(column => column.FewValues.Count > 1 && column.AllAre(StatusWords.IsEvent))
            .ToList();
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

        if (
            columns.Free.FirstOrDefault(column => TellsSurvivors(column, sharesRow)) is not { } events
            || !columns.MayBind("event")
        )
        {
            return;
        }

        // Beside "failed", a vehicle that is "active" has survived.
        var survivors = events.FewValues.Where(value => StatusWords.Of(value) == StatusMeaning.OfVehicle).ToList();
        var words = survivors.Count == 0 ? null : survivors.ToDictionary(value => value, _ => "survived");
        columns.Sources["event"] = new FieldSource(events.Column) { Words = words };
    }

    private static bool TellsSurvivors(ColumnProfile column, bool sharesRow)
    {
        var isPlainStatus = column.Words.Joined is "status" or "state";
        if (SaysFailed(column))
        {
            var hasSurvivors = column.FewValues.Any(value =>
                StatusWords.IsEvent(value) && !StatusWords.MeansFailed(value)
            );
            return hasSurvivors
                || column.Has(StatusMeaning.OfVehicle)
                || (isPlainStatus && (sharesRow || column.FewValues.Count == 1));
        }

        // OK is also Oklahoma.
        var isFlag = column.AllAre(StatusWords.IsEvent) && !column.AllAre(value => value.Length == 2);
        return isFlag && isPlainStatus && (sharesRow || column.Words.Joined == "state");
    }

    private void BindCancellations()
    {
        if (!columns.MayBind(Vocabulary.Cancelled))
        {
            return;
        }

        foreach (var column in columns.Free.Where(column => !column.Words.HasStem(OtherSubjects)).ToList())
        {
            var isStatus = (column.IsStatus || IsType(column) || SpeaksForItself(column)) && !IsOfPlaces(column);
            if (CancellationColumn.ByHeading(column) is { } flag)
            {
                columns.Cancellations.Add(flag);
            }
            else if (isStatus && column.Has(StatusMeaning.Cancelled))
            {
                columns.Cancellations.Add(CancellationColumn.OfWords(column));
                WarnOfUnknownWords(column);
            }
        }
    }

    /// <summary>A state is mostly where the dealer is.</summary>
    private static bool IsOfPlaces(ColumnProfile column) =>
        column.Words.All.Any(word => word is "state" or "estado" or "stato")
        && !column.Words.HasStem("claim order")
        && !SpeaksForItself(column)
        && column.FewValues.All(value => value.Length > 1 && !char.IsAsciiDigit(value[0]));

    private void BindOutcome()
    {
        // One column may have both "cancelled" and "no fault found".
        var cancelling = columns.Cancellations.Select(cancellation => columns.Profiles[cancellation.Column]);
        var column = columns
            .Free.Concat(cancelling)
            .FirstOrDefault(column =>
                (IsType(column) || column.IsStatus || SpeaksForItself(column)) && HasOutcomes(column)
            );
        if (column is null || !columns.MayBind("outcome"))
        {
            return;
        }

        var outcomes = column.FewValues.ToDictionary(value => value, OutcomeOf, StringComparer.OrdinalIgnoreCase);
        columns.Sources["outcome"] = new FieldSource(column.Column) { Words = outcomes };
        WarnOfUnknownWords(column);

        // A claim whose status is "planned" or "scheduled" has not happened, and is no preventive swap.
        static bool HasOutcomes(ColumnProfile column) =>
            column.Has(StatusMeaning.NoFaultFound) || (column.Has(StatusMeaning.Preventive) && !column.IsStatus);

        static string OutcomeOf(string value) => StatusWords.Outcome(value) ?? "failure";
    }

    /// <summary>A status that is not understood may hide cancelled claims.</summary>
    private void QuestionWhatIsLeft()
    {
        if (!columns.MayBind(Vocabulary.Cancelled))
        {
            return;
        }

        var statuses = columns.Free.Where(column => column.IsStatus && !column.Words.HasStem(OtherSubjects));
        foreach (var column in statuses.Where(column => column.FewValues.Count > 1 && !IsOfPlaces(column)))
        {
            if (column.FewValues.All(IsCode) && columns.GivenType is null)
            {
                throw table.File.Error(
                    $"column {column.Name} has the codes {ColumnBinding.Listing(column.FewValues)}, "
                        + "which may mark cancelled claims; "
                        + $"name those with --map \"cancelled={column.Heading}:A,B\", "
                        + $"or count every row with --map \"ignore={column.Heading}\""
                );
            }

            WarnOfUnknownWords(column);
        }
    }

    private void WarnOfUnknownWords(ColumnProfile column)
    {
        var unknown = column.FewValues.Where(value => StatusWords.Of(value) == StatusMeaning.Unknown).ToList();
        if (unknown.Count > 0)
        {
            table.File.Warn(
                $"rows with {ColumnBinding.Listing(unknown)} in column {column.Name} are counted; "
                    + $"to leave any out, give --map \"cancelled={column.Heading}:A,B\" with all the cancelling values"
            );
        }
    }
}
