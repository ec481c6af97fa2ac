using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace ReliabilityPipeline.PipelineTests.Commands;

/// <summary>The packages, as a user gets them. They are built from a clone, so from the last commit.</summary>
public sealed class InstallTests : IDisposable
{
    private static readonly string[] Libraries = ["ReliabilityPipeline.Contracts", "ReliabilityPipeline.Statistics"];

    private readonly Scratch _scratch = new();

    private string Clone => _scratch["clone"];

    private string Packages => _scratch["packages"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Packed_from_a_clone_the_tool_runs_the_demo_and_its_dashboard_and_the_libraries_their_examples()
    {
        await Child.RunAsync(["git", "clone", "--quiet", new Uri(Repository.Root).AbsoluteUri, Clone]);
        var tool = await InstallToolAsync();

        // Native code would not load on another platform, so the package for those must have none.
        Assert.False(IsPrecompiled("any"));
        Assert.True(IsPrecompiled(RuntimeInformation.RuntimeIdentifier));

        var examplesOutput = await RunLibraryExamplesAsync();

        Assert.Matches(@"reliability\.records\n\w+: B10 = \d+", examplesOutput);

        // The tool must need nothing from the source tree.
        Directory.Delete(Clone, recursive: true);
        var url = $"http://127.0.0.1:{Child.FreePort()}";
        using var demo = Relpipe.Start(
            ["demo", "--serve", "--urls", url, "--data", "store"],
            folder: _scratch.Folder,
            executable: tool
        );
        await Wait.UntilAsync(
            "the demo",
            () => demo.HasExited || demo.Errors.Contains("Ctrl+C", StringComparison.Ordinal),
            seconds: 600
        );

        Assert.Matches("failure-rate: .*L-23", demo.Output);
        Assert.Matches("failure-rate: alternator in vehicles built from 2022-0[345] to 2022-0[678]", demo.Output);
        Assert.Contains("feed-silent: Issues end about 2025-10", demo.Output);
        Assert.Matches("fuel-pump +[0-9]+ +centre +south", demo.Output);
        Assert.Matches("fuel-pump +weibull, lot L-23 +[0-9]+ +weibull +lot L-23 +yes", demo.Output);
        Assert.DoesNotMatch("(?m)   no *$", demo.Output);
        Assert.Contains("for a budget of 10,000", demo.Output);
        Assert.Contains("<svg", File.ReadAllText(_scratch["relpipe-demo.html"]));

        using var http = new HttpClient { BaseAddress = new Uri(url) };
        Assert.Contains("fuel-pump", await http.GetStringAsync("/", Stop));
        Assert.Contains("body", await http.GetStringAsync("/site.css", Stop));
        Assert.Contains("runout", await http.GetStringAsync("/component?name=brake-set", Stop));
        Assert.Contains("powertrain", await http.GetStringAsync("/systems", Stop));
        Assert.Contains("intensive", await http.GetStringAsync("/usage", Stop));
    }

    /// <summary>
    /// Runs a dotnet command that builds, and leaves no MSBuild node behind. It shares the compiler's server with the
    /// build of the tests, since a compiler that starts afresh for each project takes several times as long.
    /// </summary>
    private static Task<string> BuildAsync(string folder, params string[] arguments) =>
        Child.RunAsync(["dotnet", .. arguments], [("MSBUILDDISABLENODEREUSE", "1")], folder);

    private bool IsPrecompiled(string platform)
    {
        using var package = ZipFile.OpenRead(Directory.GetFiles(Packages, $"relpipe.{platform}.*.nupkg").Single());
        var assembly = _scratch[$"{platform}.dll"];
        package.Entries.Single(entry => entry.Name == "relpipe.dll").ExtractToFile(assembly);

        using var image = new PEReader(File.OpenRead(assembly));
        return image.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size > 0;
    }

    /// <summary>Returns the path of the executable.</summary>
    private async Task<string> InstallToolAsync()
    {
        // A second MSBuild process would double the time spent on starting, while other tests have the cores anyway.
        string[] cheaply = ["-p:RunAnalyzers=false", "-maxCpuCount:1"];
        await BuildAsync(Clone, ["pack", "src/ReliabilityPipeline.App", "--output", Packages, .. cheaply]);
        await Child.RunAsync(
            ["dotnet", "tool", "install", "relpipe", "--tool-path", _scratch["tool"], "--source", Packages],
            folder: _scratch.Folder
        );
        return _scratch["tool/relpipe"];
    }

    /// <summary>Runs the examples in the libraries' READMEs as one program, and returns what it printed.</summary>
    private async Task<string> RunLibraryExamplesAsync()
    {
        // A version of its own, because restored packages are cached by version.
        var version = $"0.0.0-test{Guid.NewGuid():N}";
        foreach (var library in Libraries)
        {
            await BuildAsync(
                Clone,
                "pack",
                $"src/{library}",
                "--no-build",
                "--output",
                Packages,
                $"-p:PackageVersion={version}"
            );
        }

        var lines = Libraries.SelectMany(ExampleLines);
        var usingsFirst = lines.OrderBy(line => !line.StartsWith("using", StringComparison.Ordinal));
        Directory.CreateDirectory(_scratch["user"]);
        _scratch.Write("user/Program.cs", string.Join('\n', usingsFirst));
        _scratch.Write("user/user.csproj", UserProject(version));

        return await BuildAsync(_scratch["user"], "run");
    }

    private string[] ExampleLines(string library)
    {
        var readme = File.ReadAllText(Path.Combine(Clone, "src", library, "README.md"));
        var example = Regex.Match(readme, "```csharp(.*?)```", RegexOptions.Singleline).Groups[1].Value;
        return example.Split('\n');
    }

    private string UserProject(string version)
    {
        var references = Libraries.Select(name => $"""<PackageReference Include="{name}" Version="{version}" />""");
        return $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <RestoreAdditionalProjectSources>{Packages}</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>{string.Concat(references)}</ItemGroup>
            </Project>
            """;
    }
}
