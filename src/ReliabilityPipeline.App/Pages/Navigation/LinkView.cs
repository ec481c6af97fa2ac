namespace ReliabilityPipeline.App.Pages.Navigation;

/// <summary>The words of a link or a button, and where it leads.</summary>
public sealed record LinkView(string Text, string Address);
