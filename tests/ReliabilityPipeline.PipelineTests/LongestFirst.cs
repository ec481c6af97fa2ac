using ReliabilityPipeline.PipelineTests;
using ReliabilityPipeline.PipelineTests.Broker;
using ReliabilityPipeline.PipelineTests.Commands;
using ReliabilityPipeline.PipelineTests.Imports;
using ReliabilityPipeline.PipelineTests.Operations;
using Xunit.Sdk;
using Xunit.v3;

// These tests wait for much of their time, so one for each core would leave the cores idle.
[assembly: Parallelization(MaxThreads = 6)]
[assembly: TestCollectionOrderer<LongestFirst>]

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Starts the longest classes first, so that the run does not end with one of them running alone.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Longest =
    [
        nameof(FaultCampaignTests),
        nameof(InstallTests),
        nameof(UsersFilesTests),
        nameof(BrokerFaultTests),
    ];

    public IReadOnlyCollection<TTestCollection> OrderTestCollections<TTestCollection>(
        IReadOnlyCollection<TTestCollection> testCollections
    )
        where TTestCollection : ITestCollection =>
        [
            .. testCollections.OrderByDescending(collection =>
                Longest.Any(collection.TestCollectionDisplayName.Contains)
            ),
        ];
}
