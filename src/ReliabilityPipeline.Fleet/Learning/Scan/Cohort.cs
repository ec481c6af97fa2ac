using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Fleet.Basics;
using ReliabilityPipeline.Fleet.Lives;

namespace ReliabilityPipeline.Fleet.Learning.Scan;

/// <summary>
/// Parts that have something in common: their vehicles' model, depot or attribute, or a range of dates, such as
/// "built 2024-07 to 2024-09".
/// </summary>
/// <remarks>
/// A part has one date. A spare goes by the month of its fitting, and an original part by the month in which its
/// vehicle was built or, failing that, by the quarter in which it entered service. Dates sort as their text does.
/// </remarks>
public sealed record Cohort(string Dimension, string Value)
{
    internal const string Built = "built";
    internal const string Entered = "entry into service";
    internal const string Fitted = "fitted";
    internal const string Model = "model";
    internal const string Depot = "depot";

    private const string Through = " to ";

    /// <summary>The first and the last day of a range of dates; null for any other cohort.</summary>
    [JsonIgnore]
    public (DateTime From, DateTime To)? Dates
    {
        get
        {
            var ends = Value.Split(Through);
            if (!IsDated(Dimension) || FirstDayOf(ends[0]) is not { } first || FirstDayOf(ends[^1]) is not { } last)
            {
                return null;
            }

            return (first, last.AddMonths(MonthsInStep).AddDays(-1));
        }
    }

    private int MonthsInStep => Dimension == Entered ? 3 : 1;

    public override string ToString() => $"{Dimension} {Value}";

    /// <summary>Whether it is the other, or a range that shares a date with it.</summary>
    public bool Overlaps(Cohort other) =>
        Dimension == other.Dimension
        && (Value == other.Value || (Dates?.From <= other.Dates?.To && other.Dates?.From <= Dates?.To));

    /// <summary>Whether it holds the other, but for one step at each end, which new claims may well add.</summary>
    internal bool Covers(Cohort other) =>
        Overlaps(other)
        && !(other.Dates?.From.AddMonths(MonthsInStep) < Dates?.From)
        && !(other.Dates?.To.AddDays(1).AddMonths(-MonthsInStep) > Dates?.To.AddDays(1));

    /// <summary>Tells whether a part on a vehicle belongs to it.</summary>
    internal Func<VehicleRecord, PartOrigin, bool> Membership()
    {
        var hasDate = Dates is null ? null : HasDateOf();
        return (vehicle, origin) => hasDate?.Invoke(origin) ?? Of(vehicle).Contains(this);
    }

    /// <summary>For a range of dates: tells whether a part's date is in it.</summary>
    internal Func<PartOrigin, bool> HasDateOf()
    {
        var (first, last) = Dates!.Value;
        return origin =>
            DateOf(origin) is var date && date.Dimension == Dimension && date.Day >= first && date.Day <= last;
    }

    /// <summary>Its parts, as a sentence names them after "the parts" or a component's name.</summary>
    public string InWords()
    {
        var when = Value.Contains(Through, StringComparison.Ordinal) ? $"from {Value}" : $"in {Value}";
        return Dimension switch
        {
            Built => $"in vehicles built {when}",
            Entered => $"in vehicles that entered service {when}",
            Fitted => $"fitted as a spare {when}",
            _ => $"in {this}",
        };
    }

    internal static bool IsDated(string dimension) => dimension is Built or Entered or Fitted;

    /// <summary>Those that all of a vehicle's parts belong to.</summary>
    internal static IEnumerable<Cohort> Of(VehicleRecord vehicle)
    {
        var attributes = (vehicle.Attributes ?? ReadOnlyDictionary<string, string>.Empty).Select(pair =>
            (Dimension: IsDated(pair.Key) ? $"attribute {pair.Key}" : pair.Key, Value: (string?)pair.Value)
        );
        (string Dimension, string? Value)[] all = [(Model, vehicle.Model), (Depot, vehicle.Depot), .. attributes];

        var given = all.Where(pair => !string.IsNullOrEmpty(pair.Value)).DistinctBy(pair => pair.Dimension);
        return given.Select(pair => new Cohort(pair.Dimension, pair.Value!));
    }

    /// <summary>The first day of the month or quarter that a part goes by.</summary>
    internal static (string Dimension, DateTime Day) DateOf(PartOrigin origin)
    {
        var dimension =
            origin.IsReplacement ? Fitted
            : origin.BuiltDay is null ? Entered
            : Built;
        var date = Days.ToTime(origin.BuiltDay ?? origin.FittedDay);
        var month = dimension == Entered ? (date.Month - 1) / 3 * 3 + 1 : date.Month;
        return (dimension, new DateTime(date.Year, month, 1, 0, 0, 0, DateTimeKind.Utc));
    }

    /// <summary>The one month or quarter that starts on a day.</summary>
    internal static Cohort At(string dimension, DateTime day) =>
        new(dimension, dimension == Entered ? $"{day:yyyy}-Q{(day.Month + 2) / 3}" : $"{day:yyyy-MM}");

    /// <summary>From this month or quarter to a later one.</summary>
    internal Cohort Until(Cohort last) => last == this ? this : this with { Value = Value + Through + last.Value };

    private static DateTime? FirstDayOf(string date)
    {
        var month = date is [.. var year, 'Q', >= '1' and <= '4' and var quarter]
            ? $"{year}{3 * (quarter - '1') + 1:00}"
            : date;
        var isDate = DateOnly.TryParseExact(month, "yyyy-MM", out var day) && day.Year < DateOnly.MaxValue.Year;
        return isDate ? day.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc) : null;
    }
}
