using ReliabilityPipeline.App.Terminal;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Data;

namespace ReliabilityPipeline.App.Commands.Analysing;

/// <summary>A lifetime file that another file names: beside that file, or else in the working folder.</summary>
internal static class ReferredLifetimes
{
    public static LifeData Read(Shell shell, string referrer, string path)
    {
        var beside = Path.Combine(Path.GetDirectoryName(referrer) ?? "", path);
        var isOnlyInWorkingFolder = !File.Exists(shell.Locate(beside)) && File.Exists(shell.Locate(path));
        using var file = shell.Open(isOnlyInWorkingFolder ? path : beside);

        var data = LifetimeFile.Read(file);
        new Output(shell).Warnings(file.Warnings);
        return data;
    }
}
