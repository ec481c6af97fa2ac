using System.IO.Compression;
using System.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Exports of records whose values a spreadsheet would take for formulas, numbers or gaps.</summary>
public class ExportTests
{
    private static readonly List<FieldRecord> Awkward = RecordsOf(
        Make.Component("=HYPERLINK(1)", "km") with
        {
            FaultCodes = ["P1", "a,b"],
            ReplaceAtAge = 1500.5,
            Replaces = ["007", "old;pump"],
            Group = "+pumps",
            Repair = RepairEffect.Minimal,
            Coverage = new WarrantyCoverage(Months: 24, Usage: null),
            Prior = new MeanLifePrior(MeanLife: 1234.567, Weight: 2),
            Thresholds = new Dictionary<string, double> { ["pad wear"] = 1.125 },
        },
        Make.Vehicle("007", inServiceAt: "2023-01-01T10:20:30.5Z") with
        {
            Depot = "x;=1+1",
            Attributes = new Dictionary<string, string>
            {
                ["Supplier Lot"] = "-5",
                ["q"] = "'@a",
                ["n"] = "NA",
            },
        },
        Make.FaultCode("007", "P1", "2024-01-01") with
        {
            Status = DiagnosticStatus.Cleared,
            Measurements = new Dictionary<string, double> { ["pad wear"] = -0.25 },
        },
        Make.Claim("007", "p", "2024-01-01", km: 1.234) with
        {
            Outcome = ClaimOutcome.NoFaultFound,
            Revision = 3,
            TakesSpare = true,
            PartVersion = "1.10",
            Causal = false,
            Comment = "=seal \"torn\";\nreplaced",
        },
        Make.Claim("007", "p", "2024-02-01") with
        {
            TakesSpare = false,
        },
        Make.Life("p", time: 5) with
        {
            Event = 0,
            Count = 2,
        },
        Make.Life("p") with
        {
            Lower = 0,
            Upper = 4,
        },
        new Retraction(UsageRecord.TypeName) { Id = "gone" },
        Make.Stock("p", "2024-01-01", onHand: 3, [Make.Order(1, dueAt: "2025-02-01")]),
        Make.Issue("p", "2024-01-02", quantity: -2) with
        {
            Depot = "north",
        },
        Make.Complete("2024-02-01"),
        new SystemRecord
        {
            Id = "",
            System = "s",
            Diagram = new DiagramBlock(Series: [new("a"), new(Parallel: [new("b"), new("c")])]),
        }
    );

    [Theory]
    [InlineData(ExportFormat.Jsonl)]
    [InlineData(ExportFormat.Csv)]
    [InlineData(ExportFormat.Xlsx)]
    public void Exported_records_import_again_unchanged(ExportFormat format)
    {
        var exported = ExportAs(format);

        var imported = RecordFile.ReadAll(FileOf(exported));

        Assert.Equal(Awkward.Select(Messages.Text), imported.Select(Messages.Text));
    }

    [Fact]
    public void No_cell_of_a_csv_file_starts_like_a_formula()
    {
        var csv = Encoding.UTF8.GetString(ExportAs(ExportFormat.Csv));

        Assert.DoesNotMatch("""(^|,)"?[=@]""", csv);
    }

    [Fact]
    public void No_cell_of_a_workbook_is_a_formula()
    {
        using var workbook = new ZipArchive(new MemoryStream(ExportAs(ExportFormat.Xlsx)));
        using var sheet = new StreamReader(workbook.GetEntry("xl/worksheets/sheet1.xml")!.Open());

        Assert.DoesNotMatch("<(x:)?f[ >]", sheet.ReadToEnd());
    }

    private static byte[] ExportAs(ExportFormat format)
    {
        using var output = new MemoryStream();
        Exporter.Write(Awkward.Select(PipelineJson.ToMessage), format, output);
        return output.ToArray();
    }
}
