using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>The signs that a column holds statuses, types or flags.</summary>
internal static class MarkSigns
{
    public static bool IsType(this ColumnProfile column) =>
        column.Words.Is("type") && !column.Words.Is("not a type", "other subject");

    public static bool IsTicked(this ColumnProfile column) =>
        column.IsFlag || column.AllAre(value => value is "X" or "x");

    /// <summary>Ones and zeros may count spares, unless the heading is such as "Is return".</summary>
    public static bool IsTickedAndNoQuantity(this ColumnProfile column) =>
        column.IsTicked() && (!column.HoldsNumbers || column.Words.Is("flag"));

    /// <summary>Such as "Status" or "Claim status". A "State" is where the dealer is, unless it holds codes.</summary>
    public static bool IsOwnStatus(this ColumnProfile column) =>
        column.Words.Is("status", "condition")
        && column.Words.IsOnly("status", "condition", "own subject")
        && (!column.Words.IsOnly("place") || column.FewValues.Exists(value => value is [_] or [>= '0' and <= '9', ..]));

    /// <summary>Whether its values are mostly known. In notes or names, which may hold anything, all must be.</summary>
    public static bool Speaks(this ColumnProfile column, Glossary glossary) =>
        column.Words.Is("aside")
            ? !column.HasGaps && column.AllAre(value => glossary.OfWhole(value) is not null && !Glossary.IsCode(value))
            : !column.HasMany && column.Most(value => !Glossary.IsCode(value) && glossary.Of(value) is not null);
}
