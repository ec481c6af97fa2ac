using ReliabilityPipeline.Contracts.Records;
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
