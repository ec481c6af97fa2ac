namespace ReliabilityPipeline.PipelineTests.Commands;

/// <summary>A command knows the world only through its shell, so several can run in one process.</summary>
public sealed class ShellTests
{
    [Fact]
    public async Task Commands_that_run_at_once_each_have_their_own_input_and_output()
    {
        int[] sizes = [3, 4, 5, 6];

        var results = await Task.WhenAll(sizes.Select(size => Task.Run(() => FitFromInputAsync(size))));

        Assert.Equal(sizes, results.Select(result => JsonElement.Parse(result.Output).GetProperty("units").GetInt32()));
    }

    [Fact]
    public async Task Relative_paths_start_in_the_shells_folder()
    {
        using var scratch = new Scratch();
        var folder = Directory.CreateDirectory(scratch["work"]).FullName;
        await File.WriteAllTextAsync(Path.Combine(folder, "lives.csv"), "time\n10\n20\n30\n", Stop);
        string[] fit = ["fit", "lives.csv", "--families", "weibull", "--bootstrap", "0", "--report", "fit.html"];

        var fitted = await CommandInProcess.RunAsync(fit, folder: folder);
        await CommandInProcess.RunAsync(["migrate"], folder: folder);

        Assert.Contains("Selected: weibull", fitted.Output, StringComparison.Ordinal);
        Assert.Contains("The report is in fit.html", fitted.Errors, StringComparison.Ordinal);
        Assert.True(File.Exists(Path.Combine(folder, "fit.html")));
        Assert.True(File.Exists(Path.Combine(folder, "relpipe-data", "relpipe.db")));
    }

    [Fact]
    public async Task Settings_come_from_the_shells_variables()
    {
        var result = await CommandInProcess.RunAsync(["serve"], ["ASPNETCORE_URLS=nowhere"]);

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith("error: 'nowhere' is not an address", result.Errors, StringComparison.Ordinal);
    }

    private static Task<CommandResult> FitFromInputAsync(int units)
    {
        var lifetimes = $"time\n{string.Join('\n', Enumerable.Range(10, units))}\n";
        string[] arguments = ["fit", "-", "--families", "weibull", "--bootstrap", "0", "--json"];
        return CommandInProcess.RunAsync(arguments, input: lifetimes);
    }
}
