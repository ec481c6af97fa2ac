using System.Runtime.InteropServices;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Pooling;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Cuts the lives of one vehicle's parts to the time in which the vehicle was watched.</summary>
/// <param name="standIn">The vehicle, and how many it stands for. Only one with no events stands for others.</param>
internal readonly struct LifeCutter(StandIn standIn, Odometer odometer, WatchWindow window)
{
    /// <summary>Adds the stretches of the part's life that lie in the window and have a length, in order.</summary>
    public void AddWatchedStretches(PartSlot slot, Moment end, bool failed, List<PartLife> stretches)
    {
        var from = window.EntryOf(slot.RunningSince);
        var to = window.HasEndedBy(end) ? window.Until : end;
        foreach (var gap in window.Source.Gaps)
        {
            if (gap.To > from.Day && gap.From < to.Day)
            {
                AddStretch(slot, from, odometer.MomentAt(gap.From), failed: false, stretches);
                from = odometer.MomentAt(gap.To);
            }
        }

        AddStretch(slot, from, to, failed && window.Contains(end), stretches);
    }

    /// <summary>Adds the parts that still work. Neighbours with identical lives share one row, with a count.</summary>
    public void AddSurvivors(PartSlots slots, Moment endOfWatch, List<PartLife> lives)
    {
        var firstSurvivor = lives.Count;
        foreach (var slot in slots.All)
        {
            if (!slot.AwaitsSpare)
            {
                AddWatchedStretches(slot, endOfWatch, failed: false, lives);
            }
        }

        MergeIdenticalNeighbours(lives, firstSurvivor);
    }

    private void MergeIdenticalNeighbours(List<PartLife> lives, int first)
    {
        var kept = first;
        for (var place = first + 1; place < lives.Count; place++)
        {
            var life = lives[place];
            if (lives[kept] with { Count = standIn.Count } == life)
            {
                lives[kept] = life with { Count = lives[kept].Count + standIn.Count };
            }
            else
            {
                lives[++kept] = life;
            }
        }

        CollectionsMarshal.SetCount(lives, Math.Min(lives.Count, kept + 1));
    }

    private void AddStretch(PartSlot slot, Moment from, Moment until, bool failed, List<PartLife> stretches)
    {
        if (until.Usage > from.Usage && until.Day >= from.Day)
        {
            stretches.Add(
                new PartLife(standIn.Vehicle, slot.Fitted.Usage, from, until, failed, slot.Origin, standIn.Count)
                {
                    Copies = standIn.Count,
                    EarlierRemovals = slot.Removals,
                    LastRepair = slot.LastRepair,
                }
            );
        }
    }
}
