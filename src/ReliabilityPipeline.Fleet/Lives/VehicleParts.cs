using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Coverage;
using ReliabilityPipeline.Fleet.Odometers;
using ReliabilityPipeline.Fleet.Pooling;
using ReliabilityPipeline.Fleet.Population;
using ReliabilityPipeline.Fleet.Removals;
using ReliabilityPipeline.Fleet.Vehicles;
using ReliabilityPipeline.Records.Findings;

namespace ReliabilityPipeline.Fleet.Lives;

/// <summary>Plays one vehicle's removals and measurements through its positions.</summary>
internal sealed class VehicleParts
{
    /// <summary>A fault that stays open for longer suggests a missing clearing or claim, so it is reported.</summary>
    private const double LongOpenDays = 90;

    private readonly int _vehicleIndex;

    /// <summary>The vehicles that this one stands for. Only a vehicle with no events stands for others.</summary>
    private readonly int _copies;
    private readonly FleetVehicle _vehicle;
    private readonly ComponentRecord _component;
    private readonly PartOrigins _origins;
    private readonly Odometer _odometer;
    private readonly ICollection<Finding> _findings;
    private readonly WatchWindow _window;
    private readonly PartSlots _slots;
    private readonly LifeCutter _cutter;

    public VehicleParts(
        StandIn standIn,
        FleetVehicle vehicle,
        ComponentRecord component,
        PartOrigins origins,
        Odometer odometer,
        WatchWindow window,
        ICollection<Finding> findings
    )
    {
        _vehicleIndex = standIn.Vehicle;
        _copies = standIn.Count;
        _vehicle = vehicle;
        _component = component;
        _origins = origins;
        _odometer = odometer;
        _findings = findings;
        _window = window;
        _cutter = new LifeCutter(standIn, odometer, window);

        var original = origins.Of(vehicle.InServiceDay, generation: 0, claim: null) with
        {
            BuiltDay = vehicle.BuiltDay,
        };
        _slots = new PartSlots(component.PerVehicle, original, findings);
    }

    /// <summary>Every part that was ever measured.</summary>
    public List<MeasuredPart> Measured { get; } = [];

    public List<PartRemoval> Removals { get; } = [];

    /// <summary>Whether its readings, with their grace, end before its failures cease to be reported.</summary>
    public bool IsCutByReadings { get; private set; }

    private bool IsRepairedMinimally => _component.Repair == RepairEffect.Minimal;

    /// <summary>To be called before <see cref="Play"/>, where the records start late.</summary>
    public void StartFrom(AgesAtLateStart ages)
    {
        if (ages.FittedOn(_vehicle, _odometer, _window) is { } fitted)
        {
            foreach (var slot in _slots.All)
            {
                slot.AssumeFitted(fitted);
            }
        }
    }

    /// <summary>Adds the lives to <paramref name="lives"/> and returns the parts now fitted.</summary>
    /// <param name="completeUntil">The day up to which failures have been reported.</param>
    /// <param name="graceDays">How long past its last reading the vehicle still counts as watched.</param>
    public FittedParts Play(
        IReadOnlyList<Removal> removals,
        IReadOnlyList<DiagnosticRecord> measurements,
        double asOf,
        double completeUntil,
        double graceDays,
        List<PartLife> lives
    )
    {
        var lastRemovalDay = _vehicle.InServiceDay;
        foreach (var step in InOrderOfUsage(removals, measurements))
        {
            if (step.Removal is { } removal)
            {
                Remove(removal, step.At, asOf, lives);
                lastRemovalDay = step.At.Day;
            }
            else
            {
                Measure(step.Measurement!, step.At);
            }
        }

        var reportedUntil = Math.Min(completeUntil, _vehicle.RetiredDay);
        var heardFromUntil = Math.Max(_odometer.ReadUntil + graceDays, lastRemovalDay);
        IsCutByReadings = _odometer.ReadUntil + graceDays < reportedUntil;
        var endOfWatch = _odometer.MomentAt(Math.Min(reportedUntil, heardFromUntil));
        _cutter.AddSurvivors(_slots, endOfWatch, lives);

        return FittedOn(asOf);
    }

    private IEnumerable<PartEvent> InOrderOfUsage(
        IReadOnlyList<Removal> removals,
        IReadOnlyList<DiagnosticRecord> measurements
    )
    {
        if (removals.Count + measurements.Count == 0)
        {
            return [];
        }

        // A measurement taken at a removal is of the old part: measurements go in first, and the sort is stable.
        var steps = new List<PartEvent>();
        foreach (var measurement in measurements)
        {
            steps.Add(new PartEvent(MomentOf(measurement), Measurement: measurement));
        }

        foreach (var removal in removals)
        {
            ReportIfImputed(removal.First);
            steps.Add(new PartEvent(MomentOf(removal.First), Removal: removal));
        }

        return steps.OrderBy(step => step.At.Usage).ThenBy(step => step.At.Day);
    }

    private void Measure(DiagnosticRecord record, Moment moment)
    {
        if (record.Position is null && _slots.Count > 1)
        {
            var message =
                $"the measurements name no position, and a vehicle carries {_slots.Count} of {_component.Component}";
            Report(record, FindingKind.SetAside, message);
            return;
        }

        var slot = _slots.Find(record, record.Position, moment);
        if (slot is null || !slot.HasBeenUsedBy(moment))
        {
            return;
        }

        if (slot.Measured is null)
        {
            slot.Measured = new MeasuredPart(_vehicleIndex, slot.Index, record.Position, []);
            Measured.Add(slot.Measured);
        }

        slot.Measured.Readings.Add(new PartReading(slot.AgeAt(moment.Usage), record.Measurements!));
    }

    private void Remove(Removal removal, Moment end, double asOf, List<PartLife> lives)
    {
        var slot = _slots.Find(removal.First, removal.Position, end);
        if (slot is null)
        {
            var message =
                $"every {_component.Component} of vehicle '{_vehicle.History.Id}' "
                + "had already failed and was awaiting a spare";
            Report(removal.First, FindingKind.SetAside, message);

            // A claim took its spare all the same; a further code for a part that is already down takes none.
            if (removal.Claim is not null)
            {
                NoteRemoval(removal, end, life: null);
            }

            return;
        }

        if (slot.Measured is { } measured)
        {
            measured.IsFitted = false;
            measured.FailedAt = removal.IsFailure ? slot.AgeAt(end.Usage) : null;
        }

        var lifeCount = lives.Count;
        RecordLife(slot, removal, end, lives);
        NoteRemoval(removal, end, lives.Count > lifeCount ? lives.Count - 1 : null);
        ReportIfLongOpen(removal, end, asOf);

        var start = StartOfSuccessor(removal, end);
        var awaitsSpare = removal.Renewal is null;
        var keepsAge = IsRepairedMinimally && removal.Cause != RemovalCause.Preventive;
        if (removal.IsFailure)
        {
            var runningAge = slot.LastRepair?.RunningAgeAt(end.Usage) ?? slot.AgeAt(end.Usage);
            slot.LastRepair = new PastRepair(runningAge, start.Usage, slot.LastRepair);
        }
        else if (!keepsAge)
        {
            slot.LastRepair = null;
        }

        if (keepsAge)
        {
            slot.Resume(start, awaitsSpare);
            return;
        }

        var origin = _origins.Of(start.Day, slot.Origin.Generation + 1, removal.Claim);
        slot.Replace(start, origin, awaitsSpare);
    }

    private void NoteRemoval(Removal removal, Moment end, int? life)
    {
        var renewedDay = removal.Renewal is null
            ? double.PositiveInfinity
            : Math.Max(end.Day, Days.Of(removal.Renewal.At));
        var isWatched = _window.Contains(end);
        var isCoveredAgain =
            end.Day > _window.CoverEndDay && end.Day <= _window.WarrantyEndDay && _window.Source.Contains(end.Day);
        Removals.Add(
            new PartRemoval(_vehicleIndex, end.Day, renewedDay, removal.Cause, removal.TakesSpare, isWatched, life)
            {
                Number = removal.Claim?.Component,
                Campaign = removal.Claim?.Campaign,
                IsOnRecord = isWatched || isCoveredAgain,
            }
        );
    }

    /// <summary>Adds the removed part's life, and says why if its failure does not count in the fit.</summary>
    private void RecordLife(PartSlot slot, Removal removal, Moment end, List<PartLife> lives)
    {
        var watched = new List<PartLife>();
        _cutter.AddWatchedStretches(slot, end, removal.IsFailure, watched);
        var mode = (removal.Renewal as WarrantyRecord)?.Mode;
        lives.AddRange(watched.Select(life => life.Failed ? life with { Mode = mode } : life));

        var countsAsFailure = watched is [.., { Failed: true }];
        if (removal.IsFailure && !countsAsFailure)
        {
            var effect = IsRepairedMinimally ? "" : "renews the part but ";
            var message = $"the failure {effect}is left out of the fit: {WhyLeftOut(end)}";
            Report(removal.First, FindingKind.SetAside, message);
        }
    }

    private string WhyLeftOut(Moment failure)
    {
        if (failure.Day < _window.From.Day)
        {
            return _vehicle.Record.ObservedFrom is null
                ? "it came before the records start"
                : "it came before observedFrom";
        }

        if (failure.Day > _window.Source.End.Day || _window.IsInGap(failure.Day))
        {
            return "the records of its day are not complete";
        }

        if (failure.Usage > _window.Until.Usage)
        {
            return "it came after the warranty cover ended";
        }

        return "the life has zero length";
    }

    private void ReportIfLongOpen(Removal removal, Moment end, double asOf)
    {
        var daysOpen = asOf - end.Day;
        var stillAwaitsSpare = removal.Renewal is null && _vehicle.RetiredDay > asOf;
        if (stillAwaitsSpare && daysOpen > LongOpenDays)
        {
            var message =
                $"neither cleared nor claimed after {daysOpen:0} days; the part still counts as awaiting a spare";
            Report(removal.First, FindingKind.Doubtful, message);
        }
    }

    /// <summary>The new part starts at the renewal, but never before the old one ended.</summary>
    private Moment StartOfSuccessor(Removal removal, Moment end)
    {
        if (removal.Renewal is null || ReferenceEquals(removal.Renewal, removal.First))
        {
            return end;
        }

        ReportIfImputed(removal.Renewal);
        var renewed = MomentOf(removal.Renewal);
        return new Moment(Math.Max(end.Day, renewed.Day), Math.Max(end.Usage, renewed.Usage));
    }

    private FittedParts FittedOn(double day)
    {
        var usage = _odometer.At(day);
        double AgeOf(PartSlot slot) => slot.AwaitsSpare && !IsRepairedMinimally ? 0 : Math.Max(0, slot.AgeAt(usage));

        var ages = new double[_slots.Count];
        var origins = new PartOrigin[_slots.Count];
        var awaitingSpare = 0;
        foreach (var slot in _slots.All)
        {
            ages[slot.Index] = AgeOf(slot);
            origins[slot.Index] = slot.Origin;
            awaitingSpare += slot.AwaitsSpare ? 1 : 0;
        }

        return new FittedParts(_vehicleIndex, _copies, ages, origins, awaitingSpare, _window);
    }

    /// <summary>The record's day, with its own reading if it has a trusted one, or else the odometer's.</summary>
    private Moment MomentOf(VehicleEventRecord record)
    {
        var day = Days.Of(record.At);
        return new Moment(day, OwnReading(record) ?? _odometer.At(day));
    }

    private double? OwnReading(VehicleEventRecord record)
    {
        // Without a track the scale is the calendar, or none of the vehicle's readings is trusted.
        if (_odometer.Track is null || record.Counters is null)
        {
            return null;
        }

        return CounterUnits.Reading(record.Counters, _component.Scale);
    }

    /// <summary>A vehicle with no track at all is reported once, by <see cref="FleetCounter"/>, and not here.</summary>
    private void ReportIfImputed(VehicleEventRecord record)
    {
        if (_odometer.Track is not { } track || OwnReading(record) is not null)
        {
            return;
        }

        var day = Days.Of(record.At);
        var how = day > track.Days[^1] ? "extrapolated from" : "interpolated between";
        var message =
            $"no trusted {_component.Scale} reading; {_odometer.At(day):0.##} is {how} the vehicle's other readings";
        Report(record, FindingKind.Imputed, message);
    }

    private void Report(VehicleEventRecord record, FindingKind kind, string message) =>
        _findings.Add(Finding.On(record, kind, message));

    /// <summary>One thing that happened to a part: either a removal or a measurement.</summary>
    private readonly record struct PartEvent(Moment At, Removal? Removal = null, DiagnosticRecord? Measurement = null);
}
