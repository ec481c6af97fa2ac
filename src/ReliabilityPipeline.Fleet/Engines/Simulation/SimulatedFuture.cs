using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Engines.Simulation;

/// <summary>Plays one future of a fleet, part by part, under one draw of a <see cref="DemandModel"/>.</summary>
internal sealed class SimulatedFuture
{
    private readonly DemandModel _model;
    private readonly DemandDraw _draw;
    private readonly FleetState _fleet;
    private readonly SeededRandom _random;
    private readonly Segment[] _segments;
    private readonly SimulatedRun _run;

    /// <summary>The usage of the vehicle being played, from now to the end of each segment.</summary>
    private readonly double[] _usage;

    private SimulatedFuture(
        DemandModel model,
        DemandDraw draw,
        FleetState fleet,
        IReadOnlyList<double> days,
        SeededRandom random
    )
    {
        _model = model;
        _draw = draw;
        _fleet = fleet;
        _random = random;
        _segments = SegmentsUntil(days);
        _run = new SimulatedRun(Failures: new int[days.Count], Planned: new int[days.Count]);
        _usage = new double[_segments.Length];
    }

    /// <param name="days">Rising checkpoints.</param>
    public static SimulatedRun Run(
        DemandModel model,
        DemandDraw draw,
        FleetState fleet,
        IReadOnlyList<double> days,
        SeededRandom random
    )
    {
        var future = new SimulatedFuture(model, draw, fleet, days, random);
        foreach (var group in fleet.Vehicles)
        {
            future.PlayVehicles(group);
        }

        return future._run;
    }

    /// <summary>They end at the checkpoints, and wherever the calendar's factor changes.</summary>
    private Segment[] SegmentsUntil(IReadOnlyList<double> days)
    {
        if (!_draw.FollowsCalendar)
        {
            return [.. days.Select((day, checkpoint) => new Segment(day, Calendar: 1, checkpoint))];
        }

        var monthEnds = Enumerable.Range(1, (int)(days[^1] / Days.PerMonth)).Select(month => month * Days.PerMonth);
        var turns = monthEnds.Concat(days).Append(_model.OpeningDays).Where(day => day > 0 && day <= days[^1]);
        double[] ends = [.. turns.Distinct().Order()];

        var segments = new Segment[ends.Length];
        for (var i = 0; i < ends.Length; i++)
        {
            var calendar = _draw.CalendarFactor(i > 0 ? ends[i - 1] : 0, ends[i], _model.OpeningDays);
            segments[i] = new Segment(ends[i], calendar, Checkpoint: days.Count(day => day < ends[i]));
        }

        return segments;
    }

    private void PlayVehicles(VehicleGroup group)
    {
        var sets = PartSet.AllOn(group, _model.Sets.PartsInSet);
        var vehicleRisk = _draw.Risks.OfVehicle(group.Traits.Class);
        var daysInService = Array.ConvertAll(_segments, segment => group.DaysInService(segment.EndDay));

        for (long vehicle = 0; vehicle < group.Count; vehicle++)
        {
            _fleet.Usage.Simulate(group.Use, daysInService, _usage, _random);
            foreach (var set in sets)
            {
                PlaySet(set, vehicleRisk);
            }

            AddSparesAtPlainRates(group.Ages.Length);
        }
    }

    private void PlaySet(PartSet set, double vehicleRisk)
    {
        var risk = set.Parts * vehicleRisk;
        var place = new Place(set.Parts, risk * _draw.Risks.NextReplacement) { Usage = -set.UnseenUsage };
        Fit(ref place, set.Age - set.UnseenUsage, risk * _draw.Risks.OfPart(set.Traits.Class) * set.Traits.OwnRisk);

        // Failures that leave no mark on the age need not be played where they are not counted.
        Advance(ref place, until: 0, calendar: _fleet.KeepsAgeAtFailure ? 0 : 1);

        // A life is followed across checkpoints for as long as its hazard stays the same.
        var goesInOneStep = !_draw.FollowsCalendar && !_fleet.KeepsAgeAtFailure;
        for (var segment = goesInOneStep ? _segments.Length - 1 : 0; segment < _segments.Length; segment++)
        {
            Advance(ref place, _usage[segment], _segments[segment].Calendar);
        }
    }

    private void Fit(ref Place place, double age, double factor)
    {
        var swaps = _model.Swaps;
        var byHabit = swaps?.AgeAt(swaps.CumulativeHazard(age) + _random.NextExponential() / _draw.SwapFactor);

        place.Age = age;
        place.Factor = factor;
        place.SwapAge = Math.Min(_fleet.ReplaceAtAge, byHabit ?? double.PositiveInfinity);
    }

    /// <summary>Runs a place on to a usage of its vehicle. Spares count only where that lies in the future.</summary>
    private void Advance(ref Place place, double until, double calendar)
    {
        var isCounted = until > 0;
        while (place.Usage < until && !place.IsEmpty)
        {
            var factor = place.Factor * calendar;
            var usageLeft = until - place.Usage;
            var untilSwap = Math.Max(0, place.SwapAge - place.Age);
            var untilFailure = _fleet.KeepsAgeAtFailure
                ? double.PositiveInfinity
                : UsageUntilFailure(place.Age, factor, usageLeft);
            var untilReplaced = Math.Min(untilFailure, untilSwap);
            var usage = Math.Min(untilReplaced, usageLeft);

            place.Usage = usage < usageLeft ? Math.Min(until, place.Usage + usage) : until;
            if (_fleet.KeepsAgeAtFailure && isCounted)
            {
                var expected = factor * MinimalRepair.HazardBetween(_draw.Life, place.Age, place.Age + usage);
                CountRepairs(PoissonCount(expected), CheckpointOf(ref place));
            }

            place.Age += usage;
            if (untilReplaced > usageLeft)
            {
                return;
            }

            if (isCounted)
            {
                CountReplacement(ref place, hasFailed: untilFailure < untilSwap);
            }

            Fit(ref place, age: 0, place.SuccessorFactor);
        }
    }

    /// <summary>Infinite, or anything past <paramref name="usage"/>, for a part that outlasts that.</summary>
    private double UsageUntilFailure(double age, double factor, double usage)
    {
        // Mixtures and phase-type lives are far quicker to sample than to invert.
        if (age == 0 && factor == 1)
        {
            return _draw.Life.Sample(_random);
        }

        var remaining = _draw.Life.After(age);
        var logSurvivalAtFailure = -_random.NextExponential() / factor;

        // Most parts outlast the usage, and one comparison shows that without inverting the survival function.
        return remaining.LogSurvival(usage) > logSurvivalAtFailure
            ? double.PositiveInfinity
            : Math.Min(remaining.AgeAtLogSurvival(logSurvivalAtFailure), usage);
    }

    private void CountReplacement(ref Place place, bool hasFailed)
    {
        place.IsEmpty = !_fleet.Renews;
        if (hasFailed)
        {
            CountRepairs(1, CheckpointOf(ref place));
        }
        else
        {
            _run.Planned[CheckpointOf(ref place)] += place.Parts;
        }
    }

    private void CountRepairs(int repairs, int checkpoint)
    {
        if (_model.Sets.IsSingle && _draw.SetFactor == 1)
        {
            _run.Failures[checkpoint] += repairs;
            return;
        }

        for (var repair = 0; repair < repairs; repair++)
        {
            // Rounding up by chance keeps the mean.
            var spares = _draw.SetFactor * _model.Sets.Sample(_random);
            _run.Failures[checkpoint] += (int)(spares + _random.NextDouble());
        }
    }

    /// <summary>The one that the place's usage has reached. A part that is overdue waits until its vehicle is used.</summary>
    private int CheckpointOf(ref Place place)
    {
        while (_usage[place.Segment] < place.Usage || _usage[place.Segment] == 0)
        {
            place.Segment++;
        }

        return _segments[place.Segment].Checkpoint;
    }

    private void AddSparesAtPlainRates(int parts)
    {
        for (var i = 0; i < _segments.Length; i++)
        {
            var partUsage = parts * (_usage[i] - (i > 0 ? _usage[i - 1] : 0));
            _run.Failures[_segments[i].Checkpoint] += PoissonCount(_draw.OtherRate * partUsage);
            _run.Planned[_segments[i].Checkpoint] += PoissonCount(_draw.SwapRate * partUsage);
        }
    }

    private int PoissonCount(double mean) => mean > 0 ? Poisson.Sample(_random, mean) : 0;

    /// <param name="Calendar">What multiplies every hazard within it.</param>
    /// <param name="Checkpoint">The one towards which its spares count.</param>
    private readonly record struct Segment(double EndDay, double Calendar, int Checkpoint);

    /// <summary>A place on a vehicle, and the set of parts that is in it.</summary>
    private record struct Place(int Parts, double SuccessorFactor)
    {
        /// <summary>The vehicle's, counted from now.</summary>
        public double Usage { get; set; }

        /// <summary>No segment before this one holds that usage.</summary>
        public int Segment { get; set; }

        public double Age { get; set; }

        public double Factor { get; set; }

        public double SwapAge { get; set; }

        /// <summary>Where only first removals count, once there has been one.</summary>
        public bool IsEmpty { get; set; }
    }
}
