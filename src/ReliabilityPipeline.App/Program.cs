using ReliabilityPipeline.App.Commands;
using ReliabilityPipeline.App.Terminal;

return await CommandLine.RunAsync(args, Shell.OfProcess());
