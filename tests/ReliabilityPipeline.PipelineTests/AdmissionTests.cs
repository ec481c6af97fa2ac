using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.PipelineTests;

/// <summary>Which due work a worker starts, beside what is running. Ages and waits are in seconds.</summary>
public sealed class AdmissionTests
{
    private static readonly DateTime Now = Dates.Utc(2030, 1, 1);
    private readonly Admission _admission = new(new PipelineOptions { MaxWaitSeconds = 15 }, cores: 2);

    [Fact]
    public void A_claim_does_not_wait_for_routine_work_and_routine_work_gives_way_but_not_for_ever()
    {
        var routineRun = Running(isUrgent: false);
        var urgentRun = Running(isUrgent: true);

        Assert.True(_admission.HasRoomFor(Due(isUrgent: true), [routineRun], Now));

        // Routine work gives way for twice MaxWaitSeconds.
        Assert.False(_admission.HasRoomFor(Due(waited: 29), [urgentRun], Now));
        Assert.True(_admission.HasRoomFor(Due(waited: 31), [urgentRun], Now));
    }

    [Fact]
    public void Runs_take_turns_and_slow_ones_are_left_behind_up_to_a_limit()
    {
        // A run stops counting after 10 s, but at most two are left behind.
        var fresh = Running(age: 9);
        var slow = Running(age: 11);
        var slower = Running(age: 30);
        var slowest = Running(age: 50);

        Assert.False(_admission.HasRoomFor(Due(), [fresh], Now));
        Assert.True(_admission.HasRoomFor(Due(), [slow, slower], Now));
        Assert.False(_admission.HasRoomFor(Due(), [slow, slower, slowest], Now));
        Assert.True(_admission.HasRoomFor(Due(isUrgent: true), [slow, slower, slowest], Now));
        Assert.True(_admission.HasRoomFor(Due(Stages.Publish), [Running(), Running(isUrgent: true)], Now));
    }

    [Fact]
    public void A_component_goes_through_to_its_stock_level_before_the_next_is_refitted()
    {
        WorkItem[] expected =
        [
            Due(isUrgent: true),
            Due(Stages.Monitor, waited: 9),
            Due(Stages.Forecast, waited: 5),
            Due(Stages.Refit, waited: 5),
        ];

        var inTurn = Admission.InTurn(Enumerable.Reverse(expected));

        Assert.Equal(expected, inTurn);
    }

    private static WorkItem Due(string stage = Stages.Refit, bool isUrgent = false, double waited = 0) =>
        new()
        {
            Stage = stage,
            Key = "pump",
            IsUrgent = isUrgent,
            WaitingSince = Now.AddSeconds(-waited),
        };

    private static (Claim Claim, DateTime Since) Running(bool isUrgent = false, double age = 0) =>
        (RefitClaim(isUrgent), Now.AddSeconds(-age));

    private static Claim RefitClaim(bool isUrgent) =>
        new(
            Stages.Refit,
            "valve",
            Fence: 1,
            Requested: 1,
            isUrgent,
            Trigger: null,
            Failures: 0,
            DueSince: Now,
            TraceParent: null
        );
}
