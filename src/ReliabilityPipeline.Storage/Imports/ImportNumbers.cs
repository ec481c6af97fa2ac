using System.Globalization;
using ReliabilityPipeline.Storage.Entities;

namespace ReliabilityPipeline.Storage.Imports;

/// <summary>Reads and changes the list in <see cref="StoredStatement.Imports"/>.</summary>
internal static class ImportNumbers
{
    public const string None = ",";

    /// <summary>What a list that holds the number contains.</summary>
    public static string Mark(long import) => FormattableString.Invariant($",{import},");

    public static IEnumerable<long> Numbers(this StoredStatement statement) =>
        statement
            .Imports.Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Select(number => long.Parse(number, CultureInfo.InvariantCulture));

    public static bool IsOf(this StoredStatement statement, long import) =>
        statement.Imports.Contains(Mark(import), StringComparison.Ordinal);

    public static void Add(this StoredStatement statement, long import) =>
        statement.Imports = statement.Imports[..^1] + Mark(import);

    public static void Remove(this StoredStatement statement, long import) =>
        statement.Imports = statement.Imports.Replace(Mark(import), None, StringComparison.Ordinal);
}
