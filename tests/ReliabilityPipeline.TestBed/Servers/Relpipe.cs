using System.Text.Json;

namespace ReliabilityPipeline.TestBed.Servers;

/// <summary>The built executable, run as a user runs it.</summary>
public static class Relpipe
{
    /// <summary>How the names of the variables start that configure it.</summary>
    private static readonly string[] SettingPrefixes =
    [
        "ConnectionStrings__",
        "Pipeline__",
        "Access__",
        "RELPIPE_",
        "OTEL_",
        "ASPNETCORE_",
    ];

    /// <summary>In the app's own folder, since the copy beside the tests is not precompiled.</summary>
    public static string Built
    {
        get
        {
            var framework = new DirectoryInfo(AppContext.BaseDirectory);
            var configuration = framework.Parent!;
            return Repository.PathOf(
                $"src/ReliabilityPipeline.App/bin/{configuration.Name}/{framework.Name}/relpipe.dll"
            );
        }
    }

    /// <param name="settings">Each as NAME=value. The caller's own settings are not inherited.</param>
    /// <param name="executable">An installed relpipe, in place of the one that was built with the tests.</param>
    public static Child Start(
        IEnumerable<string> arguments,
        IEnumerable<string>? settings = null,
        string? folder = null,
        string input = "",
        string? executable = null
    )
    {
        string[] program = executable is null ? ["dotnet", Built] : [executable];
        return new Child([.. program, .. arguments], EnvironmentWithOnly(settings ?? []), folder, input);
    }

    /// <summary>Runs a command to its end, in the repository's root.</summary>
    public static Task<Child> RunAsync(string[] arguments, IEnumerable<string>? settings = null, string input = "") =>
        Start(arguments, settings, Repository.Root, input).ExitAsync();

    /// <summary>Runs a command that must succeed, with --json.</summary>
    public static async Task<JsonElement> JsonAsync(string[] arguments, IEnumerable<string>? settings = null)
    {
        using var run = await RunAsync([.. arguments, "--json"], settings);
        if (run.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"relpipe {string.Join(' ', arguments)} gave {run.ExitCode}: {run.Errors}"
            );
        }

        return JsonElement.Parse(run.Output);
    }

    private static IEnumerable<(string Name, string? Value)> EnvironmentWithOnly(IEnumerable<string> settings)
    {
        var inherited = Environment.GetEnvironmentVariables().Keys.Cast<string>();
        foreach (var name in inherited.Where(IsSetting))
        {
            yield return (name, null);
        }

        foreach (var setting in settings)
        {
            var nameAndValue = setting.Split('=', 2);
            yield return (nameAndValue[0], nameAndValue[1]);
        }
    }

    private static bool IsSetting(string name) =>
        SettingPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));
}
