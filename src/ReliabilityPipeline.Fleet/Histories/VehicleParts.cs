using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>Plays one vehicle's removals through its positions, and cuts each part's life to the time it was watched.</summary>
internal sealed class VehicleParts
{
    private const double LongOpenDays = 90;
    private readonly int _index;
    private readonly FleetVehicle _vehicle;
    private readonly ComponentRecord _component;
    private readonly Odometer _odometer;
    private readonly ICollection<Finding> _findings;
    private readonly Slot[] _slots;
    private readonly Moment _watchedFrom,
        _coveredUntil;

    public VehicleParts(
        int index,
        FleetVehicle vehicle,
        ComponentRecord component,
        Odometer odometer,
        ICollection<Finding> findings
    )
    {
        (_index, _vehicle, _component, _odometer, _findings) = (index, vehicle, component, odometer, findings);
        var start = new Moment(vehicle.InServiceDay, 0);
        _slots = new Slot[component.PerVehicle];
        Array.Fill(_slots, new Slot(start, 0));
        _watchedFrom = vehicle.Record.ObservedFrom is { } from && Days.Of(from) > start.Day ? At(Days.Of(from)) : start;
        _coveredUntil = component.Coverage?.Months is { } months
            ? At(Days.Of(Days.ToTime(start.Day).AddMonths((int)months)) + months % 1 * Days.PerMonth)
            : new Moment(double.PositiveInfinity, double.PositiveInfinity);
        if (component.Coverage?.Usage is { } limit && limit < _coveredUntil.Usage)
        {
            _coveredUntil = new Moment(odometer.DayAt(limit), limit);
        }
    }

    /// <summary>Every part that was ever measured.</summary>
    public List<MeasuredPart> Measured { get; } = [];

    /// <summary>Adds the lives to <paramref name="lives"/> and returns the parts now fitted.</summary>
    /// <param name="completeUntil">The day up to which failures have been reported.</param>
    public FittedParts Play(
        IReadOnlyList<Removal> removals,
        IReadOnlyList<DiagnosticRecord> measurements,
        double asOf,
        double completeUntil,
        double graceDays,
        List<PartLife> lives
    )
    {
        var known = new Moment(_vehicle.InServiceDay, 0);

        // A measurement taken at a removal is of the old part.
        var steps = measurements
            .Select(record => (Removal: (Removal?)null, Record: (VehicleEventRecord)record))
            .Concat(removals.Select(removal => ((Removal?)removal, removal.First)));
        foreach (
            var (removal, record, moment) in steps
                .Select(step => (step.Item1, step.Item2, At: At(step.Item2, reportsImputing: step.Item1 is not null)))
                .OrderBy(step => step.At.Usage)
                .ThenBy(step => step.At.Day)
        )
        {
            if (removal is null)
            {
                Measure((DiagnosticRecord)record, moment);
            }
            else
            {
                Remove(removal, known = moment, asOf, lives);
            }
        }

        var lastDay = Math.Min(
            Math.Min(completeUntil, _vehicle.RetiredDay),
            Math.Max(_odometer.ReadUntil + graceDays, known.Day)
        );
        var last = At(lastDay);
        var firstNew = lives.Count;
        foreach (var slot in _slots.Where(slot => !slot.AwaitsSpare))
        {
            if (Watched(slot, last, failed: false) is not { } life)
            {
                continue;
            }

            if (lives.Count > firstNew && lives[^1] with { Count = 1 } == life)
            {
                lives[^1] = life with { Count = lives[^1].Count + 1 };
            }
            else
            {
                lives.Add(life);
            }
        }

        var now = _odometer.At(asOf);
        return new FittedParts(
            _index,
            [.. _slots.Select(slot => slot.AwaitsSpare ? 0 : Math.Max(0, now - slot.Fitted.Usage))],
            _slots.Count(slot => slot.AwaitsSpare)
        );
    }

    private void Measure(DiagnosticRecord record, Moment moment)
    {
        if (record.Position is null && _slots.Length > 1)
        {
            _findings.Add(
                Finding.On(
                    record,
                    FindingKind.SetAside,
                    $"the measurements name no position, and a vehicle carries {_slots.Length} of {_component.Component}"
                )
            );
        }
        else if (
            SlotFor(record, record.Position, moment) is >= 0 and var index
            && moment.Usage > _slots[index].Fitted.Usage
        )
        {
            if (_slots[index].Measured is null)
            {
                Measured.Add(
                    (
                        _slots[index] = _slots[index] with
                        {
                            Measured = new MeasuredPart(_index, index, record.Position, []),
                        }
                    ).Measured!
                );
            }

            _slots[index].Measured!.Readings.Add((moment.Usage - _slots[index].Fitted.Usage, record.Measurements!));
        }
    }

    private void Remove(Removal removal, Moment end, double asOf, List<PartLife> lives)
    {
        var index = SlotFor(removal.First, removal.Position, end);
        if (index < 0)
        {
            _findings.Add(
                Finding.On(
                    removal.First,
                    FindingKind.SetAside,
                    $"every {_component.Component} of vehicle '{_vehicle.History.Id}' had already failed and was awaiting a spare"
                )
            );
            return;
        }

        if (_slots[index].Measured is { } measured)
        {
            (measured.IsFitted, measured.FailedAt) = (
                false,
                removal.IsFailure ? end.Usage - _slots[index].Fitted.Usage : null
            );
        }

        var life = Watched(_slots[index], end, removal.IsFailure);
        if (life is not null)
        {
            lives.Add(life.Value with { Mode = life.Value.Failed ? (removal.Renewal as WarrantyRecord)?.Mode : null });
        }

        if (removal.IsFailure && life is not { Failed: true })
        {
            var why =
                end.Day < _watchedFrom.Day ? "it came before observedFrom"
                : end.Usage > _coveredUntil.Usage ? "it came after the warranty cover ended"
                : "the life has zero length";
            _findings.Add(
                Finding.On(
                    removal.First,
                    FindingKind.SetAside,
                    $"the failure renews the part but is left out of the fit: {why}"
                )
            );
        }

        if (removal.Renewal is null && asOf - end.Day > LongOpenDays && _vehicle.RetiredDay > asOf)
        {
            _findings.Add(
                Finding.On(
                    removal.First,
                    FindingKind.Doubtful,
                    $"neither cleared nor claimed after {asOf - end.Day:0} days; the part still counts as awaiting a spare"
                )
            );
        }

        var renewed =
            removal.Renewal is null || ReferenceEquals(removal.Renewal, removal.First) ? end : At(removal.Renewal);
        _slots[index] = new Slot(
            new Moment(Math.Max(end.Day, renewed.Day), Math.Max(end.Usage, renewed.Usage)),
            _slots[index].Generation + 1,
            _slots[index].Position,
            removal.Renewal is null
        );
    }

    /// <summary>The slot at the position; a new position, or none, takes the oldest working part.</summary>
    private int SlotFor(VehicleEventRecord record, string? position, Moment end)
    {
        if (position is not null && _slots.Length > 1)
        {
            var named = Array.FindIndex(_slots, slot =>
                position.Equals(slot.Position, StringComparison.OrdinalIgnoreCase)
            );
            if (named < 0 && (named = Oldest(slot => slot.Position is null)) >= 0)
            {
                _slots[named] = _slots[named] with { Position = position };
            }

            if (named >= 0)
            {
                return _slots[named].AwaitsSpare ? -1 : named;
            }

            _findings.Add(
                Finding.On(
                    record,
                    FindingKind.Doubtful,
                    $"position '{position}' is one more than the {_slots.Length} that a vehicle carries; the oldest part is taken"
                )
            );
        }

        return Oldest(_ => true);

        int Oldest(Func<Slot, bool> allowed) =>
            Enumerable
                .Range(0, _slots.Length)
                .Where(i => !_slots[i].AwaitsSpare && allowed(_slots[i]))
                .OrderBy(i => Math.Min(_slots[i].Fitted.Usage, end.Usage))
                .FirstOrDefault(-1);
    }

    private PartLife? Watched(Slot slot, Moment end, bool failed)
    {
        var from =
            _watchedFrom.Day > slot.Fitted.Day
                ? _watchedFrom with
                {
                    Usage = Math.Max(_watchedFrom.Usage, slot.Fitted.Usage),
                }
                : slot.Fitted;
        var isCovered = end.Usage <= _coveredUntil.Usage;
        var to = isCovered ? end : _coveredUntil;
        return to.Usage > from.Usage
            ? new PartLife(_index, slot.Fitted.Usage, from, to, failed && isCovered, slot.Generation)
            : null;
    }

    private Moment At(double day) => new(day, _odometer.At(day));

    private Moment At(VehicleEventRecord record, bool reportsImputing = true)
    {
        var day = Days.Of(record.At);
        if (_odometer.Track is null)
        {
            return At(day);
        }

        if (record.Counters?.TryGetValue(_component.Scale, out var own) is true)
        {
            return new Moment(day, own);
        }

        var how = day > _odometer.Track.Days[^1] ? "extrapolated from" : "interpolated between";
        if (reportsImputing)
        {
            _findings.Add(
                Finding.On(
                    record,
                    FindingKind.Imputed,
                    $"no trusted {_component.Scale} reading; {_odometer.At(day):0.##} is {how} the vehicle's other readings"
                )
            );
        }

        return At(day);
    }

    private readonly record struct Slot(
        Moment Fitted,
        int Generation,
        string? Position = null,
        bool AwaitsSpare = false,
        MeasuredPart? Measured = null
    );
}
