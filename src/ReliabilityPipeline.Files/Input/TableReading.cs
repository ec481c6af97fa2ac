namespace ReliabilityPipeline.Files.Input;

/// <summary>How one column was understood.</summary>
/// <param name="Samples">Its first few different values.</param>
/// <param name="Field">Null if it is not used.</param>
/// <param name="Choices">The fields that its values would suit. A mapping <c>field=heading</c> chooses one.</param>
public sealed record ColumnReading(
    string Heading,
    IReadOnlyList<string> Samples,
    string? Field,
    IReadOnlyList<string> Choices
);

/// <summary>How one table, or one file of messages, was understood.</summary>
public sealed class TableReading
{
    /// <summary>Starts the warning that lists unused columns, which the statement lists too.</summary>
    public const string UnusedColumnsWarning = "not used: column";

    internal TableReading(string file) => File = file;

    /// <summary>With the sheet, in a workbook of several.</summary>
    public string File { get; }

    /// <summary>The types of record that its rows give; none where each row names its own, or it was refused.</summary>
    public IReadOnlyList<string> Types { get; internal set; } = [];

    /// <summary>They are listed even if the table was refused. Messages and summary layouts have none.</summary>
    public IReadOnlyList<ColumnReading> Columns { get; internal set; } = [];

    /// <summary>Such as "50 claims on 30 vehicles; not used: Notes". Empty until the records have been read.</summary>
    public string Statement { get; internal set; } = "";
}
