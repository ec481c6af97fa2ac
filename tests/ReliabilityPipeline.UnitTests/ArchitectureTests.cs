using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ReliabilityPipeline.UnitTests;

public class ArchitectureTests
{
    [Theory]
    [InlineData("Contracts", "")]
    [InlineData("Statistics", "")]
    [InlineData("Fleet", "Contracts Statistics")]
    [InlineData("Files", "Contracts Fleet Statistics")]
    [InlineData("Storage", "Contracts Files Fleet Statistics")]
    [InlineData("Worker", "Contracts Files Fleet Statistics Storage")]
    public void References_point_one_way(string project, string allowed) =>
        Assert.Empty(
            Assembly
                .Load($"ReliabilityPipeline.{project}")
                .GetReferencedAssemblies()
                .Select(reference => reference.Name!)
                .Where(name => name.StartsWith("ReliabilityPipeline.", StringComparison.Ordinal) || name == "relpipe")
                .Select(name => name.Split('.')[^1])
                .Except(allowed.Split(' '))
        );

    [Theory]
    [InlineData("Statistics")]
    [InlineData("Fleet")]
    public void The_core_has_no_clock_files_network_or_unseeded_randomness(string project)
    {
        using var image = new PEReader(File.OpenRead(Assembly.Load($"ReliabilityPipeline.{project}").Location));
        var metadata = image.GetMetadataReader();
        var calls = metadata
            .MemberReferences.Select(metadata.GetMemberReference)
            .Where(member => member.Parent.Kind == HandleKind.TypeReference)
            .Select(member =>
            {
                var type = metadata.GetTypeReference((TypeReferenceHandle)member.Parent);
                return $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}.{metadata.GetString(member.Name)}";
            })
            .ToList();
        string[] impure =
        [
            "System.IO.",
            "System.Net.",
            "System.Console.",
            "Microsoft.Entity",
            "MassTransit",
            ".get_Now",
            ".get_UtcNow",
            "Random.get_Shared",
            "Guid.NewGuid",
            "GetEnvironmentVariable",
        ];
        Assert.Contains("System.Math.Log", calls);
        string[] inMemory =
        [
            "System.IO.MemoryStream.",
            "System.IO.BinaryWriter.",
            "System.IO.BinaryReader.",
            "System.IO.Stream.get_Position",
        ];
        Assert.DoesNotContain(
            calls.Where(call => !inMemory.Any(allowed => call.StartsWith(allowed, StringComparison.Ordinal))),
            call => impure.Any(part => call.Contains(part, StringComparison.Ordinal))
        );
    }
}
