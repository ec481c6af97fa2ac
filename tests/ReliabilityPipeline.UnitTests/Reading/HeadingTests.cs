using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.UnitTests.Reading;

/// <summary>What a table and its columns are, from headings and values together.</summary>
public class HeadingTests
{
    private const string Claim = "warranty A pump 2024-03-25 km=900";
    private const string Reading = "usage A 2024-03-25 km=900";

    [Theory]
    [InlineData("VIN,Part,Repair date,Odometer,Fault code\nA,pump,2024-03-25,900,P0620")]
    [InlineData("VIN,Part,Date,Odometer,DTC,Qty\nA,pump,2024-03-25,900,P0620,1")]
    [InlineData("Claim #,Unit No.,Causal Part,Date,Odo Reading,Error code\n77,A,pump,2024-03-25,900,E4")]
    [InlineData("VIN,Part,Repair date,Odometer,State\nA,pump,2024-03-25,900,OK")]
    [InlineData("VIN,Part,Repair date,Odometer,Result\nA,pump,2024-03-25,900,Fixed")]
    [InlineData("VIN,Part,Repair date,Odometer,Type\nA,pump,2024-03-25,900,Goodwill")]
    [InlineData("VIN,Part,Repair date,Odometer,Failure,Number\nA,pump,2024-03-25,900,Leaks badly,4711")]
    [InlineData("VIN,Part number,Part name,Claim date,Repair date,Km\nA,pump,Fuel pump,2024-04-20,2024-03-25,900")]
    [InlineData("VIN,Part,Warranty end,Closed on,Odometer\nA,pump,2026-01-20,2024-03-25,900")]
    [InlineData("Fahrgestellnummer;Teile-Nr.;Reparaturdatum;Kilometerstand\nA;pump;25.03.2024;900")]
    [InlineData("N° véhicule;Pièce;Date de réparation;Kilométrage\nA;pump;25/03/2024;900")]
    [InlineData("Vehículo\tRepuesto\tFecha de reparación\tKilometraje\nA\tpump\t25/03/2024\t900")]
    [InlineData("EQUIP_NBR|ITEM_CODE|REPAIR_DT|KM_AT_REPAIR\nA|pump|20240325|900")]
    [InlineData("""{"data":[{"vin":"A","part":"pump","repairDate":"2024-03-25","km":900,"x":{"type":1}}]}""")]
    public void Claims_are_claims_however_they_are_headed(string table) =>
        Assert.Equal(Claim, new TableSet().Briefs(table));

    [Theory]
    [InlineData("VIN,Date,Odometer,Status\nA,2024-03-25,900,In service")]
    [InlineData("VIN,Date,Odometer,State\nA,2024-03-25,900,Running")]
    [InlineData("VIN,Reading date,Odometer,Status,Cost\nA,2024-03-25,900,Closed,40")]
    [InlineData("VIN,Date,Odometer,Litres,Amount\nA,2024-03-25,900,61,98")]
    [InlineData("VIN,Date,Odometer,Status,Tank,Mode\nA,2024-03-25,900,Parked,F,Eco")]
    [InlineData("Fahrzeug;Ablesedatum;Tachostand;Zustand\nA;25.03.2024;900;aktiv")]
    public void Readings_are_no_failures_of_the_component(string table) =>
        Assert.Equal(Reading, new TableSet { Component = "pump" }.Briefs(table));

    [Fact]
    public void Vehicles_that_all_have_a_row_on_one_day_were_read_and_did_not_fail()
    {
        var rows = Generate(6, vehicle => $"V{vehicle},2024-03-25,900,{vehicle % 3}");

        var records = new TableSet { Component = "pump" }.Read("VIN,Date,Odometer,Status\n" + string.Join('\n', rows));

        Assert.Equal(6, records.OfType<UsageRecord>().Count());
    }

    [Theory]
    [InlineData("VIN,Date,DTC\nA,2024-03-25,P1")]
    [InlineData("VIN,Date,Part,DTC,Status\nA,2024-03-25,pump,P1,confirmed")]
    [InlineData("vehicle,at,component,code\nA,2024-03-25,pump,P1")]
    public void Fault_codes_stay_fault_codes(string table) =>
        Assert.Equal("diagnostic A P1 2024-03-25", new TableSet().Briefs(table));

    [Theory]
    [InlineData("VIN,Date,Part,DTC\nA,2024-03-25,pump,P1", "'DTC' may be claims or fault codes", "type:=warranty")]
    [InlineData("VIN,Date,Odometer,Status\nA,2024-03-25,9,X", "'Status', may be claims or readings", "type:=usage")]
    [InlineData("VIN,Reading date,Stand\nA,2024-03-25,9", "--map counters.km=Stand", "counters.km=Stand")]
    [InlineData("VIN,Part,Begun,Ended\nA,p,2024-03-25,2024-05-25", "'Begun' and 'Ended' could both", "at=Ended")]
    [InlineData("VIN,Reading date,Odometer (m)\nA,2024-03-25,9", "metres or in miles", "counters.miles=Odometer (m)*1")]
    [InlineData("VIN,Repair date,Status\nA,2024-03-25,P\nB,2024-03-25,X", "codes 'P', 'X'", "cancelled=Status:X")]
    [InlineData("VIN,Repair date,Status\nA,2024-03-25,10\nB,2024-03-25,90", "ignore=Status", "ignore=Status")]
    [InlineData("VIN,Dzień\nA,2024-03-25", "may date deliveries or repairs", "inServiceAt=Dzień")]
    [InlineData("VIN,Repair date,Item\nA,2024-03-25,belt", "none of them is 'pump'", "component=Item")]
    [InlineData("Objekt,Part,Date,Qty,Km\nA,p,2024-03-25,1,9", "names no vehicle", "vehicle=Objekt")]
    [InlineData("Part,Qty\npump,4", "--map onHand=Qty", "onHand=Qty")]
    [InlineData("time,Flag\n5,1\n7,0", "'Flag' may tell failures from survivors", "event=Flag")]
    public void A_table_with_two_readings_is_refused_with_what_settles_it(string table, string cause, string option)
    {
        Refused(cause, () => new TableSet { Component = "pump" }.Read(table));

        Assert.NotEmpty(new TableSet { Component = "pump", Map = [option] }.Read(table));
    }

    [Fact]
    public void A_column_that_names_the_component_keeps_other_parts_from_counting_as_it()
    {
        const string Table = "VIN,Repair date,What\nA,2024-03-25,belt\nB,2024-03-26,Pump";

        var claims = new TableSet { Component = "pump", Scale = "km" }.Briefs(Table);

        Assert.Equal("warranty A belt 2024-03-25; warranty B pump 2024-03-26", claims);
    }

    [Theory]
    [InlineData("Item,VIN,Repair date,Km\n1,A,2024-03-25,900\n2,B,2024-03-25,5", "warranty B pump 2024-03-25 km=5")]
    [InlineData("VIN,Date,Km,Status\nA,2024-03-25,900,Failed\nB,2024-03-25,5,Active", "usage B 2024-03-25 km=5")]
    [InlineData("VIN,Date,Km,Result\nA,2024-03-25,900,Failed\nB,2024-03-25,5,Running", "usage B 2024-03-25 km=5")]
    public void The_rows_of_one_component_tell_its_failures_from_its_survivors(string table, string second) =>
        Assert.Equal($"{Claim}; {second}", new TableSet { Component = "pump" }.Briefs(table));

    [Theory]
    [InlineData("Truck,Start date,End date")]
    [InlineData("Kennzeichen,Erstzulassung,Abmeldung")]
    [InlineData("Unit #,Purchased,Sold on")]
    public void A_list_of_vehicles_gives_their_arrival_and_departure(string header)
    {
        var records = new TableSet { Component = "pump" }.Read($"{header}\nA,2020-03-25,2024-03-25\nB,2021-03-25,");

        var vehicles = records.Cast<VehicleRecord>().ToList();
        Assert.Equal([Dates.Utc(2020, 3, 25), Dates.Utc(2021, 3, 25)], vehicles.Select(vehicle => vehicle.InServiceAt));
        Assert.Equal([Dates.Utc(2024, 3, 25), null], vehicles.Select(vehicle => vehicle.RetiredAt));
    }

    [Theory]
    [InlineData("Odometer at delivery", "km")]
    [InlineData("Start mileage (mi)", "miles")]
    public void A_used_vehicles_row_gives_its_first_reading(string heading, string counter)
    {
        var records = new TableSet().Briefs($"VIN,Delivery date,{heading}\nA,2022-03-25,900\nB,2022-03-25,");

        Assert.Equal($"usage A 2022-03-25 {counter}=900; vehicle A 2022-03-25; vehicle B 2022-03-25", records);
    }

    [Fact]
    public void A_type_of_work_tells_planned_swaps_from_failures()
    {
        const string Table = """
            VIN,Part,Repair date,Type
            A,p,2024-03-25,Warranty
            B,p,2024-03-25,Recall
            C,p,2024-03-25,No fault found
            D,p,2024-03-25,Transit
            """;
        var set = new TableSet();

        var outcomes = set.Read(Table).Cast<WarrantyRecord>().Select(claim => claim.Outcome);

        Assert.Equal(
            [ClaimOutcome.Failure, ClaimOutcome.Preventive, ClaimOutcome.NoFaultFound, ClaimOutcome.Failure],
            outcomes
        );
        Assert.Contains(set.Warnings, warning => warning.Contains("'Transit'", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Odometer in miles", "1000", "miles=1000")]
    [InlineData("ODO_MI", "1000", "miles=1000")]
    [InlineData("Laufleistung [Meilen]", "1000", "miles=1000")]
    [InlineData("Odometer", "1000 mi", "miles=1000")]
    [InlineData("Odometer,UOM", "1000,Miles", "miles=1000")]
    [InlineData("Odometer,Unit", "1000,km", "km=1000")]
    [InlineData("obdOdometerMeters", "1500", "km=1.5")]
    [InlineData("Odometer (m)", "144161000", "km=144161")]
    [InlineData("Odometer (1000 km)", "12.5", "km=12500")]
    [InlineData("Engine hours (min)", "90", "hours=1.5")]
    [InlineData("Run time [s]", "5400", "hours=1.5")]
    [InlineData("Betriebsstunden", "12", "hours=12")]
    [InlineData("Meter name,Reading", "RUNHOURS,12", "hours=12")]
    [InlineData("Odometer,Miles since service,Labour hours", "5,3,2", "km=5")]
    public void A_counter_is_read_in_the_unit_of_its_heading_or_cell(string headings, string cells, string counter)
    {
        var reading = new TableSet().Briefs($"VIN,Reading date,{headings}\nA,2024-03-25,{cells}");

        Assert.Equal($"usage A 2024-03-25 {counter}", reading);
    }

    [Theory]
    [InlineData("km", 48_280.32)]
    [InlineData("miles", 30_000)]
    public void Readings_and_claims_in_different_units_meet_on_the_scale(string scale, double failedAt)
    {
        var records = new TableSet().Read(
            "VIN,Delivery date\nA,2022-01-01",
            "VIN,Reading date,Km\nA,2023-01-01,32186.88\nA,2024-01-01,64373.76",
            "VIN,Part,Repair date,Miles\nA,pump,2023-03-25,30000"
        );

        var lives = History([.. RecordsOf(Make.Component("pump") with { Scale = scale }), .. records]).Lifetimes.Rows;

        Near(failedAt, lives.Single(life => life.IsExact).Lower, relative: 1e-9);
        Near(failedAt / 3, lives.Single(life => life.IsSurvivor).Lower, relative: 1e-9);
    }

    [Fact]
    public void A_bare_odometer_is_in_the_unit_of_the_scale_in_the_options_or_the_store()
    {
        const string Table = "VIN,Reading date,Odometer\nA,2024-03-25,900";
        var stored = Make.Component("pump") with { Scale = "miles" };

        Assert.EndsWith("miles=900", new TableSet { Scale = "miles" }.Briefs(Table), StringComparison.Ordinal);
        Assert.EndsWith("miles=900", new TableSet { Stored = [stored] }.Briefs(Table), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(5_100, "miles")]
    [InlineData(8_200, "km")]
    public void A_bare_odometer_is_in_the_unit_that_agrees_with_the_other_files(int halfWay, string unit)
    {
        var records = new TableSet { Scale = "km" }.Read(
            TableOf("VIN,Delivery date", "2022-01-01"),
            TableOf("VIN,Reading date,Odometer (mi)", "2024-01-01,10000"),
            TableOf("VIN,Part,Repair date,Odometer", $"pump,2023-01-01,{halfWay}")
        );

        Assert.All(records.OfType<WarrantyRecord>(), claim => Assert.Equal(halfWay, claim.Counters![unit]));

        static string TableOf(string header, string cells) => $"{header}\nA,{cells}\nB,{cells}\nC,{cells}";
    }

    [Fact]
    public void A_catalogue_is_read_in_its_own_units()
    {
        const string Table = "Item,Scale,Lead time (weeks),Service level,Replace at age (miles)\npump,km,6,97.5%,1000";

        var part = Assert.IsType<ComponentRecord>(Assert.Single(new TableSet().Read(Table)));

        Assert.Equal(42, part.LeadTimeDays);
        Assert.Equal(0.975, part.ServiceLevel);
        Near(1609.344, part.ReplaceAtAge, relative: 1e-12);
    }

    [Theory]
    [InlineData("9999-12-31")]
    [InlineData("31.12.2099")]
    [InlineData("1900-01-01 00:00:00")]
    [InlineData("1899-12-30")]
    [InlineData("0000-00-00")]
    [InlineData("00000000")]
    public void A_placeholder_is_no_date(string placeholder)
    {
        var set = new TableSet();

        var vehicle = Assert.Single(set.Read($"VIN,Delivery date,Retired\nA,2022-01-25,{placeholder}"));

        Assert.Null(Assert.IsType<VehicleRecord>(vehicle).RetiredAt);
        Assert.Contains("placeholder", Assert.Single(set.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_vehicle_with_a_placeholder_is_dated_by_its_readings_or_else_by_the_fleet()
    {
        var records = new TableSet().Read(
            "VIN,Delivery date\nA,1970-01-01\nB,2000-01-01\nC,2021-06-01",
            "VIN,Reading date,Km\nA,2023-01-01,36500\nA,2024-01-01,73000"
        );

        var fleet = History([.. RecordsOf(Make.Component("pump")), .. records]).Fleet;

        var days = fleet.Vehicles.Select(vehicle => Days.Text(vehicle.InServiceDay));
        Assert.Equal(["2022-01-01", "2021-06-01", "2021-06-01"], days);
    }

    [Fact]
    public void Beside_other_dates_of_its_time_the_start_of_1970_is_real()
    {
        var vehicles = new TableSet().Briefs("Asset,Commissioned\nA,1970-01-01\nB,1972-01-01");

        Assert.Equal("vehicle A 1970-01-01; vehicle B 1972-01-01", vehicles);
    }

    [Fact]
    public void The_reading_is_stated_in_a_line_and_by_column()
    {
        const string Table =
            "VIN,Part,Repair date,Status,Technician\nA,p,2024-03-25,Paid,x\nA,p,2024-04-25,Paid,y\nB,p,2024-03-25,Denied,";

        var reading = Assert.Single(FilePreview.Of(FileOf(Table)).Tables);

        Assert.Equal(
            "2 claims on 1 vehicle; left out: 1 row marked as cancelled in 'Status'; not used: 'Technician'",
            reading.Statement
        );
        Assert.Equal(["vehicle", "component", "at", "cancelled", null], reading.Columns.Select(column => column.Field));
        Assert.Equal(["x", "y"], reading.Columns[^1].Samples);
        Assert.Contains("reportedAt", reading.Columns[2].Choices);
    }

    [Fact]
    public void A_refused_table_still_shows_its_columns()
    {
        var file = FileOf("VIN,Thing\nA,x");

        Refused("cannot be told", () => RecordFile.Read(file));

        Assert.Equal(["vehicle", null], Assert.Single(file.Tables).Columns.Select(column => column.Field));
    }
}
