namespace ReliabilityPipeline.TestBed;

public static class Repository
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string Find(DirectoryInfo? folder) =>
        folder is null ? throw new DirectoryNotFoundException("The tests must run inside the repository.")
        : File.Exists(Path.Combine(folder.FullName, "ReliabilityPipeline.sln")) ? folder.FullName
        : Find(folder.Parent);
}

/// <summary>The public data sets, which are not part of the repository. Their reference answers lie in the folder beside them.</summary>
public static class SharedData
{
    private static readonly string Folder = Path.GetFullPath(
        Environment.GetEnvironmentVariable("RELPIPE_REFERENCE_DATA") ?? Repository.PathOf("../shared/data")
    );

    /// <summary>The path of a data file. Where the data are missing, the message's prefix makes xUnit skip the test, except in CI.</summary>
    public static string Require(string name) =>
        Path.Combine(Folder, name) is var path && Path.Exists(path)
            ? path
            : throw new FileNotFoundException(
                $"{(Environment.GetEnvironmentVariable("CI") == "true" ? "" : "$XunitDynamicSkip$")}{name} is missing; point RELPIPE_REFERENCE_DATA at the public data sets."
            );

    public static System.Text.Json.JsonElement Reference(string name) =>
        System.Text.Json.JsonElement.Parse(File.ReadAllText(Require($"../reference/{name}")));
}

public static class Dates
{
    public static DateTime Utc(int year, int month, int day) => new(year, month, day, 0, 0, 0, DateTimeKind.Utc);
}
