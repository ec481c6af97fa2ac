using System.Text;
using ReliabilityPipeline.Contracts;
using ReliabilityPipeline.Contracts.Records;

namespace ReliabilityPipeline.PipelineTests.Fleets;

/// <summary>A store that has issued 5 filters and 1 pump a week since 2024. Acme sells the one and Borg the other.</summary>
internal static class SteadyStore
{
    public static IEnumerable<FieldRecord> Parts =>
        [
            Make.Component("filter") with
            {
                Id = "filter",
                UnitCost = 10,
                Supplier = "Acme",
                PackSize = 10,
            },
            Make.Component("pump") with
            {
                Id = "pump",
                UnitCost = 900,
                Supplier = "Borg",
            },
        ];

    /// <summary>The issues up to a day, and that day's counts.</summary>
    public static string[] Until(string day, int filters, int pumps)
    {
        var weeks = Enumerable
            .Range(0, 200)
            .Select(week => Dates.Utc("2024-01-03").AddDays(7 * week))
            .TakeWhile(at => at <= Dates.Utc(day));
        FieldRecord[] records =
        [
            .. Parts,
            .. weeks.SelectMany(at => new[] { Issue("filter", at, 5), Issue("pump", at, 1) }),
            Make.Stock("filter", day, filters) with
            {
                Id = $"filter-{day}",
            },
            Make.Stock("pump", day, pumps) with
            {
                Id = $"pump-{day}",
            },
        ];

        return [.. records.Select(record => Encoding.UTF8.GetString(PipelineJson.ToMessage(record)))];
    }

    private static IssueRecord Issue(string part, DateTime at, int quantity) =>
        new()
        {
            Id = $"{part}-{at:yyyy-MM-dd}",
            Component = part,
            At = at,
            Quantity = quantity,
        };
}
