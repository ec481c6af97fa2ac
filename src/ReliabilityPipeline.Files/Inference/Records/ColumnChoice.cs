using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Tables;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>Holds a column's heading against its values, and chooses among columns for one field.</summary>
internal static class ColumnChoice
{
    /// <summary>A column headed "Number" that goes higher numbers the claims, and does not count their parts.</summary>
    private const double MostPartsUnderVagueHeading = 20;

    /// <summary>A wrong choice for one of these changes the result, as it does for any counter or date.</summary>
    private static readonly string[] Decisive = ["vehicle", "component", "count", "onHand", "leadTimeDays"];

    private static readonly string[] UnitsOfIssue = "ea each pc pcs pce st stk set kit l kg".Split(' ');

    /// <summary>Whether the values bear out the heading. Statuses are left until the type of record is known.</summary>
    public static bool Suits(ColumnProfile column, HeadingMeaning meaning, bool isOfVehicles)
    {
        var isEmpty = column.Samples.Count == 0;
        var isNumber = Vocabulary.Records.KindOf(meaning.Field) == FieldKind.Number;
        var isOfItsKind = isEmpty || (isNumber ? column.HoldsNumbers : !column.HoldsDates);
        var isVague = column.Words.Joined is "n" or "number";
        return meaning.Field switch
        {
            "type" or "status" or Vocabulary.Cancelled or Vocabulary.Movement => false,
            "time" or "lower" or "upper" or "entry" when isOfVehicles => false,
            "event" or Vocabulary.Censored when isOfVehicles => MayHoldEvents(column),
            "outcome" => meaning.Rank == 0 && !column.Has(StatusMeaning.Cancelled, StatusMeaning.Standing),
            "vehicle" when IsUnitOfMeasure(column) => false,
            "count" when isOfVehicles && isVague => column.HoldsNumbers
                && column.Magnitudes.Max() <= MostPartsUnderVagueHeading,
            "cost" or "onHand" or Vocabulary.OnOrder when meaning.Rank > 0 || meaning.Field == Vocabulary.OnOrder =>
                isOfItsKind,
            _ => meaning.Rank < RecordHeadings.FurtherRank || isOfItsKind || meaning.Field == "at",
        };
    }

    /// <summary>Null where none of the rivals is needed.</summary>
    /// <exception cref="Statistics.InvalidInputException">One is needed, and nothing says which.</exception>
    public static ColumnProfile? Among(Table table, string field, List<ColumnProfile> rivals, bool areLooselyHeaded)
    {
        if (rivals is [var only])
        {
            return only;
        }

        var isDate = Vocabulary.Records.KindOf(field) == FieldKind.Time;
        var isDecisive = Decisive.Contains(field) || RecordHeadings.IsCounter(field) || isDate;
        if (Vocabulary.IsEverydayWord(field) || (!isDecisive && areLooselyHeaded))
        {
            return null;
        }

        if (rivals.FindAll(rival => IsPreferred(field, rival, rivals)) is [var preferred])
        {
            return preferred;
        }

        var areAlike = table.Rows.All(row => rivals.TrueForAll(rival => row[rival.Column] == row[rivals[0].Column]));
        if (areAlike)
        {
            return rivals[0];
        }

        var headings = string.Join(" and ", rivals.Select(rival => rival.Name));
        throw table.File.Error($"the columns {headings} could both be '{field}'; choose with --map {field}=COLUMN");
    }

    /// <summary>A part goes by its number before its name, and a claim by its repair before its paperwork.</summary>
    private static bool IsPreferred(string field, ColumnProfile column, List<ColumnProfile> rivals) =>
        field switch
        {
            "component" when rivals.Exists(rival => rival.NamesComponent) => column.NamesComponent,
            "component" => !column.Words.HasStem("name description"),
            "at" => DateHeadings.RoleOf(column.Heading) != DateRole.Claim,
            _ => true,
        };

    private static bool MayHoldEvents(ColumnProfile column) =>
        !column.IsStatus && (column.Samples.Count == 0 || column.Samples.Any(StatusWords.IsEvent));

    private static bool IsUnitOfMeasure(ColumnProfile column)
    {
        return column.Words.Joined == "unit" && column.AllAre(IsUnit);

        // A lone letter is more likely a vehicle's name than metres or hours.
        static bool IsUnit(string value) =>
            UnitsOfIssue.Contains(Names.Fold(value)) || (value.Length > 1 && HeadingWords.UnitNamed(value) is not null);
    }
}
