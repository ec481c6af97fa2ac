using System.Globalization;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>One table of claims, written in each of the forms that people's tools produce.</summary>
public class TableFormTests
{
    private static readonly string[] AwkwardNames = ["Pumpe groß", "valve, rear", "say \"hi\"", "a;b"];

    /// <summary>This row settles the order of days and the decimal mark; without it the reader must ask.</summary>
    private static readonly Row Unambiguous = new("Ö1", "x", Dates.Utc(2024, 3, 25), Km: 1234.5);

    private static readonly Layout Plain = new("vehicle,component,at,km", Delimiter: ",", at => $"{at:yyyy-MM-dd}");

    private static readonly Layout German = new(
        "Garantie, Stand März\r\n\r\nVIN;Part;Repair Date;Odometer (km)",
        Delimiter: ";",
        at => $"{at:dd.MM.yyyy}",
        DecimalMark: ",",
        GroupMark: ".",
        Newline: "\r\n;;;\r\n"
    );

    private static readonly Layout American = new(
        " VEHICLE_ID \tCOMPONENT\tclaim date\tMileage",
        Delimiter: "\t",
        at => $"{at:M/d/yy} 12:00 AM",
        GroupMark: ",",
        Newline: "\r"
    );

    private static readonly Layout WithNamedDelimiter = new(
        "sep=|\nvin|part|date|km",
        Delimiter: "|",
        at => $"{at:d MMM yyyy}",
        DecimalMark: ",",
        GroupMark: "\u00A0"
    );

    private static readonly Layout WithSerialDates = new(
        "vin,part,date,km",
        Delimiter: ",",
        at => $"{at.ToOADate()}",
        GroupMark: ","
    );

    [Fact]
    public void The_same_table_in_any_form_gives_the_same_records()
    {
        var days = Gen.Int[0, 1500];
        var hundredthsOfKm = Gen.Int[0, 99_999_999];
        var parts = Gen.Int[0, 3].Select(i => AwkwardNames[i]);

        ForAll(Gen.Select(days, hundredthsOfKm, parts).Array[1, 12], cases: 25, sample =>
        {
            Row[] rows = [.. sample.Select(ToRow), Unambiguous];

            var claimsByForm = EveryForm(rows).Select(ReadClaims).ToList();

            var ids = claimsByForm[0].Select(claim => claim.Id);
            Assert.All(claimsByForm, claims => Assert.Equal(rows, claims.Select(AsRow)));
            Assert.All(claimsByForm, claims => Assert.Equal(ids, claims.Select(claim => claim.Id)));
        });
    }

    private static Row ToRow((int Day, int HundredthsOfKm, string Part) drawn, int index) =>
        new($"00{index}", drawn.Part, Dates.Utc(2020, 1, 1).AddDays(drawn.Day), drawn.HundredthsOfKm / 100.0);

    private static Row AsRow(WarrantyRecord claim) =>
        new(claim.Vehicle, claim.Component, claim.At, claim.Counters!["km"]);

    private static List<WarrantyRecord> ReadClaims(byte[] file) =>
        [.. RecordFile.ReadAll(FileOf(file)).Cast<WarrantyRecord>()];

    private static byte[][] EveryForm(Row[] rows)
    {
        var plain = Plain.Write(rows);
        var objects = rows.Select(AsJson).ToList();
        return
        [
            Encoding.UTF8.GetBytes(plain),
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(plain)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(plain)],
            [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(plain)],
            Encoding.UTF8.GetBytes(German.Write(rows)),
            Encoding.UTF8.GetBytes(American.Write(rows)),
            Encoding.UTF8.GetBytes(WithNamedDelimiter.Write(rows)),
            Encoding.UTF8.GetBytes(WithSerialDates.Write(rows)),
            Encoding.UTF8.GetBytes($"[{string.Join(",\n", objects)}]"),
            Encoding.UTF8.GetBytes(string.Join("\n", objects)),
            AsWorkbook(rows),
        ];
    }

    private static string AsJson(Row row) =>
        PipelineJson.Write(
            new
            {
                Vin = row.Vehicle,
                row.Part,
                Date = row.At,
                Odometer = row.Km,
            }
        );

    private static byte[] AsWorkbook(Row[] rows)
    {
        using var workbook = new MemoryStream();
        workbook.SaveAs(
            rows.Select(row => new
            {
                VIN = row.Vehicle,
                row.Part,
                RepairDate = row.At,
                Mileage = row.Km,
            })
        );
        return workbook.ToArray();
    }

    private sealed record Row(string Vehicle, string Part, DateTime At, double Km);

    /// <summary>One way to write a table as delimited text.</summary>
    private sealed record Layout(
        string Header,
        string Delimiter,
        Func<DateTime, string> Date,
        string DecimalMark = ".",
        string GroupMark = "",
        string Newline = "\n"
    )
    {
        public string Write(Row[] rows) => string.Join(Newline, rows.Select(Line).Prepend(Header));

        private string Line(Row row)
        {
            var numbers = new NumberFormatInfo
            {
                NumberDecimalSeparator = DecimalMark,
                NumberGroupSeparator = GroupMark,
            };
            string[] cells = [row.Vehicle, row.Part, Date(row.At), row.Km.ToString("#,0.00", numbers)];
            return string.Join(Delimiter, cells.Select(QuoteIfNeeded));
        }

        private static string QuoteIfNeeded(string cell)
        {
            var needsQuotes = cell.Any(letter => letter is ',' or ';' or '"');
            var escaped = cell.Replace("\"", "\"\"", StringComparison.Ordinal);
            return needsQuotes ? $"\"{escaped}\"" : cell;
        }
    }
}
