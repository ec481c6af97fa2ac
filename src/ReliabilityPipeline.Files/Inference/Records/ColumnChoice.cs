using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Files.Values;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Holds a column's heading against its values, and chooses among columns for one field.</summary>
internal static class ColumnChoice
{
    /// <summary>A column headed "Number" that goes higher numbers the claims, and does not count their parts.</summary>
    private const double MostPartsUnderVagueHeading = 20;

    /// <summary>Whether the values bear out the heading. Statuses are left until the type of record is known.</summary>
    public static bool Suits(ColumnProfile column, HeadingMeaning meaning, bool isOfVehicles)
    {
        var isNumber = Fields.KindOf(meaning.Field) == FieldKind.Number;
        var isOfItsKind =
            column.Samples.Count == 0 || (isNumber ? column.HoldsNumbers && !column.HoldsDates : !column.HoldsDates);
        return meaning.Field switch
        {
            "type" or "status" or "cancelled" or "movement" or "unusable" => false,
            "prefer" or "positive" or "negative" or "missing" => false,
            "expiresAt" => column.HoldsDates,
            "campaign" => isOfItsKind && !column.IsTicked(),
            "component" when column.Words.Is("fitting", "causal") => !column.IsFlag,
            "time" or "lower" or "upper" or "entry" when isOfVehicles => false,
            "event" or "censored" when isOfVehicles => !column.Words.Is("status")
                && (column.Samples.Count == 0 || column.Samples.Exists(EventColumn.IsEvent)),
            "outcome" => meaning.Rank == 0 && !column.Has(Glossary.Claims, "cancelled", "standing"),
            "vehicle" when column.Words.Joined == "unit" => !HoldsUnits(column),
            "count" when isOfVehicles && column.Words.Joined is "n" or "number" => column.HoldsNumbers
                && !column.Numbers.Any(number => Math.Abs(number) > MostPartsUnderVagueHeading),
            "cost" or "partsCost" or "labourCost" or "onHand" when meaning.Rank > 0 => isOfItsKind,
            "onOrder" or "received" or "returned" or "outstanding" or "from" or "to" => isOfItsKind,
            "replacedBy" => !isOfVehicles && isOfItsKind && !column.IsFlag,

            // An unreadable lead time or price must be told, and not passed over.
            "at" or "leadTimeDays" or "unitCost" => true,
            _ => !meaning.IsLoose || isOfItsKind,
        };
    }

    /// <summary>A lone letter is as likely a name or a size as a unit, and a number anything.</summary>
    public static bool HoldsUnits(ColumnProfile column)
    {
        var isKnown = (string value) => Unit.Named(value) is not null;
        var hasClearUnit = column.FewValues.Any(word => word is not [_] && !word.Any(char.IsDigit) && isKnown(word));
        return column.Words.Is("unit")
            ? hasClearUnit || column.AllAre(value => value is "L" or "l" or "m" or "M" or "g" or "No." or "No")
            : hasClearUnit && column.AllAre(isKnown.Invoke);
    }

    /// <summary>Null where none of the rivals is needed.</summary>
    /// <exception cref="Statistics.InvalidInputException">One is needed, and nothing says which.</exception>
    public static ColumnProfile? Among(Table table, string field, List<ColumnProfile> rivals, bool areLooselyHeaded)
    {
        var isDecisive =
            Fields.IsIn(field, "decisive") || Fields.IsCounter(field) || Fields.KindOf(field) == FieldKind.Time;
        if (rivals.Count > 1 && (Fields.IsIn(field, "everyday") || (!isDecisive && areLooselyHeaded)))
        {
            return null;
        }

        if (rivals.FindAll(rival => IsPreferred(table.File.Options.Component, field, rival, rivals)) is [var preferred])
        {
            return preferred;
        }

        var areAlike =
            rivals.Count == 1
            || table.Rows.All(row => rivals.TrueForAll(rival => row[rival.Column] == row[rivals[0].Column]));
        return areAlike
            ? rivals[0]
            : throw ColumnBinding.Rivalry(table, field, rivals.ConvertAll(rival => rival.Heading));
    }

    /// <summary>A part goes by its number before its name, and a claim by its repair before its paperwork.</summary>
    private static bool IsPreferred(string? given, string field, ColumnProfile column, List<ColumnProfile> rivals) =>
        field switch
        {
            "component" when rivals.Exists(rival => rival.Holds(given)) => column.Holds(given),
            "component" => !column.Words.Is("description"),
            "at" => DateHeadings.RoleOf(column.Words) != DateRole.Claim,
            _ => true,
        };
}
