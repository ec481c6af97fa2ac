namespace ReliabilityPipeline.App.Pages.Forms;

/// <summary>An entry of a <see cref="DropDown"/>: what the form sends, and what the user reads.</summary>
public sealed record ChoiceOption(string Value, string Text)
{
    internal static ChoiceOption Of(string name) => new(name, name);
}
