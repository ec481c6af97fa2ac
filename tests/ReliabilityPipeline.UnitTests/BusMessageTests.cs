using MassTransit;
using ReliabilityPipeline.Worker.Bus;

namespace ReliabilityPipeline.UnitTests;

/// <summary>The names under which workers know each other's messages.</summary>
public class BusMessageTests
{
    [Fact]
    public void A_wake_up_keeps_its_released_name() =>
        Assert.Equal("urn:message:ReliabilityPipeline.Worker.Bus:WorkDue", MessageUrn.ForTypeString<WorkDue>());
}
