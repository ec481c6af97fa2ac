using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Goodness;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>What a selection has decided: the source of both its report and its draws.</summary>
/// <param name="Candidates">The leader and then the rest, best first, with their tests.</param>
/// <param name="Leader">The selected candidate. Null with too few failures, or if none is eligible.</param>
/// <param name="ColdStart">Stands in for a missing leader, given some exposure or a prior.</param>
/// <param name="Goodness">What the candidates were tested with. Null with no failures.</param>
internal sealed record Ranking(Candidate[] Candidates, Candidate? Leader, ColdStart? ColdStart, GoodnessOfFit? Goodness)
{
    public string? SelectedFamily => ColdStart is null ? Leader?.Family.Name : ColdStart.Family;
}
