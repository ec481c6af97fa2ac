using System.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Export;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>Records that change some fields of a vehicle or a component.</summary>
public class UpdateTests
{
    private static readonly List<FieldRecord> Declared = RecordsOf(
        Make.Component("pump", "km") with
        {
            ServiceLevel = 0.99,
            Coverage = new WarrantyCoverage(Months: 24, Usage: 100_000),
        },
        Make.Vehicle("A", "2023-01-01") with
        {
            Depot = "north",
            RetiredAt = Dates.Utc("2025-01-01"),
        }
    );

    [Fact]
    public void The_latest_update_of_each_field_holds_in_any_order_and_other_fields_stay()
    {
        FieldRecord[] records =
        [
            .. Declared,
            ParseRecord(OfPump("z", "2026-01-01", """{"leadTimeDays":90,"reviewDays":7}""")),
            ParseRecord(OfPump("a", "2026-02-01", """{"lead_time_days":45,"coverage":{"months":36}}""")),
        ];

        Assert.All(Enumerable.Range(0, 6), seed =>
        {
            var pump = FleetSnapshot.Of(records.Shuffled(seed), Today).Components["pump"];

            Assert.Equal((45, 7, 0.99, "km"), (pump.LeadTimeDays, pump.ReviewDays, pump.ServiceLevel, pump.Scale));
            Assert.Equal(new WarrantyCoverage(Months: 36, Usage: 100_000), pump.Coverage);
        });
    }

    [Fact]
    public void Null_clears_a_field_or_an_entry()
    {
        var update = ParseRecord(OfPump("u", "2026-01-01", """{"serviceLevel":null,"coverage":{"usage":null}}"""));

        var pump = FleetSnapshot.Of([.. Declared, update], Today).Components["pump"];

        Assert.Equal(0.95, pump.ServiceLevel);
        Assert.Equal(new WarrantyCoverage(Months: 24, Usage: null), pump.Coverage);
    }

    [Fact]
    public void A_vehicle_moves_depot_and_returns_to_service()
    {
        var update = ParseRecord(OfVehicle("2026-01-01", """{"depot":"south","retiredAt":null}"""));

        var vehicle = HistoryWith(update).Declaration!;

        Assert.Equal(("south", null), (vehicle.Depot, vehicle.RetiredAt));
        Assert.Equal(Dates.Utc("2023-01-01"), vehicle.InServiceAt);
    }

    [Fact]
    public void An_update_that_contradicts_the_declaration_is_set_aside()
    {
        var history = HistoryWith(ParseRecord(OfVehicle("2026-01-01", """{"retiredAt":"2020-01-01"}""")));

        Assert.Equal(Dates.Utc("2025-01-01"), history.Declaration!.RetiredAt);
        Assert.Equal(FindingKind.SetAside, Assert.Single(history.Findings).Kind);
    }

    [Fact]
    public void An_update_waits_for_its_date_and_then_changes_the_inputs_of_its_component()
    {
        FieldRecord[] records = [.. Declared, ParseRecord(OfPump("u", "2026-07-01", """{"leadTimeDays":90}"""))];

        var before = FleetSnapshot.Of(records, Today);
        var after = FleetSnapshot.Of(records, Dates.Utc("2026-07-02"));

        Assert.Equal(30, before.Components["pump"].LeadTimeDays);
        Assert.Equal(Dates.Utc("2026-07-01"), before.ValidUntil);
        Assert.Equal(90, after.Components["pump"].LeadTimeDays);
        Assert.NotEqual(InputDigests.Of(before, "pump"), InputDigests.Of(after, "pump"));
    }

    [Fact]
    public void An_update_waits_for_its_vehicle()
    {
        var fleet = FleetSnapshot.Of([ParseRecord(OfVehicle("2026-01-01", """{"depot":"south"}"""))], Today);

        Assert.Equal(FindingKind.Waiting, Assert.Single(fleet.Findings).Kind);
    }

    [Theory]
    [InlineData("""{"leadTime":5}""", "'set.leadTime' is none of a component's fields")]
    [InlineData("""{"component":"other"}""", "'set.component' is none of")]
    [InlineData("""{"serviceLevel":95}""", "'set.serviceLevel' must be above 0 and below 1")]
    [InlineData("""{"scale":"km","Scale":"hours"}""", "is given twice")]
    [InlineData("{}", "at least one field")]
    [InlineData("[1]", "must be an object")]
    public void A_bad_update_is_refused_with_its_cause(string set, string cause)
    {
        var parsed = RecordParser.Parse(Encoding.UTF8.GetBytes(OfPump("u", "2026-01-01", set)));

        Assert.Contains(cause, parsed.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(ExportFormat.Jsonl)]
    [InlineData(ExportFormat.Csv)]
    public void Exported_updates_import_again_unchanged(ExportFormat format)
    {
        FieldRecord[] updates =
        [
            ParseRecord(OfPump("u", "2026-01-01", """{"unitCost":null,"coverage":{"months":3}}""")),
            ParseRecord(OfVehicle("2026-01-01", """{"depot":"south"}""")),
        ];
        using var exported = new MemoryStream();
        Exporter.Write(updates.Select(PipelineJson.ToMessage), format, exported);

        var imported = RecordFile.ReadAll(FileOf(exported.ToArray()));

        Assert.Equal(updates.Select(Messages.Text), imported.Select(Messages.Text));
    }

    private static VehicleHistory HistoryWith(FieldRecord update) =>
        new(
            "A",
            KeptRecords.Of(Declared.Append(update).OfType<VehicleBoundRecord>(), Today),
            Today,
            new HistoryOptions()
        );

    private static string OfPump(string id, string at, string set) =>
        $$"""{"type":"component-update","id":"{{id}}","component":"pump","at":"{{at}}","set":{{set}}}""";

    private static string OfVehicle(string at, string set) =>
        $$"""{"type":"vehicle-update","id":"u","vehicle":"A","at":"{{at}}","set":{{set}}}""";
}
