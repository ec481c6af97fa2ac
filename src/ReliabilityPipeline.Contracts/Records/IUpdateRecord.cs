using System.Text.Json;

namespace ReliabilityPipeline.Contracts.Records;

/// <summary>
/// Changes some fields of a declaration and leaves the others as they are. Updates apply in the order of their times,
/// on top of whichever declaration holds, so the order in which they arrive does not matter.
/// </summary>
public interface IUpdateRecord
{
    /// <summary>When the change was made. An update dated in the future waits until then.</summary>
    DateTime At { get; }

    /// <summary>
    /// A JSON object of the declaration's fields and their new values. Null clears a field, and a nested object changes
    /// only the entries that it names.
    /// </summary>
    JsonElement Set { get; }
}
