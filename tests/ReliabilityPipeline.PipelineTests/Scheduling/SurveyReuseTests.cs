using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Worker.Inputs;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Surveying;

namespace ReliabilityPipeline.PipelineTests.Scheduling;

/// <summary>What a survey takes over from the one before is what it would have found by itself.</summary>
public sealed class SurveyReuseTests
{
    private const int Vehicles = 1100;
    private const int Components = 14;

    private static readonly DateTime End = Dates.Utc(2024, 1, 1);
    private static readonly PipelineOptions Options = new();
    private static readonly ComponentSurveyor Surveyor = new(new StageInputs(Options), Options);

    private static readonly FieldRecord[] Records =
    [
        .. Messages
            .Fleet(Vehicles, [.. Enumerable.Range(0, Components).Select(n => Part($"part-{n}", 70_000 + 20_000 * n))])
            .Records(),
    ];

    private static readonly SurveyedComponent[] Earlier = Survey(Fleet(Records), new SurveyedComponent?[Components]);

    [Fact]
    public void A_days_readings_leave_the_evidence_of_nearly_every_part_standing()
    {
        var readings = Records
            .OfType<UsageRecord>()
            .Where(reading => reading.At == End)
            .Select(last => Make.Reading(last.Vehicle, "2024-01-02", last.Counters!["km"] + 20));

        var reused = ReusedWith([.. Records, .. readings]);

        // One part in 28 passes its checkpoint on any day.
        Assert.InRange(reused.Count, Components - 2, Components);
    }

    [Fact]
    public void A_late_claim_renews_the_evidence_of_its_own_part()
    {
        var reused = ReusedWith([.. Records, Make.Claim("V000003", "part-5", "2022-03-20")]);

        Assert.DoesNotContain(5, reused);
        Assert.Equal(Components - 1, reused.Count);
    }

    [Theory]
    [InlineData("readings")]
    [InlineData("depots")]
    [InlineData("retirements")]
    [InlineData("cover")]
    public void A_change_to_the_past_renews_the_evidence_of_every_part(string change)
    {
        FieldRecord Changed(FieldRecord record) =>
            (change, record) switch
            {
                ("readings", UsageRecord reading) => reading with
                {
                    Counters = new Dictionary<string, double>(reading.Counters!)
                    {
                        ["km"] = reading.Counters!["km"] + 1,
                    },
                },
                ("depots", VehicleRecord vehicle) => vehicle with { Depot = vehicle.Vehicle[^1..] },
                ("retirements", VehicleRecord vehicle) when vehicle.Vehicle.EndsWith('7') => vehicle with
                {
                    RetiredAt = Dates.Utc(2023, 6, 1),
                },
                _ => record,
            };

        FieldRecord[] added = change == "cover" ? [new CoverRecord { Id = "cover", Months = 24 }] : [];

        Assert.Empty(ReusedWith([.. Records.Select(Changed), .. added]));
    }

    /// <summary>The numbers of the parts whose evidence was taken over, once that is seen to change nothing.</summary>
    private static List<int> ReusedWith(FieldRecord[] records)
    {
        var fleet = Fleet(records);
        var afresh = Survey(fleet, new SurveyedComponent?[Components]);
        var later = Survey(fleet, Earlier);

        Assert.Equal(PipelineJson.Write(afresh), PipelineJson.Write(later));
        return [.. Enumerable.Range(0, Components).Where(n => ReferenceEquals(later[n].Evidence, Earlier[n].Evidence))];
    }

    private static FleetSnapshot Fleet(FieldRecord[] records) =>
        FleetSnapshot.Of(Make.Numbered(records), End.AddYears(1));

    private static SurveyedComponent[] Survey(FleetSnapshot fleet, SurveyedComponent?[] earlier) =>
        [.. earlier.Select((known, n) => Surveyor.Survey(fleet, $"part-{n}", known))];
}
