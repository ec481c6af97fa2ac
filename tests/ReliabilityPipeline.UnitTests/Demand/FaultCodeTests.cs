using ReliabilityPipeline.Contracts.Records;
using static ReliabilityPipeline.UnitTests.Demand.Publishing;

namespace ReliabilityPipeline.UnitTests.Demand;

/// <summary>A fault code counts by how often such codes have led to a claim.</summary>
public class FaultCodeTests
{
    private static readonly KnownFleet Plain = new()
    {
        Component = Make.Component("pump") with { FaultCodes = ["P1"] },
    };

    /// <summary>Each failure sets a code three days before its claim.</summary>
    private static readonly KnownFleet Coded = Plain with { Report = (_, claim) => [CodeBefore(claim, 3), claim] };

    [Fact]
    public void Codes_that_clear_by_themselves_are_no_demand()
    {
        var forecast = Forecast(Make.Numbered([.. Coded.Records(), .. FalseAlarms()]));

        Near(Plain.TrueDemand(), forecast.Mean, 0.2);
    }

    [Fact]
    public void Open_codes_add_the_share_of_such_codes_that_led_to_a_claim()
    {
        List<FieldRecord> past = [.. Coded.Records(), .. FalseAlarms()];
        var open = Generate(30, vehicle => Code(KnownFleet.NameOf(vehicle), Today));

        var forecast = Forecast(Make.Numbered([.. past, .. open]));

        var claims = past.OfType<WarrantyRecord>().Count();
        var codes = past.OfType<DiagnosticRecord>().Count(code => code.Status != DiagnosticStatus.Cleared);
        Near(30.0 * claims / codes, forecast.Breakdown!.OpenCodes, 0.2);
        Near(forecast.Mean, forecast.Breakdown.Total(), 1e-6);
    }

    [Fact]
    public void An_open_code_of_a_kind_that_is_always_claimed_awaits_its_spare()
    {
        var forecast = Forecast(Make.Numbered([.. Coded.Records(), Code(KnownFleet.NameOf(5), Today)]));

        Assert.Equal(1, forecast.AwaitingSpare);
    }

    [Fact]
    public void With_no_claims_to_learn_from_every_code_is_a_failure()
    {
        var forecast = Forecast(Plain with { Report = (_, claim) => CodeAndClearing(claim) });

        Near(Plain.TrueDemand(), forecast.Mean, 0.2);
    }

    [Fact]
    public void Codes_go_on_counting_when_the_claims_stop_coming()
    {
        FieldRecord[] Report(int vehicle, WarrantyRecord claim) =>
            claim.At < Today.AddDays(-400) ? [CodeBefore(claim, 3), claim] : CodeAndClearing(claim);

        var forecast = Forecast(Plain with { Report = Report });

        Near(Plain.TrueDemand(), forecast.Mean, 0.2);
    }

    [Fact]
    public void Codes_that_are_set_on_the_first_day_of_listening_are_no_rush_of_failures()
    {
        var stored = Generate(20, vehicle => Code(KnownFleet.NameOf(vehicle), Today));

        var forecast = Forecast(Make.Numbered([.. Plain.Records(), .. stored]));

        Assert.Equal(0, forecast.AwaitingSpare);
        Near(Plain.TrueDemand(), forecast.Mean, 0.2);
    }

    /// <summary>Two on each vehicle, which clear after two days.</summary>
    private static IEnumerable<FieldRecord> FalseAlarms()
    {
        var random = new Random(5);
        for (var alarm = 0; alarm < 2 * Plain.Vehicles; alarm++)
        {
            var vehicle = alarm / 2;
            var day = random.Next(Plain.DeliveryDay(vehicle) + 1, Plain.Days - 2);
            var code = Code(KnownFleet.NameOf(vehicle), Plain.TimeOf(day));
            yield return code;
            yield return code with
            {
                At = code.At.AddDays(2),
                Status = DiagnosticStatus.Cleared,
            };
        }
    }

    private static FieldRecord[] CodeAndClearing(WarrantyRecord claim) =>
        [CodeBefore(claim, 0.5), CodeBefore(claim, 0) with { Status = DiagnosticStatus.Cleared }];

    private static DiagnosticRecord CodeBefore(WarrantyRecord claim, double days) =>
        Code(claim.Vehicle, claim.At.AddDays(-days));

    private static DiagnosticRecord Code(string vehicle, DateTime at) => Make.FaultCode(vehicle, "P1", $"{at:O}");
}
