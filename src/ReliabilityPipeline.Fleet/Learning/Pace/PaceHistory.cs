using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>
/// The forecaster of a count in time, for failures and for issues alike. It follows the periods one by one, has each
/// member forecast the next, and keeps the referee's scores.
/// </summary>
/// <remarks>
/// Counts with their exposure enter, and a forecast from the end of any period leaves. It rests on no later period.
/// </remarks>
internal sealed class PaceHistory
{
    /// <summary>Any month may be a freak, which then counts little against the members that did not foresee it.</summary>
    private const double ChanceOfFreak = 0.01;

    private readonly CountedPeriod[] _periods;
    private readonly PacePrior _prior;

    /// <summary>The periods that came before any exposure.</summary>
    private readonly int _skipped;

    /// <summary>After each period.</summary>
    private readonly List<PaceForecast> _forecasts = [];

    /// <param name="periods">Consecutive, of about a month each, and oldest first.</param>
    public PaceHistory(IReadOnlyList<CountedPeriod> periods, PacePrior prior)
    {
        _periods = [.. periods.SkipWhile(period => period.Exposure == 0)];
        _skipped = periods.Count - _periods.Length;
        _prior = prior;

        Scores = new double[prior.Members.Length];
        if (_periods.Length == 0)
        {
            return;
        }

        var seasons = new PastSeasons(_periods);
        foreach (var (index, period) in _periods.Index())
        {
            if (index > 0 && period.Exposure > 0)
            {
                Scores = Referee.Scored(Scores, LogChances(_forecasts[^1], period), period.Months);
            }

            _forecasts.Add(ForecastAfter(index + 1, seasons));
        }
    }

    /// <summary>Of each member, after the last period.</summary>
    public double[] Scores { get; }

    /// <summary>From the end of the first so many periods. Null if nothing was exposed in them.</summary>
    public PaceForecast? After(int periods) => periods > _skipped ? _forecasts[periods - _skipped - 1] : null;

    private static double[] LogChances(PaceForecast forecast, CountedPeriod period)
    {
        var byMember = forecast.ByMember(period.Span.Length, period.Exposure);
        var logChances = new double[byMember.Length];
        for (var i = 0; i < logChances.Length; i++)
        {
            // A freak is geometric, the widest count that has the member's mean.
            var mean = byMember[i].Mean;
            if (period.Count == 0)
            {
                logChances[i] = Math.Log(byMember[i].ChanceOfNone + ChanceOfFreak / (1 + mean));
                continue;
            }

            var asFreak = period.Count * Math.Log(mean / (1 + mean)) - Math.Log((1 + mean) / ChanceOfFreak);
            logChances[i] = LogMath.Add(forecast.Members[i].LogChance(byMember[i], period.Count), asFreak);
        }

        return logChances;
    }

    private PaceForecast ForecastAfter(int end, PastSeasons seasons)
    {
        var day = _periods[end - 1].Span.To;
        var season = seasons.After(end, _prior.SeasonBy(day));
        var factors = Array.ConvertAll(seasons.Shares[..end], season.Over);

        var members = _prior.Members;
        var recollections = new Recollection[members.Length];
        for (var i = 0; i < members.Length; i++)
        {
            var sharesMemory = i > 0 && ReferenceEquals(members[i].Memory, members[i - 1].Memory);
            recollections[i] = sharesMemory
                ? recollections[i - 1]
                : members[i].Memory.Recall(_periods.AsSpan(0, end), factors);
        }

        return new PaceForecast(day, members, recollections, Referee.Weights(_prior.Chances, Scores), season);
    }
}
