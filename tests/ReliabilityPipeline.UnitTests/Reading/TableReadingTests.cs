using System.Globalization;
using System.Text;
using CsCheck;
using MiniExcelLibs;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Mapping;

namespace ReliabilityPipeline.UnitTests.Reading;

public class TableReadingTests
{
    static TableReadingTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private static List<FieldRecord> Read(string text, ReadOptions? options = null) =>
        RecordFile.ReadAll(FileOf(text, options));

    [Fact]
    public void The_same_table_in_any_form_gives_the_same_records() =>
        ForAll(
            Gen.Select(
                Gen.Int[0, 1500],
                Gen.Int[0, 99_999_999],
                Gen.Int[0, 3].Select(i => new[] { "Pumpe groß", "valve, rear", "say \"hi\"", "a;b" }[i])
            ).Array[1, 12],
            25,
            sample =>
            {
                // One row settles the order of days and the decimal mark; without it the reader must ask.
                var rows = sample
                    .Select(
                        (row, i) =>
                            (
                                Vehicle: $"00{i}",
                                Part: row.Item3,
                                At: Dates.Utc(2020, 1, 1).AddDays(row.Item1),
                                Km: row.Item2 / 100.0
                            )
                    )
                    .Append((Vehicle: "Ö1", Part: "x", At: Dates.Utc(2024, 3, 25), Km: 1234.5))
                    .ToList();
                var expected = rows.Select(row =>
                    PipelineJson.Write((row.Vehicle, row.Part, row.At, row.Km).ToString())
                );
                NumberFormatInfo Numbers(string mark, string group) =>
                    new() { NumberDecimalSeparator = mark, NumberGroupSeparator = group };
                string Text(
                    string header,
                    string delimiter,
                    Func<DateTime, string> date,
                    NumberFormatInfo numbers,
                    string newline = "\n"
                ) =>
                    string.Join(
                        newline,
                        rows.Select(row =>
                                string.Join(
                                    delimiter,
                                    new[]
                                    {
                                        row.Vehicle,
                                        row.Part,
                                        date(row.At),
                                        row.Km.ToString("#,0.00", numbers),
                                    }.Select(cell =>
                                        cell.Any(",;\"".Contains)
                                            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                                            : cell
                                    )
                                )
                            )
                            .Prepend(header.Replace("|", delimiter, StringComparison.Ordinal))
                    );
                var plain = Text("vehicle|component|at|km", ",", at => $"{at:yyyy-MM-dd}", Numbers(".", ""));
                var objects = rows.Select(row =>
                        PipelineJson.Write(
                            new
                            {
                                Vin = row.Vehicle,
                                row.Part,
                                Date = row.At,
                                Odometer = row.Km,
                            }
                        )
                    )
                    .ToList();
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
                byte[][] forms =
                [
                    Encoding.UTF8.GetBytes(plain),
                    [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(plain)],
                    [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(plain)],
                    Encoding.BigEndianUnicode.GetBytes(plain),
                    Encoding
                        .GetEncoding(1252)
                        .GetBytes(
                            Text(
                                "Garantie, Stand März\r\n\r\nVIN|Part|Repair Date|Odometer (km)",
                                ";",
                                at => $"{at:dd.MM.yyyy}",
                                Numbers(",", "."),
                                "\r\n;;;\r\n"
                            )
                        ),
                    Encoding.UTF8.GetBytes(
                        Text(
                            " VEHICLE_ID |COMPONENT|claim date|Mileage",
                            "\t",
                            at => $"{at:M/d/yy} 12:00 AM",
                            Numbers(".", ","),
                            "\r"
                        )
                    ),
                    Encoding.UTF8.GetBytes(
                        "sep=|\n" + Text("vin|part|date|km", "|", at => $"{at:d MMM yyyy}", Numbers(",", "\u00A0"))
                    ),
                    Encoding.UTF8.GetBytes(Text("vin|part|date|km", ",", at => $"{at.ToOADate()}", Numbers(".", ","))),
                    Encoding.UTF8.GetBytes($"[{string.Join(",\n", objects)}]"),
                    Encoding.UTF8.GetBytes(string.Join("\n", objects)),
                    workbook.ToArray(),
                ];
                var results = forms
                    .Select(form => RecordFile.ReadAll(FileOf(form)).Cast<WarrantyRecord>().ToList())
                    .ToList();
                Assert.All(results, claims =>
                    Assert.Equal(
                        expected,
                        claims.Select(claim =>
                            PipelineJson.Write(
                                (claim.Vehicle, claim.Component, claim.At, claim.Counters!["km"]).ToString()
                            )
                        )
                    )
                );
                Assert.All(results, claims =>
                    Assert.Equal(results[0].Select(claim => claim.Id), claims.Select(claim => claim.Id))
                );
            }
        );

    [Theory]
    [InlineData("Duration,Status,Quantity\n5,F,1\n9,S,2")]
    [InlineData("time,censored,count\n5,0,1\n9,1,2")]
    [InlineData("Time (hours);State;Qty\n5,0;failed;1\n9,0;Suspended;2")]
    [InlineData("time,event,count\n5,T,1\n9,F,2")]
    [InlineData("time,censored,n\n5,false,1\n9,TRUE,2\n")]
    [InlineData("lower,upper,count,note\n5,5,1,\"two\nlines\"\n9,Inf,2,5\" pipe")]
    [InlineData("{\"lifetimes\":[{\"time\":5,\"event\":1,\"count\":1},{\"time\":9,\"event\":0,\"count\":2}]}")]
    public void Peoples_words_for_columns_and_events_mean_the_same(string text) =>
        Assert.Equal("5/1/0 9/0/0 9/0/0", Spelled(LifetimeFile.Read(FileOf(text))));

    [Theory]
    [InlineData("time,event\n5,1\n1,200,0", "line 3: the row has 3 cells")]
    [InlineData("time,event,mode\n5,1,a\n6,1,0,", "line 3: the row has 4 cells")]
    [InlineData("time,event\n5,1\nabc,0", "line 3: column 'time': 'abc' is not a number")]
    [InlineData("time,event\n5,1\n6,", "line 3: column 'event' is empty")]
    [InlineData("time,event\n5,2", "line 2: column 'event': '2' is not an event")]
    [InlineData("time,event\n-5,1", "line 2: column 'time' must be 0 or more")]
    [InlineData(
        "time;event\n950;1\n1.200;0",
        "line 3: column 'time': '1.200' could have a decimal mark or a thousands separator"
    )]
    [InlineData("time;event\n9.5;1\n1,2;0", "mixes decimal marks")]
    [InlineData("time,event,note\n5,1,\"open\n6,1,x\n7,0,y", "line 2: a quote is not closed")]
    [InlineData("time,event,censored\n5,1,1", "contradict")]
    [InlineData("hours,km\n5,1", "could both be 'time'")]
    [InlineData("when,what\n5,1", "has no 'time' column")]
    [InlineData("time\n", "has no lifetimes")]
    [InlineData("", "is empty")]
    [InlineData("PK\u0003\u0004 damaged", "cannot be read as a workbook")]
    public void What_could_be_misread_is_refused_with_its_line(string text, string cause) =>
        Refused(cause, () => LifetimeFile.Read(FileOf(text)));

    [Fact]
    public void A_line_past_the_limit_is_refused() =>
        Refused("longer than the limit", () =>
            LifetimeFile.Read(FileOf($"time,note\n5,x\n6,{new string('x', 3 << 20)}"))
        );

    [Fact]
    public void The_order_of_days_comes_from_the_whole_column_or_is_asked_for()
    {
        const string table = "vin,in service\nA,01/02/2024\n";
        DateTime? First(string text, string? format = null) =>
            ((VehicleRecord)Read(text, new ReadOptions { DateFormat = format })[0]).InServiceAt;
        Refused("--date-format", () => First(table));
        Assert.Equal(Dates.Utc(2024, 2, 1), First(table, "dd/MM/yyyy"));
        Assert.Equal(
            Dates.Utc(2024, 1, 2),
            First(table + string.Concat(Enumerable.Repeat("A,03/04/2024\n", 20_000)) + "B,12/31/2024")
        );
        Refused("mixes day-first", () => First(table + "B,13/01/2024\nC,01/13/2024"));
    }

    [Fact]
    public void One_row_yields_a_vehicle_and_a_claim_in_kilometres()
    {
        var options = new ReadOptions
        {
            Component = "pump",
            Records = [RecordMapping.Parse(["vehicle=Wagon", "counters.km=Dist*miles-to-km", "depot:=north"])],
        };
        var records = Read(
            "Wagon,Sale date,Repair date,Dist,Qty\nA,2023-01-01,2024-01-01,1000,2\nB,2023-02-01,,,",
            options
        );
        Assert.Equal(["vehicle", "warranty", "warranty", "vehicle"], records.Select(record => record.Type));
        Assert.Equal(
            ("north", 1609.344, 4),
            (
                ((VehicleRecord)records[0]).Depot,
                ((WarrantyRecord)records[1]).Counters!["km"],
                records.DistinctBy(record => record.Id).Count()
            )
        );
    }

    [Fact]
    public void A_bad_row_is_kept_with_its_cause_and_its_neighbours_go_on()
    {
        var parsed = RecordFile
            .Read(FileOf("vin,part,date\nA,p,2024-01-01\nB,p,soon\nC,p,2024-01-01,extra\nD,p,2024-01-01"))
            .ToList();
        Assert.Equal(
            [(2L, true), (3, false), (4, false), (5, true)],
            parsed.Select(item => (item.Line, item.Record is not null))
        );
        Assert.Contains("soon", Encoding.UTF8.GetString(parsed[1].Bytes.Span), StringComparison.Ordinal);
    }
}
