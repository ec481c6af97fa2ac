using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>
/// Finds what tells failures from survivors. Reading survivors as failures is the worst misreading there is, so a
/// column that may tell them is never passed over.
/// </summary>
internal sealed class StateColumns(LifeColumns columns)
{
    private const string AllFailed = "--map event:=1 if every unit failed";

    private bool IsSettled => columns.IsMapped("event") || columns.IsMapped(Vocabulary.Censored);

    /// <summary>Whether it holds only 1 and 0, yes and no, or the like.</summary>
    public static bool IsFlag(SampledColumn column) =>
        column.Values.Length > 0
        && column.Values.All(value => EventColumn.IsYesOrNo(value, column.Values.Contains("t")));

    public static bool CountsFailures(SampledColumn column) =>
        column.Words is { NamesFailure: true, NamesAge: false, NamesCause: false } && IsTally(column);

    public static string Doubt(SampledColumn column)
    {
        var values = ColumnBinding.Listing(column.Values.Take(SampledColumn.MostStates));
        var gaps = column.HasGaps ? " and empty cells" : "";
        return $"column {column.Name} may tell failures from survivors, with {values}{gaps}; "
            + $"give {column.MappedTo("event")} with --failed WORDS or --survived WORDS, or {AllFailed}";
    }

    /// <summary>Words such as "failed" and "running" speak for themselves, under any heading.</summary>
    public void FindByWords()
    {
        if (IsSettled || columns.Free.Find(HoldsStates) is not { } worded)
        {
            return;
        }

        var field = columns.Has(Vocabulary.Censored) ? Vocabulary.Censored : "event";
        if (columns[field] is { } headed && headed.Values.Any(IsKnown))
        {
            RefuseIfTheyDisagree(field, headed, worded);
            return;
        }

        columns.Sources.Remove(field);
        columns.Bind("event", worded);
    }

    /// <summary>Once the ages are known.</summary>
    public void FindOrRefuse()
    {
        if (IsSettled || FindSurvivorsBesideFailures())
        {
            return;
        }

        if (columns["upper"] is { HasGaps: true } && !columns.Has("time"))
        {
            DropUnknownStates();
        }
        else if (!columns.HasEvents && !FindFlag())
        {
            RefusePossibleStates();
        }
    }

    private static bool IsKnown(string value) => LifeStates.Of(value) is not null;

    private static bool IsWord(string value) => IsKnown(value) && !EventColumn.IsYesOrNo(value, isBesideT: false);

    /// <summary>One letter alone may as well be a grade or a supplier.</summary>
    private static bool HoldsStates(SampledColumn column) =>
        column.Values is not ([] or [{ Length: 1 }])
        && column.Values.All(IsWord)
        && !column.Values.All(value => value is "left" or "right")
        && (!column.HasGaps || column.Values.Length > 1);

    private static bool IsTally(SampledColumn column) =>
        column.HoldsCounts && (column.Words.NamesAmount || column.Numbers.Any(number => number > 2));

    private void RefuseIfTheyDisagree(string field, SampledColumn headed, SampledColumn worded)
    {
        var isBesideT = headed.Values.Contains("t");
        var disagree = headed
            .Cells.Zip(worded.Cells)
            .Any(row =>
                EventColumn.HasFailed(row.First.Text ?? "", field == Vocabulary.Censored, isBesideT) is { } hasFailed
                && EventColumn.HasFailed(row.Second.Text ?? "", meansCensored: false) == !hasFailed
            );
        if (disagree && columns.IsGuessed(field))
        {
            throw columns.Refusal(
                $"the columns {headed.Name} and {worded.Name} disagree on which units failed; "
                    + $"choose with {headed.MappedTo(field)} or {worded.MappedTo("event")}"
            );
        }
    }

    /// <summary>A life table counts both at each age, and some reports list the ages of each in a column.</summary>
    private bool FindSurvivorsBesideFailures()
    {
        var free = columns.Free.ToHashSet();
        var candidates = columns.All.FindAll(column =>
            free.Contains(column) || column == columns["event"] || column == columns[Vocabulary.Censored]
        );
        var survivors = candidates.Find(column => column.Words.NamesSurvival && column.HoldsNumbers);
        if (survivors is not null && !IsFlag(survivors) && survivors.Words.NamesAge && columns.Has("time"))
        {
            return ReadAsTwo("time", survivors);
        }

        var failures = candidates.Find(column =>
            column.Words is { NamesFailure: true, NamesAge: false, NamesCause: false } && column.HoldsCounts
        );
        var areTallies = failures is not null && (IsTally(failures) || (survivors is not null && IsTally(survivors)));
        var hasOtherStates = columns["event"] is { } states && states != failures;
        if (!areTallies || hasOtherStates || columns.IsMapped("count") || (IsFlag(failures!) && survivors is null))
        {
            return false;
        }

        var sizes = columns["count"]
            ?? columns.Free.Find(column => column != failures && column != survivors && column.Words.MayNameCount);
        if (survivors is null && sizes is not null)
        {
            throw columns.Refusal(
                $"the columns {failures!.Name} and {sizes.Name} both count units; "
                    + "give the survivors rows of their own, "
                    + $"or a column headed 'Survivors', or give {failures.MappedTo("count")} if there are none"
            );
        }

        columns.Bind("count", failures!);
        return survivors is not null && ReadAsTwo("count", survivors);
    }

    private bool ReadAsTwo(string field, SampledColumn survivors)
    {
        columns.Sources.Remove("event");
        columns.Sources.Remove(Vocabulary.Censored);
        columns.Survivors = KeyValuePair.Create(field, new FieldSource(survivors.Index));
        return true;
    }

    /// <summary>Bounds that show their own survivors need no codes for the kinds of censoring.</summary>
    private void DropUnknownStates()
    {
        foreach (var field in (string[])["event", Vocabulary.Censored])
        {
            if (columns[field] is { } column && !column.Values.All(IsKnown))
            {
                columns.Sources.Remove(field);
            }
        }
    }

    /// <summary>A column of ones and zeros needs a heading that says which is which.</summary>
    private bool FindFlag()
    {
        var flags = columns.Free.FindAll(column =>
            IsFlag(column) && column.Words.NamesFailure != column.Words.NamesSurvival
        );
        if (flags is not [{ HasGaps: false } flag])
        {
            return false;
        }

        columns.Bind(flag.Words.NamesFailure ? "event" : Vocabulary.Censored, flag);
        return true;
    }

    private void RefusePossibleStates()
    {
        foreach (var column in columns.Free)
        {
            var varies = column.Values.Length + (column.HasGaps ? 1 : 0) > 1;
            if (varies && IsFlag(column) && !column.HasGaps)
            {
                throw columns.Refusal(
                    $"column {column.Name} may tell failures from survivors; give "
                        + $"{column.MappedTo("event")} if it marks "
                        + $"the failures, {column.MappedTo(Vocabulary.Censored)} if it "
                        + $"marks the survivors, or {AllFailed}"
                );
            }

            if (varies && MayHoldStates(column))
            {
                throw columns.Refusal(Doubt(column));
            }
        }
    }

    private static bool MayHoldStates(SampledColumn column)
    {
        var words = column.Words;
        var hasStateWord = column.Values.Any(value => value.Length > 1 && LifeStates.IsHintedBy(value));
        var areFew = column.Values.Length <= SampledColumn.MostStates;
        var hasStateLetter = areFew && column.Values.Contains("f") && !column.Values.Contains("e");
        var isMark = column.HasGaps && column.Values is [{ Length: 1 } or "yes" or "true"];

        // A cause or a date of failure is left empty for a unit that has not failed.
        var isOfFailuresOnly = column.HasGaps && (words.NamesCause || words.NamesFailure || words.NamesSurvival);
        var isNamedSo = areFew && !words.NamesCause && (words.NamesState || words.NamesFailure || words.NamesSurvival);
        return hasStateWord || hasStateLetter || isMark || isOfFailuresOnly || isNamedSo;
    }
}
