using ReliabilityPipeline.Files.Input;
using ReliabilityPipeline.Records.Parsing;

namespace ReliabilityPipeline.App.Importing;

/// <summary>A file that is understood, and its records, which are still to be streamed.</summary>
internal sealed record OpenFile(InputFile Input, IEnumerable<ParsedRecord> Records);
