namespace ReliabilityPipeline.Storage.Entities;

/// <summary>Whoever does something to the store: a person, a key, or the user of a command.</summary>
/// <param name="Id">Tells actors apart, and does not change with a person's name.</param>
/// <param name="Name">For people to read.</param>
public sealed record Actor(string Id, string Name)
{
    /// <summary>The account that runs a command. Whoever can open the store may do anything to it.</summary>
    public static Actor OfProcess { get; } =
        new($"account {Environment.UserName}", $"{Environment.UserName} (command line)");

    /// <summary>Set the levels, and undo the imports of others.</summary>
    public bool MayPlan { get; init; } = true;
}

/// <summary>The actor is known, and may not do this.</summary>
public sealed class NotAllowedException(string message) : Exception(message);
