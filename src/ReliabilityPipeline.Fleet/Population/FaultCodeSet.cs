using System.Text.RegularExpressions;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Population;

/// <summary>A part's fault codes, in any letter case. A star stands for anything, as in <c>168-*</c>.</summary>
internal sealed class FaultCodeSet
{
    private const RegexOptions Linear =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking;

    private readonly HashSet<string> _exact;
    private readonly List<Regex> _patterns;

    public FaultCodeSet(IEnumerable<ComponentRecord> parts)
    {
        _exact = new(parts.SelectMany(part => part.FaultCodes ?? []), StringComparer.OrdinalIgnoreCase);
        _patterns = [.. _exact.Where(code => code.Contains('*', StringComparison.Ordinal)).Select(ToRegex)];
    }

    public bool IsEmpty => _exact.Count == 0;

    public bool Contains(string code) => _exact.Contains(code) || _patterns.Exists(pattern => pattern.IsMatch(code));

    /// <summary>At least the known codes that it contains. Without a pattern, no others are gone through.</summary>
    public IEnumerable<string> Among(IEnumerable<string> known) =>
        _patterns.Count == 0 ? _exact : known.Where(Contains);

    private static Regex ToRegex(string pattern) =>
        new($"^{string.Join(".*", pattern.Split('*').Select(Regex.Escape))}$", Linear);
}
