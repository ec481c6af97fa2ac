namespace ReliabilityPipeline.Statistics;

/// <summary>Input that cannot be used. The message names the cause and is fit to show to a user.</summary>
public sealed class InvalidInputException(string message, Exception? inner = null) : Exception(message, inner)
{
    public static void ThrowUnless(
        [System.Diagnostics.CodeAnalysis.DoesNotReturnIf(false)] bool condition,
        string message
    )
    {
        if (!condition)
        {
            throw new InvalidInputException(message);
        }
    }
}
