using System.Text.Json;

namespace ReliabilityPipeline.TestBed;

/// <summary>
/// The public data sets, which are not part of the repository. Their reference answers lie in the folder beside them.
/// </summary>
public static class SharedData
{
    /// <summary>xUnit skips a test that throws an exception whose message starts with this.</summary>
    private const string SkipPrefix = "$XunitDynamicSkip$";

    private static readonly string Folder = Path.GetFullPath(
        Environment.GetEnvironmentVariable("RELPIPE_REFERENCE_DATA") ?? Repository.PathOf("../shared/data")
    );

    /// <summary>The path of a data file. Where the data are missing, the test is skipped, except in CI.</summary>
    public static string Require(string name)
    {
        var path = Path.Combine(Folder, name);
        if (Path.Exists(path))
        {
            return path;
        }

        var isCi = Environment.GetEnvironmentVariable("CI") == "true";
        var message = $"{name} is missing; point RELPIPE_REFERENCE_DATA at the public data sets.";
        throw new FileNotFoundException(isCi ? message : SkipPrefix + message);
    }

    public static JsonElement Reference(string name) =>
        JsonElement.Parse(File.ReadAllText(Require($"../reference/{name}")));
}
