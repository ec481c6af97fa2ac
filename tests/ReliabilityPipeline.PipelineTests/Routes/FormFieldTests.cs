using ReliabilityPipeline.App.Pages.Forms;
using ReliabilityPipeline.Statistics;

namespace ReliabilityPipeline.PipelineTests.Routes;

/// <summary>Numbers as people type them into a form.</summary>
public class FormFieldTests
{
    [Theory]
    [InlineData("50,000", 50_000)]
    [InlineData("$1,250,000.50", 1_250_000.5)]
    [InlineData("50 000 €", 50_000)]
    [InlineData("1.250,50", 1250.5)]
    [InlineData("1.250.000", 1_250_000)]
    [InlineData("12,5", 12.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("1.125", 1.125)]
    public void Marks_of_thousands_decimals_and_currencies_are_understood(string typed, double number) =>
        Assert.Equal(number, FormFields.NumberIn(typed, "Price"));

    [Theory]
    [InlineData("1,2,3")]
    [InlineData("5 0")]
    [InlineData("98%")]
    public void Anything_else_is_refused_under_its_label(string typed) =>
        Assert.StartsWith(
            "Price must be a number",
            Assert.Throws<InvalidInputException>(() => FormFields.NumberIn(typed, "Price")).Message,
            StringComparison.Ordinal
        );
}
