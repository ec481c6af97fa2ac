using ReliabilityPipeline.Fleet.Methods;
using ReliabilityPipeline.Records.Text;
using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Selection;

namespace ReliabilityPipeline.Fleet.Pipeline;

/// <summary>What a planner needs to know of a life model's fit. Its tests and families are left to the model's report.</summary>
internal static class FitCautions
{
    public static IEnumerable<string> Of(ModelReport model)
    {
        // With no model there is no level, and its own warning says why.
        if (model.Selected is null)
        {
            yield break;
        }

        if (!MethodChoice.ShowsStructure(model.Failures))
        {
            var failures = (int)Math.Ceiling(model.Failures);
            var seen = failures == 0 ? "no failure so far" : $"only {Names.Counted(failures, "failure")}";
            yield return $"With {seen}, little is known of how this part ages.";
        }
        else if (model.AllRejected || model.Selected == ColdStart.Family)
        {
            yield return "The failures follow none of the usual patterns of ageing. "
                + "Mixed causes of failure, or wrong readings, can do that.";
        }
    }
}
