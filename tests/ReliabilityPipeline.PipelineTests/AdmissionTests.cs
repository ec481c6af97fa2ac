using ReliabilityPipeline.Storage.Entities;
using ReliabilityPipeline.Storage.Work;
using ReliabilityPipeline.Worker;
using ReliabilityPipeline.Worker.Running;

namespace ReliabilityPipeline.PipelineTests;

public sealed class AdmissionTests
{
    private static readonly DateTime Now = Dates.Utc(2030, 1, 1);
    private readonly Admission _admission = new(new PipelineOptions { MaxWaitSeconds = 15 }, cores: 2);

    [Fact]
    public void A_claim_does_not_wait_for_routine_work_and_routine_work_gives_way_but_not_for_ever()
    {
        Assert.True(_admission.HasRoomFor(Due(isUrgent: true), [Running(isUrgent: false)], Now));
        Assert.False(_admission.HasRoomFor(Due(waited: 29), [Running(isUrgent: true)], Now));
        Assert.True(_admission.HasRoomFor(Due(waited: 31), [Running(isUrgent: true)], Now));
    }

    [Fact]
    public void Runs_take_turns_and_slow_ones_are_left_behind_up_to_a_limit()
    {
        Assert.False(_admission.HasRoomFor(Due(), [Running(age: 9)], Now));
        Assert.True(_admission.HasRoomFor(Due(), [Running(age: 11), Running(age: 30)], Now));
        Assert.False(_admission.HasRoomFor(Due(), [Running(age: 11), Running(age: 30), Running(age: 50)], Now));
        Assert.True(
            _admission.HasRoomFor(Due(isUrgent: true), [Running(age: 11), Running(age: 30), Running(age: 50)], Now)
        );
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
        Assert.Equal(expected, Admission.InTurn(Enumerable.Reverse(expected)));
    }

    [Fact]
    public async Task A_routine_fit_pauses_while_urgent_work_runs_until_its_patience_ends()
    {
        var (traffic, urgent) = (new RightOfWay(), new TaskCompletionSource<bool>());
        var running = traffic.RunAsync(Running(isUrgent: true).Item1, () => urgent.Task);
        Task StepAsync(TimeSpan patience) => Task.Run(() => traffic.GiveWay(patience, Stop).Report(default), Stop);
        var patient = StepAsync(TimeSpan.FromMinutes(10));
        await StepAsync(TimeSpan.FromMilliseconds(200));
        Assert.False(patient.IsCompleted);
        urgent.SetResult(true);
        await Task.WhenAll(running, patient).WaitAsync(TimeSpan.FromMinutes(2), Stop);
    }

    private static WorkItem Due(string stage = Stages.Refit, bool isUrgent = false, double waited = 0) =>
        new()
        {
            Stage = stage,
            Key = "pump",
            IsUrgent = isUrgent,
            WaitingSince = Now.AddSeconds(-waited),
        };

    private static (Claim, DateTime) Running(bool isUrgent = false, double age = 0) =>
        (new Claim(Stages.Refit, "valve", 1, 1, isUrgent, null, 0, Now, null), Now.AddSeconds(-age));
}
