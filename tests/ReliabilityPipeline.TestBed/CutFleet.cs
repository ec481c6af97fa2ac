using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Statistics.Distributions;

namespace ReliabilityPipeline.TestBed;

/// <summary>How the records of a simulated fleet fall short of what happened.</summary>
[Flags]
public enum Cuts
{
    None = 0,

    /// <summary>The claims end one to eight months before the readings.</summary>
    EarlyEnd = 1,

    /// <summary>The claims cover only the last one or two years.</summary>
    LateStart = 2,

    /// <summary>The claims stop at an undeclared 18, 24 or 36 months.</summary>
    CoverInMonths = 4,

    /// <summary>The claims stop at an undeclared 40,000 to 80,000 km.</summary>
    CoverInKm = 8,

    /// <summary>Two to four months of claims are missing from the last two years.</summary>
    Gap = 16,

    /// <summary>Claims take 20 to 50 days to come, and do not say so.</summary>
    Delay = 32,

    /// <summary>The odometers have repeated one value for 4 to 12 months, and claims carry none.</summary>
    FrozenOdometers = 64,

    /// <summary>Only claims carry a mileage.</summary>
    MileageAtClaims = 128,
}

/// <summary>A random fleet with one part, whose records are cut at random dates and ages.</summary>
public sealed class CutFleet
{
    public const double HorizonDays = 60;

    private const double ReadingStepDays = 90;

    private readonly SeededRandom _random;
    private readonly Weibull _life;
    private readonly List<FieldRecord> _records = [Make.Component("pump", "km")];

    // Days count from today, so the past is negative.
    private readonly double _claimsFrom = double.NegativeInfinity;
    private readonly double _claimsUntil;
    private readonly double _coverDays = double.PositiveInfinity;
    private readonly double _coverKm = double.PositiveInfinity;
    private readonly (double From, double To) _gap;
    private readonly double _meanDelay;
    private readonly double _frozenSince;
    private readonly bool _hasReadings;

    public CutFleet(Cuts cuts, SeededRandom random)
    {
        _random = random;
        _life = new Weibull(Between(0.9, 2.8), Between(70_000, 180_000));
        _claimsUntil = cuts.HasFlag(Cuts.EarlyEnd) ? -Between(30, 240) : 0;
        _claimsFrom = cuts.HasFlag(Cuts.LateStart) ? _claimsUntil - Between(365, 730) : _claimsFrom;
        _coverDays = cuts.HasFlag(Cuts.CoverInMonths) ? OneOf(18, 24, 36) * Days.PerMonth : _coverDays;
        _coverKm = cuts.HasFlag(Cuts.CoverInKm) ? OneOf(40_000, 50_000, 60_000, 80_000) : _coverKm;
        var gapFrom = -Between(400, 700);
        _gap = cuts.HasFlag(Cuts.Gap) ? (gapFrom, gapFrom + Between(60, 120)) : default;
        _meanDelay = cuts.HasFlag(Cuts.Delay) ? Between(20, 50) : 0;
        _frozenSince = cuts.HasFlag(Cuts.FrozenOdometers) ? -Between(120, 365) : 0;
        _hasReadings = !cuts.HasFlag(Cuts.MileageAtClaims);

        var vehicles = (int)Between(250, 700);
        var daysOfSales = Between(4, 6) * Days.PerYear;
        for (var vehicle = 0; vehicle < vehicles; vehicle++)
        {
            Play(
                $"V{vehicle}",
                Math.Floor(-Between(20, daysOfSales)),
                kmPerDay: 60 * Math.Exp(0.4 * random.NextNormal())
            );
        }

        // With no readings, only a count shows how late it is.
        _records.Add(Make.Stock("pump", TimeOf(0), onHand: 0));
    }

    public static DateTime Today { get; } = Dates.Utc(2025, 6, 30);

    /// <summary>The spares that all the vehicles then took over the horizon.</summary>
    public int Demand { get; private set; }

    /// <summary>The mean of that demand, from each part's true age and life.</summary>
    public double ExpectedDemand { get; private set; }

    public List<FieldRecord> Records() => Make.Numbered(_records);

    private static string TimeOf(double day) => $"{Today.AddDays(day):s}";

    private double Between(double low, double high) => low + (high - low) * _random.NextDouble();

    private double OneOf(params double[] values) => values[_random.Next(values.Length)];

    private void Play(string vehicle, double sold, double kmPerDay)
    {
        _records.Add(Make.Vehicle(vehicle, TimeOf(sold)));
        for (double day = 0; _hasReadings && day > sold; day -= ReadingStepDays)
        {
            var daysRun = sold < _frozenSince ? Math.Min(day, _frozenSince) - sold : day - sold;
            _records.Add(Make.Reading(vehicle, TimeOf(day), Math.Round(kmPerDay * daysRun)));
        }

        double fittedAt = 0;
        for (var km = _life.Sample(_random); sold + km / kmPerDay <= HorizonDays; km += _life.Sample(_random))
        {
            var day = sold + km / kmPerDay;
            Demand += day > 0 ? 1 : 0;
            fittedAt = day > 0 ? fittedAt : km;
            if (IsOnRecord(day, day - sold, km))
            {
                _records.Add(Make.Claim(vehicle, "pump", TimeOf(day), _frozenSince < 0 ? null : Math.Round(km)));
            }
        }

        var age = -sold * kmPerDay - fittedAt;
        ExpectedDemand += _life.LogSurvival(age) - _life.LogSurvival(age + HorizonDays * kmPerDay);
    }

    private bool IsOnRecord(double day, double daysInService, double km)
    {
        var hasCome = day + _meanDelay * _random.NextExponential() <= _claimsUntil;
        var isCovered = daysInService <= _coverDays && km <= _coverKm;
        return hasCome && isCovered && day >= _claimsFrom && !(day > _gap.From && day < _gap.To);
    }
}
