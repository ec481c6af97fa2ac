namespace ReliabilityPipeline.Files.Input;

/// <summary>One way to settle a question, as an option of the command line and as words for a menu.</summary>
public sealed record Answer(string Label, string Option, string Value)
{
    public const string MapOption = "--map";

    internal static Answer Map(string assignment, string label) => new(label, MapOption, assignment);

    internal static Answer Type(string type, string label) => Map($"type:={type}", label);

    internal static Answer Ignore(string heading, string label = "it does not matter") =>
        Map($"ignore={heading}", label);

    /// <summary>As it would be typed, and what it means.</summary>
    public override string ToString()
    {
        var needsQuotes = Value.Any(letter => !char.IsLetterOrDigit(letter) && !"=:.,-".AsSpan().Contains(letter));
        return needsQuotes ? $"{Option} \"{Value}\" ({Label})" : $"{Option} {Value} ({Label})";
    }
}

/// <summary>What a table leaves open. It is not read until the user has chosen one of the answers.</summary>
/// <param name="Table">The name of the file, with the sheet in a workbook of several.</param>
public sealed record Question(string Table, string Text, IReadOnlyList<Answer> Answers)
{
    /// <summary>Further answers are of the same form, and would only lengthen a message.</summary>
    private const int AnswersTyped = 5;

    /// <summary>The refusal that puts it to a user at a terminal.</summary>
    public string Message => $"{Text}; give {string.Join(" or ", Answers.Take(AnswersTyped))}{MoreAnswers}";

    private string MoreAnswers => Answers.Count > AnswersTyped ? " or the like" : "";
}
