using System.Text;
using System.Xml;
using ReliabilityPipeline.Files.Cells;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>Reads the cells of an xlsx sheet. Each method leaves the reader on the end of its element.</summary>
/// <param name="formats">By the index of a cell's style.</param>
internal sealed class XlsxCells(List<string> sharedStrings, List<CellFormat> formats, bool countsFrom1904)
{
    /// <summary>Excel's last column is XFD.</summary>
    private const int MaxColumns = 16_384;

    private const int Letters = 26;

    /// <summary>Whether the 0 of a formula only stands in for its result.</summary>
    public bool HasNoResults { get; set; }

    /// <summary>Whether a cell has a formula with a result other than 0.</summary>
    public static bool HoldsResult(XmlReader xml)
    {
        var hasFormula = false;
        foreach (var element in Inside(xml))
        {
            hasFormula |= element == "f";
            if (hasFormula && element == "v")
            {
                return xml.ReadString() is not ("" or "0");
            }
        }

        return false;
    }

    /// <summary>From a range such as A2:A5.</summary>
    public static MergedCells ReadMerged(XmlReader xml)
    {
        var corners = (xml.GetAttribute("ref") ?? "").Split(':');
        return new MergedCells(ColumnOf(corners[0]), LineOf(corners[0]), LineOf(corners[^1]));

        static long LineOf(string reference) => XmlConvert.ToInt64(string.Concat(reference.Where(char.IsAsciiDigit)));
    }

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

            cells.AddRange(Enumerable.Repeat(default(Cell), Math.Max(0, column + 1 - cells.Count)));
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
        value is null || (value == "" && type != "str") || (value == "0" && HasNoResults && type is null or "n");

    private Cell ToCell(string? type, string? style, string value) =>
        type switch
        {
            "s" => Cell.Of(sharedStrings[XmlConvert.ToInt32(value)]),
            "inlineStr" => Cell.Of(value),
            "str" => Cell.Of(Unescaped(value)),
            "b" => new Cell(value is "1" or "true" ? "true" : "false"),
            "e" => new Cell(Text: null, Fault: CellFaults.Of(value) ?? CellFault.OtherError),
            "d" when value.StartsWith('P') => FormatOf(style).ToCell(XmlConvert.ToTimeSpan(value).TotalDays),
            "d" => new Cell(value, IsTyped: true),
            _ => FromNumber(style, value),
        };

    private Cell FromNumber(string? style, string value)
    {
        if (!double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            return Cell.Of(value.Trim());
        }

        var format = FormatOf(style);
        var isDate =
            format.Display == NumberDisplay.Date
            || (format.Display == NumberDisplay.TimeOfDay && number >= DateText.FirstExcelDay);
        return format.ToCell(isDate && countsFrom1904 ? number + DateText.DaysFrom1900To1904 : number);
    }

    private CellFormat FormatOf(string? style) =>
        formats.ElementAtOrDefault(XmlConvert.ToInt32(style ?? "0")) ?? CellFormat.General;
}
