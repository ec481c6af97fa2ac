using System.Text.RegularExpressions;

namespace ReliabilityPipeline.PipelineTests;

public sealed class InstallTests
{
    private static readonly string[] NoLingeringServers = ["--disable-build-servers"];

    [Fact]
    public async Task Packed_from_a_clone_the_tool_runs_the_demo_and_its_dashboard_and_the_libraries_run_their_examples()
    {
        using var scratch = new Scratch();
        await Child.RunAsync(["git", "clone", "--quiet", new Uri(Repository.Root).AbsoluteUri, scratch["clone"]]);
        await Child.RunAsync(
            [
                "dotnet",
                "pack",
                "src/ReliabilityPipeline.App",
                "--output",
                scratch["packages"],
                "-p:RunAnalyzers=false",
                .. NoLingeringServers,
            ],
            folder: scratch["clone"]
        );
        await Child.RunAsync(
            ["dotnet", "tool", "install", "relpipe", "--tool-path", scratch["tool"], "--source", scratch["packages"]],
            folder: scratch.Folder
        );
        await RunLibraryExamplesAsync(scratch);
        Directory.Delete(scratch["clone"], recursive: true);

        var url = $"http://127.0.0.1:{Child.FreePort()}";
        using var demo = Relpipe.Start(
            ["demo", "--serve", "--urls", url, "--data", "store"],
            folder: scratch.Folder,
            executable: scratch["tool/relpipe"]
        );
        await Wait.UntilAsync(
            "the demo",
            () => demo.HasExited || demo.Errors.Contains("Ctrl+C", StringComparison.Ordinal),
            600
        );
        Assert.Matches("failure-rate: .*L-23", demo.Output);
        Assert.Contains("<svg", File.ReadAllText(scratch["relpipe-demo.html"]));
        using var http = new HttpClient { BaseAddress = new Uri(url) };
        foreach (
            var (path, expected) in new[]
            {
                ("/", "fuel-pump"),
                ("/site.css", "body"),
                ("/component?name=brake-set", "runout"),
                ("/systems", "powertrain"),
                ("/usage", "intensive"),
            }
        )
        {
            Assert.Contains(expected, await http.GetStringAsync(path, Stop));
        }
    }

    private static async Task RunLibraryExamplesAsync(Scratch scratch)
    {
        // A version of its own, because restored packages are cached by version.
        var version = $"0.0.0-test{Guid.NewGuid():N}";
        var (references, code) = ("", new List<string>());
        foreach (var library in new[] { "ReliabilityPipeline.Contracts", "ReliabilityPipeline.Statistics" })
        {
            await Child.RunAsync(
                [
                    "dotnet",
                    "pack",
                    $"src/{library}",
                    "--no-build",
                    "--output",
                    scratch["packages"],
                    $"-p:PackageVersion={version}",
                    .. NoLingeringServers,
                ],
                folder: scratch["clone"]
            );
            references += $"""<PackageReference Include="{library}" Version="{version}" />""";
            code.AddRange(
                Regex
                    .Match(
                        File.ReadAllText(scratch[$"clone/src/{library}/README.md"]),
                        "```csharp(.*?)```",
                        RegexOptions.Singleline
                    )
                    .Groups[1]
                    .Value.Split('\n')
            );
        }

        Directory.CreateDirectory(scratch["user"]);
        scratch.Write(
            "user/Program.cs",
            string.Join('\n', code.OrderBy(line => !line.StartsWith("using", StringComparison.Ordinal)))
        );
        scratch.Write(
            "user/user.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk"><ItemGroup>{references}</ItemGroup><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable><RestoreAdditionalProjectSources>{scratch[
                "packages"
            ]}</RestoreAdditionalProjectSources></PropertyGroup></Project>
            """
        );
        Assert.Matches(
            @"reliability\.records\n\w+: B10 = \d+",
            await Child.RunAsync(["dotnet", "run", .. NoLingeringServers], folder: scratch["user"])
        );
    }
}
