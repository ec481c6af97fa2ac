using System.IO.Compression;
using System.Xml.Linq;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Writes an xlsx workbook part by part, so that a test can hold what no library would write.</summary>
internal sealed class TestWorkbook
{
    private static readonly XNamespace Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private static readonly XNamespace Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private static readonly XNamespace Package = "http://schemas.openxmlformats.org/package/2006/content-types";
    private static readonly XNamespace Relations = "http://schemas.openxmlformats.org/package/2006/relationships";

    private readonly List<Tab> _tabs = [];
    private readonly List<string> _formats = ["General"];

    public bool CountsFrom1904 { get; init; }

    public bool AwaitsCalculation { get; init; }

    public static XElement Formula(string formula, string? value = null, string? type = null) =>
        new(
            Main + "c",
            type is null ? null : new XAttribute("t", type),
            new XElement(Main + "f", formula),
            value is null ? null : new XElement(Main + "v", value)
        );

    public static XElement Error(string error) => Formula("VLOOKUP(1,Z:Z,1)", error, type: "e");

    public XElement Formatted(double number, string format)
    {
        _formats.Add(format);
        return new XElement(Main + "c", new XAttribute("s", _formats.Count - 1), new XElement(Main + "v", number));
    }

    /// <summary>A cell is text, a number, or an element. No cell or row has a reference.</summary>
    public TestWorkbook Sheet(string name, params object[][] rows) => With(new Tab(name, "worksheet", "visible", rows));

    public TestWorkbook HiddenSheet(string name, params object[][] rows) =>
        With(new Tab(name, "worksheet", "hidden", rows));

    public TestWorkbook ChartSheet(string name) => With(new Tab(name, "chartsheet", "visible", Rows: []));

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var types = new XElement(
                Package + "Types",
                new XElement(
                    Package + "Default",
                    new XAttribute("Extension", "xml"),
                    new XAttribute("ContentType", "application/xml")
                ),
                new XElement(
                    Package + "Default",
                    new XAttribute("Extension", "rels"),
                    new XAttribute("ContentType", "application/vnd.openxmlformats-package.relationships+xml")
                )
            );
            var sheets = _tabs.Select((tab, index) => Link($"s{index}", tab.Kind, $"sheet{index}.xml"));
            Write("[Content_Types].xml", types);
            Write(
                "_rels/.rels",
                new XElement(Relations + "Relationships", Link("book", "officeDocument", "xl/workbook.xml"))
            );
            Write("xl/workbook.xml", Workbook());
            Write(
                "xl/_rels/workbook.xml.rels",
                new XElement(Relations + "Relationships", sheets, Link("styles", "styles", "styles.xml"))
            );
            Write("xl/styles.xml", Styles());
            foreach (var (index, tab) in _tabs.Index())
            {
                var rows = tab.Rows.Select(row => new XElement(Main + "row", row.Select(Cell)));
                Write($"xl/sheet{index}.xml", new XElement(Main + tab.Kind, new XElement(Main + "sheetData", rows)));
            }

            void Write(string part, XElement content)
            {
                using var stream = archive.CreateEntry(part).Open();
                content.Save(stream);
            }
        }

        return bytes.ToArray();
    }

    private static XElement Cell(object value) =>
        value switch
        {
            XElement cell => cell,
            string text => new XElement(
                Main + "c",
                new XAttribute("t", "inlineStr"),
                new XElement(Main + "is", new XElement(Main + "t", text))
            ),
            _ => new XElement(Main + "c", new XElement(Main + "v", value)),
        };

    private static XElement Link(string id, string kind, string target) =>
        new(
            Relations + "Relationship",
            new XAttribute("Id", id),
            new XAttribute("Type", $"{Links}/{kind}"),
            new XAttribute("Target", target)
        );

    private static XElement Listed(Tab tab, int index) =>
        new(
            Main + "sheet",
            new XAttribute("name", tab.Name),
            new XAttribute("state", tab.State),
            new XAttribute(Links + "id", $"s{index}")
        );

    private TestWorkbook With(Tab tab)
    {
        _tabs.Add(tab);
        return this;
    }

    private XElement Workbook() =>
        new(
            Main + "workbook",
            new XElement(Main + "workbookPr", new XAttribute("date1904", CountsFrom1904)),
            new XElement(Main + "sheets", _tabs.Select(Listed)),
            new XElement(Main + "calcPr", new XAttribute("fullCalcOnLoad", AwaitsCalculation))
        );

    private XElement Styles()
    {
        const int FirstCustomFormat = 164;
        var codes = new XElement(Main + "numFmts");
        var styles = new XElement(Main + "cellXfs");
        foreach (var (index, code) in _formats.Index())
        {
            var id = new XAttribute("numFmtId", FirstCustomFormat + index);
            codes.Add(new XElement(Main + "numFmt", id, new XAttribute("formatCode", code)));
            styles.Add(new XElement(Main + "xf", id));
        }

        return new XElement(Main + "styleSheet", codes, styles);
    }

    private sealed record Tab(string Name, string Kind, string State, object[][] Rows);
}
