using System.Globalization;
using System.Text.RegularExpressions;

namespace ReliabilityPipeline.PipelineTests.Imports;

/// <summary>
/// Files as users have them, each with its right result. A case is a folder with its files and a <c>case.json</c>:
/// <c>steps</c> are commands that run on one fresh store, and the last one's JSON is checked. <c>expect</c> gives paths
/// in it with their values or ranges. The paths in <c>same</c> must agree with those after the commands in <c>like</c>.
/// <c>says</c> is a pattern in the output, and <c>orRefusal</c> one in a refusal that would be right too.
/// </summary>
public partial class UsersFilesTests
{
    private const int BadInput = 2;

    /// <summary>The share by which a result may differ from that of the clean files.</summary>
    private const double Agreement = 0.01;

    private static readonly string Root = Repository.PathOf("tests/Fixtures/users-files");

    /// <summary>Many cases compare themselves with the same commands on the same clean files.</summary>
    private static readonly Dictionary<string, CommandResult> CleanResults = [];

    public static TheoryData<string> Cases =>
        [
            .. Directory
                .GetFiles(Root, "case.json", SearchOption.AllDirectories)
                .Select(path => Directory.GetParent(path)!.Name)
                .Order(),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_users_files_give_the_right_result(string name)
    {
        var folder = Path.Combine(Root, name);
        var rules = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "case.json")));

        var result = await RunAsync(folder, Texts(rules, "steps"));

        if (result.ExitCode == BadInput && rules.TryGetProperty("orRefusal", out var refusal))
        {
            Assert.Matches($"(?i){refusal}", result.Errors);
            return;
        }

        Assert.True(result.ExitCode == 0, result.Errors);
        AssertExpected(rules, result);
        foreach (var path in Texts(rules, "same"))
        {
            var clean = At(await RunCleanAsync(folder, Texts(rules, "like")), path).GetDouble();
            Assert.InRange(At(result, path).GetDouble(), (1 - Agreement) * clean, (1 + Agreement) * clean);
        }

        if (rules.TryGetProperty("says", out var words))
        {
            Assert.Matches($"(?i){words}", result.Output + result.Errors);
        }
    }

    private static void AssertExpected(JsonElement rules, CommandResult result)
    {
        if (!rules.TryGetProperty("expect", out var expected))
        {
            return;
        }

        foreach (var right in expected.EnumerateObject())
        {
            var actual = At(result, right.Name);
            if (right.Value.ValueKind == JsonValueKind.Array)
            {
                Assert.InRange(actual.GetDouble(), right.Value[0].GetDouble(), right.Value[1].GetDouble());
            }
            else
            {
                Assert.True(
                    JsonElement.DeepEquals(right.Value, actual),
                    $"{right.Name} is {actual}, not {right.Value}"
                );
            }
        }
    }

    private static string[] Texts(JsonElement rules, string name) =>
        rules.TryGetProperty(name, out var list) ? [.. list.EnumerateArray().Select(text => text.GetString()!)] : [];

    private static JsonElement At(CommandResult result, string path) =>
        path.Split('.')
            .Aggregate(JsonElement.Parse(result.Output), (value, key) => key.StartsWith(
                    "sum:",
                    StringComparison.Ordinal
                )
                    ? JsonSerializer.SerializeToElement(
                        value.EnumerateArray().Sum(item => item.Number(key["sum:".Length..]))
                    )
                : key == "length"
                    ? JsonSerializer.SerializeToElement(
                        value.ValueKind == JsonValueKind.Array ? value.GetArrayLength() : value.GetPropertyCount()
                    )
                : int.TryParse(key, CultureInfo.InvariantCulture, out var index) ? value[index]
                : value.GetProperty(key));

    private static async Task<CommandResult> RunCleanAsync(string folder, string[] steps)
    {
        var key = string.Join('\n', steps.SelectMany(step => Arguments(folder, step)));
        if (!CleanResults.TryGetValue(key, out var result))
        {
            result = await RunAsync(folder, steps);
            CleanResults[key] = result;
        }

        return result;
    }

    /// <summary>The result of the last step, or of the first that fails.</summary>
    private static async Task<CommandResult> RunAsync(string folder, string[] steps)
    {
        using var scratch = new Scratch();
        foreach (var step in steps[..^1])
        {
            var result = await RunStepAsync(Arguments(folder, step), scratch);
            if (result.ExitCode != 0)
            {
                return result;
            }
        }

        return await RunStepAsync(Arguments(folder, steps[^1]), scratch);
    }

    private static Task<CommandResult> RunStepAsync(string[] arguments, Scratch scratch)
    {
        string[] more = arguments[0] switch
        {
            "import" or "plan" or "undo" => ["--data", scratch["store"]],
            "fit" => ["--families", "weibull", "--bootstrap", "0"],
            _ => [],
        };
        string[] settings = ["Pipeline__Families=weibull", "Pipeline__Bootstrap=0"];
        return CommandInProcess.RunAsync([.. arguments, .. more, "--json"], settings);
    }

    private static string[] Arguments(string folder, string step)
    {
        var words = Word().Matches(step).Select(word => word.Value.Trim('"'));
        return
        [
            .. words.Select(word => File.Exists(Path.Combine(folder, word)) ? Path.GetFullPath(word, folder) : word),
        ];
    }

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();
}
