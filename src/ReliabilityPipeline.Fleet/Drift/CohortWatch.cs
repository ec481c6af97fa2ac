using ReliabilityPipeline.Fleet.Exposure;
using ReliabilityPipeline.Fleet.Learning.Hazard;
using ReliabilityPipeline.Fleet.Vehicles;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// Watches each cohort's share of the failures. Whatever moves the whole fleet, such as a season, blames no cohort.
/// </summary>
internal sealed class CohortWatch
{
    /// <summary>
    /// Beyond the fleet's threshold. That test holds back by weighing other explanations, and this one has none.
    /// </summary>
    private const double ExtraEvidence = 2.5;

    private readonly DriftAccount _account;
    private readonly CohortTrack[] _tracks;

    /// <summary>The places of each played vehicle's tracks.</summary>
    private readonly Dictionary<int, int[]> _tracksOfVehicle = [];

    /// <param name="threshold">The whole fleet's.</param>
    public CohortWatch(DriftAccount account, double threshold)
    {
        _account = account;
        var source = account.History.Source;
        var memberships = source.StandIns.ToDictionary(
            standIn => standIn.Vehicle,
            standIn => CohortsOf(source.Fleet.Vehicles[standIn.Vehicle], source.Fleet.CohortAttributes)
        );

        var cohorts = WorthWatching([.. memberships.Values]);
        var places = cohorts.Index().ToDictionary(cohort => cohort.Item, cohort => cohort.Index);
        _tracks = [.. cohorts.Select(cohort => new CohortTrack(cohort, account.BaselinePeriods))];
        foreach (var (vehicle, own) in memberships)
        {
            _tracksOfVehicle[vehicle] = [.. own.Where(places.ContainsKey).Select(cohort => places[cohort])];
        }

        // Cohorts of one dimension share its failures, so each has fewer chances to err: hence the root.
        var dimensions = cohorts.DistinctBy(cohort => cohort.Dimension).Count();
        var chancesToErr = Math.Max(1, dimensions * Math.Sqrt(cohorts.Count));
        Threshold = threshold + ExtraEvidence + Math.Log(chancesToErr);
    }

    public double Threshold { get; }

    public int Alarms { get; private set; }

    /// <summary>The earliest of the alarms in force, with the strength of the strongest.</summary>
    public Alarm? Alarm =>
        _tracks.Min(track => track.AlarmAt) is { } period
            ? new Alarm(DriftDirection.Up, period, _tracks.Max(track => track.Peak) - Threshold)
            : null;

    /// <summary>The cohort that best explains the failures, if any is in alarm or within the margin of it.</summary>
    public CohortTrack? Culprit(double margin)
    {
        var isAnySuspect = _tracks.Any(track => track.AlarmAt is not null || track.Sum >= Threshold - margin);
        return isAnySuspect ? _tracks.Where(track => track.Sum > 0).MaxBy(track => track.Evidence) : null;
    }

    /// <param name="hazards">By period and band of age, so that a cohort is compared with parts of its own age.</param>
    /// <param name="isAccepted">Whether a user accepted the baseline, with its differences between cohorts.</param>
    public void Replay(double[][] hazards, bool isAccepted)
    {
        if (_tracks.Length == 0)
        {
            return;
        }

        var tallies = TallyPeriods(hazards);
        if (isAccepted)
        {
            var baseline = tallies[0];
            foreach (var (place, track) in _tracks.Index().Where(_ => baseline.HasEvidence))
            {
                track.Accept(baseline.Observed[place], baseline.InFleet, baseline.ShareOf(place));
            }
        }

        for (var period = _account.BaselinePeriods; period < _account.Count; period++)
        {
            Learn(period, tallies[period]);
        }
    }

    public static List<Cohort> CohortsOf(FleetVehicle vehicle, IEnumerable<string> attributes)
    {
        var values = attributes.Select(name => (name, value: vehicle.Record.Attributes?.GetValueOrDefault(name)));
        (string Dimension, string? Value)[] all =
        [
            .. values,
            ("model", vehicle.Record.Model),
            ("depot", vehicle.Record.Depot),
            ("entry into service", FleetCohorts.QuarterOf(vehicle)),
        ];
        var given = all.Where(pair => !string.IsNullOrEmpty(pair.Value));
        return [.. given.Select(pair => new Cohort(pair.Dimension, pair.Value!)).Distinct()];
    }

    /// <summary>Leaves out a cohort that is the whole fleet, and a dimension with too many values.</summary>
    private static List<Cohort> WorthWatching(List<List<Cohort>> memberships)
    {
        var sizes = memberships.SelectMany(cohorts => cohorts).CountBy(cohort => cohort);
        var dimensions = sizes.GroupBy(size => size.Key.Dimension);
        var modest = dimensions.Where(values => values.Count() <= FleetCohorts.MaxValues).SelectMany(values => values);
        return [.. modest.Where(size => size.Value < memberships.Count).Select(size => size.Key)];
    }

    private void Learn(int period, CohortCounts tally)
    {
        if (!tally.HasEvidence)
        {
            return;
        }

        var wasInAlarm = Alarm is not null;
        foreach (var (place, track) in _tracks.Index())
        {
            track.Learn(period, tally.Observed[place], tally.InFleet, tally.ShareOf(place), Threshold);
        }

        if (!wasInAlarm && Alarm is not null)
        {
            Alarms++;
        }
    }

    /// <summary>The baseline's periods share one tally.</summary>
    private CohortCounts[] TallyPeriods(double[][] hazards)
    {
        var history = _account.History;
        var baseline = new CohortCounts(_tracks.Length);
        CohortCounts For(int period) => period < _account.BaselinePeriods ? baseline : new CohortCounts(_tracks.Length);
        CohortCounts[] tallies = [.. Enumerable.Range(0, _account.Count).Select(For)];

        var pieces = new List<LifePiece>();
        foreach (var watched in history.Lives)
        {
            var places = _tracksOfVehicle[watched.Life.Vehicle];
            history.Cut(watched.Life, _account.FirstPeriod, history.Periods.Count, pieces);
            foreach (var (number, piece) in pieces.Index())
            {
                var period = piece.Period - _account.FirstPeriod;
                var hasFailed = watched.Ending == VisitCause.Failure && number == pieces.Count - 1;
                var hazard = ExposureTable.Of(history).Bands.Integral(hazards[period], piece.FromAge, piece.ToAge);
                tallies[period].Add(places, observed: hasFailed ? 1 : 0, expected: watched.Life.Count * hazard);
            }
        }

        return tallies;
    }

    /// <summary>Observed and expected failures by cohort.</summary>
    private sealed class CohortCounts(int cohorts)
    {
        private readonly double[] _expected = new double[cohorts];
        private double _expectedInFleet;

        public double[] Observed { get; } = new double[cohorts];

        public double InFleet { get; private set; }

        public bool HasEvidence => InFleet > 0 && _expectedInFleet > 0;

        public double ShareOf(int place) => Math.Min(1, _expected[place] / _expectedInFleet);

        public void Add(int[] places, int observed, double expected)
        {
            InFleet += observed;
            _expectedInFleet += expected;
            foreach (var place in places)
            {
                Observed[place] += observed;
                _expected[place] += expected;
            }
        }
    }
}
