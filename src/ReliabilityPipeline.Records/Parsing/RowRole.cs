namespace ReliabilityPipeline.Records.Parsing;

/// <summary>
/// How an import finds the record that a row is about, and what it does to it. The numbers are stored.
/// </summary>
public enum RowRole
{
    /// <summary>A record in the form of our messages, with its id. It is taken as a producer's would be.</summary>
    Message = 0,

    /// <summary>
    /// Known by its natural key. Its fields replace the stored ones, and the others keep their values.
    /// </summary>
    Row = 1,

    /// <summary>A row that is known by an id of its own, and whose revision counts.</summary>
    NumberedRow = 2,

    /// <summary>A row that says too little to declare anything, and only changes what is declared.</summary>
    Amendment = 3,

    /// <summary>No row of the file: it withdraws a record that a newer row has taken the place of.</summary>
    Displacement = 4,
}
