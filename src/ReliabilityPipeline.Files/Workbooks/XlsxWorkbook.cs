using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Text;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>
/// A file in the format of ECMA-376 enters, and the rows of its sheets leave. It is read here because the libraries
/// give an empty cell for a formula that was never calculated, and an empty cell has a meaning.
/// </summary>
internal sealed class XlsxWorkbook : IWorkbook
{
    private const string WorkbookPart = "xl/workbook.xml";

    private readonly ZipArchive _archive;
    private readonly List<SheetTab> _sheets = [];
    private readonly Dictionary<string, string> _partOfSheet = [];
    private readonly XlsxCells _cells;

    public XlsxWorkbook(InputFile file)
    {
        _archive = new ZipArchive(file.Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        var unpackedBytes = _archive.Entries.Sum(entry => (double)entry.Length);
        if (unpackedBytes > Limits.WorkbookBytes)
        {
            throw file.Error($"unpacks to more than the limit of {Limits.WorkbookBytes >> 20} MB; save it as CSV");
        }

        var workbook = Load(WorkbookPart) ?? throw file.Error("is a zip archive but not an xlsx workbook");
        var links = Named(Load("xl/_rels/workbook.xml.rels"), "Relationship").Select(PackageLink.Of).ToList();
        ListSheets(workbook, links);

        CountsFrom1904 = IsSet(workbook, "workbookPr", "date1904");
        _cells = new XlsxCells(
            SharedStrings(PartOfKind(links, "sharedStrings")),
            Displays(Load(PartOfKind(links, "styles"))),
            CountsFrom1904,
            awaitsCalculation: IsSet(workbook, "calcPr", "fullCalcOnLoad")
        );
    }

    public IReadOnlyList<SheetTab> Sheets => _sheets;

    public bool CountsFrom1904 { get; }

    public IEnumerable<Row> Rows(string sheet)
    {
        using var xml = Open(_partOfSheet[sheet]) ?? throw new InvalidDataException($"the sheet '{sheet}' is missing");
        var line = 0L;
        while (xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "row" })
            {
                line = xml.GetAttribute("r") is { } number ? XmlConvert.ToInt64(number) : line + 1;
                yield return new Row(line, _cells.ReadRow(xml));
            }
        }
    }

    public void Dispose() => _archive.Dispose();

    /// <summary>The strict and the transitional format differ in their namespaces, so those are not compared.</summary>
    private static IEnumerable<XElement> Named(XElement? parent, string name) =>
        parent?.Descendants().Where(element => element.Name.LocalName == name) ?? [];

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static bool IsSet(XElement workbook, string element, string flag) =>
        Named(workbook, element).Any(found => Attribute(found, flag) is "1" or "true");

    private static string PartOfKind(List<PackageLink> links, string kind) =>
        links.Find(link => link.Kind == kind)?.Part ?? $"xl/{kind}.xml";

    /// <summary>By the index of a cell's style.</summary>
    private static List<NumberDisplay> Displays(XElement? styles)
    {
        var codes = new Dictionary<int, string?>();
        foreach (var format in Named(styles, "numFmts").Elements())
        {
            codes[FormatId(format)] = Attribute(format, "formatCode");
        }

        var formatIds = Named(styles, "cellXfs").Elements().Select(FormatId);
        return [.. formatIds.Select(id => NumberDisplays.Of(id, codes.GetValueOrDefault(id)))];

        static int FormatId(XElement element) => XmlConvert.ToInt32(Attribute(element, "numFmtId") ?? "0");
    }

    private void ListSheets(XElement workbook, List<PackageLink> links)
    {
        foreach (var sheet in Named(workbook, "sheet"))
        {
            var link = links.Find(link => link.Id == Attribute(sheet, "id"));
            if (link?.Kind == "worksheet" && Attribute(sheet, "name") is { } name)
            {
                _sheets.Add(new SheetTab(name, IsVisible: Attribute(sheet, "state") is null or "visible"));
                _partOfSheet[name] = link.Part;
            }
        }
    }

    private List<string> SharedStrings(string part)
    {
        var strings = new List<string>();
        using var xml = Open(part);
        while (xml is not null && xml.Read())
        {
            if (xml is { NodeType: XmlNodeType.Element, LocalName: "si" })
            {
                strings.Add(XlsxCells.ReadText(xml));
            }
        }

        return strings;
    }

    private XElement? Load(string part)
    {
        using var xml = Open(part);
        return xml is null ? null : XElement.Load(xml);
    }

    private XmlReader? Open(string part)
    {
        var entry = _archive.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase)
        );
        var settings = new XmlReaderSettings { CloseInput = true, CheckCharacters = false };
        return entry is null ? null : XmlReader.Create(entry.Open(), settings);
    }

    /// <summary>Leads from the workbook to one of its parts.</summary>
    private sealed record PackageLink(string? Id, string Kind, string Part)
    {
        public static PackageLink Of(XElement relationship)
        {
            var type = Attribute(relationship, "Type") ?? "";
            var target = Attribute(relationship, "Target") ?? "";
            var part = target.StartsWith('/') ? target[1..] : $"xl/{target}";
            return new PackageLink(Attribute(relationship, "Id"), Kind: type.Split('/')[^1], part);
        }
    }
}
