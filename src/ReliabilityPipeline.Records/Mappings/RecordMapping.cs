using System.Text.Json;
using System.Text.RegularExpressions;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Records.Mappings;

/// <summary>How one record is made from a row. Fields that it leaves open come from the columns' own names.</summary>
/// <remarks>
/// It is what a user said, unchecked against any table. Its public properties are the form of a mapping file and of the
/// mappings that a store remembers, so their names must not change.
/// </remarks>
public sealed partial record RecordMapping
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

    /// <summary>For a heading, the words in its column and what to read in their place.</summary>
    public IReadOnlyDictionary<string, Dictionary<string, string>> Words { get; init; } =
        new Dictionary<string, Dictionary<string, string>>();

    /// <summary>The headings of columns that are not to be used.</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>The name of the one file or sheet that it is for, which then takes no mapping without one.</summary>
    public string? File { get; init; }

    /// <summary>Each of its assignments may fit another file.</summary>
    internal bool IsOfAssignments { get; init; }

    /// <summary>It was given for several tables, so its type or date may be meant for another.</summary>
    internal bool IsForSeveral { get; init; }

    internal string? GivenType => Set.TryGetValue("type", out var type) ? type.ToString().ToLowerInvariant() : null;

    /// <summary>From assignments that may each start with a file, as in <c>claims.csv:type:=warranty</c>.</summary>
    public static List<RecordMapping> ParseByFile(IEnumerable<string> assignments)
    {
        var byFile = assignments.ToLookup(FileIn);
        return
        [
            .. byFile.Select(own =>
                own.Key is { } file
                    ? Parse(byFile[null].Concat(own.Select(text => text[(file.Length + 1)..]))) with
                    {
                        File = file,
                    }
                    : Parse(own)
            ),
        ];

        static string? FileIn(string assignment)
        {
            var target = assignment.Split('=', '[')[0].TrimEnd(':', ' ');
            return target.LastIndexOf(':') is > 0 and var end ? target[..end] : null;
        }
    }

    /// <summary>
    /// From <c>field=heading</c>, <c>field:=constant</c>, <c>ignore=heading</c> and <c>heading[word]=meaning</c>.
    /// </summary>
    public static RecordMapping Parse(IEnumerable<string> assignments)
    {
        var columns = new Dictionary<string, string>();
        var constants = new Dictionary<string, JsonElement>();
        var ignored = new List<string>();
        var words = new Dictionary<string, Dictionary<string, string>>();
        foreach (var assignment in assignments)
        {
            if (Translation().Match(assignment) is { Success: true, Groups: var parts })
            {
                words.TryAdd(parts["heading"].Value, []);
                words[parts["heading"].Value][parts["word"].Value] = parts["meaning"].Value.Trim();
                continue;
            }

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
            else if (field.Equals("ignore", StringComparison.OrdinalIgnoreCase))
            {
                ignored.Add(value);
            }
            else
            {
                columns[field] = value;
            }
        }

        return new RecordMapping
        {
            Columns = columns,
            Set = constants,
            Ignore = ignored,
            Words = words,
            IsOfAssignments = true,
        };
    }

    public RecordMapping WithoutConstant(string field) =>
        this with
        {
            Set = Set.Where(pair => pair.Key != field).ToDictionary(),
        };

    [GeneratedRegex(@"^(?<heading>[^=]+)\[(?<word>.*)\] *=(?<meaning>[^=]*)$", RegexOptions.Singleline)]
    private static partial Regex Translation();
}
