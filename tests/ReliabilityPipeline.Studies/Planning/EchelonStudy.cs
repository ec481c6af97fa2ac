using ReliabilityPipeline.Fleet.Stock;

namespace ReliabilityPipeline.Studies.Planning;

/// <summary>A central store with its depots, in a simulation: the predicted service, and the stock against depots alone.</summary>
internal static class EchelonStudy
{
    /// <summary>Shortages come in runs, so a busy part needs as many reviews as one with this monthly demand.</summary>
    private const double MostSparesCounted = 6;

    /// <param name="spares">The demand to live through in each row.</param>
    /// <param name="depots">Runs only the networks with this number of depots, if it is given.</param>
    public static void Run(int spares, string depots)
    {
        double[] slow = [0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.5, 0.5];
        double[] fast = [2, 4, 6, 12];
        DepotNetwork[] networks =
        [
            new(slow, LeadTimeDays: 30, TransferDays: 3),
            new(slow, LeadTimeDays: 90, TransferDays: 3),
            new(slow, LeadTimeDays: 180, TransferDays: 3),
            new([.. slow.Select(rate => 5 * rate)], LeadTimeDays: 180, TransferDays: 7),
            new(fast, LeadTimeDays: 45, TransferDays: 3),
            new(fast, LeadTimeDays: 180, TransferDays: 3),
        ];

        Markdown.Header(
            "Depots",
            "Spares a month",
            "Lead time",
            "Aim",
            "Fill rate predicted",
            "Seen",
            "Cycles enough",
            "Stock",
            "Alone: fill rate",
            "Stock",
            "Saved"
        );
        foreach (var network in networks.Where(network => depots == "" || depots == $"{network.PerMonth.Length}"))
        {
            foreach (var aim in new[] { new PlanAim(), new PlanAim(FillRate: 0.95) })
            {
                var reviews = (int)(spares / Math.Min(network.PerMonth.Sum(), MostSparesCounted));
                var together = network.Run(network.WithCentre(), aim, reviews, new Random(1));
                var alone = network.Run(network.Alone(), aim, reviews, new Random(1));
                Markdown.Row(
                    network.PerMonth.Length,
                    $"{network.PerMonth.Sum():0.#}",
                    network.LeadTimeDays,
                    aim.IsSet ? "Fill 95%" : "95% levels",
                    $"{together.PredictedFillRate:0.0%}",
                    $"{together.FillRate:0.0%}",
                    $"{together.CyclesEnough:0.0%}",
                    $"{together.Stock:0.0}",
                    $"{alone.FillRate:0.0%}",
                    $"{alone.Stock:0.0}",
                    $"{1 - together.Stock / alone.Stock:0%}"
                );
            }
        }
    }
}
