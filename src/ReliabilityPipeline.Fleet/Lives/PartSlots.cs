using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>One place for a part on a vehicle, and the part that is in it.</summary>
internal sealed class PartSlot(int index, PartOrigin original)
{
    public int Index => index;

    /// <summary>Null until a record gives the place a name.</summary>
    public string? Position { get; set; }

    /// <summary>When the present part was new.</summary>
    public Moment Fitted { get; private set; } = new(original.FittedDay, 0);

    /// <summary>When it began to run, or ran again after a minimal repair.</summary>
    public Moment RunningSince { get; private set; } = new(original.FittedDay, 0);

    public PastRepair? LastRepair { get; set; }

    public int Removals { get; private set; }

    public PartOrigin Origin { get; private set; } = original;

    public bool AwaitsSpare { get; private set; }

    /// <summary>Null until the present part is measured.</summary>
    public MeasuredPart? Measured { get; set; }

    /// <summary>The present part's age when the vehicle has reached this usage.</summary>
    public double AgeAt(double usage) => usage - Fitted.Usage;

    public bool HasBeenUsedBy(Moment moment) => moment.Usage > RunningSince.Usage;

    /// <summary>
    /// Dates the first part on record, which is no original. No removal is known, so none is counted.
    /// </summary>
    public void AssumeFitted(Moment at)
    {
        Fitted = at;
        RunningSince = at;
    }

    /// <summary>Moves on to the next generation, which is either fitted or still awaited.</summary>
    public void Replace(Moment at, PartOrigin origin, bool awaitsSpare)
    {
        Fitted = at;
        Origin = origin;
        Resume(at, awaitsSpare);
    }

    /// <summary>The part keeps its age through a repair, which is either done or still awaited.</summary>
    public void Resume(Moment at, bool awaitsSpare)
    {
        Removals++;
        RunningSince = at;
        AwaitsSpare = awaitsSpare;
        Measured = null;
    }
}

/// <summary>The places for one component on one vehicle. Decides which of them a record is about.</summary>
internal sealed class PartSlots
{
    private readonly PartSlot[] _slots;
    private readonly ICollection<Finding> _findings;

    public PartSlots(int count, PartOrigin original, ICollection<Finding> findings)
    {
        _findings = findings;
        _slots = new PartSlot[count];
        for (var index = 0; index < count; index++)
        {
            _slots[index] = new PartSlot(index, original);
        }
    }

    public int Count => _slots.Length;

    public ReadOnlySpan<PartSlot> All => _slots;

    private IEnumerable<PartSlot> Working => _slots.Where(slot => !slot.AwaitsSpare);

    /// <summary>The slot at the position; a new position, or none, takes the oldest working part.</summary>
    /// <returns>Null if the part at the position, or every part, awaits a spare.</returns>
    public PartSlot? Find(VehicleEventRecord record, string? position, Moment moment)
    {
        if (position is null || Count <= 1)
        {
            return Oldest(Working, moment);
        }

        var named = Named(position) ?? NameOldestUnnamed(position, moment);
        if (named is not null)
        {
            return named.AwaitsSpare ? null : named;
        }

        var message =
            $"position '{position}' is one more than the {Count} that a vehicle carries; the oldest part is taken";
        _findings.Add(Finding.On(record, FindingKind.Doubtful, message));
        return Oldest(Working, moment);
    }

    /// <summary>
    /// The one that has run longest untouched. Parts fitted at the moment or after it are all equally new, and the
    /// first slot wins a tie.
    /// </summary>
    private static PartSlot? Oldest(IEnumerable<PartSlot> slots, Moment moment) =>
        slots.MinBy(slot => Math.Min(slot.RunningSince.Usage, moment.Usage));

    private PartSlot? Named(string position) =>
        Array.Find(_slots, slot => position.Equals(slot.Position, StringComparison.OrdinalIgnoreCase));

    private PartSlot? NameOldestUnnamed(string position, Moment moment)
    {
        var oldest = Oldest(Working.Where(slot => slot.Position is null), moment);
        if (oldest is not null)
        {
            oldest.Position = position;
        }

        return oldest;
    }
}
