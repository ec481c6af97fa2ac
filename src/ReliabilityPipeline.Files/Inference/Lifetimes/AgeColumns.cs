using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;

namespace ReliabilityPipeline.Files.Inference.Lifetimes;

/// <summary>Finds the ages in a table of lives: a time, perhaps with an entry, or the ends of an interval.</summary>
internal sealed class AgeColumns(LifeColumns columns)
{
    private List<ColumnProfile> FreeNumbers =>
        columns.Free.FindAll(column =>
            column.HoldsOnlyNumbers && column.Heading != "" && !NumberText.CouldBe(column.Heading)
        );

    public void Find()
    {
        // Beside both bounds, a column such as "hours" is not the time.
        if (columns.Has("lower") && columns.Has("upper") && columns.IsGuessed("time"))
        {
            columns.Sources.Remove("time");
        }

        if (!IsSettled("entry") && FreeNumbers.Find(column => column.Words.Is("entry")) is { } entry)
        {
            columns.Bind("entry", entry);
        }

        FindStartAndEnd();
        if (!columns.Has("time") && !(columns.Has("lower") && columns.Has("upper")))
        {
            FindTime();
        }

        RefuseMixedUnits();
    }

    private static bool CouldBeAges(ColumnProfile column) =>
        !column.NumbersTheRows && !column.Words.NamesCount() && !column.IsFlag;

    private bool IsSettled(string field) => columns.Has(field) || columns.IsMapped(field);

    private void FindTime()
    {
        var candidates = FreeNumbers.FindAll(column => column.Words.Is("age") && !column.Words.NamesAmount());
        if (candidates.Count > 1)
        {
            // Survivors' ages beside those of the failures are found later.
            candidates.RemoveAll(column => column.Words.NamesSurvival() || !CouldBeAges(column));
        }

        if (candidates.Count == 0 && columns.HasEvents)
        {
            candidates = FreeNumbers.FindAll(column => CouldBeAges(column) && !column.Words.Is("trait"));
        }

        if (candidates is not [var time])
        {
            var missing = $"has no 'time' column, nor 'lower' and 'upper'; {ColumnBinding.Listing(columns.Table)}";
            var answers = FreeNumbers.ConvertAll(column => column.As("time", $"{column.Name} holds the ages"));
            throw answers.Count == 0 ? columns.Table.File.Error(missing) : columns.Ask(missing, answers);
        }

        columns.Bind("time", time);
    }

    /// <summary>
    /// A start and an end are an interval in which the unit failed, or else the span that it was watched.
    /// </summary>
    private void FindStartAndEnd()
    {
        var isEntryOnlyAStart = columns.IsGuessed("entry") && !columns["entry"]!.Words.Is("entry");
        if (columns.Has("lower") && (columns.Has("upper") || columns.Has("time")))
        {
            return;
        }

        var start = columns["lower"] ?? (isEntryOnlyAStart ? columns["entry"] : null);
        if (start is null && !columns.IsMapped("entry") && !columns.IsMapped("lower"))
        {
            start = FreeNumbers.Find(column => column.Words.Is("start"));
        }

        var end = columns["upper"] ?? columns["time"] ?? FreeNumbers.Find(column => column.Words.NamesEnd());
        if (start is null || end is null || !Precedes(start, end))
        {
            return;
        }

        if (columns.Has("lower") || columns.Has("upper") || ShowsIntervals(start, end))
        {
            columns.Bind("lower", start);
            columns.Bind("upper", end);
        }
        else if (isEntryOnlyAStart || columns.HasEvents)
        {
            columns.Bind("entry", start);
            columns.Bind("time", end);
            columns.Table.File.Warn(
                $"column {start.Name} is read as the age at which each unit's watch began; "
                    + $"if it is the last inspection before a failure, give --map \"lower={start.Heading}\""
            );
        }
        else
        {
            throw columns.Ask(
                $"column {start.Name} may start the interval in which a unit failed, or the time that it was watched",
                start.As("lower", "the interval"),
                start.As("entry", "the watch"),
                Answer.Map("entry=", "neither")
            );
        }
    }

    /// <summary>
    /// Most rows decide, so that one slip is refused with its line. Starts that are all 0 say nothing.
    /// </summary>
    private static bool Precedes(ColumnProfile start, ColumnProfile end)
    {
        var reversed = start.Numbers.Zip(end.Numbers).Count(row => row.First > row.Second);
        return 2 * reversed < start.Cells.Length && start.Numbers.Any(age => age > 0);
    }

    private bool ShowsIntervals(ColumnProfile start, ColumnProfile end)
    {
        if (end.HasGaps || start.Words.Is("interval") || end.Words.Is("interval"))
        {
            return true;
        }

        // Nobody records a watch of no length.
        var spans = start.Numbers.Zip(end.Numbers).ToList();
        if (2 * spans.Count(span => span.First == span.Second) > spans.Count)
        {
            return true;
        }

        // Inspections come at fixed ages, so units share their intervals, or are counted for each.
        var isCounted = columns.Has("count") || columns.Free.Exists(column => column.Words.NamesAmount());
        var hasStates = columns.HasEvents && !columns.All.Exists(StateColumns.CountsFailures);
        return !hasStates && (isCounted || start.HasGaps || spans.Distinct().Count() < spans.Count);
    }

    private void RefuseMixedUnits()
    {
        var ofUnits = columns.Free.Find(column =>
            column.Values.Length > 1 && column.Values.All(value => value.Length > 1 && UnitsRow.IsUnit(value))
        );
        if (ofUnits is not null && !columns.IsMapped("time"))
        {
            throw columns.Table.File.Error(
                $"column {ofUnits.Name} gives the ages in several units ({ColumnBinding.Listing(ofUnits.Values)}); "
                    + "convert them to one, or give a mapping with a 'when' and a factor for each"
            );
        }
    }
}
