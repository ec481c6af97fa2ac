using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Values;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>
/// Finds what tells failures from survivors. Reading survivors as failures is the worst misreading there is, so a
/// column that may tell them is never passed over.
/// </summary>
internal sealed class StateColumns(LifeColumns columns)
{
    /// <summary>A column with more different values tells no states apart.</summary>
    private const int MostStates = 12;

    private static readonly Answer AllFailed = Answer.Map("event:=1", "every unit failed");

    private bool IsSettled => columns.IsMapped("event") || columns.IsMapped("censored");

    public static bool CountsFailures(ColumnProfile column) => column.Words.NamesFailures() && IsTally(column);

    /// <summary>Asks what each unknown word of the column means, and its empty cells.</summary>
    public static InvalidInputException Doubt(LifeColumns columns, ColumnProfile column)
    {
        var values = ColumnBinding.Listing(column.Values.Take(MostStates));
        var gaps = column.HasGaps ? " and empty cells" : "";
        var doubt = $"column {column.Name} may tell failures from survivors, with {values}{gaps}";
        var words = column.Values.Where(value => !IsWord(value)).Take(MostStates).Concat(column.HasGaps ? [""] : []);
        return words.DefaultIfEmpty(column.Values.FirstOrDefault("")).Select(Ask).ToList()[0];

        InvalidInputException Ask(string word) =>
            columns.Ask(
                doubt,
                column.Reading(word, "failed", $"{Names.Quote(word)} is a failure"),
                column.Reading(word, "survived", $"{Names.Quote(word)} is a survivor"),
                AllFailed
            );
    }

    /// <summary>Words such as "failed" and "running" speak for themselves, under any heading.</summary>
    public void FindByWords()
    {
        if (IsSettled || columns.Free.Find(HoldsStates) is not { } worded)
        {
            return;
        }

        var field = columns.Has("censored") ? "censored" : "event";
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
            // Bounds that show their own survivors need no codes for the kinds of censoring.
            List<string> fields = ["event", "censored"];
            fields
                .FindAll(field => columns[field]?.Values.All(IsKnown) is false)
                .ForEach(field => columns.Sources.Remove(field));
        }
        else if (!columns.HasEvents && !FindFlag())
        {
            RefusePossibleStates();
        }
    }

    private static bool IsKnown(string value) => LifeStates.Of(value) is not null;

    private static bool IsWord(string value) => IsKnown(value) && !EventColumn.IsYesOrNo(value, isBesideT: false);

    /// <summary>One letter alone may as well be a grade or a supplier.</summary>
    private static bool HoldsStates(ColumnProfile column) =>
        column.Values is not ([] or [{ Length: 1 }])
        && column.Values.All(IsWord)
        && !column.Values.All(value => value is "left" or "right")
        && (!column.HasGaps || column.Values.Length > 1);

    private static bool IsTally(ColumnProfile column) =>
        column.HoldsCounts && (column.Words.NamesAmount() || column.Numbers.Any(number => number > 2));

    private void RefuseIfTheyDisagree(string field, ColumnProfile headed, ColumnProfile worded)
    {
        var isBesideT = headed.Values.Contains("t");
        var disagree = headed
            .Cells.Zip(worded.Cells)
            .Any(row =>
                EventColumn.HasFailed(row.First.Text ?? "", field == "censored", isBesideT) is { } hasFailed
                && EventColumn.HasFailed(row.Second.Text ?? "", meansCensored: false) == !hasFailed
            );
        if (disagree && columns.IsGuessed(field))
        {
            throw columns.Ask(
                $"the columns {headed.Name} and {worded.Name} disagree on which units failed",
                headed.As(field, $"go by {headed.Name}"),
                worded.As("event", $"go by {worded.Name}")
            );
        }
    }

    /// <summary>A life table counts both at each age, and some reports list the ages of each in a column.</summary>
    private bool FindSurvivorsBesideFailures()
    {
        var free = columns.Free.ToHashSet();
        var candidates = columns.All.FindAll(one =>
            free.Contains(one) || one == columns["event"] || one == columns["censored"]
        );
        var survivors = candidates.Find(column => column.Words.NamesSurvival() && column.HoldsOnlyNumbers);
        if (survivors is not null && !survivors.IsFlag && survivors.Words.Is("age") && columns.Has("time"))
        {
            return ReadAsTwo("time", survivors);
        }

        var failures = candidates.Find(column => column.Words.NamesFailures() && column.HoldsCounts);
        var areTallies = failures is not null && (IsTally(failures) || (survivors is not null && IsTally(survivors)));
        var hasOtherStates = columns["event"] is { } states && states != failures;
        if (!areTallies || hasOtherStates || columns.IsMapped("count") || (failures!.IsFlag && survivors is null))
        {
            return false;
        }

        var sizes = columns["count"]
            ?? columns.Free.Find(column => column != failures && column != survivors && column.Words.MayNameCount());
        if (survivors is null && sizes is not null)
        {
            throw columns.Ask(
                $"the columns {failures!.Name} and {sizes.Name} both count units; "
                    + "any survivors need rows of their own, or a column headed 'Survivors'",
                failures.As("count", "there are none")
            );
        }

        columns.Bind("count", failures!);
        return survivors is not null && ReadAsTwo("count", survivors);
    }

    private bool ReadAsTwo(string field, ColumnProfile survivors)
    {
        columns.Sources.Remove("event");
        columns.Sources.Remove("censored");
        columns.Survivors = KeyValuePair.Create(field, new FieldSource(survivors.Column));
        return true;
    }

    /// <summary>A column of ones and zeros needs a heading that says which is which.</summary>
    private bool FindFlag()
    {
        var flags = columns.Free.FindAll(one => one.IsFlag && one.Words.NamesFailure() != one.Words.NamesSurvival());
        if (flags is not [{ HasGaps: false } flag])
        {
            return false;
        }

        columns.Bind(flag.Words.NamesFailure() ? "event" : "censored", flag);
        return true;
    }

    private void RefusePossibleStates()
    {
        foreach (var column in columns.Free)
        {
            var varies = column.Values.Length + (column.HasGaps ? 1 : 0) > 1;
            if (varies && column.IsFlag && !column.HasGaps)
            {
                throw columns.Ask(
                    $"column {column.Name} may tell failures from survivors",
                    column.As("event", "it marks the failures"),
                    column.As("censored", "it marks the survivors"),
                    AllFailed
                );
            }

            if (varies && MayHoldStates(column))
            {
                throw Doubt(columns, column);
            }
        }
    }

    private static bool MayHoldStates(ColumnProfile column)
    {
        var words = column.Words;
        var hasStateWord = column.Values.Any(value => value.Length > 1 && LifeStates.IsHintedBy(value));
        var areFew = column.Values.Length <= MostStates;
        var hasStateLetter = areFew && column.Values.Contains("f") && !column.Values.Contains("e");
        var isMark = column.HasGaps && column.Values is [{ Length: 1 } or "yes" or "true"];

        // A cause or a date of failure is left empty for a unit that has not failed.
        var isOfFailuresOnly = column.HasGaps && (words.Is("cause") || words.NamesFailure() || words.NamesSurvival());
        var isNamedSo =
            areFew && !words.Is("cause") && (words.Is("state") || words.NamesFailure() || words.NamesSurvival());
        return hasStateWord || hasStateLetter || isMark || isOfFailuresOnly || isNamedSo;
    }
}
