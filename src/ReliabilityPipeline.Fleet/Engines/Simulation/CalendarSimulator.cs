using MathNet.Numerics.Distributions;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Demand;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Engines.Simulation;

/// <summary>
/// One simulated future of a fleet under one draw of a <see cref="DemandModel"/>. A unit fails when its hazard, with
/// every factor, has used up a unit exponential. It shares no arithmetic with the moment engine, and so checks it.
/// </summary>
internal sealed class CalendarSimulator
{
    private const int NotCounted = -1;

    private readonly DemandModel _model;
    private readonly DemandDraw _draw;
    private readonly FleetState _fleet;
    private readonly SeededRandom _random;
    private readonly Segment[] _segments;
    private readonly SimulatedRun _run;

    private CalendarSimulator(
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
        _run = new SimulatedRun(new int[days.Count], new int[days.Count]);

        // The calendar's factor is level between these days.
        var monthEnds = Enumerable.Range(1, (int)(days[^1] / Days.PerMonth)).Select(month => month * Days.PerMonth);
        var turns = monthEnds.Concat(days).Append(model.OpeningDays).Where(day => day > 0 && day <= days[^1]);
        double[] ends = [.. turns.Distinct().Order()];
        _segments = new Segment[ends.Length];
        for (var i = 0; i < ends.Length; i++)
        {
            var calendar = draw.CalendarFactor(i > 0 ? ends[i - 1] : 0, ends[i], model.OpeningDays);
            _segments[i] = new Segment(ends[i], calendar, Checkpoint: days.Count(day => day < ends[i]));
        }
    }

    /// <summary>The hazard look-ups and usage steps that one run takes, roughly.</summary>
    public static double StepsPerRun(FleetState fleet, IReadOnlyList<double> days, double expectedDemand)
    {
        // A look-up costs several of Algorithm 1's steps.
        const double stepsInLookUp = 4;
        var segments = days.Count + days[^1] / Days.PerMonth;
        var parts = fleet.Vehicles.Sum(group => (double)group.Count * group.Ages.Length);
        return stepsInLookUp * (parts * segments + expectedDemand);
    }

    public static SimulatedRun Run(
        DemandModel model,
        DemandDraw draw,
        FleetState fleet,
        IReadOnlyList<double> days,
        SeededRandom random
    )
    {
        var simulator = new CalendarSimulator(model, draw, fleet, days, random);
        foreach (var group in fleet.Vehicles)
        {
            simulator.RunVehicles(group);
        }

        return simulator._run;
    }

    private void RunVehicles(VehicleGroup group)
    {
        var units = PartSet.AllOn(group, _model.Sets.PartsInSet);
        var inService = Array.ConvertAll(_segments, segment => group.DaysInService(segment.EndDay));
        var usage = new double[_segments.Length];
        for (long vehicle = 0; vehicle < group.Count; vehicle++)
        {
            _fleet.Usage.Simulate(group.Use, inService, usage, _random);
            foreach (var unit in units)
            {
                RunUnit(unit, _draw.Risks.OfVehicle(group.Traits.Class), usage);
            }

            AddSparesAtPlainRates(group.Ages.Length, usage);
        }
    }

    private void RunUnit(PartSet unit, double vehicleRisk, double[] usage)
    {
        var place = new Place(unit.Parts, unit.Parts * vehicleRisk * _draw.Risks.NextReplacement);
        var ownFactor = unit.Parts * vehicleRisk * _draw.Risks.OfPart(unit.Traits.Class) * unit.Traits.OwnRisk;
        Fit(place, unit.Age - unit.UnseenUsage, ownFactor);

        // Failures that leave no mark on the age need not be played where they are not counted.
        Advance(place, unit.UnseenUsage, calendar: _fleet.KeepsAgeAtFailure ? 0 : 1, NotCounted);

        for (var i = 0; i < _segments.Length && !place.IsEmpty; i++)
        {
            Advance(place, usage[i] - (i > 0 ? usage[i - 1] : 0), _segments[i].Calendar, _segments[i].Checkpoint);
        }
    }

    private void Fit(Place place, double age, double factor)
    {
        place.Age = age;
        place.Factor = factor;
        place.HazardLeft = _random.NextExponential();

        var byHabit = _model.Swaps?.AgeAt(
            _model.Swaps.CumulativeHazard(age) + _random.NextExponential() / _draw.SwapFactor
        );
        place.SwapAge = Math.Min(_fleet.ReplaceAtAge, byHabit ?? double.PositiveInfinity);
    }

    private void Advance(Place place, double usage, double calendar, int checkpoint)
    {
        while (usage > 0 && !place.IsEmpty)
        {
            var factor = place.Factor * calendar;
            var untilSwap = Math.Max(0, place.SwapAge - place.Age);
            var run = Math.Min(usage, untilSwap);
            var logSurvival = _draw.Life.LogSurvival(place.Age);
            var hazard = _fleet.KeepsAgeAtFailure
                ? factor * MinimalRepair.HazardBetween(_draw.Life, place.Age, place.Age + run)
                : factor * (logSurvival - _draw.Life.LogSurvival(place.Age + run));

            // Written so that an age that the life rules out, where the hazard is not a number, fails at once.
            var survives = hazard < place.HazardLeft;
            if (survives && untilSwap > usage)
            {
                place.Age += usage;
                place.HazardLeft -= hazard;
                return;
            }

            if (!survives)
            {
                var failsAt = double.IsNaN(hazard)
                    ? place.Age
                    : _draw.Life.AgeAtLogSurvival(logSurvival - place.HazardLeft / factor);
                run = Math.Clamp(failsAt - place.Age, 0, run);
            }

            usage -= run;
            if (!survives && _fleet.KeepsAgeAtFailure)
            {
                place.Age += run;
                place.HazardLeft = _random.NextExponential();
            }
            else
            {
                Fit(place, age: 0, place.SuccessorFactor);
            }

            CountSpares(place, hasFailed: !survives, checkpoint);
        }
    }

    private void CountSpares(Place place, bool hasFailed, int checkpoint)
    {
        if (checkpoint == NotCounted)
        {
            return;
        }

        place.IsEmpty = !_fleet.Renews;
        if (hasFailed)
        {
            // Rounding up by chance keeps the mean.
            var spares = _draw.SetFactor * _model.Sets.Sample(_random);
            _run.Failures[checkpoint] += (int)(spares + _random.NextDouble());
        }
        else
        {
            _run.Planned[checkpoint] += place.Parts;
        }
    }

    private void AddSparesAtPlainRates(int parts, double[] usage)
    {
        for (var i = 0; i < _segments.Length; i++)
        {
            var partUsage = parts * (usage[i] - (i > 0 ? usage[i - 1] : 0));
            _run.Failures[_segments[i].Checkpoint] += PoissonCount(_draw.OtherRate * partUsage);
            _run.Planned[_segments[i].Checkpoint] += PoissonCount(_draw.SwapRate * partUsage);
        }
    }

    private int PoissonCount(double mean) => mean > 0 ? Poisson.Sample(_random, mean) : 0;

    /// <param name="Checkpoint">The one towards which its spares count.</param>
    private readonly record struct Segment(double EndDay, double Calendar, int Checkpoint);

    /// <summary>A place on a vehicle, and the unit that is in it.</summary>
    private sealed record Place(int Parts, double SuccessorFactor)
    {
        public double Age { get; set; }

        public double Factor { get; set; }

        public double HazardLeft { get; set; }

        public double SwapAge { get; set; }

        /// <summary>Where only first removals count, once there has been one.</summary>
        public bool IsEmpty { get; set; }
    }
}
