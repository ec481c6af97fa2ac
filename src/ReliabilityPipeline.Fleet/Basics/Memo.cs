using System.Collections.Concurrent;

namespace ReliabilityPipeline.Fleet.Basics;

/// <summary>Keeps what is worked out from one immutable value, for as long as that value lives.</summary>
/// <remarks>
/// A result is known by its type and its key. It is worked out once, however many threads ask, and a fault in doing so
/// is raised to each of them.
/// </remarks>
internal sealed class Memo
{
    private readonly ConcurrentDictionary<(Type Kind, object? Key), Lazy<object>> _results = new();

    public T Of<T>(Func<T> workOut)
        where T : class => Of(key: null, workOut);

    public T Of<T>(object? key, Func<T> workOut)
        where T : class => (T)_results.GetOrAdd((typeof(T), key), _ => new Lazy<object>(workOut)).Value;
}
