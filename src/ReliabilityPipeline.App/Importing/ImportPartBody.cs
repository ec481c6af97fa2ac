using ReliabilityPipeline.Records.Identity;
using ReliabilityPipeline.Records.Mappings;
using ReliabilityPipeline.Records.Parsing;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics;
using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Imports;

namespace ReliabilityPipeline.App.Importing;

/// <summary>A row as it was read from its file.</summary>
/// <param name="Body">Its JSON or, if it is bad, whatever bytes it came as.</param>
internal sealed record ImportRowBody(long Line, RowRole Role, byte[] Body);

/// <summary>A part of an import, as it travels to a service.</summary>
internal sealed record ImportPartBody(
    string File,
    IReadOnlyList<ImportRowBody> Rows,
    int Position,
    bool IsOfOneKind = false,
    IReadOnlyList<RememberedMapping>? Mappings = null
)
{
    public static ImportPartBody Of(ImportPart part) =>
        new(
            part.Source.File,
            [.. part.Items.Select(item => new ImportRowBody(item.Line, item.Role, item.Bytes.ToArray()))],
            part.Source.Position,
            part.Source.IsOfOneKind,
            part.Source.Mappings
        );

    /// <exception cref="InvalidInputException">Something is missing, or too large.</exception>
    public ImportPart ToPart(Guid run, Actor by)
    {
        var hasName = File is { Length: > 0 and <= Limits.NameLength } && !File.Any(char.IsControl);
        InvalidInputException.ThrowUnless(hasName, $"'file' must be a name of at most {Limits.NameLength} characters");

        var hasRows = Rows is { Count: <= ImportPart.MostItems } && Rows.All(IsComplete);
        InvalidInputException.ThrowUnless(
            hasRows,
            $"'rows' must list at most {ImportPart.MostItems} rows, each with a role and a body"
        );
        InvalidInputException.ThrowUnless(
            Mappings?.All(IsComplete) ?? true,
            "each of the 'mappings' must have its headings and its records"
        );

        var source = new ImportSource(run, Position, File, IsOfOneKind, Mappings) { By = by };
        var items = Rows.Select(row => RowIdentity.Received(row.Body, row.Line, row.Role));
        return new ImportPart(source, [.. items]);
    }

    private static bool IsComplete(ImportRowBody? row) => row is { Body: not null, Role: not RowRole.Displacement };

    private static bool IsComplete(RememberedMapping? mapping) =>
        mapping is { Headings: not null, Records: not null } && !mapping.Records.Contains(null);
}
