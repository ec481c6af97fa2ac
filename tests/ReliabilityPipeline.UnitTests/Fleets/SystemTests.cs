using ReliabilityPipeline.Fleet.Lives;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Systems;
using ReliabilityPipeline.Statistics.Selection;
using ReliabilityPipeline.Statistics.Systems;

namespace ReliabilityPipeline.UnitTests.Fleets;

/// <summary>Block diagrams over a fleet's components, in each of the ways that a system record can give one.</summary>
public class SystemTests
{
    [Theory]
    [InlineData(""" "series": ["pump", "valve"] """, "system 'top' has the unknown member 'valve'")]
    [InlineData(""" "diagram": { "parallel": ["pump", "inner"] } """, "the cycle is top → inner → top")]
    public void A_bad_diagram_is_refused_by_name(string diagram, string refusal)
    {
        var report = AnalyseTenDays(diagram);

        Assert.Contains(refusal, report.Refused, StringComparison.Ordinal);
    }

    [Fact]
    public void A_diagram_is_joined_through_usage_rates()
    {
        var report = AnalyseTenDays(""" "kOutOfN": { "k": 2, "of": ["pump", "pump", { "series": ["pump"] }] } """);

        // Each pump lasts the 500 km with p = exp(−0.5), and two of three do with 3p² − 2p³.
        Near(3 * Math.Exp(-1) - 2 * Math.Exp(-1.5), report.Reliability, 1e-6);
    }

    /// <summary>The vehicle runs 50 km a day, and its pump fails once in 1,000 km.</summary>
    private static SystemReport AnalyseTenDays(string diagram)
    {
        var records = Make.Numbered([
            Make.Component("pump", "km"),
            Make.Vehicle("A", inServiceAt: "2024-01-01"),
            Make.Reading("A", "2024-04-10", km: 5000),
            ParseRecord($$"""{ "type": "system", "system": "top", "missionDays": 10, {{diagram}} }"""),
            ParseRecord("""{ "type": "system", "system": "inner", "series": ["top"] }"""),
        ]);
        var fleet = FleetSnapshot.Of(records, Today);
        var model = ModelEnsemble.Known(new Exponential(1e-3));
        SystemMember MemberNamed(string name) => new(model, SystemAnalysis.UsagePerDay(fleet.History(name)!));

        return new SystemAnalysis(fleet.Systems, ["pump"]).Run(fleet.Systems["top"], MemberNamed);
    }
}
