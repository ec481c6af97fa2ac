using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Pipeline;
using ReliabilityPipeline.UnitTests.Demand;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Coverage;

/// <summary>Each spare in a ledger counts once, and each depot for the days that it was open and on record.</summary>
public class LedgerCoverageTests
{
    private const int LedgerDays = 700;

    private static readonly KnownFleet Fleet = new();

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_ledger_of_the_workshops_spares_and_of_counter_sales_adds_only_the_sales(int daysLate)
    {
        var ofClaims = Fleet
            .Records()
            .OfType<WarrantyRecord>()
            .Select(claim => Make.Issue("pump", $"{claim.At.AddDays(daysLate):O}"));

        var forecast = Forecast(
            Make.Numbered([
                .. Fleet.Records(),
                .. ofClaims.Where(issue => issue.At <= Today),
                .. Ledger(perDay: 0.5, depot: null),
            ])
        );

        Near(Fleet.TrueDemand() + 30, forecast.Mean, 0.2);
    }

    [Fact]
    public void A_ledger_of_counter_sales_alone_adds_to_the_claims()
    {
        var forecast = Forecast(Make.Numbered([.. Fleet.Records(), .. Ledger(perDay: 2, depot: null)]));

        Near(Fleet.TrueDemand() + 120, forecast.Mean, 0.12);
    }

    [Theory]
    [InlineData(false, 120)]
    [InlineData(true, 300)]
    public void A_silent_depot_has_closed_unless_its_ledger_comes_on_its_own(bool comesAlone, double demand)
    {
        var south = Ledger(perDay: 3, "south").Where(issue => issue.At < Today.AddDays(-120));
        FieldRecord[] feed = comesAlone
            ?
            [
                new FeedRecord
                {
                    Id = "",
                    Source = DemandSource.Issue,
                    Depot = "south",
                },
            ]
            : [];

        var forecast = Forecast(Make.Numbered([Fleet.Component, .. Ledger(perDay: 2, "north"), .. south, .. feed]));

        Near(demand, forecast.Mean, 0.12);
    }

    [Fact]
    public void A_depot_counts_from_its_opening()
    {
        var south = Ledger(perDay: 3, "south").Where(issue => issue.At > Today.AddDays(-100));

        var advice = Plan(History(Make.Numbered([Fleet.Component, .. Ledger(perDay: 2, "north"), .. south])));

        Near(300, advice.Forecast!.Mean, 0.12);
        Near(180, advice.Depots[1].ExpectedDemand, 0.12);
    }

    [Fact]
    public void A_month_that_is_missing_from_a_ledger_is_no_month_without_demand()
    {
        var ledger = Ledger(perDay: 5, depot: null)
            .Where(issue => issue.At < Today.AddDays(-110) || issue.At > Today.AddDays(-30));

        Near(300, Forecast(Make.Numbered([Fleet.Component, .. ledger])).Mean, 0.1);
    }

    [Fact]
    public void A_lone_date_counts_once_the_other_records_are_said_to_reach_it()
    {
        var lone = Make.Issue("pump", $"{Today:O}");
        List<FieldRecord> records = Make.Numbered([
            Fleet.Component,
            .. Ledger(perDay: 1, depot: null).Where(issue => issue.At < Today.AddDays(-300)),
            lone,
        ]);

        var fleet = History(records).Fleet;

        Assert.InRange(fleet.AsOf!.Value, Today.AddDays(-310), Today.AddDays(-300));
        Assert.Equal(records[^1].Id, Assert.Single(fleet.Findings).Record);
        Assert.Empty(History([.. records, Make.Complete($"{Today:O}")]).Fleet.Findings);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("north")]
    [InlineData("south, renamed")]
    public void A_depot_that_is_some_weeks_silent_is_late_unless_another_has_its_demand(string? successor)
    {
        var south = Ledger(perDay: 3, "south").ToLookup(issue => issue.At < Today.AddDays(-45));
        var handedOver = successor is null ? [] : south[false].Select(issue => issue with { Depot = successor });

        var history = History(
            Make.Numbered([Fleet.Component, .. Ledger(perDay: 2, "north"), .. south[true], .. handedOver])
        );

        Assert.Equal(successor is null or "north" ? [] : ["south"], history.Coverage.Issues.ClosedDepots);
        Near(300, Plan(history).Forecast!.Mean, 0.2);
    }

    [Fact]
    public void Two_months_that_are_missing_just_before_the_newest_totals_are_a_gap()
    {
        string[] parts = ["pump", "belt", "cap", "hose", "seal"];
        var totals =
            from part in parts
            from back in Enumerable.Range(0, 30).Except([1, 2])
            select Make.Issue(part, $"{Today.AddMonths(-back):yyyy-MM}-01", 58 + back % 5);

        var forecast = Forecast(Make.Numbered([.. parts.Select(part => Make.Component(part)), .. totals]));

        Near(120, forecast.Mean, 0.1);
    }

    [Fact]
    public void A_yearly_shutdown_is_no_gap()
    {
        var days = Generate(1400, back => Today.AddDays(-back)).Where(day => day.Month != 8);

        var history = History(Make.Numbered([Fleet.Component, .. days.Select(day => Make.Issue("pump", $"{day:O}"))]));

        Assert.Empty(history.Coverage.Issues.Window.Gaps);
    }

    [Fact]
    public void A_mistyped_year_on_each_line_of_an_issue_note_moves_no_clock()
    {
        var note = Generate(6, _ => Make.Issue("pump", $"{Today:O}"));
        var ledger = Ledger(perDay: 1, depot: null).Where(issue => issue.At < Today.AddDays(-300));

        Near(60, Forecast(Make.Numbered([Fleet.Component, .. ledger, .. note])).Mean, 0.2);
    }

    [Fact]
    public void Issues_on_record_past_a_declared_end_leave_the_shelf_once()
    {
        var end = Today.AddDays(-60);
        var ledger = Generate(400, back => Make.Issue("pump", $"{Today.AddDays(-back):O}", back < 60 ? 1 : 2));
        var partial = Make.Complete($"{end:O}") with { PartialUntil = Today };

        var history = History(
            Make.Numbered([
                Fleet.Component,
                .. ledger,
                partial,
                Make.Stock("pump", $"{end.AddHours(12):O}", onHand: 200),
            ])
        );

        Near(2 * 60, 200 - Plan(history).Action!.OnHand, 0.05);
    }

    [Fact]
    public void A_part_is_worked_out_again_when_other_parts_show_how_far_its_ledger_reaches()
    {
        var end = Today.AddDays(-120);
        var records = Fleet.Records().FindAll(record => record is not WarrantyRecord claim || claim.At < end);
        var spares = records.OfType<WarrantyRecord>().Select(claim => Make.Issue("pump", $"{claim.At:O}"));
        long DigestWithBeltsUntil(DateTime until)
        {
            var belts = Ledger(perDay: 2, depot: null)
                .Where(issue => issue.At <= until)
                .Select(issue => issue with { Component = "belt" });
            return InputDigests.Of(
                History(Make.Numbered([.. records, .. spares, Make.Component("belt"), .. belts])).Fleet,
                "pump"
            );
        }

        Assert.NotEqual(DigestWithBeltsUntil(end), DigestWithBeltsUntil(Today));
        Assert.Equal(DigestWithBeltsUntil(Today.AddDays(-3)), DigestWithBeltsUntil(Today));
    }

    private static IEnumerable<IssueRecord> Ledger(double perDay, string? depot)
    {
        var random = new SeededRandom(1).Fork(depot ?? "");
        var days = Generate(LedgerDays, back =>
            Make.Issue("pump", $"{Today.AddDays(-back):O}", (int)random.NextBinomial(100, perDay / 100)) with
            {
                Depot = depot,
            }
        );
        return days.Where(issue => issue.Quantity > 0);
    }
}
