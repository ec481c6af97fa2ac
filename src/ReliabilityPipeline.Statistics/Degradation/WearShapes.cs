namespace ReliabilityPipeline.Statistics.Degradation;

/// <summary>The form of a drift function Λ(t), to which the mean wear is proportional.</summary>
public enum WearShape
{
    /// <summary>No drift: the model has no common effect.</summary>
    None,

    /// <summary>Λ(t) = βt^α.</summary>
    Power,

    /// <summary>Λ(t) = β(e^(αt) − 1).</summary>
    Loglinear,
}

/// <summary>The forms of a wear model's drift functions.</summary>
/// <param name="Common">That of the effect that all characteristics share.</param>
/// <param name="Individual">That of each characteristic's own wear; never <see cref="WearShape.None"/>.</param>
public sealed record WearShapes(WearShape Common, WearShape Individual)
{
    private const string Independent = "independent";

    /// <summary>The four models with a common effect, and the two without.</summary>
    public static IReadOnlyList<WearShapes> All { get; } =
    [
        new(WearShape.Power, WearShape.Power),
        new(WearShape.Power, WearShape.Loglinear),
        new(WearShape.Loglinear, WearShape.Power),
        new(WearShape.Loglinear, WearShape.Loglinear),
        new(WearShape.None, WearShape.Power),
        new(WearShape.None, WearShape.Loglinear),
    ];

    /// <summary>
    /// The common and then the individual shape, such as <c>power-loglinear</c> or <c>independent-power</c>.
    /// </summary>
    public string Name
    {
        get
        {
            var common = HasCommonEffect ? Common.ToString() : Independent;
            return $"{common}-{Individual}".ToLowerInvariant();
        }
    }

    internal bool HasCommonEffect => Common != WearShape.None;

    /// <summary>
    /// The shapes with these names, in any letter case, each once. <c>independent</c> stands for both of its shapes.
    /// </summary>
    /// <exception cref="InvalidInputException">A name is unknown.</exception>
    public static IReadOnlyList<WearShapes> Resolve(IEnumerable<string> names) =>
        [.. names.SelectMany(Named).Distinct()];

    private static List<WearShapes> Named(string given)
    {
        var name = given.Trim().ToLowerInvariant();
        var found = All.Where(shapes => shapes.AnswersTo(name)).ToList();
        if (found.Count == 0)
        {
            var known = string.Join(", ", All.Select(shapes => shapes.Name));
            throw new InvalidInputException($"unknown shape '{name}'; the shapes are {known}");
        }

        return found;
    }

    private bool AnswersTo(string name) => name == Name || (name == Independent && !HasCommonEffect);
}
