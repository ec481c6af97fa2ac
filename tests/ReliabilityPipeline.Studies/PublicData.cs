using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Statistics.Degradation;

namespace ReliabilityPipeline.Studies;

/// <summary>Reads the public data sets, which are not in the repository.</summary>
internal static class PublicData
{
    public static LifeData Lifetimes(string name)
    {
        using var file = InputFile.Open(SharedData.Require(name));
        return LifetimeFile.Read(file);
    }

    public static WearData Wear(string name)
    {
        using var file = InputFile.Open(SharedData.Require(name));
        return InspectionFile.Read(file);
    }
}
