using System.Text.RegularExpressions;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>The readers' messages, for someone who has no command line.</summary>
internal static partial class PageWords
{
    /// <summary>Each clause that names an option gives way to where the page has the same choice.</summary>
    public static string WithoutOptions(string message) =>
        ClauseWithOption().Replace(message, clause => OnThePage(clause.Groups["option"].Value));

    private static string OnThePage(string option) =>
        option switch
        {
            "component" => "; name the part under “Component”, or choose its column from the menus",
            "as-of" => "; “Complete up to” says how far the records reach",
            "map" => "; the menus of the table can change that",
            "sheet" or "decimal" => "; “If a file is not understood” has a field for that",
            _ => "",
        };

    [GeneratedRegex("[;.] [^;.]*?--(?<option>[a-z][a-z-]+)[^;]*")]
    private static partial Regex ClauseWithOption();
}
