using ReliabilityPipeline.Fleet.Forecasting;
using ReliabilityPipeline.Fleet.Warranty;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A warranty report's reserve and what-ifs in words and tables. One that does not apply has no rows.</summary>
internal static class WarrantyTables
{
    public static string Headline(WarrantyReport report)
    {
        var total = report.Total;
        if (total.ClaimsToCome is not { } claims)
        {
            return report.Items.Count == 0
                ? "No part has warranty claims or a cover."
                : $"As of {Date(report.AsOf)}: {Counted(total.ClaimsSoFar, "claim")} so far, and no reserve.";
        }

        var toCome = $"{Amount(claims.Mean)} claims still to come under cover";
        return total.Reserve is { } reserve
            ? $"As of {Date(report.AsOf)}, reserve {Money(reserve.Mean, report)} {InBrackets(reserve)} for {toCome}."
            : $"As of {Date(report.AsOf)}, there are {toCome} {InBrackets(claims)}.";
    }

    public static IEnumerable<string> Remarks(WarrantyReport report)
    {
        if (report.Total.NotYetReported is { Claims.Mean: >= 0.5 } unreported)
        {
            var cost = unreported.Cost is null ? "" : $", for {Money(unreported.Cost.Mean, report)},";
            yield return $"About {Whole(unreported.Claims.Mean)} of them{cost} have happened and are not yet reported.";
        }

        if (report.Campaigns.Sum(campaign => campaign.CostToCome) is > 0 and var campaigns)
        {
            yield return $"Campaigns will cost up to {Money(campaigns, report)} more.";
        }
    }

    /// <summary>Each names its inputs.</summary>
    public static IEnumerable<string> WhatIfs(WarrantyReport report)
    {
        if (report.LongerCover is { } longer)
        {
            var cost = longer.ExtraCost is { } extra
                ? $" and {Money(extra.Mean, report)} {InBrackets(extra)}"
                : $" {InBrackets(longer.ExtraClaims)}";
            yield return $"A cover of {string.Join(" and of ", longer.Changes)} "
                + $"adds {Amount(longer.ExtraClaims.Mean)} claims{cost} on the vehicles built so far.";
        }

        if (report.Recall is not { } recall)
        {
            yield break;
        }

        var price = recall.Cost is null
            ? "It has no price"
            : $"At {PlanTables.Money(recall.CostEach, report.Currency)} a vehicle it costs {Money(recall.Cost, report)}";
        yield return $"A recall of {recall.Component} on {Counted(recall.Vehicles, "vehicle")}{Scope(recall.Terms)} "
            + $"takes {Counted(recall.Spares, "spare")}. {price}.";

        if (recall is { WithoutRecall: { } without, AfterRecall: { } after })
        {
            var net = recall.NetCost is null ? "" : $", so its net cost is {Money(recall.NetCost, report)}";
            yield return $"Their claims under cover go "
                + $"from {Amount(without.Claims.Mean)} to {Amount(after.Claims.Mean)}{net}.";
        }
    }

    public static TextTable Parts(WarrantyReport report, int mostRows)
    {
        var title =
            report.Items.Count > mostRows
                ? $"Reserve by part: the largest {mostRows} of {Number(report.Items.Count)}"
                : "Reserve by part";
        string[] headings =
        [
            "Part",
            "Claims so far",
            "Cost so far",
            "Claims to come",
            "Parts a claim",
            "Labour a claim",
            "Cost a claim",
            "Reserve",
            "90% range",
            "Cover",
        ];
        return new TextTable(title, headings, report.Items.Take(mostRows).Select(Row)).WithoutEmptyColumns();

        static string[] Row(WarrantyItem item) =>
            [
                item.Component,
                Whole(item.ClaimsSoFar),
                Whole(item.CostSoFar),
                Amount(item.ClaimsToCome?.Mean),
                Fixed(item.CostPerClaim?.Parts, 2),
                Fixed(item.CostPerClaim?.Labour, 2),
                Fixed(item.CostPerClaim?.Mean, 2),
                Whole(item.Reserve?.Mean),
                Span(item.Reserve),
                item.Cover ?? None,
            ];
    }

    /// <param name="mostRows">The later months are added up in one more row, which has no range.</param>
    public static TextTable Months(WarrantyReport report, int mostRows = int.MaxValue)
    {
        static string[] Row(string name, Estimate claims, Estimate? cost) =>
            [name, Amount(claims.Mean), Span(claims), Whole(cost?.Mean), Span(cost)];

        var rows = report.Months.Take(mostRows).Select(month => Row(month.Month, month.Claims, month.Cost)).ToList();
        if (report.Months.Skip(mostRows).ToList() is [_, .., var last] later)
        {
            var cost = last.Cost is null ? null : later.Sum(month => month.Cost?.Mean);
            rows.Add([$"Until {last.Month}", Amount(later.Sum(month => month.Claims.Mean)), None, Whole(cost), None]);
        }
        else if (report.Months.ElementAtOrDefault(mostRows) is { } only)
        {
            rows.Add(Row(only.Month, only.Claims, only.Cost));
        }

        if (report.Total is { NotYetReported: { } unreported, ClaimsToCome: { } all })
        {
            rows.Insert(0, Row("Not yet reported", unreported.Claims, unreported.Cost));
            rows.Add(Row("In all", all, report.Total.Reserve));
        }

        string[] headings = ["Repairs in", "Claims", "Range of claims", "Cost", "Range of cost"];
        return new TextTable("Reserve by month, with 90% ranges", headings, rows).WithoutEmptyColumns();
    }

    /// <param name="campaigns">Of one part or of several.</param>
    public static TextTable Campaigns(IEnumerable<CampaignProgress> campaigns)
    {
        string[] headings =
        [
            "Part",
            "Campaign",
            "Since",
            "Vehicles",
            "Done",
            "Completion",
            "Spares still needed",
            "Within the horizon",
            "Cost to come",
        ];
        return new TextTable("Recalls and campaigns", headings, campaigns.Select(Row)).WithoutEmptyColumns();

        static string[] Row(CampaignProgress campaign) =>
            [
                campaign.Component,
                campaign.Campaign ?? "(inferred)",
                Date(campaign.Since),
                Whole(campaign.Vehicles),
                Whole(campaign.Done),
                Percent(campaign.Completion),
                Whole(campaign.SparesNeeded),
                Amount(campaign.SparesWithinHorizon),
                Whole(campaign.CostToCome),
            ];
    }

    private static string Scope(RecallTerms terms)
    {
        var models = terms.Models is null ? "" : $" of model {string.Join(", ", terms.Models)}";
        var built = (terms.BuiltFrom ?? terms.BuiltTo) is null ? "" : " built";
        var from = terms.BuiltFrom is null ? "" : $" from {Date(terms.BuiltFrom)}";
        var to = terms.BuiltTo is null ? "" : $" up to {Date(terms.BuiltTo)}";
        return models + built + from + to;
    }

    private static string Money(double? amount, WarrantyReport report) =>
        $"{Whole(amount)} {report.Currency}".TrimEnd();

    private static string Whole(double? amount) => Fixed(amount, 0);

    /// <summary>An expected count, whose tenths matter only while it is small.</summary>
    private static string Amount(double? count) => Fixed(count, count < 100 ? 1 : 0);

    private static string InBrackets(Estimate estimate) => $"(90% range {Span(estimate)})";

    private static string Span(Estimate? estimate) =>
        estimate is null ? None : $"{Whole(estimate.Low)} to {Whole(estimate.High)}";
}
