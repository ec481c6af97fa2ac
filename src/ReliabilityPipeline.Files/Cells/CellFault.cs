namespace ReliabilityPipeline.Files.Cells;

/// <summary>Why a spreadsheet's cell has no value, though it is not empty.</summary>
internal enum CellFault : byte
{
    None,
    Uncalculated,
    NotAvailable,
    Division,
    Value,
    Reference,
    Name,
    Number,
    OtherError,
}

/// <summary>How faults are written, in a workbook or in the CSV that was saved from it.</summary>
internal static class CellFaults
{
    /// <summary>Null for any other text. A CSV file has the words in its writer's language.</summary>
    public static CellFault? Of(string text) =>
        text switch
        {
            "#N/A" or "#NV" or "#N/D" or "#N/B" => CellFault.NotAvailable,
            "#DIV/0!" or "#¡DIV/0!" => CellFault.Division,
            "#VALUE!" or "#WERT!" or "#VALEUR!" or "#¡VALOR!" => CellFault.Value,
            "#REF!" or "#BEZUG!" or "#¡REF!" => CellFault.Reference,
            "#NAME?" or "#NOM?" or "#¿NOMBRE?" => CellFault.Name,
            "#NUM!" or "#ZAHL!" or "#NOMBRE!" => CellFault.Number,
            "#NULL!" or "#SPILL!" or "#CALC!" or "#ERROR!" => CellFault.OtherError,
            _ => null,
        };

    public static string Describe(this CellFault fault) =>
        fault switch
        {
            CellFault.Uncalculated =>
                "a formula that was never calculated (open the workbook in a spreadsheet program and save it)",
            CellFault.NotAvailable => "the error value #N/A",
            CellFault.Division => "the error value #DIV/0!",
            CellFault.Value => "the error value #VALUE!",
            CellFault.Reference => "the error value #REF!",
            CellFault.Name => "the error value #NAME?",
            CellFault.Number => "the error value #NUM!",
            _ => "an error value",
        };
}
