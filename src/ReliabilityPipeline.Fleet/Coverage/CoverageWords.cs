using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Population;

namespace ReliabilityPipeline.Fleet.Coverage;

/// <summary>A source's window, under the name that a person would give the source.</summary>
internal sealed record NamedWindow(string Name, SourceWindow Window);

/// <summary>Says in a sentence what was inferred of the records, and how to overrule it.</summary>
internal static class CoverageWords
{
    public static IEnumerable<string> OfWindow(NamedWindow source)
    {
        var name = char.ToLowerInvariant(source.Name[0]) + source.Name[1..];
        var (start, end, gaps) = source.Window;
        if (start.Basis == EdgeBasis.Inferred)
        {
            yield return $"The {name} start about {Days.Text(start.Day)}, "
                + "so the time before is taken as not on record. "
                + "If there were none, send a complete record with an earlier 'from'.";
        }

        if (end.Basis == EdgeBasis.Inferred)
        {
            yield return $"The {name} end about {Days.Text(end.Day)} while other records go on, "
                + "so later ones are taken to be missing, and their spares to have left the shelf. "
                + "Import them, or give --as-of if there were none.";
        }

        foreach (var gap in gaps)
        {
            yield return $"The {name} from {Days.Text(gap.From)} to {Days.Text(gap.To)} are taken to be missing. "
                + "Import them, or send a complete record with 'from' and 'until' if there were none.";
        }
    }

    public static string OfCover(CoverRule inferred) =>
        $"The claims stop at {inferred}, which is taken as the end of the warranty; "
        + "later failures are forecast unseen. A cover record overrules that, "
        + "and one with no limit says that every failure is claimed.";

    public static IEnumerable<string> OfFailures(FleetSnapshot fleet, PartCoverage part)
    {
        var sentences = part.FailureSources()
            .SelectMany(OfWindow)
            .Concat(part.Covers.Inferred.Select(OfCover))
            .ToList();
        if (part.IsDelayInferred)
        {
            sentences.Add(
                $"The newest claims thin out, so claims are taken to come about {part.MeanDelayDays:0} days late. "
                    + "Give their reportedAt dates, or --as-of if they are all in."
            );
        }

        return fleet.Vehicles.Count > 0 ? sentences : [];
    }

    public static IEnumerable<string> OfIssues(FleetSnapshot fleet, PartCoverage part)
    {
        if (fleet.Issues.ByPart.Count == 0)
        {
            return [];
        }

        var sentences = part.IssueSources().SelectMany(OfWindow).ToList();
        foreach (var depot in part.Issues.ClosedDepots.OfType<string>())
        {
            sentences.Add(
                $"The depot {depot} has stopped issuing while the others go on, so it is taken as closed. "
                    + "If its ledger is only late, import that on its own."
            );
        }

        if (part.Issues.HoldsSparesOfClaims)
        {
            sentences.Add("The ledger rises and falls with the claims, so a spare that is in both counts once.");
        }

        return sentences;
    }

    /// <summary>Of the clock and the counters, which all parts share.</summary>
    public static IEnumerable<string> OfFleet(FleetSnapshot fleet) =>
        OfClock(fleet).Concat(fleet.Frozen.Select(OfFrozen));

    public static IEnumerable<string> OfClock(FleetSnapshot fleet)
    {
        foreach (var ((type, date), count) in fleet.Clock.Lone.CountBy(lone => (lone.Type, lone.At.Date)))
        {
            var records = count == 1 ? $"One {type} record is" : $"{count} {type} records are";
            yield return $"{records} dated {date:yyyy-MM-dd}, long after all the others, "
                + "so the results do not reach to that day. Correct the date, or give --as-of if it is right.";
        }
    }

    public static string OfFrozen(FrozenCounter frozen) =>
        $"The {frozen.Counter} readings of {frozen.Vehicles} vehicles are frozen "
        + $"since about {Days.Text(frozen.SinceDay)} while their claims go on, so they are taken to run as before. "
        + "Send their true readings, or retire those that stand.";
}
