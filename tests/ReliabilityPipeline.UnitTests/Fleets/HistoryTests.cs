using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Reading;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Reports;
using ReliabilityPipeline.Fleet.Synthetic;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>From records to lifetimes. Most tests follow the pump of vehicle A over its first 50,000 km.</summary>
public class HistoryTests
{
    private static readonly ComponentRecord Pump = Make.Component("pump", "km") with { FaultCodes = ["P0087"] };
    private static readonly VehicleRecord Vehicle = Make.Vehicle("A", inServiceAt: "2023-01-01");
    private static readonly UsageRecord LastReading = Make.Reading("A", "2025-01-01", km: 50_000);

    public static TheoryData<string> CaseNames => [.. Cases("histories.json").Select(item => item.Text("name"))];

    [Fact]
    public void Packed_events_come_back_as_they_went_in()
    {
        var fullClaim = Claim("2024-01-02T03:04:05.678", km: 7) with
        {
            Outcome = ClaimOutcome.Preventive,
            ReportedAt = Dates.Utc(2024, 2, 1),
            Position = "vänster 🚚",
            Mode = "leak",
        };
        var code = CodeCleared("2024-01-03", km: 8);
        var bareClaim = Make.Claim("A", "valve", "2024-01-04");
        var measurement = Make.Measurement("A", "pump", "2024-01-05", new() { ["gap"] = 0.1, ["play"] = -2 });
        var events = RecordsOf(fullClaim, code, bareClaim, measurement with { Position = "1" })
            .Cast<VehicleEventRecord>()
            .ToList();

        var packed = new PackedEvents("A", events);

        var all = packed.About(_ => true);
        var aboutThePump = packed.About(subject => subject == new Subject("pump", IsCode: false));
        Assert.Equal(events.Select(Messages.Text), all.Select(Messages.Text));
        Assert.Equal([events[0].Id, events[3].Id], aboutThePump.Select(record => record.Id));
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Each_case_holds_in_any_order_of_arrival(string name)
    {
        var item = Cases("histories.json").Named(name);
        var records = Make.Numbered(item.Items("records").Select(record => ParseRecord(record.GetRawText())));
        var expected = item.At("expected");
        var lifetimes = string.Join(" ", expected.Items("lifetimes").Select(row => $"{row[0]}/{row[1]}/{row[2]}"));

        for (var seed = 0; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            var withRepeats = records.Concat(records.Take(seed));

            var history = History(withRepeats.OrderBy(_ => random.NextDouble()));

            Assert.Equal(lifetimes, Spelled(history.Lifetimes));
            Assert.True(LifetimesReport.Of(history).Findings.Count >= expected.Number("findingsAtLeast"));
        }
    }

    [Fact]
    public void The_locomotive_cylinders_give_the_reference_counts_and_fits()
    {
        var expected = SharedData.Reference("cylinders.json");
        var records = RecordFile.ReadAll(Shared("locomotive-cylinders.jsonl"));

        var data = History(records, "cylinder").Lifetimes;

        Assert.Equal(expected.Number("units"), data.Units);
        Assert.Equal(expected.Number("failures"), data.Failures);
        foreach (var expectedFit in expected.Fields("fits"))
        {
            var fit = Families.Resolve([expectedFit.Name])[0].Fit(data);
            Assert.Equal(expectedFit.Value.Number("logLikelihood"), fit.LogLikelihood, 1e-3);
        }
    }

    [Theory]
    [InlineData("2024-03-30", "18000/0/0 30000/1/0")]
    [InlineData("2024-04-30", "800/1/0 18000/0/0 30000/1/0")]
    public void A_code_that_returns_within_the_window_is_one_failure_and_after_it_two(string returnsAt, string lives)
    {
        var history = HistoryOf(
            Pump,
            Vehicle,
            CodeSet("2024-03-01", km: 30_000),
            CodeCleared("2024-03-05", km: 30_200),
            CodeSet(returnsAt, km: 31_000),
            CodeCleared("2024-05-02", km: 32_000),
            LastReading
        );

        Assert.Equal(lives, Spelled(history.Lifetimes));
    }

    [Fact]
    public void A_claim_with_a_bare_date_joins_the_code_of_that_day()
    {
        var code = CodeSet("2024-03-01T09:30:00Z", km: 30_000);
        var claim = Claim("2024-03-01", km: 30_010);

        var history = HistoryOf(Pump, Vehicle, code, claim, LastReading);

        Assert.Equal("19990/0/0 30000/1/0", Spelled(history.Lifetimes));
    }

    [Fact]
    public void An_open_episode_awaits_a_spare()
    {
        var history = HistoryOf(Pump, Vehicle, CodeSet("2024-12-20", km: 49_000), LastReading);

        Assert.Equal("49000/1/0", Spelled(history.Lifetimes));
        Assert.Equal(1, history.Fitted[0].AwaitingSpare);
    }

    [Fact]
    public void A_position_picks_the_part()
    {
        var twoPumps = Pump with { PerVehicle = 2 };
        var first = Claim("2023-09-01", km: 18_000) with { Position = "left" };
        var second = Claim("2024-08-01", km: 41_000) with { Position = "Left" };

        var history = HistoryOf(twoPumps, Vehicle, first, second, LastReading);

        Assert.Equal("9000/0/0 18000/1/0 23000/1/0 50000/0/0", Spelled(history.Lifetimes));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5_000_000)]
    public void A_bad_last_reading_neither_counts_nor_moves_the_clock(long km)
    {
        var bad = Make.Reading("A", "2025-02-01", km);
        var badAgain = Make.Reading("A", "2025-02-02", km);

        var history = HistoryOf(Pump, Vehicle, LastReading, bad, badAgain);

        Assert.Equal("50000/0/0", Spelled(history.Lifetimes));
        Assert.Equal(LastReading.At, history.Fleet.AsOf);
        Assert.Equal(2, history.Fleet.Findings.Count);
    }

    [Fact]
    public void Cover_in_months_and_retirement_end_the_watch()
    {
        var byDays = Make.Component("pump");
        var coveredForAYear = byDays with { Coverage = new WarrantyCoverage(Months: 12, Usage: null) };
        var retiredAfterAMonth = Vehicle with { RetiredAt = Dates.Utc(2023, 2, 1) };

        Assert.Equal("731/0/0", Spelled(HistoryOf(byDays, Vehicle, LastReading).Lifetimes));
        Assert.Equal("365/0/0", Spelled(HistoryOf(coveredForAYear, Vehicle, LastReading).Lifetimes));
        Assert.Equal("31/0/0", Spelled(HistoryOf(byDays, retiredAfterAMonth, LastReading).Lifetimes));
    }

    [Fact]
    public void Records_wait_for_their_vehicle_their_component_and_their_time()
    {
        var ofUnknownComponent = Claim("2024-03-01", km: 30_000);
        var ofUnknownVehicle = Make.Claim("B", "pump", "2024-03-01", km: 1);
        var inTheFuture = Make.Reading("A", "2099-01-01", km: 90_000);

        var fleet = FleetSnapshot.Of(RecordsOf(Vehicle, ofUnknownComponent, ofUnknownVehicle, inTheFuture), Today);

        var waiting = fleet.Findings.Where(finding => finding.Kind == FindingKind.Waiting);
        Assert.Equal(["r1", "r2", "r3"], waiting.Select(finding => finding.Record).Order());
        Assert.Equal(Dates.Utc(2024, 3, 1), fleet.AsOf);
        Assert.Equal(Dates.Utc(2099, 1, 1), fleet.ValidUntil);
    }

    [Fact]
    public void A_conflict_is_reported_and_settled_the_same_way_in_either_order()
    {
        var claim = Claim("2024-03-01", km: 30_000) with { Id = "c" };
        var rival = Claim("2024-03-01", km: 31_000) with { Id = "c" };
        var records = RecordsOf(Pump, Vehicle, LastReading, claim, rival);

        var forwards = History(records);
        var backwards = History(Enumerable.Reverse(records));

        Assert.Equal(Spelled(forwards.Lifetimes), Spelled(backwards.Lifetimes));
        Assert.Equal(1, forwards.Lifetimes.Failures);
        Assert.StartsWith("conflict", Assert.Single(forwards.Fleet.Findings).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false, 0, 3)]
    [InlineData(true, 38, 52)]
    public void A_young_vehicle_with_no_sale_is_unsold_unless_the_old_ones_lack_theirs_too(
        bool areDatesLost,
        int fewestSold,
        int mostSold
    )
    {
        // Four vehicles a day wait 10, 30, 50 and 70 days. Three in four may have lost their dates.
        var close = Dates.Utc(2024, 1, 1);
        var vehicles =
            from daysAgo in Enumerable.Range(0, 400)
            from wait in (int[])[10, 30, 50, 70]
            let built = close.AddDays(-daysAgo)
            let isDated = wait <= daysAgo && !(areDatesLost && daysAgo % 4 > 0)
            select Make.Vehicle($"{daysAgo}-{wait}") with
            {
                Id = $"{daysAgo}-{wait}",
                BuiltAt = built,
                InServiceAt = isDated ? built.AddDays(wait) : null,
            };

        var fleet = FleetSnapshot.Of([.. vehicles], close);

        // Of the 160 that were built 10 to 49 days ago, 60 are sold. Where dates are lost, 15 of them have one.
        var undated = fleet.Vehicles.Where(vehicle =>
            vehicle.Record.InServiceAt is null && vehicle.Record.BuiltAt > close.AddDays(-50)
        );
        Assert.InRange(undated.Count(vehicle => vehicle.InServiceDay <= Days.Of(close)), fewestSold, mostSold);
    }

    [Fact]
    public void A_vehicle_with_no_reading_or_service_date_has_them_imputed_and_listed()
    {
        var known = Vehicle with { BuiltAt = Dates.Utc(2022, 12, 1) };
        var onlyBuilt = Make.Vehicle("B") with { BuiltAt = Dates.Utc(2023, 12, 1) };

        var history = HistoryOf(Pump, known, LastReading, onlyBuilt);

        // Like A, B waits 31 days to enter service, and then runs at 50,000 km in 731 days for the 366 that are left.
        Near(50_000 / 731.0 * 366, history.Lifetimes.Rows[0].Lower, 1e-6);
        var findings = history.Fleet.AllFindings();
        Assert.Equal(2, findings.Count(finding => finding is { Record: "r3", Kind: FindingKind.Imputed }));
    }

    [Fact]
    public void Late_claims_do_not_make_the_newest_months_look_good()
    {
        var pump = Make.Component("pump") with { Id = "c" };
        var reportedLate = new SyntheticComponent(pump, new Exponential(1 / 300.0)) { ReportingDays = 40 };
        var records = new SyntheticFleet(2500, Today.AddYears(-1), Today, [reportedLate]).Records().ToList();

        var corrected = MeanLife(records, new HistoryOptions { CorrectsReportingDelay = true });
        var uncorrected = MeanLife(records, new HistoryOptions { CorrectsReportingDelay = false });

        Near(300, corrected, 0.06);
        Assert.InRange(uncorrected, 345, 400);
    }

    [Theory]
    [InlineData(20_000, false)]
    [InlineData(5_000, true)]
    public void The_trend_test_warns_only_when_replacements_differ(double replacementScale, bool warns)
    {
        var random = new SeededRandom(1);
        List<FieldRecord> records = [Pump];
        for (var number = 0; number < 100; number++)
        {
            var vehicle = $"{number}";
            var firstFailure = new Weibull(3, 20_000).Sample(random);
            var secondFailure = firstFailure + new Weibull(3, replacementScale).Sample(random);
            records.Add(Vehicle with { Vehicle = vehicle });
            records.Add(Make.Claim(vehicle, "pump", "2023-09-01", km: (int)firstFailure));
            records.Add(Make.Claim(vehicle, "pump", "2024-09-01", km: (int)secondFailure));
        }

        var warnings = HistoryWarnings.Of(HistoryOf([.. records]));

        var warned = warnings.Any(warning => warning.Contains("not look like renewals", StringComparison.Ordinal));
        Assert.Equal(warns, warned);
    }

    [Fact]
    public void Each_vehicles_mtbf_is_its_usage_over_its_faults()
    {
        var history = HistoryOf(
            Pump,
            Vehicle,
            Claim("2023-09-01", km: 18_000),
            Claim("2024-08-01", km: 41_000),
            LastReading
        );

        var report = LifetimesReport.Of(history);

        Assert.Equal(new UnitMtbf("A", Mtbf: 25_000, Usage: 50_000, Faults: 2), Assert.Single(report.Mtbf));
    }

    [Fact]
    public void A_generated_vehicle_carries_the_parts_of_its_model_in_any_case()
    {
        var part = new SyntheticComponent(Pump with { Models = ["VAN"] }, new Weibull(3, 1000));
        var fleet = new SyntheticFleet(3, Today.AddYears(-3), Today, [part])
        {
            Describe = (vehicle, _) => vehicle with { Model = "van" },
        };

        Assert.NotEmpty(fleet.Records().OfType<WarrantyRecord>());
    }

    [Fact]
    public void The_warning_of_unused_claims_counts_each_of_the_components_own_once()
    {
        var twoGlitches = Claim("2023-02-01", km: 0) with
        {
            Counters = new Dictionary<string, double> { ["km"] = 9e8, ["hours"] = 9e8 },
        };
        var records = RecordsOf(
            Pump with
            {
                Replaces = ["old-pump"],
            },
            Make.Component("valve"),
            Make.Component("hose"),
            Vehicle,
            LastReading,
            twoGlitches,
            Make.Claim("undeclared", "old-pump", "2024-01-01"),
            Make.Claim("undeclared", "valve", "2024-01-01")
        );
        var fleet = FleetSnapshot.Of(records, Today);

        Assert.Equal(4, fleet.Findings.Count(finding => finding.Type == WarrantyRecord.TypeName));
        Assert.StartsWith("2 claims are waiting", Assert.Single(HistoryWarnings.Of(fleet.History("pump")!)));
        Assert.StartsWith("1 claim is waiting", Assert.Single(HistoryWarnings.Of(fleet.History("valve")!)));
        Assert.Empty(HistoryWarnings.Of(fleet.History("hose")!));
    }

    private static ComponentHistory HistoryOf(params FieldRecord[] records) => History(RecordsOf(records));

    private static WarrantyRecord Claim(string at, int km) => Make.Claim("A", "pump", at, km);

    /// <summary>The pump's fault code, in lower case, which must not matter.</summary>
    private static DiagnosticRecord CodeSet(string at, int km) =>
        Make.FaultCode("A", "p0087", at, km) with
        {
            Status = DiagnosticStatus.Confirmed,
        };

    private static DiagnosticRecord CodeCleared(string at, int km) =>
        CodeSet(at, km) with
        {
            Status = DiagnosticStatus.Cleared,
        };

    private static double MeanLife(List<FieldRecord> records, HistoryOptions options)
    {
        var data = FleetSnapshot.Of(records, Today, options).History("pump")!.Lifetimes;
        return data.Exposure / data.Failures;
    }
}
