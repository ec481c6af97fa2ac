using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker.Running;
using ReliabilityPipeline.Worker.Waking;

namespace ReliabilityPipeline.PipelineTests.Scheduling;

/// <summary>How a worker with two cores shares them out.</summary>
public sealed class RunSlotsTests
{
    private readonly StoppedClock _clock = new();
    private readonly RunSlots _slots;

    public RunSlotsTests() => _slots = new RunSlots(_clock, new WakeUps(), cores: 2);

    [Fact]
    public void Routine_work_has_one_run_for_each_core_and_the_next_starts_when_one_ends()
    {
        Assert.Equal(2, _slots.RoomFor(isUrgent: false));
        var first = Join();
        var second = Join();
        var third = Join();

        Assert.True(second.Started.IsCompleted);
        Assert.False(third.Started.IsCompleted);

        _slots.Leave(first);

        Assert.True(third.Started.IsCompleted);
    }

    [Fact]
    public void Urgent_work_and_publishing_start_beside_a_backlog()
    {
        Join();
        Join();

        Assert.Equal(0, _slots.RoomFor(isUrgent: false));
        Assert.Equal(2, _slots.RoomFor(isUrgent: true));
        Assert.True(Join(isUrgent: true).Started.IsCompleted);
        Assert.True(Join(stage: Stages.Publish).Started.IsCompleted);
    }

    [Fact]
    public void Urgent_work_leaves_routine_work_one_run()
    {
        Join(isUrgent: true);
        Join(isUrgent: true);

        Assert.Equal(0, _slots.RoomFor(isUrgent: true));
        Assert.True(Join().Started.IsCompleted);
        Assert.False(Join().Started.IsCompleted);
    }

    [Fact]
    public void Runs_stop_counting_after_ten_seconds_but_at_most_two_are_left_behind()
    {
        Join();
        Join();

        _clock.Advance(seconds: 9);
        Assert.Equal(0, _slots.RoomFor(isUrgent: false));

        _clock.Advance(seconds: 2);
        Assert.Equal(2, _slots.RoomFor(isUrgent: false));

        Join();
        Join();
        _clock.Advance(seconds: 11);
        Assert.Equal(0, _slots.RoomFor(isUrgent: false));
    }

    [Theory]
    [InlineData(0.0001, 2 + 100)]
    [InlineData(1, 2)]
    public void Only_quick_work_is_leased_ahead_and_only_so_much(double secondsEach, int room)
    {
        for (var run = 0; run < 500; run++)
        {
            var slot = Join();
            _clock.Advance(secondsEach);
            _slots.Leave(slot);
        }

        Assert.Equal(room, _slots.RoomFor(isUrgent: false));
    }

    private RunSlot Join(bool isUrgent = false, string stage = Stages.Refit) =>
        _slots.Join(
            new Lease(
                stage,
                "valve",
                Fence: 1,
                Requested: 1,
                isUrgent,
                Trigger: null,
                Failures: 0,
                DueSince: default,
                TraceParent: null
            )
        );

    /// <summary>Moves only when it is told to.</summary>
    private sealed class StoppedClock : TimeProvider
    {
        private DateTimeOffset _now = Dates.Utc(2030, 1, 1);

        public override DateTimeOffset GetUtcNow() => _now;

        public void Advance(double seconds) => _now = _now.AddSeconds(seconds);
    }
}
