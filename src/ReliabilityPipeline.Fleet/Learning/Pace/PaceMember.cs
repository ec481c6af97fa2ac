namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>One account of how a part's demand comes about. The referee weighs many of them.</summary>
internal abstract record PaceMember(Memory Memory)
{
    /// <param name="exposure">Of the coming days, with the memory's trend and season.</param>
    /// <param name="months">The length of those days.</param>
    public abstract CountMoments Forecast(in Recollection past, double exposure, double months);

    /// <summary>Of a count, under one of this member's own forecasts.</summary>
    public abstract double LogChance(in CountMoments forecast, double count);
}

/// <summary>Spares go one at a time, at a rate that has good and bad months.</summary>
/// <param name="Unrest">The variance ÷ mean² of a month's rate.</param>
internal sealed record FlowMember(Memory Memory, double Unrest) : PaceMember(Memory)
{
    /// <summary>A short memory of a slow part holds next to nothing, so it borrows half a spare from the whole past.</summary>
    private const double BorrowedCount = 0.5;

    /// <summary>A rate that is forgotten walks at random, and its mean over h months strays as h ÷ 3 steps do.</summary>
    private const double Wander = 2.0 / 3;

    /// <summary>Demand does not stray for ever, so the walk ends after a year.</summary>
    private const double WanderMonths = 12;

    public override CountMoments Forecast(in Recollection past, double exposure, double months)
    {
        var count = past.Count + BorrowedCount;
        var mean = exposure * count / (past.Exposure + BorrowedCount / past.OverallRate);

        var doubtToday = 1 / count + Unrest / past.Periods;
        var steps = (1 - Memory.Fading) * Math.Clamp(months - 1, 0, WanderMonths);
        var relativeVariance = Unrest / months + doubtToday * (1 + Wander * steps);
        return CountMoments.NegativeBinomial(mean, mean + relativeVariance * mean * mean);
    }

    public override double LogChance(in CountMoments forecast, double count) =>
        CountMoments.LogChance(count, forecast.Mean, forecast.Variance);
}

/// <summary>Some months have a lump of demand and the others none. Exposure is in months.</summary>
/// <param name="Spread">The variance ÷ mean² of a lump's size.</param>
/// <param name="BorrowedMonths">What the usual part's use is worth beside the part's own months.</param>
internal sealed record LumpMember(Memory Memory, double Spread, UsualLumps Usual, double BorrowedMonths)
    : PaceMember(Memory)
{
    /// <summary>A part that has always gone singly may yet go in twos, and less so the longer it has.</summary>
    private const double UnseenSpares = 0.3;

    /// <summary>The degrees of freedom of the sizes among parts, as in the catalogue's other priors.</summary>
    private const double SizeFreedom = 6;

    /// <summary>No part is sure to be used every month.</summary>
    private const double MostUse = 0.99;

    public override CountMoments Forecast(in Recollection past, double exposure, double months)
    {
        var monthsKnown = past.Exposure + BorrowedMonths;
        var use = Math.Min(MostUse, (past.Uses + BorrowedMonths * Usual.Use) / monthsKnown);

        // The number of lumps is beta-binomial.
        var furtherMonths = Math.Max(0, exposure - 1);
        var lumps = exposure * use;
        var squaredLumps = lumps * (1 - use) * (1 + furtherMonths / (monthsKnown + 1)) + lumps * lumps;
        var ofNone = Math.Pow(1 - use * monthsKnown / (monthsKnown + furtherMonths / 2), exposure);

        var size = Size(past);
        var squaredSizes = lumps * Spread + squaredLumps * (1 + Spread / past.EffectiveUses);
        var mean = lumps * size;

        // A busy part's month is many small lumps, so a part of a month is idle no more often than its variance allows.
        var mostOfNone = Math.Max(0, 1 - lumps * lumps * (1 + Spread) / squaredSizes);
        var chanceOfNone = exposure < 1 ? Math.Min(1 - lumps, mostOfNone) : ofNone;
        return new CountMoments(mean, squaredSizes * size * size - mean * mean, Math.Max(1 - mean, chanceOfNone));
    }

    public override double LogChance(in CountMoments forecast, double count) => forecast.LogChance(count);

    /// <summary>A few lumps that differ widely say little of the next, which is then nearer to the usual part's.</summary>
    private double Size(in Recollection past)
    {
        var own = past.Size + UnseenSpares / past.EffectiveUses;
        var doubt = Math.Log(1 + Spread) / past.EffectiveUses;

        // Sizes among parts have Student's long tails, so a part far from the usual is believed to be so.
        var distance = Math.Log(Usual.Size / own);
        var amongParts = (SizeFreedom * Usual.SizeVariance + distance * distance) / (SizeFreedom + 1);
        return own * Math.Exp(distance * doubt / (doubt + amongParts));
    }
}
