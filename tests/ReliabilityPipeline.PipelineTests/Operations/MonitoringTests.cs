using System.Text.RegularExpressions;
using ReliabilityPipeline.Worker.Bus;
using ReliabilityPipeline.Worker.Consuming;
using ReliabilityPipeline.Worker.Settings;
using ReliabilityPipeline.Worker.Status;

namespace ReliabilityPipeline.PipelineTests.Operations;

/// <summary>When a worker says that records are held up, and when the shipped rules raise an alert.</summary>
public sealed class MonitoringTests
{
    private readonly SteppedClock _clock = new();
    private readonly IntakeProgress _intake;
    private readonly BrokerVerdict _verdict;

    public MonitoringTests()
    {
        var links = new BusLinks(_clock) { ConsumerFault = null };
        _intake = new IntakeProgress(_clock);
        _verdict = new BrokerVerdict(links, _intake, new PipelineOptions { StallSeconds = 10 }, _clock);
        _verdict.Saw(new QueueCounts(Queued: 0, OtherHolders: 0));
    }

    [Fact]
    public async Task The_shipped_rules_pass_their_examples_in_promtool()
    {
        var examples = Repository.PathOf("infra/prometheus-rules.test.yml");

        var output = await Child.RunAsync(["promtool", "test", "rules", examples]);

        Assert.Contains("SUCCESS", output);
    }

    [Theory]
    [InlineData(0, 0, 30)]
    [InlineData(+5, 0, 30)]
    [InlineData(+5, 1, 0)]
    [InlineData(-5, 0, 0)]
    public void A_queue_is_stalled_unless_it_shrinks_or_a_worker_is_taking_from_it(int growth, int holders, int stalled)
    {
        _verdict.Saw(new QueueCounts(Queued: 1000, holders));

        for (var second = 1; second <= 30; second++)
        {
            _clock.Seconds++;
            _verdict.Saw(new QueueCounts(Queued: 1000 + growth * second, holders));
        }

        var status = _verdict.Status();
        Assert.Equal(stalled, status.StalledSeconds);
        Assert.Equal(stalled > 0, status.Problem is not null);
        Assert.False(status.IsDrained);
    }

    [Fact]
    public void A_large_message_is_not_stalled_while_its_pieces_are_being_stored()
    {
        _clock.Seconds = 1000;
        _intake.Taken();
        for (var piece = 0; piece < 5; piece++)
        {
            _clock.Seconds += 9;
            Assert.Null(_verdict.Status().Problem);
            _intake.Stored();
        }

        _clock.Seconds += 11;

        Assert.Contains("not being stored", _verdict.Status().Problem);
    }

    [Fact]
    public void A_message_that_keeps_being_given_back_is_shown_although_others_are_stored()
    {
        for (var attempt = 0; attempt < 7; attempt++)
        {
            Assert.Null(_verdict.Status().Problem);
            _clock.Seconds += 2;
            _intake.Refused("permission denied for table rejects");
            _intake.Stored();
        }

        Assert.Equal(12, _verdict.Status().StalledSeconds);
        Assert.Contains("permission denied", _verdict.Status().Problem);

        _clock.Seconds += 60;

        Assert.Null(_verdict.Status().Problem);
    }

    /// <summary>Every metric that the shipped rules and dashboard use.</summary>
    internal static IEnumerable<string> MonitoredMetrics()
    {
        var rules = Repository.ReadText("infra/prometheus-rules.yml");
        var dashboard = Repository.ReadText("infra/grafana-dashboard.json");
        return Regex.Matches(rules + dashboard, "relpipe_[a-z_]+").Select(match => match.Value);
    }

    /// <summary>Stands still until a test moves it.</summary>
    private sealed class SteppedClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
