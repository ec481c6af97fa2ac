using ReliabilityPipeline.Fleet.Basics;

namespace ReliabilityPipeline.App.Pages.Drawing;

/// <summary>A labelled value on an axis.</summary>
internal readonly record struct Tick(double Value, string Text);

/// <summary>Maps values to the share of an axis, and chooses its ticks.</summary>
/// <param name="Warp">The function of a value along which the axis is evenly spaced.</param>
internal sealed record Axis(string Label, double From, double To, Func<double, double> Warp, IReadOnlyList<Tick> Ticks)
{
    /// <summary>About as many steps as leave room for their labels.</summary>
    private const int StepsWanted = 5;

    /// <summary>Differences below this share of a value are rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>A tick on the very end of the axis must not be lost to rounding.</summary>
    private const double EndTolerance = 1e-6;

    /// <summary>A step that is only just too short still serves, as the next is twice as long.</summary>
    private const double StepSlack = 0.999;

    /// <summary>Larger values count as infinite, and do not stretch the axis.</summary>
    private const double LargestValue = 1e100;

    /// <summary>A shorter logarithmic axis may hold no round multiple of a power of ten, so it ticks evenly.</summary>
    private const double FewestDecades = 0.5;

    /// <summary>Over more decades, labels at 2 and 5 times each power of ten would crowd.</summary>
    private const double MostDecadesWithMultiples = 2.2;

    /// <summary>Over more decades, labels at every power of ten would crowd.</summary>
    private const int MostLabelledDecades = 6;

    /// <summary>In decades: keeps the first and last points off the ends of the axis.</summary>
    private const double LogarithmicMargin = 0.03;

    /// <summary>Where the largest share is under this many times the smallest, the usual ticks are too few.</summary>
    private const double NarrowShareRatio = 300;

    /// <summary>Under this ratio there may be no tick at all, so the smallest share gets one.</summary>
    private const double VeryNarrowShareRatio = 5;

    /// <summary>Weibull paper cannot show a share of one.</summary>
    private const double HighestShare = 0.999;

    /// <summary>Enough to reach from the January before the first date to past the last.</summary>
    private const int DateTicks = 20;

    /// <summary>A shorter axis may hold the start of no month, so it ticks by days.</summary>
    private const double FewestMonths = 2;

    private static readonly int[] RoundMultiples = [1, 2, 5, 10];
    private static readonly int[] RoundMonths = [1, 2, 3, 6, 12, 24, 60, 120, 600];

    public IEnumerable<Tick> VisibleTicks =>
        Ticks.Where(tick => Share(tick.Value) is >= -EndTolerance and <= 1 + EndTolerance);

    /// <summary>Covers the values, and ends on round numbers.</summary>
    public static Axis Linear(
        string label,
        IEnumerable<double> values,
        Func<double, string>? format = null,
        bool wholeNumbers = false
    )
    {
        format ??= Abbreviate;
        var extent = ExtentOf(values);
        var shortestStep = wholeNumbers ? 1 : 0;
        var step = Math.Max(shortestStep, RoundStep(extent.Length / StepsWanted));
        var from = Math.Floor(extent.From / step + Rounding) * step;
        var to = Math.Ceiling(extent.To / step - Rounding) * step;

        var steps = (int)Math.Round((to - from) / step);
        var ticks = new List<Tick>();
        for (var i = 0; i <= steps; i++)
        {
            var value = from + i * step;
            var isZero = Math.Abs(value) < step * Rounding;
            ticks.Add(new Tick(value, format(isZero ? 0 : value)));
        }

        return new Axis(label, from, to, Unwarped, ticks);
    }

    public static Axis Logarithmic(string label, IEnumerable<double> values)
    {
        var decades = ExtentOf(values.Where(value => value > 0).Select(Math.Log10));
        if (decades.Length < FewestDecades)
        {
            var linear = Linear(label, [Math.Pow(10, decades.From), Math.Pow(10, decades.To)]);
            return linear.From > 0 ? linear with { Warp = Math.Log } : linear;
        }

        var from = Math.Pow(10, decades.From - LogarithmicMargin);
        var to = Math.Pow(10, decades.To + LogarithmicMargin);
        return new Axis(label, from, to, Math.Log, DecadeTicks(decades));
    }

    /// <summary>Weibull paper: ln(−ln(1 − F)).</summary>
    public static Axis Probability(string label, IEnumerable<double> shares)
    {
        var extent = ExtentOf(shares.Where(share => share is > 0 and < 1));
        var ratio = extent.To / extent.From;

        List<double> marked = [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.5, 0.9];
        if (ratio < NarrowShareRatio)
        {
            marked.AddRange([0.003, 0.03, 0.25]);
        }

        if (ratio < VeryNarrowShareRatio)
        {
            marked.Add(extent.From);
        }

        // Margins of about equal size on the paper: 0.7 times the lowest cumulative hazard, 1.4 times the highest.
        var from = extent.From * 0.7;
        var survivalAtTop = (1 - Math.Min(1, extent.To)) * Math.Pow(1 - Math.Min(0.99, extent.To), 0.4);
        var to = Math.Min(HighestShare, 1 - survivalAtTop);

        var ticks = marked.ConvertAll(share => new Tick(share, $"{share:0.####%}"));
        return new Axis(label, from, to, share => Math.Log(-Math.Log(1 - share)), ticks);
    }

    /// <summary>Values are days since 1970.</summary>
    public static Axis Dates(IEnumerable<double> days)
    {
        var extent = ExtentOf(days);
        var months = extent.Length / Days.PerMonth;
        if (months < FewestMonths)
        {
            return Linear("Date", [extent.From, extent.To], day => $"{Days.ToTime(day):d MMM}", wholeNumbers: true);
        }

        var monthsPerStep = RoundMonths.FirstOrDefault(step => months / step <= StepsWanted, RoundMonths[^1]);
        var format = monthsPerStep < 12 ? "MMM yyyy" : "yyyy";

        var january = new DateTime(Days.ToTime(extent.From).Year, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        var ticks = new List<Tick>();
        for (var i = 0; i < DateTicks; i++)
        {
            var date = january.AddMonths(i * monthsPerStep);
            ticks.Add(new Tick(Days.Of(date), date.ToString(format)));
        }

        return new Axis("Date", extent.From, extent.To, Unwarped, ticks);
    }

    /// <summary>A row for each name, numbered from 0 at the top.</summary>
    public static Axis Rows(IEnumerable<string> names)
    {
        var ticks = names.Select((name, row) => new Tick(row, name)).ToList();
        return new Axis(Label: "", From: ticks.Count - 0.5, To: -0.5, Unwarped, ticks);
    }

    /// <summary>How far along the axis a value lies: 0 at its start and 1 at its end.</summary>
    public double Share(double value) => (Warp(value) - Warp(From)) / (Warp(To) - Warp(From));

    private static double Unwarped(double value) => value;

    /// <summary>The next of 1, 2 or 5 times a power of ten.</summary>
    private static double RoundStep(double rough)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * RoundMultiples.First(multiple => multiple * power >= rough * StepSlack);
    }

    private static List<Tick> DecadeTicks(Extent decades)
    {
        double[] multiples = decades.Length > MostDecadesWithMultiples ? [1] : [1, 2, 5];
        var stride = (int)(decades.Length / MostLabelledDecades) + 1;
        var powers = Enumerable.Range((int)Math.Floor(decades.From), (int)decades.Length + 2);

        var ticks = new List<Tick>();
        foreach (var power in powers.Where(power => power % stride == 0))
        {
            foreach (var multiple in multiples)
            {
                var value = multiple * Math.Pow(10, power);
                ticks.Add(new Tick(value, Abbreviate(value)));
            }
        }

        return ticks;
    }

    private static string Abbreviate(double value) =>
        Math.Abs(value) switch
        {
            >= 1e9 or (< 1e-3 and > 0) => value.ToString("0.##e0"),
            >= 1e6 => $"{value / 1e6:0.###}M",
            >= 1e4 => $"{value / 1e3:0.###}k",
            _ => value.ToString("#,0.####"),
        };

    /// <summary>From the least value to the greatest, widened if they are the same.</summary>
    private static Extent ExtentOf(IEnumerable<double> values)
    {
        var finite = values.Where(value => Math.Abs(value) < LargestValue).DefaultIfEmpty(0.5).ToList();
        var least = finite.Min();
        var greatest = finite.Max();

        if (greatest - least > Rounding * Math.Abs(greatest))
        {
            return new Extent(least, greatest);
        }

        if (least == 0)
        {
            return new Extent(0, 1);
        }

        return new Extent(least - Math.Abs(least) / 10, greatest + Math.Abs(greatest) / 10);
    }

    /// <summary>The values that an axis must cover.</summary>
    private readonly record struct Extent(double From, double To)
    {
        public double Length => To - From;
    }
}
