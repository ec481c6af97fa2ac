using System.Collections.Concurrent;
using System.IO.Compression;
using System.IO.Packaging;
using System.Xml;
using System.Xml.Linq;
using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.Files.Workbooks;

/// <summary>
/// An ECMA-376 file enters, and the rows of its sheets leave. A library opens the package. The cells are
/// read here because the libraries give an empty one for a formula that was never calculated, and that has a meaning.
/// </summary>
internal sealed class XlsxWorkbook : IWorkbook
{
    private readonly Package _package;
    private readonly Dictionary<string, PackagePart> _partOfSheet = [];
    private readonly ConcurrentDictionary<string, List<MergedCells>> _merged = [];
    private readonly XlsxCells _cells;

    public XlsxWorkbook(InputFile file)
    {
        using var archive = new ZipArchive(file.Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        var isHuge = archive.Entries.Sum(entry => (double)entry.Length) > Limits.WorkbookBytes;
        file.RefuseIf(isHuge, $"unpacks to more than the limit of {Limits.WorkbookBytes >> 20} MB; save it as CSV");

        _package = Package.Open(file.Rewind(), FileMode.Open, FileAccess.Read);
        var main = Linked(_package.GetRelationships(), "officeDocument")
            ?? throw file.Error("is a zip archive but not an xlsx workbook");
        var workbook = Load(main);
        foreach (var sheet in Named(workbook, "sheet"))
        {
            var links = main.GetRelationships().Where(link => link.Id == Attribute(sheet, "id"));
            if (Linked(links, "worksheet") is { } part && Attribute(sheet, "name") is { } name)
            {
                Sheets.Add(new SheetTab(name, IsVisible: Attribute(sheet, "state") is null or "visible"));
                _partOfSheet[name] = part;
            }
        }

        CountsFrom1904 = IsSet(workbook, "workbookPr", "date1904");
        var strings = Elements(Linked(main.GetRelationships(), "sharedStrings"), "si").Select(XlsxCells.ReadText);
        _cells = new XlsxCells([.. strings], Formats(Load(Linked(main.GetRelationships(), "styles"))), CountsFrom1904);

        // Programs that calculate nothing store 0 for each formula, and ask for the workbook to be calculated.
        _cells.HasNoResults =
            IsSet(workbook, "calcPr", "fullCalcOnLoad")
            && !_partOfSheet.Values.SelectMany(part => Elements(part, "c")).Any(XlsxCells.HoldsResult);
    }

    public List<SheetTab> Sheets { get; } = [];

    public bool CountsFrom1904 { get; }

    public IEnumerable<Row> Rows(string sheet)
    {
        var part = _partOfSheet[sheet];
        var merged = _merged.GetOrAdd(sheet, _ => [.. Elements(part, "mergeCell").Select(XlsxCells.ReadMerged)]);
        var line = 0L;
        return MergedCells.Fill(Elements(part, "row").Select(Read), merged);

        Row Read(XmlReader xml)
        {
            line = xml.GetAttribute("r") is { } number ? XmlConvert.ToInt64(number) : line + 1;
            return new Row(line, _cells.ReadRow(xml));
        }
    }

    public void Dispose() => _package.Close();

    /// <summary>The strict and the transitional format differ in their namespaces, so those are not compared.</summary>
    private static IEnumerable<XElement> Named(XElement? parent, string name) =>
        parent?.Descendants().Where(element => element.Name.LocalName == name) ?? [];

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static bool IsSet(XElement? workbook, string element, string flag) =>
        Named(workbook, element).Any(found => Attribute(found, flag) is "1" or "true");

    /// <summary>By the index of a cell's style.</summary>
    private static List<CellFormat> Formats(XElement? styles)
    {
        var codes = Named(styles, "numFmts").Elements().ToLookup(FormatId, format => Attribute(format, "formatCode"));
        var ids = Named(styles, "cellXfs").Elements().Select(FormatId);
        return [.. ids.Select(id => CellFormat.Of(id, codes[id].LastOrDefault()))];

        static int FormatId(XElement element) => XmlConvert.ToInt32(Attribute(element, "numFmtId") ?? "0");
    }

    private static XElement? Load(PackagePart? part) =>
        Elements(part, name: null).Select(XNode.ReadFrom).FirstOrDefault() as XElement;

    /// <summary>Stops the reader on each element of this name, or of any.</summary>
    private static IEnumerable<XmlReader> Elements(PackagePart? part, string? name)
    {
        var settings = new XmlReaderSettings { CloseInput = true, CheckCharacters = false };
        using var xml = part is null ? null : XmlReader.Create(part.GetStream(), settings);
        while (xml is not null && xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == (name ?? xml.LocalName))
            {
                yield return xml;
            }
        }
    }

    private PackagePart? Linked(IEnumerable<PackageRelationship> links, string kind) =>
        links
            .Where(link => link.RelationshipType.EndsWith($"/{kind}", StringComparison.Ordinal))
            .Select(link => PackUriHelper.ResolvePartUri(link.SourceUri, link.TargetUri))
            .Where(uri => kind == "worksheet" || _package.PartExists(uri))
            .Select(_package.GetPart)
            .FirstOrDefault();
}
