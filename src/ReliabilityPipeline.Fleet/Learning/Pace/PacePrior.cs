namespace ReliabilityPipeline.Fleet.Learning.Pace;

/// <summary>The members that compete for a part, and what is believed before its own demand is counted.</summary>
/// <param name="Members">Those of one memory stand together.</param>
/// <param name="Chances">That each member is the one to suit the part.</param>
internal sealed record PacePrior(PaceMember[] Members, double[] Chances)
{
    /// <summary>Memories of one and a half months to three years, each about twice the last.</summary>
    private static readonly double[] Fadings = [0.3, 0.55, 0.75, 0.88, 0.97];

    /// <summary>A rise or decline that doubles or halves demand in two years, and one that does so in seven months.</summary>
    private static readonly (double Fading, double Trend)[] Trends =
    [
        (0.9, 0.03),
        (0.9, -0.03),
        (0.75, 0.1),
        (0.75, -0.1),
    ];

    /// <summary>A memory that restarts at a step can afford to be long, at about a year.</summary>
    private const double FadingBetweenSteps = 0.92;

    /// <summary>From Poisson counts to months that differ as much as their mean. The wildest must earn their say.</summary>
    private static readonly (double Unrest, double Odds)[] Unrests =
    [
        (0, 2),
        (0.01, 1),
        (0.03, 1),
        (0.1, 1),
        (0.3, 0.3),
        (0.9, 0.1),
    ];

    /// <summary>Lumps are rare, so only a memory this long holds enough of them, and a rise cannot be told.</summary>
    private const double ShortestFadingOfLumps = 0.88;

    /// <summary>From a set of one size to a few large orders among many small ones.</summary>
    private static readonly double[] LumpSpreads = [0.04, 0.2, 0.7, 2];

    /// <summary>A part is used as often as its own months say, or much as the catalogue is, which lends at most a month a part.</summary>
    private static readonly double[] BorrowedMonths = [0.2, 40];

    /// <summary>Gives lumps about as much chance in all as a flow.</summary>
    private const double OddsOfLumps = 2;

    /// <summary>The season that like parts had shown by a day.</summary>
    public Func<double, Season> SeasonBy { get; init; } = _ => Season.None;

    /// <param name="seasonChance">That demand follows the year.</param>
    /// <param name="usual">Null where events come singly, so that there are no lumps.</param>
    public static PacePrior Of(double seasonChance, UsualLumps? usual = null)
    {
        var members = new List<PaceMember>();
        var odds = new List<double>();
        foreach (var memory in Memories())
        {
            // A rise and its decline share the odds of one level memory.
            var ofMemory = (memory.FollowsSeason ? seasonChance : 1 - seasonChance) * (memory.Trend == 0 ? 1 : 0.5);
            members.AddRange(Unrests.Select(flow => new FlowMember(memory, flow.Unrest)));
            odds.AddRange(Unrests.Select(flow => ofMemory * flow.Odds));

            if (usual is not null && memory is { Restarts: false, Trend: <= 0, Fading: >= ShortestFadingOfLumps })
            {
                var lumps = LumpSpreads
                    .SelectMany(
                        _ => BorrowedMonths,
                        (spread, months) => new LumpMember(memory, spread, usual, Math.Min(months, usual.Parts))
                    )
                    .ToList();
                members.AddRange(lumps);
                odds.AddRange(lumps.Select(_ => ofMemory * OddsOfLumps));
            }
        }

        var total = odds.Sum();
        return new PacePrior([.. members], [.. odds.Select(own => own / total)]);
    }

    /// <param name="factor">What multiplies the odds of the lumps against the flows.</param>
    public PacePrior WithOddsOfLumps(double factor)
    {
        double[] odds = [.. Members.Zip(Chances, (member, chance) => member is LumpMember ? factor * chance : chance)];
        var total = odds.Sum();
        return this with { Chances = Array.ConvertAll(odds, own => own / total) };
    }

    private static IEnumerable<Memory> Memories()
    {
        Memory[] plain =
        [
            .. Fadings.Select(fading => new Memory(fading)),
            .. Trends.Select(course => new Memory(course.Fading, course.Trend)),
            new Memory(FadingBetweenSteps) { Restarts = true },
        ];
        return plain.SelectMany(memory => new[] { memory, memory with { FollowsSeason = true } });
    }
}
