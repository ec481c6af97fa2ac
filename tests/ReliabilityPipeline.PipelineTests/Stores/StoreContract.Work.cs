using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Leasing, completing and giving back due work.</summary>
public abstract partial class StoreContract
{
    private static readonly TimeSpan LeaseDuration = TimeSpan.FromMinutes(1);
    private static readonly Debounce NoDebounce = new(TimeSpan.Zero, TimeSpan.Zero, TimeSpan.Zero);

    [Fact]
    public async Task A_worker_that_outlives_its_lease_cannot_commit()
    {
        await RequestAsync(Due("pump"));
        var leases = new Leases(Store);
        var slow = await TakeRefitAsync();
        Assert.Null(await TakeRefitAsync());

        _clock.Shift = 2 * LeaseDuration;
        var fast = await TakeRefitAsync();

        Assert.False(await leases.RenewAsync(slow!, LeaseDuration, Stop));
        Assert.Equal([fast!], await CompleteAsync(slow!, fast!));
        Assert.Null(await TakeRefitAsync());
    }

    [Fact]
    public async Task Work_stays_due_if_it_is_requested_during_its_run_or_its_commit_fails()
    {
        await RequestAsync(Due("pump"));
        var lease = await TakeRefitAsync();

        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            new Leases(Store).CompleteAsync(
                [new Completion(lease!, null)],
                (_, _) => throw new InvalidOperationException(),
                Stop
            )
        );
        await RequestAsync(Due("pump"));

        Assert.Single(await CompleteAsync(lease!));
        Assert.NotNull(await TakeRefitAsync());
    }

    [Fact]
    public async Task The_oldest_work_is_taken_first_and_among_equals_the_nearest_to_a_stock_level()
    {
        var older = Due("older", secondsAgo: 9);
        var refit = Due("pump", secondsAgo: 5);
        var forecast = refit with { Stage = Stages.Forecast, Key = "valve" };
        var systems = refit with { Stage = Stages.Systems, Key = Stages.Everything };
        await RequestAsync(Due("newer"), systems, refit, forecast, older);

        var taken = await TakeAsync(new WantedWork(Stages.All, IsUrgent: false, Count: 4));

        Assert.Equal(["older", "valve", "pump", Stages.Everything], taken.Leases.Select(lease => lease.Key));
    }

    [Fact]
    public async Task A_refit_waits_for_a_lull_but_an_urgent_one_not_as_long()
    {
        var debounce = new Debounce(
            Quiet: TimeSpan.FromHours(2),
            UrgentLimit: TimeSpan.FromHours(1),
            RoutineLimit: TimeSpan.FromHours(3)
        );
        var urgent = Due("urgent") with { IsUrgent = true };
        await RequestAsync(urgent, Due("routine"));

        var atOnce = await TakeRefitsAsync(debounce);
        _clock.Shift = TimeSpan.FromHours(1.5);
        var afterTheUrgentLimit = await TakeRefitsAsync(debounce);
        await CompleteAsync([.. afterTheUrgentLimit.Leases]);
        _clock.Shift = TimeSpan.FromHours(2.5);
        var afterTheLull = await TakeRefitsAsync(debounce);

        Assert.Empty(atOnce.Leases);
        Assert.Equal(urgent.At.AddHours(1), atOnce.NextReadyAt!.Value, TimeSpan.FromMilliseconds(1));
        Assert.Equal("urgent", Assert.Single(afterTheUrgentLimit.Leases).Key);
        Assert.Equal("routine", Assert.Single(afterTheLull.Leases).Key);
    }

    [Fact]
    public async Task A_look_at_the_queue_says_whether_ready_work_is_left()
    {
        var leases = new Leases(Store);
        var noWait = new Debounce(TimeSpan.Zero, TimeSpan.Zero, TimeSpan.Zero);
        WantedWork[] one = [new([Stages.Refit], IsUrgent: false, Count: 1)];
        await RequestAsync(Due("pump"), Due("belt"));

        var first = await leases.TakeAsync(one, _ => true, noWait, TimeSpan.FromHours(1), Stop);
        var second = await leases.TakeAsync(one, _ => true, noWait, TimeSpan.FromHours(1), Stop);

        Assert.True(first.HasLeftSome);
        Assert.Single(second.Leases);
        Assert.False(second.HasLeftSome);
    }

    [Fact]
    public async Task Work_that_is_given_back_keeps_its_urgency_its_place_and_its_failures()
    {
        var leases = new Leases(Store);
        await RequestAsync(Due("pump") with { IsUrgent = true });
        var first = await TakeRefitAsync();

        await leases.ReleaseAsync(first!, TimeSpan.Zero, "no fit today", Stop);
        var second = await TakeRefitAsync();
        await leases.ReleaseAsync(second!, TimeSpan.Zero, error: null, Stop);
        var third = await TakeRefitAsync();

        await using var db = Store.Open();
        Assert.True(third!.IsUrgent);
        Assert.Equal(first!.DueSince, third.DueSince);
        Assert.Equal(1, third.Failures);
        Assert.Equal("no fit today", await db.Work.Select(item => item.LastError).SingleAsync(Stop));
    }

    [Fact]
    public async Task Routine_work_waits_for_the_cleaning_but_an_endless_stream_of_records_cannot_starve_it()
    {
        var debounce = new Debounce(
            Quiet: TimeSpan.Zero,
            UrgentLimit: TimeSpan.Zero,
            RoutineLimit: TimeSpan.FromSeconds(15)
        );
        WorkRequest Cleaning(string key) => Due(key) with { Stage = Stages.Clean };
        await RequestAsync(
            Due("old", secondsAgo: 3600),
            Due("new"),
            Due("claim") with
            {
                IsUrgent = true,
            },
            Cleaning("00"),
            Cleaning(Stages.Everything)
        );

        var duringRound = await TakeAllAsync();
        await CompleteAsync([.. duringRound]);
        var betweenRounds = await TakeAllAsync();
        await CompleteAsync([.. betweenRounds]);
        var afterwards = await TakeAllAsync();

        Assert.Equal(["claim", "00"], duringRound.Select(lease => lease.Key));
        Assert.Equal(["old", Stages.Everything], betweenRounds.Select(lease => lease.Key));
        Assert.Equal("new", Assert.Single(afterwards).Key);

        async Task<IReadOnlyList<Lease>> TakeAllAsync()
        {
            var urgent = new WantedWork(Stages.All, IsUrgent: true, Count: 10);
            var taken = await new Leases(Store).TakeAsync(
                [urgent, urgent with { IsUrgent = false }],
                _ => true,
                debounce,
                LeaseDuration,
                Stop
            );
            return taken.Leases;
        }
    }

    [Fact]
    public async Task A_worker_does_not_take_over_its_own_run()
    {
        await RequestAsync(Due("slow", secondsAgo: 9), Due("next"));
        var one = new WantedWork([Stages.Refit], IsUrgent: false, Count: 1);
        var slow = await TakeAsync(one);

        _clock.Shift = 2 * LeaseDuration;
        var next = await TakeAsync(one with { Except = slow.Leases });

        Assert.Equal("next", Assert.Single(next.Leases).Key);
    }

    private WorkRequest Due(string key, double secondsAgo = 0) =>
        new(Stages.Refit, key, Store.Now.AddSeconds(-secondsAgo), IsUrgent: false);

    private Task RequestAsync(params WorkRequest[] requests) =>
        Store.WriteAsync(db => db.RequestEachAsync(requests, Stop), Stop);

    private Task<TakenWork> TakeAsync(WantedWork wanted) =>
        new Leases(Store).TakeAsync([wanted], _ => true, NoDebounce, LeaseDuration, Stop);

    private Task<TakenWork> TakeRefitsAsync(Debounce debounce)
    {
        var urgent = new WantedWork([Stages.Refit], IsUrgent: true, Count: 10);
        return new Leases(Store).TakeAsync(
            [urgent, urgent with { IsUrgent = false }],
            _ => true,
            debounce,
            LeaseDuration,
            Stop
        );
    }

    private async Task<Lease?> TakeRefitAsync()
    {
        var taken = await TakeRefitsAsync(NoDebounce);
        return taken.Leases.SingleOrDefault();
    }

    private Task<HashSet<Lease>> CompleteAsync(params Lease[] leases)
    {
        var completions = Array.ConvertAll(leases, lease => new Completion(lease, RevisitAt: null));
        return new Leases(Store).CompleteAsync(completions, (_, _) => Task.CompletedTask, Stop);
    }
}
