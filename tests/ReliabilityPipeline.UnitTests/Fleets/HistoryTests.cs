using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files;
using ReliabilityPipeline.Fleet.Histories;
using ReliabilityPipeline.Fleet.Simulation;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.UnitTests.Fleets;

public class HistoryTests
{
    private const string Pump = "{'type':'component','component':'pump','scale':'km','faultCodes':['P0087']}",
        Vehicle = "{'type':'vehicle','vehicle':'A','inServiceAt':'2023-01-01'}";
    private const string LastReading = "{'type':'usage','vehicle':'A','at':'2025-01-01','counters':{'km':50000}}";

    public static TheoryData<string> CaseNames =>
        [.. Cases("histories.json").Select(item => item.GetProperty("name").GetString()!)];

    private static string Code(string at, int km, string status = "confirmed") =>
        $"{{'type':'diagnostic','vehicle':'A','code':'p0087','status':'{status}','at':'{at}','counters':{{'km':{km}}}}}";

    private static string Claim(string at, int km, string more = "") =>
        $"{{'type':'warranty','vehicle':'A','component':'pump','at':'{at}','counters':{{'km':{km}}}{more}}}";

    private static string Reading(string at, long km) =>
        $"{{'type':'usage','vehicle':'A','at':'{at}','counters':{{'km':{km}}}}}";

    [Fact]
    public void Packed_events_come_back_as_they_went_in()
    {
        var events = Records(
                Claim(
                    "2024-01-02T03:04:05.678",
                    7,
                    ",'outcome':'preventive','reportedAt':'2024-02-01','position':'vänster 🚚','mode':'leak'"
                ),
                Code("2024-01-03", 8, "cleared"),
                "{'type':'warranty','vehicle':'A','component':'valve','at':'2024-01-04'}",
                "{'type':'diagnostic','vehicle':'A','component':'pump','position':'1','at':'2024-01-05','measurements':{'gap':0.1,'play':-2}}"
            )
            .Cast<VehicleEventRecord>()
            .ToList();
        var packed = new PackedEvents("A", events);
        Assert.Equal(events.Select(Messages.Text), packed.About(_ => true).Select(Messages.Text));
        Assert.Equal(
            [events[0].Id, events[3].Id],
            packed.About(subject => subject == new Subject("pump", IsCode: false)).Select(record => record.Id)
        );
    }

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void Each_case_holds_in_any_order_of_arrival(string name)
    {
        var item = Cases("histories.json").Named(name);
        var records = Records([.. item.GetProperty("records").EnumerateArray().Select(record => record.GetRawText())]);
        var expected = string.Join(
            " ",
            item.GetProperty("expected")
                .GetProperty("lifetimes")
                .EnumerateArray()
                .Select(row => $"{row[0]}/{row[1]}/{row[2]}")
        );
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new SeededRandom(seed);
            var history = History(records.Concat(records.Take(seed)).OrderBy(_ => random.NextDouble()));
            Assert.Equal(expected, Spelled(history.Lifetimes));
            Assert.True(
                LifetimesReport.Of(history).Findings.Count >= item.GetProperty("expected").Number("findingsAtLeast")
            );
        }
    }

    [Fact]
    public void The_locomotive_cylinders_give_the_reference_counts_and_fits()
    {
        var (expected, data) = (
            SharedData.Reference("cylinders.json"),
            History(RecordFile.ReadAll(Shared("locomotive-cylinders.jsonl")), "cylinder").Lifetimes
        );
        Assert.Equal((expected.Number("units"), expected.Number("failures")), (data.Units, data.Failures));
        Assert.All(expected.GetProperty("fits").EnumerateObject(), fit =>
            Assert.Equal(
                fit.Value.Number("logLikelihood"),
                Families.Resolve([fit.Name])[0].Fit(data).LogLikelihood,
                1e-3
            )
        );
    }

    [Fact]
    public void A_code_that_returns_within_the_window_is_one_failure_and_after_it_two()
    {
        string After(string returns) =>
            Spelled(
                History(
                    Records(
                        Pump,
                        Vehicle,
                        Code("2024-03-01", 30000),
                        Code("2024-03-05", 30200, "cleared"),
                        Code(returns, 31000),
                        Code("2024-05-02", 32000, "cleared"),
                        LastReading
                    )
                ).Lifetimes
            );
        Assert.Equal("18000/0/0 30000/1/0", After("2024-03-30"));
        Assert.Equal("800/1/0 18000/0/0 30000/1/0", After("2024-04-30"));
    }

    [Fact]
    public void A_claim_with_a_bare_date_joins_the_code_of_that_day() =>
        Assert.Equal(
            "19990/0/0 30000/1/0",
            Spelled(
                History(
                    Records(Pump, Vehicle, Code("2024-03-01T09:30:00Z", 30000), Claim("2024-03-01", 30010), LastReading)
                ).Lifetimes
            )
        );

    [Fact]
    public void An_open_episode_awaits_a_spare()
    {
        var history = History(Records(Pump, Vehicle, Code("2024-12-20", 49000), LastReading));
        Assert.Equal("49000/1/0", Spelled(history.Lifetimes));
        Assert.Equal(1, history.Fitted[0].AwaitingSpare);
    }

    [Fact]
    public void A_position_picks_the_part() =>
        Assert.Equal(
            "9000/0/0 18000/1/0 23000/1/0 50000/0/0",
            Spelled(
                History(
                    Records(
                        Pump.Replace("'scale'", "'perVehicle':2,'scale'", StringComparison.Ordinal),
                        Vehicle,
                        Claim("2023-09-01", 18000, ",'position':'left'"),
                        Claim("2024-08-01", 41000, ",'position':'Left'"),
                        LastReading
                    )
                ).Lifetimes
            )
        );

    [Theory]
    [InlineData(0)]
    [InlineData(5_000_000)]
    public void A_bad_last_reading_neither_counts_nor_moves_the_clock(long km)
    {
        var history = History(
            Records(Pump, Vehicle, LastReading, Reading("2025-02-01", km), Reading("2025-02-02", km))
        );
        Assert.Equal(
            ("50000/0/0", Dates.Utc(2025, 1, 1), 2),
            (Spelled(history.Lifetimes), history.Fleet.AsOf, history.Fleet.Findings.Count)
        );
    }

    [Fact]
    public void Cover_in_months_and_retirement_end_the_watch()
    {
        string Calendar(string component, string vehicle) =>
            Spelled(
                History(
                    Records(
                        $"{{'type':'component','component':'pump'{component}}}",
                        Vehicle.Replace("}", vehicle + "}", StringComparison.Ordinal),
                        LastReading
                    )
                ).Lifetimes
            );
        Assert.Equal("731/0/0", Calendar("", ""));
        Assert.Equal("365/0/0", Calendar(",'coverage':{'months':12}", ""));
        Assert.Equal("31/0/0", Calendar("", ",'retiredAt':'2023-02-01'"));
    }

    [Fact]
    public void Records_wait_for_their_vehicle_their_component_and_their_time()
    {
        var fleet = FleetSnapshot.Of(
            Records(
                Vehicle,
                Claim("2024-03-01", 30000),
                Claim("2024-03-01", 1).Replace("'A'", "'B'", StringComparison.Ordinal),
                Reading("2099-01-01", 90000)
            ),
            Today
        );
        Assert.Equal(
            ["r1", "r2", "r3"],
            fleet
                .Findings.Where(finding => finding.Kind == FindingKind.Waiting)
                .Select(finding => finding.Record)
                .Order()
        );
        Assert.Equal((Dates.Utc(2024, 3, 1), Dates.Utc(2099, 1, 1)), (fleet.AsOf, fleet.ValidUntil));
    }

    [Fact]
    public void A_conflict_is_reported_and_settled_the_same_way_in_either_order()
    {
        var records = Records(
            Pump,
            Vehicle,
            LastReading,
            Claim("2024-03-01", 30000, ",'id':'c'"),
            Claim("2024-03-01", 31000, ",'id':'c'")
        );
        var (forwards, backwards) = (History(records), History(Enumerable.Reverse(records)));
        Assert.Equal(Spelled(forwards.Lifetimes), Spelled(backwards.Lifetimes));
        Assert.Equal(1, forwards.Lifetimes.Failures);
        Assert.StartsWith("conflict", Assert.Single(forwards.Fleet.Findings).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_vehicle_with_no_reading_or_service_date_has_them_imputed_and_listed()
    {
        var history = History(
            Records(
                Pump,
                "{'type':'vehicle','vehicle':'A','builtAt':'2022-12-01','inServiceAt':'2023-01-01'}",
                LastReading,
                "{'type':'vehicle','vehicle':'B','builtAt':'2023-12-01'}"
            )
        );
        Near(50000 / 731.0 * 366, history.Lifetimes.Rows[0].Lower, 1e-6);
        Assert.Equal(
            2,
            history.Fleet.AllFindings().Count(finding => finding is { Record: "r3", Kind: FindingKind.Imputed })
        );
    }

    [Fact]
    public void Late_claims_do_not_make_the_newest_months_look_good()
    {
        var pump = new ComponentRecord { Id = "c", Component = "pump" };
        var records = new SyntheticFleet(
            2500,
            Today.AddYears(-1),
            Today,
            [new SyntheticComponent(pump, new Exponential(1 / 300.0)) { ReportingDays = 40 }]
        )
            .Records()
            .ToList();
        double MeanLife(bool corrects) =>
            FleetSnapshot
                .Of(records, Today, new HistoryOptions { CorrectsReportingDelay = corrects })
                .History("pump")!
                .Lifetimes
                is var data
                ? data.Exposure / data.Failures
                : 0;
        Near(300, MeanLife(true), 0.06);
        Assert.InRange(MeanLife(false), 345, 400);
    }

    [Theory]
    [InlineData(20_000, false)]
    [InlineData(5_000, true)]
    public void The_trend_test_warns_only_when_replacements_differ(double replacementScale, bool warns)
    {
        var random = new SeededRandom(1);
        var records = Enumerable
            .Range(0, 100)
            .SelectMany(v =>
            {
                double first = new Weibull(3, 20_000).Sample(random),
                    second = first + new Weibull(3, replacementScale).Sample(random);
                return new[] { Vehicle, Claim("2023-09-01", (int)first), Claim("2024-09-01", (int)second) }.Select(
                    json => json.Replace("'A'", $"'{v}'", StringComparison.Ordinal)
                );
            });
        Assert.Equal(
            warns,
            HistoryWarnings
                .Of(History(Records([Pump, .. records])))
                .Any(warning => warning.Contains("not look like renewals", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Each_vehicles_mtbf_is_its_usage_over_its_faults() =>
        Assert.Equal(
            new UnitMtbf("A", 25000, 50000, 2),
            Assert.Single(
                LifetimesReport
                    .Of(
                        History(
                            Records(Pump, Vehicle, Claim("2023-09-01", 18000), Claim("2024-08-01", 41000), LastReading)
                        )
                    )
                    .Mtbf
            )
        );
}
