using ReliabilityPipeline.Contracts.Records;
using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Words;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.Files.Inference.Records;

/// <summary>
/// Tells what a table's parts and quantities are of. Demand needs evidence: a part, a date and a quantity are spares
/// used only if something says so, or if no column and no name speaks of supply.
/// </summary>
internal sealed class StoresInference(RecordColumns columns)
{
    private static readonly Answer[] Kinds =
    [
        Answer.Type(IssueRecord.TypeName, "spares that were used or sold"),
        Answer.Type("order", "orders with suppliers"),
        Answer.Type("receipt", "deliveries from suppliers"),
    ];

    private InputFile File => columns.Table.File;

    private ColumnProfile? Date => columns.ColumnOf("at");

    private DateRole Role => Date is null ? DateRole.Unknown : DateHeadings.RoleOf(Date.Words);

    private List<string> Named => field ??= [.. Fields.TypesNamedBy(File.ShortName)];

    private bool SaysIssues =>
        new MarkFinder(columns)
            .Movements()
            .Exists(column =>
                !column.Words.Is("status") || column.Has(Glossary.Movements, "issue") && !columns.Has("orderNumber")
            )
        || (columns.ColumnOf("count") is { } quantity && RecordColumns.SaysIssued(quantity))
        || (Date?.Words.Is("issue") is true && !columns.Has("orderNumber"));

    /// <summary>Null if it has no such quantities.</summary>
    public string? Infer(bool describesPart)
    {
        var isDatedFlow =
            columns.Has("at") && (columns.Has("count") || (columns.Has("received") && Role != DateRole.Count));
        if (columns.Has("onHand") && !(isDatedFlow && (SaysIssues || Role != DateRole.Count)))
        {
            return StockRecord.TypeName;
        }

        string[] quantities = ["count", "received", "onOrder", "outstanding"];
        if (columns.Has("vehicle") || !quantities.Any(columns.Has))
        {
            return null;
        }

        if (columns.Has(Fields.Kilometres) || columns.Has("counters.miles"))
        {
            var names = columns.Free.Where(column => !column.HoldsNumbers && !column.HoldsDates);
            throw File.Ask(
                $"has an odometer but names no vehicle; {ColumnBinding.Listing(columns.Table)}",
                names.Select(column => column.As("vehicle", $"{column.Name} names the vehicles")).Append(Kinds[0])
            );
        }

        var isUndatedOrder = columns.Has("orderNumber") && columns.Has("dueAt");
        return columns.Has("at") || isUndatedOrder ? OfDatedRows()
            : describesPart || SaysIssues || !columns.Has("count") ? null
            : StockOrIssues();
    }

    private string OfDatedRows()
    {
        if (SaysIssues)
        {
            return IssueRecord.TypeName;
        }

        if (
            columns.Has("to")
            && columns.ColumnOf("to")?.HasGaps is not true
            && (columns.Has("from") || columns.Has("depot"))
        )
        {
            var saysTransfer =
                columns.ColumnOf("to")?.Words.Written.Length > 1
                || columns.Mentions("transfer")
                || Named.Contains("transfer");
            return saysTransfer
                ? "transfer"
                : throw Doubt(columns.ColumnOf("to"), Answer.Type("transfer", "moves between stores"));
        }

        var orderSign = columns.ColumnOf("dueAt")
            ?? columns.ColumnOf("outstanding")
            ?? columns.ColumnOf("onOrder")
            ?? (Date?.Words.Is("ordering") is true ? Date : null);
        var receiptSign = columns.Profiles.Find(column => column.Words.Is("receipt") && !column.Words.Is("person"))
            ?? columns.ColumnOf("received");
        if (Date?.Words.Is("receipt") is true || (receiptSign is not null && orderSign is null))
        {
            // A till receipt is a sale.
            var isClear =
                receiptSign == Date
                || receiptSign == columns.ColumnOf("received")
                || columns.Has("supplier")
                || columns.Has("orderNumber")
                || Named.Contains("receipt");
            return isClear && !columns.Mentions("customer") ? "receipt" : throw Doubt(receiptSign);
        }

        var supplySign = columns.ColumnOf("orderNumber")
            ?? columns.Profiles.Find(column => column.Words.Is("supplier"))
            ?? columns.Profiles.Find(column => column.Words.Is("transfer") && !column.IsFlag);
        if (columns.Mentions("customer") && !columns.Has("supplier"))
        {
            columns.Move("onOrder", to: "count");
            return IssueRecord.TypeName;
        }

        if (orderSign is not null && (supplySign is not null || Named.Contains("order")))
        {
            return "order";
        }

        return ByName(orderSign ?? supplySign ?? (Role == DateRole.Delivery ? Date : null));
    }

    /// <param name="sign">A column that speaks of supply, though not clearly.</param>
    private string ByName(ColumnProfile? sign)
    {
        var named = Named.FindAll(Fields.IsOfStores);
        if (named is ["order" or "receipt"])
        {
            return columns.TypeByFileName(named[0])!;
        }

        var saysDemand =
            named is [IssueRecord.TypeName] || (sign?.Words.Is("supplier") is true && columns.Mentions("consumer"));
        var isNamedOtherwise =
            named.Exists(type => type != IssueRecord.TypeName)
            || new HeadingWords(File.ShortName).Is("file of no demand");
        if (isNamedOtherwise || (sign is not null && !saysDemand))
        {
            throw Doubt(sign);
        }

        columns.Move("onOrder", to: "count");
        var isOfOneDay = Date is not { Samples.Count: > 1 };
        var isNamedStock =
            Named.Contains(StockRecord.TypeName)
            && !saysDemand
            && (isOfOneDay || !new HeadingWords(File.ShortName).Is("movement"));
        var mayBeStock =
            Role == DateRole.Count || columns.Has("onHand") || isNamedStock || (isOfOneDay && columns.Has("bin"));
        return mayBeStock && Role != DateRole.Posting ? StockOrIssues(isOfOneDay) : IssueRecord.TypeName;
    }

    private string StockOrIssues(bool isOfOneDay = true)
    {
        var isCounted = Role == DateRole.Count || columns.Has("onOrder") || (columns.Has("bin") && !columns.Has("at"));
        if (
            !columns.Has("onHand")
            && (isCounted || (isOfOneDay && columns.TypeByFileName(StockRecord.TypeName) is not null))
        )
        {
            columns.Move("count", to: "onHand");
            return StockRecord.TypeName;
        }

        var quantity = columns.ColumnOf("count");
        var forStock =
            columns.Has("onHand") || quantity is null
                ? Answer.Type(StockRecord.TypeName, "stock")
                : quantity.As("onHand", "stock");
        throw File.Ask(
            $"column {quantity?.Name} may be spares that were issued or spares in stock",
            Kinds[0],
            forStock
        );
    }

    private InvalidInputException Doubt(ColumnProfile? sign, params Answer[] more) =>
        File.Ask(
            $"{(sign is null ? "its name" : $"column {sign.Name}")} suggests that its rows are no demand. Say what they are",
            [.. Kinds, .. more]
        );
}
