using Microsoft.EntityFrameworkCore;
using ReliabilityPipeline.Storage.Work;

namespace ReliabilityPipeline.PipelineTests.Stores;

/// <summary>Claiming, completing and giving back due work.</summary>
public abstract partial class StoreContract
{
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(1);
    private static readonly Lull NoLull = new(TimeSpan.Zero, TimeSpan.Zero, TimeSpan.Zero);

    [Fact]
    public async Task A_worker_that_outlives_its_lease_cannot_commit()
    {
        await RequestAsync(Due("pump"));
        var claims = new Leases(Store);
        var slow = await ClaimRefitAsync();
        Assert.Null(await ClaimRefitAsync());

        _clock.Shift = 2 * Lease;
        var fast = await ClaimRefitAsync();

        Assert.False(await claims.RenewAsync(slow!, Lease, Stop));
        Assert.Equal([fast!], await CompleteAsync(slow!, fast!));
        Assert.Null(await ClaimRefitAsync());
    }

    [Fact]
    public async Task Work_stays_due_if_it_is_requested_during_its_run_or_its_commit_fails()
    {
        await RequestAsync(Due("pump"));
        var claim = await ClaimRefitAsync();

        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            new Leases(Store).CompleteAsync(
                [new Completion(claim!, null)],
                (_, _) => throw new InvalidOperationException(),
                Stop
            )
        );
        await RequestAsync(Due("pump"));

        Assert.Single(await CompleteAsync(claim!));
        Assert.NotNull(await ClaimRefitAsync());
    }

    [Fact]
    public async Task The_oldest_work_is_claimed_first_and_among_equals_the_nearest_to_a_stock_level()
    {
        var older = Due("older", secondsAgo: 9);
        var refit = Due("pump", secondsAgo: 5);
        var forecast = refit with { Stage = Stages.Forecast, Key = "valve" };
        var systems = refit with { Stage = Stages.Systems, Key = Stages.Everything };
        await RequestAsync(Due("newer"), systems, refit, forecast, older);

        var claimed = await ClaimAsync(new Wanted(Stages.All, IsUrgent: false, Count: 4));

        Assert.Equal(["older", "valve", "pump", Stages.Everything], claimed.Claims.Select(claim => claim.Key));
    }

    [Fact]
    public async Task A_refit_waits_for_a_lull_but_an_urgent_one_not_as_long()
    {
        var lull = new Lull(
            Quiet: TimeSpan.FromHours(2),
            UrgentLimit: TimeSpan.FromHours(1),
            RoutineLimit: TimeSpan.FromHours(3)
        );
        var urgent = Due("urgent") with { IsUrgent = true };
        await RequestAsync(urgent, Due("routine"));

        var atOnce = await ClaimRefitsAsync(lull);
        _clock.Shift = TimeSpan.FromHours(1.5);
        var afterTheUrgentLimit = await ClaimRefitsAsync(lull);
        await CompleteAsync([.. afterTheUrgentLimit.Claims]);
        _clock.Shift = TimeSpan.FromHours(2.5);
        var afterTheLull = await ClaimRefitsAsync(lull);

        Assert.Empty(atOnce.Claims);
        Assert.Equal(urgent.At.AddHours(1), atOnce.NextReadyAt!.Value, TimeSpan.FromMilliseconds(1));
        Assert.Equal("urgent", Assert.Single(afterTheUrgentLimit.Claims).Key);
        Assert.Equal("routine", Assert.Single(afterTheLull.Claims).Key);
    }

    [Fact]
    public async Task Work_that_is_given_back_keeps_its_urgency_its_place_and_its_failures()
    {
        var claims = new Leases(Store);
        await RequestAsync(Due("pump") with { IsUrgent = true });
        var first = await ClaimRefitAsync();

        await claims.ReleaseAsync(first!, TimeSpan.Zero, "no fit today", Stop);
        var second = await ClaimRefitAsync();
        await claims.ReleaseAsync(second!, TimeSpan.Zero, error: null, Stop);
        var third = await ClaimRefitAsync();

        await using var db = Store.Open();
        Assert.True(third!.IsUrgent);
        Assert.Equal(first!.DueSince, third.DueSince);
        Assert.Equal(1, third.Failures);
        Assert.Equal("no fit today", await db.Work.Select(item => item.LastError).SingleAsync(Stop));
    }

    [Fact]
    public async Task A_worker_does_not_take_over_its_own_run()
    {
        await RequestAsync(Due("slow", secondsAgo: 9), Due("next"));
        var one = new Wanted([Stages.Refit], IsUrgent: false, Count: 1);
        var slow = await ClaimAsync(one);

        _clock.Shift = 2 * Lease;
        var next = await ClaimAsync(one with { Except = slow.Claims });

        Assert.Equal("next", Assert.Single(next.Claims).Key);
    }

    private WorkRequest Due(string key, double secondsAgo = 0) =>
        new(Stages.Refit, key, Store.Now.AddSeconds(-secondsAgo), IsUrgent: false);

    private Task RequestAsync(params WorkRequest[] requests) =>
        Store.WriteAsync(db => db.RequestEachAsync(requests, Stop), Stop);

    private Task<Claimed> ClaimAsync(Wanted wanted) =>
        new Leases(Store).ClaimAsync([wanted], _ => true, NoLull, Lease, Stop);

    private Task<Claimed> ClaimRefitsAsync(Lull lull)
    {
        var urgent = new Wanted([Stages.Refit], IsUrgent: true, Count: 10);
        return new Leases(Store).ClaimAsync([urgent, urgent with { IsUrgent = false }], _ => true, lull, Lease, Stop);
    }

    private async Task<Lease?> ClaimRefitAsync()
    {
        var claimed = await ClaimRefitsAsync(NoLull);
        return claimed.Claims.SingleOrDefault();
    }

    private Task<HashSet<Lease>> CompleteAsync(params Lease[] claims)
    {
        var completions = Array.ConvertAll(claims, claim => new Completion(claim, RevisitAt: null));
        return new Leases(Store).CompleteAsync(completions, (_, _) => Task.CompletedTask, Stop);
    }
}
