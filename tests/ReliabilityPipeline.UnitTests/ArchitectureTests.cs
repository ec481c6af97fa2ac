using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace ReliabilityPipeline.UnitTests;

/// <summary>Holds the compiled projects to the rules in docs/architecture.md.</summary>
public class ArchitectureTests
{
    /// <summary>Parts of the names of members that reach outside the computation.</summary>
    private static readonly string[] Impure =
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

    /// <summary>The members of System.IO that are used on memory only.</summary>
    private static readonly string[] InMemory =
    [
        "System.IO.Hashing.",
        "System.IO.MemoryStream.",
        "System.IO.BinaryWriter.",
        "System.IO.BinaryReader.",
        "System.IO.Stream.get_Position",
    ];

    [Theory]
    [InlineData("Contracts", "")]
    [InlineData("Statistics", "")]
    [InlineData("Records", "Contracts Statistics")]
    [InlineData("Fleet", "Contracts Records Statistics")]
    [InlineData("Files", "Contracts Fleet Records Statistics")]
    [InlineData("Storage", "Contracts Fleet Records Statistics")]
    [InlineData("Worker", "Contracts Files Fleet Records Statistics Storage")]
    public void References_point_one_way(string project, string allowed)
    {
        var assemblies = Load(project).GetReferencedAssemblies().Select(reference => reference.Name!);

        var projects = assemblies.Where(IsOurs).Select(name => name.Split('.')[^1]);

        Assert.Empty(projects.Except(allowed.Split(' ')));
    }

    [Theory]
    [InlineData("Statistics")]
    [InlineData("Fleet")]
    public void The_core_has_no_clock_files_network_or_unseeded_randomness(string project)
    {
        var calls = MembersUsedBy(Load(project));

        // The first assertion shows that the scan finds calls at all.
        Assert.Contains("System.Math.Log", calls);
        Assert.DoesNotContain(calls, IsImpure);
    }

    private static Assembly Load(string project) => Assembly.Load($"ReliabilityPipeline.{project}");

    private static bool IsOurs(string assembly) =>
        assembly.StartsWith("ReliabilityPipeline.", StringComparison.Ordinal) || assembly == "relpipe";

    private static bool IsImpure(string call)
    {
        var staysInMemory = InMemory.Any(prefix => call.StartsWith(prefix, StringComparison.Ordinal));
        return !staysInMemory && Impure.Any(part => call.Contains(part, StringComparison.Ordinal));
    }

    /// <summary>The members of other assemblies, each as Namespace.Type.Member.</summary>
    private static List<string> MembersUsedBy(Assembly assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly.Location));
        var metadata = image.GetMetadataReader();
        var names = new List<string>();
        foreach (var member in metadata.MemberReferences.Select(metadata.GetMemberReference))
        {
            if (member.Parent.Kind == HandleKind.TypeReference)
            {
                var type = metadata.GetTypeReference((TypeReferenceHandle)member.Parent);
                var typeName = $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}";
                names.Add($"{typeName}.{metadata.GetString(member.Name)}");
            }
        }

        return names;
    }
}
