using ReliabilityPipeline.Files.Cells;
using ReliabilityPipeline.Files.Declared;
using ReliabilityPipeline.Files.Inference;
using ReliabilityPipeline.Files.Inference.Records;
using ReliabilityPipeline.Files.Words;

namespace ReliabilityPipeline.Files.Drafts;

/// <summary>Brings quantities and prices from packs, dozens and hundreds to the unit of issue.</summary>
internal sealed partial class PackUnits(TableContext context, RecordColumns columns, HashSet<string> remarks)
{
    /// <summary>In pieces, litres or kilograms. A unit of unknown size is kept if its part has no other.</summary>
    public double SizeOfQuantity(RecordDraft draft, ColumnProfile column, Unit? inCell)
    {
        var part = draft.Text("component") ?? "";
        var unit = inCell ?? Unit.Of(draft.Text("quantityUnit")) ?? column.Words.Lot;
        var packSize = unit is null ? 1 : context.PackOf(part, unit);
        if (packSize is not null)
        {
            return packSize.Value;
        }

        var first = context.FirstUnitOf(part, unit!);
        var isSized = unit!.Kind is Dimension.Pieces or Dimension.Volume or Dimension.Mass && !double.IsNaN(unit.Size);
        if (first.Name != unit.Name && !(isSized && unit.FactorTo(first) is not null))
        {
            throw MixedUnits(draft.Row.Line, part, first, unit);
        }

        remarks.UnionWith(isSized && unit.Size != 1 ? [$"{column.Name} is converted from {unit.Name}"] : []);
        return isSized ? unit.Size : 1;
    }

    /// <summary>The number of pieces that a price is for. Its currency goes into the record.</summary>
    public double PiecesPriced(RecordDraft draft, ColumnProfile column, Measure measure)
    {
        var written = draft.Text("pricePer") ?? PerInHeading().Match(column.Heading).Groups[1].Value;
        var ofIssue = Unit.Of(draft.Text("quantityUnit"));

        // Electrical wholesalers write C for a hundred.
        var basis = written is "" or "0"
            ? ofIssue
            : Unit.Of(written == "C" ? "100" : BasisFiller().Replace(written, ""));
        var inHeading = WordOrSign().Matches(column.Heading).Select(word => Unit.Named(word.Value));
        // A sign such as $ stands for several currencies, and a column of codes says which.
        var inColumn = Unit.Of(draft.Text("currency"), Dimension.Money);
        Unit?[] units = [measure.Unit is { Name: [_] } ? inColumn : null, measure.Unit, inColumn, basis, .. inHeading];
        draft.Set("currency", Array.Find(units, unit => unit?.Kind == Dimension.Money)?.Name);

        var pieces = measure.Per
            ?? basis switch
            {
                { Kind: Dimension.Pieces } => basis.Size,
                null or { Kind: Dimension.Money } or { Kind: Dimension.Volume or Dimension.Mass, Size: 1 } => 1,
                _ when basis.Name == ofIssue?.Name => 1,
                { Kind: Dimension.Pack } when draft.Number("packSize") is > 0 and var size => size,
                _ => throw new FormatException(
                    $"column {column.Name} is a price per {Names.Quote(written)}, of unknown size"
                ),
            };
        remarks.UnionWith(pieces == 1 ? [] : [$"{column.Name} is divided by the pieces that it is for"]);
        return pieces;
    }

    /// <summary>From cents or thousands. "Price per 1,000" is neither.</summary>
    public double InWholeMoney(double amount, ColumnProfile column)
    {
        var isOfPieces = PerInHeading().IsMatch(column.Heading) || column.Words.Written.Contains("1");
        var (whole, unit) =
            column.Words.Is("cents") ? (amount / 100, "cents")
            : column.Words.Is("thousands of money") && !isOfPieces ? (amount * 1000, "thousands")
            : (amount, null);
        remarks.UnionWith(unit is null ? [] : [$"{column.Name} is converted from {unit}"]);
        return whole;
    }

    private InvalidInputException MixedUnits(long line, string part, Unit first, Unit second)
    {
        var doubt = $"the part {Names.Quote(part)} is counted in {first.Name} and in {second.Name}";
        var odd = second.Kind == Dimension.Pieces ? first : second;
        var units = columns.ColumnOf("quantityUnit");
        if (units?.Samples.Find(word => Unit.Of(word)!.Name == odd.Name) is not { } word)
        {
            var remedy = "give one unit, or the size of the pack, as in 'Box of 12'";
            return columns.Table.File.Error(line, $"{doubt}; {remedy}");
        }

        var sizes = Lexicon.Words("answers", "sizes").Select(size => units.Reading(word, size, size));
        var question = $"{doubt}. Say how many pieces a {Names.Quote(word)} in column {units.Name} holds";
        return columns.Table.File.Ask(line, question, sizes);
    }

    [GeneratedRegex(@"(?:per|/) ?([0-9][0-9,.]*|hundred|thousand|dozen)", RegexOptions.IgnoreCase)]
    private static partial Regex PerInHeading();

    [GeneratedRegex("^per |[.,]00?$|,", RegexOptions.IgnoreCase)]
    private static partial Regex BasisFiller();

    [GeneratedRegex(@"\p{Sc}|\p{L}+")]
    private static partial Regex WordOrSign();
}
