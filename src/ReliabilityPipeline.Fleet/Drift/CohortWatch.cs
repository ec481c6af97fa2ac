using ReliabilityPipeline.Fleet.Histories;

namespace ReliabilityPipeline.Fleet.Drift;

/// <summary>
/// A CUSUM for each cohort's share of the failures, given the fleet's total:
/// S ← max(0, S + O_c ln ρ − O ln(1 + (ρ − 1)p)), with p the cohort's share of the expected failures.
/// A change in the whole fleet therefore blames no cohort.
/// </summary>
internal sealed class CohortWatch
{
    private const double Ratio = 3,
        RecoveryThreshold = 5;

    private readonly Track[] _tracks;
    private readonly Dictionary<int, int[]> _cohortsOfVehicle;
    private readonly double _threshold;

    /// <param name="threshold">
    /// For a single cohort. It grows by ln(dimensions × √cohorts): cohorts of one dimension share its failures, so each
    /// has fewer chances to err.
    /// </param>
    public CohortWatch(ComponentHistory history, double threshold)
    {
        var fleet = history.Fleet;
        var vehicles = history.StandIns.Select(standIn => standIn.Vehicle).ToList();
        var memberships = vehicles.ConvertAll(vehicle => CohortsOf(fleet.Vehicles[vehicle], fleet.CohortAttributes));
        var indices = memberships
            .SelectMany(cohorts => cohorts)
            .CountBy(cohort => cohort)
            .GroupBy(pair => pair.Key.Dimension)
            .Where(dimension => dimension.Count() <= FleetCohorts.MaxValues)
            .SelectMany(dimension => dimension.Where(pair => pair.Value < vehicles.Count))
            .Select((pair, index) => (pair.Key, index))
            .ToDictionary();
        _tracks = [.. indices.Keys.Select(cohort => new Track(cohort))];
        _cohortsOfVehicle = vehicles
            .Zip(memberships)
            .ToDictionary(
                vehicle => vehicle.First,
                vehicle => vehicle.Second.Where(indices.ContainsKey).Select(cohort => indices[cohort]).ToArray()
            );
        _threshold =
            threshold
            + Math.Log(
                Math.Max(
                    1,
                    memberships
                        .SelectMany(cohorts => cohorts)
                        .Where(indices.ContainsKey)
                        .Select(cohort => cohort.Dimension)
                        .Distinct()
                        .Count() * Math.Sqrt(_tracks.Length)
                )
            );
    }

    public int Alarms { get; private set; }

    /// <summary>
    /// The cohort that best explains the failures, among those in alarm or, with a <paramref name="margin"/>, that
    /// close to it.
    /// </summary>
    public (Cohort Cohort, int Start, int? AlarmAt, RateRatio Rate)? Culprit(double margin) =>
        _tracks.Any(track => track.AlarmAt is not null || track.Sum >= _threshold - margin)
        && _tracks.Where(track => track.Sum > 0).MaxBy(track => track.Evidence) is { } best
            ? (best.Cohort, best.Start, _tracks.Min(track => track.AlarmAt), best.AgainstTheRest())
            : null;

    /// <param name="bandFactors">
    /// Corrects the reference by age, so that an old or a young cohort is compared with parts of its own age.
    /// </param>
    /// <param name="isAccepted">
    /// A baseline that a user accepted: its differences between cohorts are normal from now on.
    /// </param>
    public void Add(int period, List<Exposure> exposures, double[] bandFactors, bool isAccepted)
    {
        double[] observed = new double[_tracks.Length],
            expected = new double[_tracks.Length];
        double allObserved = 0,
            allExpected = 0;
        foreach (var exposure in exposures)
        {
            var weighted = exposure.Expected * bandFactors[exposure.Band];
            (allObserved, allExpected) = (allObserved + exposure.Observed, allExpected + weighted);
            foreach (var cohort in _cohortsOfVehicle[exposure.Vehicle])
            {
                (observed[cohort], expected[cohort]) = (
                    observed[cohort] + exposure.Observed,
                    expected[cohort] + weighted
                );
            }
        }

        if (allObserved == 0 || allExpected <= 0)
        {
            return;
        }

        var wasInAlarm = _tracks.Any(track => track.AlarmAt is not null);
        for (var i = 0; i < _tracks.Length; i++)
        {
            var share = Math.Min(1, expected[i] / allExpected);
            if (period > 0)
            {
                _tracks[i].Add(period, observed[i], allObserved, share, _threshold);
            }
            else if (isAccepted)
            {
                _tracks[i].Usual = Math.Max(
                    1,
                    (observed[i] + 1)
                        / (allObserved * share + 1)
                        / ((allObserved - observed[i] + 1) / (allObserved * (1 - share) + 1))
                );
            }
        }

        if (!wasInAlarm && _tracks.Any(track => track.AlarmAt is not null))
        {
            Alarms++;
        }
    }

    public static List<Cohort> CohortsOf(FleetVehicle vehicle, IEnumerable<string> attributes)
    {
        (string Dimension, string? Value)[] own =
        [
            ("model", vehicle.Record.Model),
            ("depot", vehicle.Record.Depot),
            ("entry into service", FleetCohorts.QuarterOf(vehicle)),
        ];
        return
        [
            .. attributes
                .Select(name => (Dimension: name, Value: vehicle.Record.Attributes?.GetValueOrDefault(name)))
                .Concat(own)
                .Where(pair => !string.IsNullOrEmpty(pair.Value))
                .Select(pair => new Cohort(pair.Dimension, pair.Value!))
                .Distinct(),
        ];
    }

    private sealed class Track(Cohort cohort)
    {
        private double _observed,
            _expected,
            _all,
            _recovery;

        public Cohort Cohort => cohort;

        /// <summary>Its accepted rate, relative to the rest.</summary>
        public double Usual { get; set; } = 1;

        public double Sum { get; private set; }

        public int Start { get; private set; } = 1;

        public int? AlarmAt { get; private set; }

        /// <summary>The binomial log-likelihood ratio at the best-fitting rate, since the excursion began.</summary>
        public double Evidence =>
            _observed * Math.Log(_observed / _expected)
            + (_all > _observed ? (_all - _observed) * Math.Log((_all - _observed) / (_all - _expected)) : 0);

        public RateRatio AgainstTheRest()
        {
            var others = Math.Max(0.5, _all - _observed);
            return RateRatio.Of(_observed, _expected * others / Math.Max(1e-9, _all - _expected), 1 / others);
        }

        public void Add(int period, double observed, double all, double share, double threshold)
        {
            // A failure in a cohort with no exposure at all comes from a bad reading; the floor limits what it can
            // prove.
            share = Math.Max(observed > 0 ? 1e-4 : 0, share * Usual / (1 + share * (Usual - 1)));
            var gain = observed * Math.Log(Ratio) - all * Math.Log(1 + (Ratio - 1) * share);
            (Sum, _observed, _expected, _all) = (Sum + gain, _observed + observed, _expected + all * share, _all + all);
            if (AlarmAt is not null)
            {
                _recovery = Math.Max(0, _recovery - gain);
            }
            else if (Sum >= threshold)
            {
                AlarmAt = period;
            }

            if (Sum <= 0 || _recovery >= RecoveryThreshold)
            {
                (Sum, _observed, _expected, _all, _recovery, Start, AlarmAt) = (0, 0, 0, 0, 0, period + 1, null);
            }
        }
    }
}
