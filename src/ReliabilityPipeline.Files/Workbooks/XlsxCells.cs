using System.Globalization;
using System.Text;
using System.Xml;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>Reads the cells of an xlsx sheet. Each method leaves the reader on the end of its element.</summary>
/// <param name="displays">By the index of a cell's style.</param>
/// <param name="awaitsCalculation">
/// The workbook asks to be calculated when it is opened. Programs that write such workbooks store 0 for each formula.
/// </param>
internal sealed class XlsxCells(
    List<string> sharedStrings,
    List<NumberDisplay> displays,
    bool countsFrom1904,
    bool awaitsCalculation
)
{
    /// <summary>Excel's last column is XFD.</summary>
    private const int MaxColumns = 16_384;

    private const int Letters = 26;

    /// <summary>The text of a string, whose runs may each have a font. Phonetic hints are no part of it.</summary>
    public static string ReadText(XmlReader xml)
    {
        var text = new StringBuilder();
        var isPhonetic = false;
        foreach (var element in Inside(xml))
        {
            isPhonetic |= element == "rPh";
            if (element == "t" && !isPhonetic)
            {
                text.Append(xml.ReadString());
            }
        }

        return Unescaped(text.ToString());
    }

    public Cell[] ReadRow(XmlReader xml)
    {
        var cells = new List<Cell>();
        var column = -1;
        foreach (var _ in Inside(xml).Where(element => element == "c"))
        {
            // A cell without a reference follows the one before it.
            column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
            var cell = ReadCell(xml);
            if (cell.IsEmpty && cell.Fault == CellFault.None)
            {
                continue;
            }

            while (cells.Count <= column)
            {
                cells.Add(default);
            }

            cells[column] = cell;
        }

        return [.. cells];
    }

    /// <summary>Stops on each element within the present one, and gives its name.</summary>
    private static IEnumerable<string> Inside(XmlReader xml)
    {
        var depth = xml.Depth;
        var hasContent = !xml.IsEmptyElement;
        while (hasContent && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml.LocalName;
            }
        }
    }

    /// <summary>Characters that XML cannot hold are written as in <c>_x000D_</c>.</summary>
    private static string Unescaped(string text) => XmlConvert.DecodeName(text).Trim();

    /// <summary>A1 is in column 0, Z1 in 25 and AA1 in 26.</summary>
    private static int ColumnOf(string reference)
    {
        var number = 0;
        for (var i = 0; i < reference.Length && char.IsAsciiLetter(reference[i]) && number <= MaxColumns; i++)
        {
            number = Letters * number + char.ToUpperInvariant(reference[i]) - 'A' + 1;
        }

        return number is > 0 and <= MaxColumns
            ? number - 1
            : throw new InvalidDataException($"{Names.Quote(reference)} is not a cell's reference");
    }

    private Cell ReadCell(XmlReader xml)
    {
        var type = xml.GetAttribute("t");
        var style = xml.GetAttribute("s");
        var hasFormula = false;
        string? value = null;
        foreach (var element in Inside(xml))
        {
            hasFormula |= element == "f";
            value = element switch
            {
                "v" => xml.ReadString(),
                "is" => ReadText(xml),
                _ => value,
            };
        }

        if (hasFormula && IsUncalculated(type, value))
        {
            return new Cell(Text: null, Fault: CellFault.Uncalculated);
        }

        return string.IsNullOrEmpty(value) ? default : ToCell(type, style, value);
    }

    /// <summary>Only a formula for text can have an empty result.</summary>
    private bool IsUncalculated(string? type, string? value) =>
        value is null || (value == "" && type != "str") || (value == "0" && awaitsCalculation && type is null or "n");

    private Cell ToCell(string? type, string? style, string value) =>
        type switch
        {
            "s" => Cell.Of(sharedStrings[XmlConvert.ToInt32(value)]),
            "inlineStr" => Cell.Of(value),
            "str" => Cell.Of(Unescaped(value)),
            "b" => new Cell(value is "1" or "true" ? "true" : "false"),
            "e" => new Cell(Text: null, Fault: CellFaults.Of(value) ?? CellFault.OtherError),
            "d" => new Cell(value, IsTyped: true),
            _ => FromNumber(style, value),
        };

    private Cell FromNumber(string? style, string value)
    {
        if (!double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return Cell.Of(value.Trim());
        }

        var display = style is null ? NumberDisplay.Number : displays.ElementAtOrDefault(XmlConvert.ToInt32(style));
        var isDate =
            display == NumberDisplay.Date || (display == NumberDisplay.TimeOfDay && number >= DateText.FirstExcelDay);
        return display.ToCell(isDate && countsFrom1904 ? number + DateText.DaysFrom1900To1904 : number);
    }
}
