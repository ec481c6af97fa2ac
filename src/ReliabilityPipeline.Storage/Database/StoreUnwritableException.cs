namespace ReliabilityPipeline.Storage.Database;

/// <summary>The store's disk takes no writes. Nothing of the write is stored, and it may be tried again.</summary>
public sealed class StoreUnwritableException(string cause, Exception? fault = null)
    : IOException($"The store cannot be written to: {cause}", fault);
