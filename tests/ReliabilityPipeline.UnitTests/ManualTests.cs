using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace ReliabilityPipeline.UnitTests;

/// <summary>Follows the relative links in the repository's Markdown, as a reader on GitHub would.</summary>
public class ManualTests
{
    /// <summary>What builds, tests and tools leave in a working copy.</summary>
    private static readonly string[] GeneratedFolders = ["bin", "obj", "packages", "TestResults", ".git"];

    private static readonly MarkdownPipeline GitHubMarkdown = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    /// <summary>Every page, by its full path.</summary>
    private static readonly Dictionary<string, MarkdownDocument> Pages = PagesUnder(Repository.Root)
        .ToDictionary(path => path, path => Markdown.Parse(File.ReadAllText(path), GitHubMarkdown));

    [Fact]
    public void Every_link_leads_to_a_file_and_every_anchor_to_a_heading()
    {
        var links = Pages.Keys.SelectMany(LinksOn).ToList();

        var broken = links.Where(link => !Resolves(link)).Select(link => $"{link.Page}: {link.Url}").ToList();

        Assert.NotEmpty(links);
        Assert.True(broken.Count == 0, string.Join('\n', broken));
    }

    [Fact]
    public void Every_page_of_the_manual_can_be_reached_from_its_index()
    {
        var manual = PagesUnder(Repository.PathOf("docs")).ToHashSet();
        var index = Path.GetFullPath(Repository.PathOf("docs/README.md"));

        var reached = new HashSet<string>();
        Visit(index);

        Assert.Empty(manual.Except(reached));

        void Visit(string page)
        {
            if (!reached.Add(page))
            {
                return;
            }

            foreach (var link in LinksOn(page).Where(link => manual.Contains(link.Target)))
            {
                Visit(link.Target);
            }
        }
    }

    private static IEnumerable<string> PagesUnder(string folder)
    {
        var subfolders = Directory
            .EnumerateDirectories(folder)
            .Where(subfolder => !GeneratedFolders.Contains(Path.GetFileName(subfolder)));

        return Directory.EnumerateFiles(folder, "*.md").Concat(subfolders.SelectMany(PagesUnder));
    }

    private static IEnumerable<RelativeLink> LinksOn(string page) =>
        Pages[page]
            .Descendants<LinkInline>()
            .Select(link => link.Url ?? "")
            .Where(url => !Uri.IsWellFormedUriString(url, UriKind.Absolute))
            .Select(url => RelativeLink.On(page, url));

    private static bool Resolves(RelativeLink link)
    {
        if (link.Anchor is null)
        {
            return Path.Exists(link.Target);
        }

        return Pages.TryGetValue(link.Target, out var target)
            && target.Descendants<HeadingBlock>().Any(heading => heading.GetAttributes().Id == link.Anchor);
    }

    /// <param name="Target">The full path of the file or folder that it leads to.</param>
    private sealed record RelativeLink(string Page, string Url, string Target, string? Anchor)
    {
        public static RelativeLink On(string page, string url)
        {
            var pathAndAnchor = url.Split('#', 2);
            var path = Uri.UnescapeDataString(pathAndAnchor[0]);
            var target = path == "" ? page : Path.GetFullPath(path, Path.GetDirectoryName(page)!);

            return new RelativeLink(page, url, target, pathAndAnchor.ElementAtOrDefault(1));
        }
    }
}
