using System.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Fleet;
using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.UnitTests.Reading;

public class FieldDataTests
{
    private static List<FieldRecord> Mapped(string file, string mapping) =>
        RecordFile.ReadAll(Shared(file, JsonFile.Read<ReadOptions>(Example($"mappings/{mapping}.json"))));

    [Fact]
    public void The_automotive_export_imports_with_survivors_imputed_and_marked()
    {
        var history = History(Mapped("automotive-field-data.csv", "automotive"), "part");
        Assert.Equal(
            (10_684, 684, 10_000),
            (history.Fleet.Vehicles.Count, history.Lifetimes.Failures, history.ImputedVehicles)
        );
        Assert.Equal(10_000, history.Findings.Count(finding => finding.Kind == FindingKind.Imputed));
    }

    [Fact]
    public void The_machine_logs_import_with_late_entry_and_preventive_swaps()
    {
        var fleet = FleetSnapshot.Of(
            [
                .. Mapped("machines/PdM_machines.csv", "machines"),
                .. Mapped("machines/PdM_maint.csv", "machine-maintenance"),
                .. Mapped("machines/PdM_failures.csv", "machine-failures"),
            ],
            Today
        );
        Assert.Equal(
            [192, 259, 131, 179],
            fleet.Components.Keys.Select(name => fleet.History(name)!.Lifetimes.Failures)
        );

        // Machine 1's comp4 was fitted on 2014-07-16 at 06:00, and failed on 2015-01-05 at 06:00.
        Assert.Contains(fleet.History("comp4")!.Lifetimes.Rows, row =>
            row is { IsExact: true, Lower: 173, Entry: 168.75 }
        );
    }

    [Theory]
    [InlineData(
        "Month,Shipped,2024-02,2024-03,Total\n2024-01,100,3,5,8\n2024-02,50,,2,2\nTotal,150,3,7,10",
        "0-1.5:5 1.5-2.5:5 1.5-∞:48 2.5-∞:92"
    )]
    [InlineData("Month,Shipped,1,2\nJan 2024,100,3,5\nFeb 2024,50,2,", "0-1:5 1-2:5 1-∞:48 2-∞:92")]
    public void A_nevada_chart_gives_failures_by_month_and_survivors(string chart, string months) =>
        Assert.Equal(
            months,
            string.Join(
                " ",
                LifetimeFile
                    .Read(FileOf(chart))
                    .Canonical()
                    .Rows.Select(row =>
                        $"{row.Lower / Days.PerMonth}-{(row.IsSurvivor ? "∞" : $"{row.Upper / Days.PerMonth}")}:{row.Count}"
                    )
            )
        );

    [Theory]
    [InlineData("Month,Plant,Shipped,2024-02,2024-03\n2024-01,A,100,3,5")]
    [InlineData("Month,Shipped,2024-03,2024-02\n2024-01,100,5,3")]
    public void A_nevada_chart_with_other_or_disordered_columns_is_refused_with_the_layout_that_is_needed(
        string chart
    ) => Refused("a Nevada chart has the month, the number shipped, then", () => LifetimeFile.Read(FileOf(chart)));

    [Fact]
    public void Next_months_chart_replaces_this_months()
    {
        List<FieldRecord> Chart(string text) =>
            RecordFile.ReadAll(FileOf(text, new ReadOptions { Component = "pump" }));
        var data = History([
            .. Records("{'type':'component','component':'pump'}"),
            .. Chart("Month,Shipped,1,2\n2024-01,100,3,"),
            .. Chart("Month,Shipped,1,2\n2024-01,100,3,5"),
        ]).Lifetimes;
        Assert.Equal((100, 8), (data.Units, data.Failures));
        Refused("line 2: more units were returned than shipped", () => Chart("Month,Shipped,1,2\n2024-01,4,3,5"));
    }

    [Fact]
    public void Sales_and_returns_give_ages_in_days() =>
        Assert.Equal(
            "10/1/0 10/1/0 21/0/0 31/0/0",
            Spelled(
                LifetimeFile.Read(
                    FileOf(
                        "Date sold,Date returned,Quantity\n2024-01-01,,3\n2024-01-01,2024-01-11,2\n2024-01-11,,1",
                        new ReadOptions { AsOf = Dates.Utc(2024, 2, 1) }
                    )
                )
            )
        );

    [Theory]
    [InlineData(ExportFormat.Jsonl)]
    [InlineData(ExportFormat.Csv)]
    [InlineData(ExportFormat.Xlsx)]
    public void Exported_records_import_again_unchanged_and_formulas_stay_text(ExportFormat format)
    {
        var records = Records(
            "{'type':'component','component':'=HYPERLINK(1)','scale':'km','faultCodes':['P1','a,b'],'coverage':{'months':24},'prior':{'meanLife':1234.567,'weight':2},'thresholds':{'pad wear':1.125}}",
            "{'type':'vehicle','vehicle':'007','inServiceAt':'2023-01-01T10:20:30.5Z','depot':'x;=1+1','attributes':{'Supplier Lot':'-5','q':'\\u0027@a','n':'NA'}}",
            "{'type':'diagnostic','vehicle':'007','code':'P1','status':'cleared','at':'2024-01-01','measurements':{'pad wear':-0.25}}",
            "{'type':'warranty','vehicle':'007','component':'p','at':'2024-01-01','outcome':'no-fault-found','counters':{'km':1.234},'revision':3}",
            "{'type':'lifetime','component':'p','time':5,'event':0,'count':2}",
            "{'type':'lifetime','component':'p','lower':0,'upper':4}",
            "{'type':'usage','id':'gone','void':true}",
            "{'type':'stock','component':'p','at':'2024-01-01','onHand':3,'orders':[{'quantity':1,'dueAt':'2025-02-01'}]}",
            "{'type':'system','system':'s','series':['a',{'parallel':['b','c']}]}"
        );
        using var output = new MemoryStream();
        Exporter.Write(records.Select(PipelineJson.ToMessage), format, output);
        string Json(FieldRecord record) => Encoding.UTF8.GetString(PipelineJson.ToMessage(record));
        Assert.Equal(records.Select(Json), RecordFile.ReadAll(FileOf(output.ToArray())).Select(Json));
        if (format == ExportFormat.Csv)
        {
            Assert.DoesNotMatch("(^|,)\"?[=@]", Encoding.UTF8.GetString(output.ToArray()));
        }

        if (format == ExportFormat.Xlsx)
        {
            Assert.DoesNotMatch(
                "<(x:)?f[ >]",
                new StreamReader(
                    new System.IO.Compression.ZipArchive(output).GetEntry("xl/worksheets/sheet1.xml")!.Open()
                ).ReadToEnd()
            );
        }
    }
}
