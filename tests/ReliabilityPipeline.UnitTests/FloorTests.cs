using System.Text.RegularExpressions;
using Mono.Cecil;

namespace ReliabilityPipeline.UnitTests;

/// <summary>Holds each project's folders to the order in which docs/architecture.md lists them.</summary>
public partial class FloorTests
{
    private const string Prefix = "ReliabilityPipeline.";

    public static TheoryData<string> Projects => ["Records", "Fleet", "Files", "Storage", "Worker", "App"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_page_lists_every_folder_and_no_other(string project)
    {
        var folders = SourcesOf(project).Select(source => source.Folder).Where(folder => folder != "");

        Assert.Equal(folders.Distinct().Order(), FloorsOf(project).Order());
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_those_before_it(string project)
    {
        // The entry point lies in the project's own folder, above all floors.
        List<string> floors = [.. FloorsOf(project), ""];
        var uses = UsesInSource(project).Concat(UsesInAssembly(project)).ToList();

        var upward = uses.Where(use => floors.IndexOf(use.Used) > floors.IndexOf(use.Folder));

        Assert.Contains(uses, use => use.Used != use.Folder);
        Assert.Empty(upward.Select(use => $"{use.User} uses {use.Used}").Distinct());
    }

    [Fact]
    public void No_name_means_two_types()
    {
        string[] projects = ["Contracts", "Statistics", "Records", "Fleet", "Files", "Storage", "Worker", "App"];
        var declarations = projects
            .SelectMany(SourcesOf)
            .SelectMany(source =>
                Declaration()
                    .Matches(source.Text)
                    .Select(match => (Name: match.Groups[1].Value, Home: Path.GetDirectoryName(source.Path)))
            );

        var homesByName = declarations.Distinct().CountBy(declaration => declaration.Name).ToList();

        Assert.NotEmpty(homesByName);
        Assert.Empty(homesByName.Where(homes => homes.Value > 1).Select(homes => homes.Key));
    }

    /// <summary>The names in the first column of the table under the project's heading.</summary>
    private static List<string> FloorsOf(string project)
    {
        var lines = File.ReadLines(Repository.PathOf("docs/architecture.md"));
        var section = lines
            .SkipWhile(line => line != $"### {project}")
            .Skip(1)
            .TakeWhile(line => !line.StartsWith('#'));
        var firstCells = section.Where(line => line.StartsWith('|')).Select(line => line.Split('|')[1]);
        return [.. firstCells.SelectMany(cell => CodeSpan().Matches(cell)).Select(match => match.Groups[1].Value)];
    }

    private static IEnumerable<SourceFile> SourcesOf(string project)
    {
        var root = Repository.PathOf($"src/{Prefix}{project}");
        foreach (var path in Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories))
        {
            var folder = Path.GetDirectoryName(Path.GetRelativePath(root, path))!.Replace('\\', '/');
            var isGenerated = folder.Split('/')[0] is "bin" or "obj";
            if (!isGenerated && Path.GetExtension(path) is ".cs" or ".razor")
            {
                yield return new SourceFile(path, folder, File.ReadAllText(path));
            }
        }
    }

    /// <summary>A constant leaves no trace in the assembly, but its <c>using</c> shows here.</summary>
    private static IEnumerable<FolderUse> UsesInSource(string project) =>
        from source in SourcesOf(project)
        from match in UsingLine().Matches(source.Text)
        let used = FolderOf(match.Groups[1].Value, project)
        where used is not null
        select new FolderUse(Path.GetFileName(source.Path), source.Folder, used);

    /// <summary>A parent folder needs no <c>using</c>, and nor does a type that is never named.</summary>
    private static List<FolderUse> UsesInAssembly(string project)
    {
        var file = project == "App" ? "relpipe.dll" : $"{Prefix}{project}.dll";
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, file));
        var uses =
            from type in module.GetTypes()
            let folder = FolderOf(NamespaceOf(type), project)
            from usedType in TypesUsedBy(type)
            let used = FolderOf(NamespaceOf(usedType), project)
            where folder is not null && used is not null
            select new FolderUse(type.FullName, folder, used);
        return [.. uses];
    }

    private static IEnumerable<TypeReference> TypesUsedBy(TypeDefinition type)
    {
        var parameters = type
            .Methods.SelectMany(method => method.Parameters)
            .Select(parameter => parameter.ParameterType);
        var operands = type
            .Methods.Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand)
            .OfType<MemberReference>();
        return
        [
            .. parameters,
            .. type.Methods.Select(method => method.ReturnType),
            .. type.Fields.Select(member => member.FieldType),
            .. operands.Select(member => member as TypeReference ?? member.DeclaringType),
        ];
    }

    private static string NamespaceOf(TypeReference type) =>
        type.DeclaringType is { } outer ? NamespaceOf(outer) : type.Namespace;

    /// <summary>Null for a namespace of another project.</summary>
    private static string? FolderOf(string space, string project) =>
        space.Split('.') is ["ReliabilityPipeline", var owner, .. var folders] && owner == project
            ? string.Join('/', folders)
            : null;

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex CodeSpan();

    [GeneratedRegex(@"^@?using ([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(
        @"^(?:public|internal) [a-z ]*(?:class|record|struct|enum|interface) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    private sealed record SourceFile(string Path, string Folder, string Text);

    /// <param name="User">The file or type, which lies in <paramref name="Folder"/>.</param>
    private sealed record FolderUse(string User, string Folder, string Used);
}
