using ReliabilityPipeline.Fleet.Stock;
using ReliabilityPipeline.Worker.Versioning;

namespace ReliabilityPipeline.Worker.Forecasting;

/// <summary>The levels that the store's aim gave one component.</summary>
/// <param name="Question">Of the position that they were worked out for.</param>
internal sealed record AimAnswer(string Question, AimedLevels Levels)
{
    /// <summary>The fingerprint of a stored position whose forecast waits for the aim's answer.</summary>
    public const string Awaited = "awaits-aim";

    /// <summary>Null where the aim has no say. Curves are left out, as every reading moves them a little.</summary>
    public static string? QuestionOf(PartPosition? position)
    {
        if (position is not { StoreAim: not null, Sites.Count: > 0 })
        {
            return null;
        }

        var sites = position.Sites.Select(site => new
        {
            site.Depot,
            site.OnHand,
            site.OnOrder,
            site.Level,
            site.Override,
        });
        return Fingerprint.Of(position.StoreAim, position.Terms, position.ExchangeRate, sites);
    }
}
