using ReliabilityPipeline.Files.Headings;
using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Files.Mapping;
using ReliabilityPipeline.Files.Words;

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
        Answer.Type(OrderRecord.TypeName, "orders with suppliers"),
        Answer.Type(ReceiptRecord.TypeName, "deliveries from suppliers"),
    ];

    private readonly InputFile _file = columns.Table.File;
    private readonly ColumnProfile? _date = columns.ColumnOf("at");
    private readonly List<string> _named = [.. Fields.TypesNamedBy(columns.Table.File.ShortName)];

    private DateRole Role => _date is null ? DateRole.Unknown : DateHeadings.RoleOf(_date.Words);

    /// <summary>Null if it has no such quantities.</summary>
    public string? Infer(bool describesPart)
    {
        var isDatedFlow = columns.Has("at") && (columns.Has("count") || columns.Has("received"));
        if (columns.Has("onHand") && !(isDatedFlow && (SaysIssues() || Role != DateRole.Count)))
        {
            QuestionOrderQuantity();
            return StockRecord.TypeName;
        }

        if (columns.Has("vehicle") || !columns.HasAny("count", "received", "onOrder", "outstanding"))
        {
            return null;
        }

        if (columns.HasAny(Fields.Kilometres, "counters.miles"))
        {
            var names = columns.Free.Where(column => !column.HoldsNumbers && !column.HoldsDates);
            Answer[] answers = [.. names.Select(one => one.As("vehicle", $"{one.Name} names the vehicles")), Kinds[0]];
            throw _file.Ask($"has an odometer but names no vehicle; {ColumnBinding.Listing(columns.Table)}", answers);
        }

        if (columns.Has("at") || (columns.Has("orderNumber") && columns.Has("dueAt")))
        {
            return SaysIssues() ? IssueRecord.TypeName : Transfers() ?? Receipts() ?? OrdersOrIssues();
        }

        return describesPart || SaysIssues() || !columns.Has("count") ? null : StockOrIssues(isOfOneDay: true);
    }

    /// <summary>In a stock list, an "Order quantity" is as often how many to buy as how many are coming.</summary>
    private void QuestionOrderQuantity()
    {
        var isSettled = columns.IsMapped("onOrder") || columns.HasAny("dueAt", "orderNumber");
        if (!isSettled && columns.ColumnOf("onOrder") is { Words.All: ["order", "quantity"] } quantity)
        {
            throw _file.Ask(
                $"column {quantity.Name} may be what is on order, or how many are ordered at a time",
                quantity.As("onOrder", "they are on their way"),
                Answer.Ignore(quantity.Heading, "nothing is on its way")
            );
        }
    }

    /// <summary>A purchase order is issued too, and its status may be "Received".</summary>
    private bool SaysIssues()
    {
        var movements = new MovementColumns(columns).Known();
        var hasIssueWord =
            _date?.Words.Is("issue") is true || movements.Exists(one => one.Has(Glossary.Movements, "issue"));
        return movements.Exists(column => !column.Words.Is("status"))
            || new MovementColumns(columns).Ends().Count > 0
            || (columns.ColumnOf("count") is { } quantity && RecordColumns.SaysIssued(quantity))
            || (columns.Has("received") && columns.ColumnOf("count")?.Words.Is("ledger side") is true)
            || (hasIssueWord && !columns.Has("orderNumber"));
    }

    private ColumnProfile? Headed(string topic) =>
        columns.Profiles.Find(one => one.Words.Is(topic) && !one.Words.Is("person"));

    private string? Transfers()
    {
        if (columns.ColumnOf("to") is not { HasGaps: false } to || !(columns.Has("from") || columns.Has("depot")))
        {
            return null;
        }

        var isClear =
            to.Words.Written.Length > 1 || Headed("transfer") is not null || _named.Contains(TransferRecord.TypeName);
        return isClear
            ? TransferRecord.TypeName
            : throw Doubt(to, Answer.Type(TransferRecord.TypeName, "moves between stores"));
    }

    /// <summary>A till receipt is a sale.</summary>
    private string? Receipts()
    {
        var isDatedSo = _date?.Words.Is("receipt") is true;
        var sign = Headed("receipt") ?? columns.ColumnOf("received");
        if (sign is null || (!isDatedSo && OrderSign() is not null))
        {
            return null;
        }

        var hasSupplier = columns.HasAny("supplier", "orderNumber") || _named.Contains(ReceiptRecord.TypeName);
        var isClear = (isDatedSo || hasSupplier || !columns.Has("count")) && Headed("customer") is null;
        return isClear ? ReceiptRecord.TypeName : throw Doubt(sign);
    }

    private ColumnProfile? OrderSign() =>
        columns.ColumnOf("dueAt")
        ?? columns.ColumnOf("outstanding")
        ?? columns.ColumnOf("onOrder")
        ?? (_date?.Words.Is("ordering") is true ? _date : null);

    private string OrdersOrIssues()
    {
        var supplySign = columns.ColumnOf("orderNumber") ?? Headed("supplier") ?? Headed("transfer");
        var isForCustomers = Headed("customer") is not null && !columns.Has("supplier");
        var isDatedAsOrder = columns.Has("dueAt") && _date?.Words.Is("ordering") is true && Headed("consumer") is null;
        var hasSupplier = supplySign is not null || _named.Contains(OrderRecord.TypeName);
        if (!isForCustomers && OrderSign() is not null && (hasSupplier || isDatedAsOrder))
        {
            return OrderRecord.TypeName;
        }

        var named = _named.FindAll(Fields.IsOfStores);
        if (!isForCustomers && named is [OrderRecord.TypeName or ReceiptRecord.TypeName])
        {
            return columns.TypeByFileName(named[0])!;
        }

        var name = new HeadingWords(_file.ShortName);
        var isDatedOtherwise = Role == DateRole.Delivery || _date?.Words.Is("day of no demand") is true;
        var sign = OrderSign()
            ?? supplySign
            ?? Headed("no demand")
            ?? (isDatedOtherwise ? _date : null)
            ?? SignOfList();
        var hasConsumer = Headed("consumer") is not null && !columns.Has("orderNumber");
        var saysDemand = isForCustomers || hasConsumer || named is [IssueRecord.TypeName] || name.Is("consumer");
        if (!saysDemand && (sign is not null || named.Count > 0 || name.Is("file of no demand")))
        {
            throw Doubt(sign);
        }

        columns.Move("onOrder", to: "count");
        var isOfOneDay = _date is not { Samples.Count: > 1 };
        var isNamedStock = _named.Contains(StockRecord.TypeName) && !saysDemand && (isOfOneDay || !name.Is("movement"));
        var mayBeStock =
            Role == DateRole.Count || columns.Has("onHand") || isNamedStock || (isOfOneDay && columns.Has("bin"));
        return mayBeStock && Role != DateRole.Posting ? StockOrIssues(isOfOneDay) : IssueRecord.TypeName;
    }

    /// <summary>Lead times beside parts that have one row each are more likely a catalogue's than a ledger's.</summary>
    private ColumnProfile? SignOfList() =>
        columns.ColumnOf("component")?.Cells is { Length: > 1 } parts && parts.Distinct().Count() == parts.Length
            ? columns.ColumnOf("leadTimeDays")
            : null;

    private string StockOrIssues(bool isOfOneDay)
    {
        var isCounted = Role == DateRole.Count || columns.Has("onOrder") || (columns.Has("bin") && !columns.Has("at"));
        var isNamedSo = () => isOfOneDay && columns.TypeByFileName(StockRecord.TypeName) is not null;
        if (!columns.Has("onHand") && (isCounted || isNamedSo()))
        {
            columns.Move("count", to: "onHand");
            return StockRecord.TypeName;
        }

        var quantity = columns.ColumnOf("count");
        var asStock = columns.Has("onHand") ? null : quantity?.As("onHand", "stock");
        var doubt = $"column {quantity?.Name} may be spares that were issued or spares in stock";
        throw _file.Ask(doubt, Kinds[0], asStock ?? Answer.Type(StockRecord.TypeName, "stock"));
    }

    private InvalidInputException Doubt(ColumnProfile? sign, params Answer[] more)
    {
        var witness = sign is null ? "its name" : $"column {sign.Name}";
        var hasTerms = columns.HasAny("leadTimeDays", "unitCost");
        Answer[] ofParts = hasTerms ? [Answer.Type(ComponentRecord.TypeName, "a list of parts and their terms")] : [];
        return _file.Ask(
            $"{witness} suggests that its rows are no demand. Leave the file out, or say what they are",
            [.. Kinds, .. more, .. ofParts]
        );
    }
}
