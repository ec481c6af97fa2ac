namespace ReliabilityPipeline.App.Pages.Charts;

/// <summary>Maps values to the share of an axis, and chooses its ticks.</summary>
internal sealed record Axis(
    string Label,
    double From,
    double To,
    Func<double, double> Warp,
    IReadOnlyList<(double Value, string Text)> Ticks
)
{
    /// <summary>Covers the values, and ends on round numbers.</summary>
    public static Axis Linear(
        string label,
        IEnumerable<double> values,
        Func<double, string>? format = null,
        bool wholeNumbers = false
    )
    {
        var (from, to) = Span(values);
        var rough = (to - from) / 5;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = Math.Max(
            wholeNumbers ? 1 : 0,
            power * new[] { 1, 2, 5, 10 }.First(multiple => multiple * power >= rough * 0.999)
        );
        (from, to) = (Math.Floor(from / step + 1e-9) * step, Math.Ceiling(to / step - 1e-9) * step);
        var ticks = Enumerable
            .Range(0, (int)Math.Round((to - from) / step) + 1)
            .Select(i => from + i * step)
            .Select(value => (value, (format ?? Short)(Math.Abs(value) < step * 1e-9 ? 0 : value)));
        return new Axis(label, from, to, value => value, [.. ticks]);
    }

    public static Axis Logarithmic(string label, IEnumerable<double> values)
    {
        var (from, to) = Span(values.Where(value => value > 0).Select(Math.Log10));
        double[] multiples = to - from > 2.2 ? [1] : [1, 2, 5];
        var stride = (int)((to - from) / 6) + 1;
        var ticks = Enumerable
            .Range((int)Math.Floor(from), (int)(to - from) + 2)
            .Where(power => power % stride == 0)
            .SelectMany(power => multiples.Select(multiple => multiple * Math.Pow(10, power)));
        var axis =
            to - from < 0.5
                ? Linear(label, [Math.Pow(10, from), Math.Pow(10, to)])
                : new Axis(
                    label,
                    Math.Pow(10, from - 0.03),
                    Math.Pow(10, to + 0.03),
                    Math.Log,
                    [.. ticks.Select(value => (value, Short(value)))]
                );
        return axis.From > 0 ? axis with { Warp = Math.Log } : axis;
    }

    /// <summary>Weibull paper: ln(−ln(1 − F)).</summary>
    public static Axis Probability(string label, IEnumerable<double> shares)
    {
        var (from, to) = Span(shares.Where(share => share is > 0 and < 1));
        double[] ticks =
        [
            1e-6,
            1e-5,
            1e-4,
            1e-3,
            0.01,
            0.1,
            0.5,
            0.9,
            .. to / from < 300 ? [0.003, 0.03, 0.25] : Array.Empty<double>(),
            .. to / from < 5 ? [from] : Array.Empty<double>(),
        ];
        return new Axis(
            label,
            from * 0.7,
            Math.Min(0.999, 1 - (1 - Math.Min(1, to)) * Math.Pow(1 - Math.Min(0.99, to), 0.4)),
            share => Math.Log(-Math.Log(1 - share)),
            [.. ticks.Select(share => (share, $"{share:0.####%}"))]
        );
    }

    /// <summary>Values are days since 1970.</summary>
    public static Axis Dates(IEnumerable<double> days)
    {
        var (from, to) = Span(days);
        var months = new[] { 1, 2, 3, 6, 12, 24, 60, 120, 600 }.First(step =>
            step == 600 || (to - from) / Fleet.Days.PerMonth / step <= 5
        );
        var first = new DateTime(Fleet.Days.ToTime(from).Year, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        var ticks = Enumerable
            .Range(0, 20)
            .Select(i => first.AddMonths(i * months))
            .Select(date => (Fleet.Days.Of(date), date.ToString(months < 12 ? "MMM yyyy" : "yyyy")));
        return new Axis("Date", from, to, value => value, [.. ticks]);
    }

    public double Share(double value) => (Warp(value) - Warp(From)) / (Warp(To) - Warp(From));

    private static string Short(double value) =>
        Math.Abs(value) switch
        {
            >= 1e9 or (< 1e-3 and > 0) => value.ToString("0.##e0"),
            >= 1e6 => $"{value / 1e6:0.###}M",
            >= 1e4 => $"{value / 1e3:0.###}k",
            _ => value.ToString("#,0.####"),
        };

    private static (double From, double To) Span(IEnumerable<double> values)
    {
        var finite = values.Where(value => Math.Abs(value) < 1e100).DefaultIfEmpty(0.5).ToList();
        var (from, to) = (finite.Min(), finite.Max());
        return to - from > 1e-9 * Math.Abs(to) ? (from, to)
            : from == 0 ? (0, 1)
            : (from - Math.Abs(from) / 10, to + Math.Abs(to) / 10);
    }
}
