using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Files.Input;

namespace ReliabilityPipeline.App.Pages.Dashboard.Imports;

/// <summary>A menu of the preview. Its first option leaves the choice to the reader of the file.</summary>
/// <param name="Hint">Values from the column.</param>
public sealed record ReadingMenu(string Label, string? Hint, IReadOnlyList<ChoiceOption> Options, string Chosen)
{
    public bool IsUnused { get; init; }
}

/// <summary>How one table was understood, with a menu for its kind and one for each column.</summary>
/// <param name="Recalled">Says which remembered mapping it took, if any.</param>
public sealed record TableReadingView(string Name, string? Headline, string? Recalled, IReadOnlyList<ReadingMenu> Menus)
{
    internal static TableReadingView Of(TableReading table, string? recalled, IReadOnlyList<MenuChoice> choices)
    {
        var columns = table.Columns.Select(column => ColumnMenu(table, column, choices));
        return new TableReadingView(
            table.File,
            table.Statement == "" ? null : $"{table.File} holds {table.Statement}.",
            recalled is null ? null : $"It is {recalled}.",
            table.Columns.Count == 0 ? [] : [TypeMenu(table, choices), .. columns]
        );
    }

    private static ReadingMenu TypeMenu(TableReading table, IReadOnlyList<MenuChoice> choices)
    {
        var understood = table.Types.Count == 0 ? null : string.Join(" and ", table.Types.Select(FieldLabels.OfType));
        var offered = FieldLabels.Types.Select(type => new MenuChoice(table.File, Heading: null, type.Value));
        return Menu("The rows are", hint: null, understood, [.. offered], FieldLabels.OfType, choices);
    }

    private static ReadingMenu ColumnMenu(TableReading table, ColumnReading column, IReadOnlyList<MenuChoice> choices)
    {
        var chosen = choices.Where(choice => choice.Table == table.File && choice.Heading == column.Heading);
        var fields = column.Choices.Union(chosen.Select(choice => choice.Field)).Union([MenuChoice.Ignore]);
        var offered = fields.Select(field => new MenuChoice(table.File, column.Heading, field));

        var understood = FieldLabels.Of(column.Field ?? MenuChoice.Ignore);
        var samples = column.Samples.Count == 0 ? "empty" : string.Join(" · ", column.Samples);
        var menu = Menu(column.Heading, samples, understood, [.. offered], FieldLabels.Of, choices);
        return menu with { IsUnused = column.Field is null };
    }

    private static ReadingMenu Menu(
        string label,
        string? hint,
        string? understood,
        List<MenuChoice> offered,
        Func<string, string> labelOf,
        IReadOnlyList<MenuChoice> choices
    )
    {
        var chosen = offered.Find(choices.Contains);
        var automatic = new ChoiceOption("", chosen is null && understood is not null ? understood : "Automatic");
        var others = offered
            .Select(choice => new ChoiceOption(choice.Value(), labelOf(choice.Field)))
            .Where(option => option.Text != automatic.Text);
        return new ReadingMenu(label, hint, [automatic, .. others], chosen?.Value() ?? "");
    }
}
