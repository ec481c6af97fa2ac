using ReliabilityPipeline.TestBed.Faults;

namespace ReliabilityPipeline.PipelineTests.Operations;

/// <summary>The longest test. It has a class to itself, so that no other waits for it.</summary>
public sealed class FaultCampaignTests
{
    [Fact]
    public async Task One_fault_of_each_kind_loses_nothing_and_changes_no_result()
    {
        var report = await FaultCampaign.RunAsync(
            FaultCampaign.Round,
            seed: 1,
            TestContext.Current.TestOutputHelper!.WriteLine
        );

        Assert.All(report.Checks, check => Assert.Equal(check.Expected, check.Found));
    }
}
