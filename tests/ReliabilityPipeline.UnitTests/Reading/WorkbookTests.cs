using System.Buffers.Binary;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Records.Mappings;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Workbooks, read as their users see them.</summary>
public class WorkbookTests
{
    private static readonly object[] ClaimHeader = ["VIN", "Part", "Repair date"];
    private static readonly object[][] Claims = [ClaimHeader, ["A", "pump", "2024-03-05"]];
    private static readonly object[][] Vehicles =
    [
        ["VIN", "Delivery date"],
        ["A", "2023-01-01"],
    ];

    [Fact]
    public void Every_visible_sheet_of_records_is_read_and_the_others_are_named()
    {
        var workbook = new TestWorkbook()
            .Sheet("Read me", ["Fleet report"], ["Ask the depot about the mileage"])
            .ChartSheet("Trend")
            .Sheet("Trucks", Vehicles)
            .HiddenSheet("Last year", ClaimHeader, ["A", "pump", "2023-06-01"])
            .Sheet("Repairs", Claims);
        var file = FileOf(workbook.ToBytes());

        var records = RecordFile.ReadAll(file);

        Assert.Equal(["vehicle", "warranty"], records.Select(record => record.Type));
        Assert.Contains(file.Warnings, warning => warning.Contains("'Read me': not read", StringComparison.Ordinal));
        Assert.Contains(file.Warnings, warning => warning.Contains("sheet 'Last year'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sheet_of_records_that_cannot_be_read_stops_the_whole_workbook()
    {
        var workbook = new TestWorkbook()
            .Sheet("Repairs", Claims)
            .Sheet("Trucks", ["VIN", "Delivery date"], ["A", "01/02/2023"]);

        Refused("sheet 'Trucks', line 2", () => RecordFile.ReadAll(FileOf(workbook.ToBytes())));
    }

    [Fact]
    public void A_type_that_is_given_for_one_sheet_makes_no_claims_of_the_readings()
    {
        var workbook = new TestWorkbook()
            .Sheet("Repairs", ["VIN", "Part", "Date", "km"], ["A", "pump", "2024-03-05", 900])
            .Sheet("Readings", ["VIN", "Date", "km"], ["A", "2024-01-01", 500]);
        var options = new ReadOptions { Component = "pump", Records = [RecordMapping.Parse(["type:=warranty"])] };

        var records = RecordFile.ReadAll(FileOf(workbook.ToBytes(), options));

        Assert.Single(records.OfType<WarrantyRecord>());
    }

    [Fact]
    public void Of_like_sheets_that_are_named_for_parts_only_the_components_is_read()
    {
        var workbook = new TestWorkbook()
            .Sheet("Valve", ["VIN", "Repair date"], ["A", "2024-01-01"])
            .Sheet("Pump", ["VIN", "Repair date"], ["B", "2024-02-01"]);

        var records = RecordFile.ReadAll(FileOf(workbook.ToBytes(), new ReadOptions { Component = "pump" }));

        Assert.Equal("B", Assert.Single(records.OfType<WarrantyRecord>()).Vehicle);
    }

    [Theory]
    [InlineData(false, 45356, "General")]
    [InlineData(false, 45356, "d\\-mmm\\-yy")]
    [InlineData(true, 43894, "General")]
    [InlineData(true, 43894, "[$-409]yyyy/mm/dd")]
    public void A_day_number_counts_from_the_workbooks_own_year(bool from1904, double day, string format)
    {
        var workbook = new TestWorkbook { CountsFrom1904 = from1904 };
        workbook.Sheet("Claims", ClaimHeader, ["A", "pump", workbook.Formatted(day, format)]);

        var claim = (WarrantyRecord)RecordFile.ReadAll(FileOf(workbook.ToBytes())).Single();

        Assert.Equal(Dates.Utc(2024, 3, 5), claim.At);
    }

    [Theory]
    [InlineData("[h]:mm", 60)]
    [InlineData("[hh]:mm:ss;@", 60)]
    [InlineData("h:mm", 60)]
    [InlineData("[mm]:ss", 3600)]
    [InlineData("0.0 \"days\"", 2.5)]
    public void A_duration_is_in_the_unit_that_its_format_shows(string format, double shown)
    {
        var workbook = new TestWorkbook { CountsFrom1904 = true };
        workbook.Sheet("Lives", ["time"], [workbook.Formatted(2.5, format)]);

        Assert.Equal(shown, LifetimeFile.Read(FileOf(workbook.ToBytes())).Rows.Single().Lower);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("0")]
    public void A_formula_that_was_never_calculated_is_no_empty_cell(string? stored)
    {
        var workbook = new TestWorkbook { AwaitsCalculation = true };
        workbook.Sheet("Lives", ["lower", "upper"], [100, TestWorkbook.Formula("A2+50", stored)]);

        Refused("line 2: column 'upper' holds a formula", () => LifetimeFile.Read(FileOf(workbook.ToBytes())));
    }

    [Fact]
    public void A_formula_gives_its_result_which_may_be_empty_text()
    {
        var workbook = new TestWorkbook().Sheet(
            "Lives",
            ["lower", "upper"],
            [100, TestWorkbook.Formula("A2", "100")],
            [200, TestWorkbook.Formula("\"\"", "", type: "str")]
        );

        Assert.Equal("100/1/0 200/0/0", Spelled(LifetimeFile.Read(FileOf(workbook.ToBytes()))));
    }

    [Fact]
    public void An_error_value_names_no_vehicle_in_a_workbook_or_its_csv()
    {
        var workbook = new TestWorkbook().Sheet(
            "Claims",
            ClaimHeader,
            [TestWorkbook.Error("#REF!"), "p", "2024-03-05"]
        );
        const string Csv = "VIN;Part;Repair date\n#BEZUG!;p;2024-03-05";

        Refused("column 'VIN' holds the error value #REF!", () => RecordFile.ReadAll(FileOf(workbook.ToBytes())));
        Refused("column 'VIN' holds the error value #REF!", () => RecordFile.ReadAll(FileOf(Csv)));
    }

    /// <summary>Written by xlwt: dates from 1904 with and without a format, hours as [h]:mm, and a hidden sheet.</summary>
    [Fact]
    public void An_xls_workbook_is_read_alike()
    {
        var claims = RecordFile.ReadAll(FileOf(XlsClaims())).Cast<WarrantyRecord>().ToList();

        Assert.Equal([Dates.Utc(2024, 3, 5), Dates.Utc(2024, 3, 6)], claims.Select(claim => claim.At));
        Assert.Equal([1250.5, 900], claims.Select(claim => claim.Counters!["hours"]));
    }

    [Fact]
    public void An_xls_sheet_of_the_largest_size_is_read()
    {
        var largest = XlsClaimsOfSize(rows: 65_536, columns: 256);

        var claims = RecordFile.ReadAll(FileOf(largest)).Cast<WarrantyRecord>();

        Assert.Equal([1250.5, 900], claims.Select(claim => claim.Counters!["hours"]));
    }

    [Theory]
    [InlineData(65_537, 4)]
    [InlineData(3, 257)]
    public void An_xls_sheet_larger_than_its_format_allows_is_refused_as_damaged(int rows, ushort columns)
    {
        var damaged = XlsClaimsOfSize(rows, columns);

        var refusal = Assert.Throws<InvalidInputException>(() => RecordFile.ReadAll(FileOf(damaged)).ToList());

        Assert.Contains($"claims {rows} rows and {columns} columns", refusal.Message);
    }

    private static byte[] XlsClaims() =>
        File.ReadAllBytes(Repository.PathOf("tests/ReliabilityPipeline.UnitTests/Cases/claims-1904.xls"));

    /// <summary>Rewrites the first sheet's record "Dimensions", which MS-XLS describes.</summary>
    private static byte[] XlsClaimsOfSize(int rows, ushort columns)
    {
        const int RowsOffset = 8;
        const int ColumnsOffset = 14;
        ReadOnlySpan<byte> typeAndLength = [0, 2, 14, 0];

        var bytes = XlsClaims();
        var record = bytes.AsSpan(bytes.AsSpan().IndexOf(typeAndLength));
        BinaryPrimitives.WriteInt32LittleEndian(record[RowsOffset..], rows);
        BinaryPrimitives.WriteUInt16LittleEndian(record[ColumnsOffset..], columns);
        return bytes;
    }
}
