using System.Diagnostics.CodeAnalysis;

namespace ReliabilityPipeline.Statistics;

/// <summary>Input that cannot be used. The message names the cause and is fit to show to a user.</summary>
/// <param name="message">What is wrong with the input, in words for a user.</param>
/// <param name="inner">The fault that revealed it, if any.</param>
public sealed class InvalidInputException(string message, Exception? inner = null) : Exception(message, inner)
{
    /// <summary>Rejects input that breaks a rule.</summary>
    /// <param name="condition">True if the input keeps the rule.</param>
    /// <param name="message">What to tell the user if it does not.</param>
    /// <exception cref="InvalidInputException">The condition is false.</exception>
    public static void ThrowUnless([DoesNotReturnIf(false)] bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidInputException(message);
        }
    }
}
