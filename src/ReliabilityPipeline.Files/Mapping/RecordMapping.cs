using System.Text.Json;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Mapping;

/// <summary>How one record is made from a row. Fields that it leaves open come from the columns' own names.</summary>
public sealed record RecordMapping
{
    /// <summary>
    /// Field to heading. A heading may end in a factor, as in <c>Miles*1.609344</c>; an empty one leaves the field out.
    /// </summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>Field to constant.</summary>
    public IReadOnlyDictionary<string, JsonElement> Set { get; init; } = new Dictionary<string, JsonElement>();

    /// <summary>Heading to the values for which the record is made; <c>*</c> is any value but an empty one.</summary>
    public IReadOnlyDictionary<string, string[]> When { get; init; } = new Dictionary<string, string[]>();

    /// <summary>For a field, the file's words and ours.</summary>
    public IReadOnlyDictionary<string, Dictionary<string, string>> Values { get; init; } =
        new Dictionary<string, Dictionary<string, string>>();

    /// <summary>From <c>field=heading</c> and <c>field:=constant</c>.</summary>
    public static RecordMapping Parse(IEnumerable<string> assignments)
    {
        var columns = new Dictionary<string, string>();
        var constants = new Dictionary<string, JsonElement>();
        foreach (var assignment in assignments)
        {
            var sides = assignment.Split('=', 2, StringSplitOptions.TrimEntries);
            if (sides is not [{ Length: > 0 } field, var value])
            {
                throw new InvalidInputException(
                    $"--map {Names.Quote(assignment)} must be field=column or field:=constant"
                );
            }

            if (field.EndsWith(':'))
            {
                constants[field[..^1]] = JsonSerializer.SerializeToElement(value);
            }
            else
            {
                columns[field] = value;
            }
        }

        return new RecordMapping { Columns = columns, Set = constants };
    }

    /// <summary>The same with each field under its own name, however it was spelt.</summary>
    internal RecordMapping WithOwnNames(Vocabulary vocabulary) =>
        this with
        {
            Set = WithOwnNames(Set, vocabulary),
            Values = WithOwnNames(Values, vocabulary),
        };

    private static Dictionary<string, T> WithOwnNames<T>(IReadOnlyDictionary<string, T> byField, Vocabulary vocabulary)
    {
        var renamed = new Dictionary<string, T>();
        foreach (var (name, value) in byField)
        {
            renamed[vocabulary.Find(name)?.Field ?? name] = value;
        }

        return renamed;
    }
}
