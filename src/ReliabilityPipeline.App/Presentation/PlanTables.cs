using ReliabilityPipeline.Fleet.Planning;
using ReliabilityPipeline.Fleet.Stock;
using static ReliabilityPipeline.App.Presentation.Figures;

namespace ReliabilityPipeline.App.Presentation;

/// <summary>A purchase plan in words and tables, for the terminal and the page alike.</summary>
/// <param name="mostRows">A longer list is cut, and its title says so.</param>
internal sealed class PlanTables(PurchasePlan plan, int mostRows)
{
    public const string Dependence =
        "Parts share vehicles and usage, so the range takes their doubts to move together. "
        + "The last column takes them as independent; the truth is likely to lie between.";

    /// <summary>Of the column that a page lets the planner edit.</summary>
    public const string OrderHeading = "Order";

    private const string NoDepot = StockTables.NoDepot;

    public string Headline
    {
        get
        {
            var orders =
                plan.Items.Count == 0
                    ? "Nothing to order"
                    : $"Place {Counted(plan.Items.Count, "order")} for {Money(plan.Planned.Cost, plan.Currency)}";
            var transfers = plan.Transfers.Count == 0 ? "" : $", after {Counted(plan.Transfers.Count, "transfer")}";
            var unpriced =
                plan.Unpriced.Count == 0
                    ? ""
                    : $", apart from {Counted(plan.Unpriced.Count, "part")} with no price{(plan.Unpriced.Any(item => item.UnitCost is not null) ? " in this currency" : "")}";
            return $"{orders}{transfers}{unpriced}.";
        }
    }

    public string Aim =>
        plan.Aim.IsSet
            ? $"{(plan.IsInForce ? "The store's aim" : "The aim")} is {AimOf(plan.Aim)}."
            : "With no budget or target, every part is brought to its own service level.";

    /// <summary>In words that follow "The aim is".</summary>
    public static string AimOf(PlanAim aim)
    {
        var within = aim.Budget is { } most ? $", within a budget of {Money(most)}" : "";
        return aim switch
        {
            { FillRate: { } fillRate } => $"the cheapest plan with a fill rate of {Level(fillRate)}{within}",
            { Availability: { } share } => $"the cheapest plan with an availability of {Level(share)}{within}",
            { Budget: { } budget } => $"the fewest expected shortages for a budget of {Money(budget)}",
            _ => "every part's own service level",
        };
    }

    public static string Money(double? amount, string? currency) => $"{Money(amount)} {currency}".TrimEnd();

    public TextTable OnOrder()
    {
        var value = plan.OnOrder.Sum(part => part.Value);
        return Listed(
                value > 0 ? $"Already on order, worth {Money(value)}" : "Already on order",
                ["Part", "On order", "Value", "First due", "Late"],
                plan.OnOrder,
                part =>
                    [
                        part.Component,
                        Number(part.Quantity),
                        Money(part.Value),
                        Date(part.FirstDueAt),
                        part.Late > 0 ? Number(part.Late) : None,
                    ]
            )
            .WithoutEmptyColumns();
    }

    public TextTable Changes()
    {
        static string Signed(long spares) => spares == 0 ? None : spares.ToString("+#,0;-#,0");

        return Listed(
                "Why the orders differ from the last placed plan",
                ["Part", "Then", "Now", "For demand", "For stock", "For terms", "For the fleet"],
                plan.Changes,
                change =>
                    [
                        change.Component,
                        Whole(change.Before),
                        Whole(change.Now),
                        Signed(change.Demand),
                        Signed(change.Stock),
                        Signed(change.Terms),
                        Signed(change.Fleet),
                    ]
            )
            .WithoutEmptyColumns();
    }

    public TextTable Struck() => OrderTable("Taken out by the planner", plan.Struck);

    /// <summary>The name of the plan that brings every part to its own service level.</summary>
    public static string AtServiceLevels(PurchasePlan plan) =>
        plan.ServiceLevel is { } level ? $"{Level(level)} of everything" : "Own service levels";

    public static string Deliveries(PlanItem item) =>
        string.Join("; ", item.Depots.Select(depot => $"{depot.Depot ?? NoDepot}: {depot.OrderQuantity}"));

    public TextTable Comparison()
    {
        List<string[]> rows = [Row("Today's stock", plan.Today), Row("This plan", plan.Planned)];
        if (plan.Aim != new PlanAim())
        {
            rows.Add(Row(AtServiceLevels(plan), plan.AtServiceLevels));
        }

        string[] headings = ["Stock", "Cost", "Availability", "Fill rate", "Shortages"];
        return new TextTable("What it buys", headings, plan.Curve.Count == 0 ? [] : rows).WithoutEmptyColumns();

        static string[] Row(string name, PlanOutcome outcome) =>
            [
                name,
                Money(outcome.Cost),
                Share(outcome.Availability),
                Share(outcome.FillRate),
                Fixed(outcome.ExpectedShortages),
            ];
    }

    /// <summary>A table for each supplier. Of too many orders, the dearest are shown.</summary>
    public IEnumerable<TextTable> Orders()
    {
        var shown = plan.Items.OrderByDescending(item => item.Cost).Take(mostRows).ToLookup(item => item.Supplier);
        foreach (var supplier in plan.Suppliers.Where(supplier => shown.Contains(supplier.Supplier)))
        {
            var items = shown[supplier.Supplier].ToList();
            var name = supplier.Supplier ?? "No supplier named";
            var title = $"{name}: {Counted(supplier.Parts, "order")} for {Money(supplier.Cost)}";
            yield return OrderTable(Cut(title, items.Count, supplier.Parts), items);
        }
    }

    /// <summary>Null if every order is shown.</summary>
    public string? OrdersLeftOut =>
        plan.Items.Count > mostRows
            ? $"These are the {mostRows} dearest of {Number(plan.Items.Count)} orders; an export has them all."
            : null;

    public TextTable Unpriced() =>
        OrderTable(Cut("Needed, but with no price", mostRows, plan.Unpriced.Count), plan.Unpriced.Take(mostRows));

    public TextTable Transfers() =>
        Listed("Move before buying", ["Part", "Move", "From", "To", "Risk there now"], plan.Transfers, move =>
            [move.Component, Whole(move.Quantity), move.From ?? NoDepot, move.To ?? NoDepot, Percent(move.RiskBefore)]
        );

    public TextTable AtRisk() =>
        Listed("Left below their levels", ["Part", "Below by", "Risk", "Expected shortages"], plan.AtRisk, part =>
            [part.Component, Whole(part.BelowLevel), Percent(part.Risk), Fixed(part.ExpectedShortages, 2)]
        );

    public TextTable LastTimeBuys() =>
        Listed(
            "Last-time buys",
            ["Part", "When", "Quantity", "Cost", "To last until", "Risk", "Expected leftover"],
            plan.LastTimeBuys,
            buy =>
                [
                    buy.Component,
                    When(buy),
                    Whole(buy.Quantity),
                    Money(buy.Cost),
                    Date(buy.Until),
                    Percent(buy.ChanceOfRunningOut),
                    Fixed(buy.ExpectedLeftover),
                ]
        );

    public TextTable Excess()
    {
        var value = plan.Excess.Sum(stock => stock.Value);
        return Listed(
            value > 0 ? $"Excess stock, worth {Money(value)}" : "Excess stock",
            ["Part", "On hand", "Excess", "Value"],
            plan.Excess,
            stock => [stock.Component, Whole(stock.OnHand), Whole(stock.Quantity), Money(stock.Value)]
        );
    }

    public TextTable Contract()
    {
        var years = (plan.Contract?.Years ?? []).Select(year =>
            Row($"Year {year.Year}", Number(year.Parts), year.Cost)
        );
        return new TextTable(
            "Parts and labour by year",
            ["Period", "Parts", "Expected", "90% range", "If independent"],
            plan.Contract is { } contract ? [.. years, Row("In all", "", contract.Total)] : []
        );

        static string[] Row(string period, string parts, CostBand cost) =>
            [
                period,
                parts,
                Fixed(cost.Mean, 0),
                $"{Fixed(cost.Lower, 0)} to {Fixed(cost.Upper, 0)}",
                $"{Fixed(cost.LowerIfIndependent, 0)} to {Fixed(cost.UpperIfIndependent, 0)}",
            ];
    }

    private static TextTable OrderTable(string title, IEnumerable<PlanItem> items)
    {
        var rows = items.Select(item =>
            new[]
            {
                item.Component,
                Whole(item.OrderQuantity),
                Whole(item.Advised),
                item.Packs ?? item.Unit ?? None,
                Money(item.Cost),
                Whole(item.OnHand),
                item.OnOrder == 0 ? None : Whole(item.OnOrder),
                Percent(item.RiskBefore),
                Percent(item.RiskAfter),
                item.Depots.Count == 0 ? None : Deliveries(item),
                item.Reason,
            }
        );
        string[] headings =
        [
            "Part",
            OrderHeading,
            "Advised",
            "Unit",
            "Cost",
            "On hand",
            "On order",
            "Risk now",
            "Risk after",
            "Deliver to",
            "Why",
        ];
        return new TextTable(title, headings, rows).WithoutEmptyColumns();
    }

    private static string When(LastTimeBuy buy) =>
        buy.Ordering switch
        {
            Ordering.LastChance => $"now, by {Date(buy.LastOrderAt)}",
            Ordering.Open => $"by {Date(buy.LastOrderAt)}",
            _ => $"closed {Date(buy.LastOrderAt)}",
        };

    private static string Cut(string title, int shown, int all) =>
        shown < all ? $"{title} ({Number(shown)} of {Number(all)} shown)" : title;

    private static string Money(double? amount) => Fixed(amount, 2);

    private static string Whole(long? count) => Fixed(count, 0);

    /// <summary>Plans differ in the second decimal, and rounding never turns a share into a certainty.</summary>
    private static string Share(double? share) => share > 0.9999 ? ">99.99%" : share?.ToString("0.00%") ?? None;

    private TextTable Listed<T>(string title, string[] headings, IReadOnlyList<T> items, Func<T, string[]> rowOf) =>
        new(Cut(title, mostRows, items.Count), headings, items.Take(mostRows).Select(rowOf));
}
