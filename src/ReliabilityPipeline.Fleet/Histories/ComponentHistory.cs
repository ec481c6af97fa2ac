using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Numerics;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Histories;

/// <summary>What the fleet's records mean for one component: its lifetimes, and the parts now in service.</summary>
public sealed class ComponentHistory
{
    private readonly List<Finding> _findings = [];
    private readonly List<PartLife> _lives = [];
    private readonly List<FittedParts> _fitted = [];
    private readonly List<MeasuredPart> _measured = [];
    private readonly Dictionary<int, List<DiagnosticRecord>> _measurements = [];

    /// <param name="graceDays">How long past its last reading a vehicle still counts as watched, at its usual rate.</param>
    public ComponentHistory(FleetSnapshot fleet, ComponentRecord component, double graceDays = 0)
    {
        (Fleet, Component, Counter) = (fleet, component, fleet.Counter(component.Scale));
        var asOf = fleet.AsOfDay;
        var removals = Removals();
        Delay = fleet.Options.CorrectsReportingDelay
            ? ReportingDelay.Estimate(removals.Values.SelectMany(list => list), asOf)
            : null;
        FailureDays =
        [
            .. removals
                .Values.SelectMany(list => list)
                .Where(removal => removal.IsFailure)
                .Select(removal => Days.Of(removal.First.At)),
        ];
        var shares = new EvenSequence(Math.Sqrt(3));
        for (var i = 0; i < fleet.Vehicles.Count; i++)
        {
            var vehicle = fleet.Vehicles[i];
            if (!Carries(vehicle))
            {
                continue;
            }

            if (vehicle.InServiceDay <= asOf && Counter.FindingOn(i) is { } imputed)
            {
                _findings.Add(imputed);
                ImputedVehicles++;
            }

            // Ending each vehicle's watch one delay early weighs exposure by the chance that its claims have arrived.
            var completeUntil = asOf - (Delay?.Quantile(shares.Next()) ?? 0);
            var slots = new VehicleParts(i, vehicle, component, Counter[i], _findings);
            var parts = slots.Play(
                removals.GetValueOrDefault(i, []),
                _measurements.GetValueOrDefault(i, []),
                asOf,
                completeUntil,
                graceDays,
                _lives
            );
            _measured.AddRange(slots.Measured);
            if (vehicle.RetiredDay > asOf)
            {
                _fitted.Add(parts);
            }
        }
    }

    public FleetSnapshot Fleet { get; }

    public ComponentRecord Component { get; }

    public LifeData Lifetimes =>
        field ??= new LifeData(
            _lives
                .Select(life => life.ToLifetime())
                .Concat(Fleet.RecordsOf<LifetimeRecord>(Component.Component).Select(ToLifetime))
        ).Canonical();

    /// <summary>Findings for this component alone; the fleet has its own.</summary>
    public IReadOnlyList<Finding> Findings => _findings;

    /// <summary>Vehicles in service with no reading of their own.</summary>
    public int ImputedVehicles { get; }

    /// <summary>Vehicles in service or planned that carry the component.</summary>
    public int Vehicles => _fitted.Count;

    internal FleetCounter Counter { get; }

    internal ReportingDelay? Delay { get; }

    /// <summary>Every failure that took a spare, whether or not it counts in the fit.</summary>
    internal IReadOnlyList<double> FailureDays { get; }

    internal IReadOnlyList<PartLife> Lives => _lives;

    internal IReadOnlyList<MeasuredPart> Measured => _measured;

    internal IReadOnlyList<FittedParts> Fitted => _fitted;

    public static Lifetime ToLifetime(LifetimeRecord record) =>
        record.Time is { } time
            ? new Lifetime(
                time,
                record.Event is 0 ? double.PositiveInfinity : time,
                record.Entry,
                record.Count,
                record.Event is 0 ? null : record.Mode
            )
            : new Lifetime(
                record.Lower ?? 0,
                record.Upper ?? double.PositiveInfinity,
                record.Entry,
                record.Count,
                record.Mode
            );

    /// <summary>The settings with this component's prior and maximum life, and a seed of its own.</summary>
    public SelectionOptions Adapt(SelectionOptions options) =>
        options with
        {
            Seed = (long)(new SeededRandom(options.Seed).Fork(Component.Component).NextDouble() * long.MaxValue),
            Candidates = Component.MaxLife is { } maxLife
                ? [.. options.Candidates, Families.Kumaraswamy(maxLife, Component.Gamma)]
                : options.Candidates,
            Prior = Component.Prior is { } prior ? new LifePrior(prior.MeanLife, prior.Weight) : null,
        };

    /// <summary>The vehicle's usage on a day, held within the stretch over which the part was watched.</summary>
    internal double UsageAt(in PartLife life, double day) =>
        Math.Clamp(Counter[life.Vehicle].At(day), life.From.Usage, life.To.Usage);

    private bool Carries(FleetVehicle vehicle) =>
        Component.Models is null || Component.Models.Contains(vehicle.Record.Model, StringComparer.OrdinalIgnoreCase);

    private Dictionary<int, List<Removal>> Removals()
    {
        var codes = new HashSet<string>(Component.FaultCodes ?? [], StringComparer.OrdinalIgnoreCase);
        var removals = new Dictionary<int, List<Removal>>();
        Func<Subject, bool> concerns = subject =>
            subject.IsCode ? codes.Contains(subject.Name) : subject.Name == Component.Component;
        for (var i = 0; i < Fleet.Vehicles.Count; i++)
        {
            var vehicle = Fleet.Vehicles[i];
            var events = vehicle.History.Events.About(concerns);
            if (events.Count == 0)
            {
                continue;
            }

            if (
                events.OfType<DiagnosticRecord>().Where(record => record.Measurements is not null).ToList()
                is [_, ..] measured
            )
            {
                _measurements[i] = measured;
            }

            if (Carries(vehicle))
            {
                removals[i] = [.. new Episodes(Fleet.Options.MatchWindowDays, _findings).Resolve(events)];
            }
            else
            {
                _findings.AddRange(
                    events
                        .Where(record => record is not DiagnosticRecord { Component: null })
                        .Select(record =>
                            Finding.On(
                                record,
                                FindingKind.SetAside,
                                $"vehicle '{vehicle.History.Id}' is not of a model that carries {Component.Component}"
                            )
                        )
                );
            }
        }

        return removals;
    }
}
