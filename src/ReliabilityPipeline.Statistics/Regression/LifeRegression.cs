using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Fitting;

namespace ReliabilityPipeline.Statistics.Regression;

/// <summary>Accelerated-life regression and Cox's model, under censoring and late entry.</summary>
/// <remarks>
/// <para>
/// An accelerated-life model is ln T = x·β + σZ, and Cox's is h(t) = h₀(t) exp(x·β), with Efron's rule for ties. A
/// positive coefficient thus means a longer life in the first, and a shorter one in the second. Coefficients are
/// reported in the covariates' own units.
/// </para>
/// <para>
/// A family that cannot be fitted is reported as failed, and does not stop the others. Cox's likelihood is partial and
/// has no AIC, so that model is selected only if no other has a fit.
/// </para>
/// </remarks>
public static class LifeRegression
{
    internal const string Intercept = "intercept";

    /// <summary>
    /// The customary rule: with fewer failures for each coefficient, Wald's tests and bounds mislead.
    /// </summary>
    private const int FailuresPerCoefficient = 10;

    /// <summary>The hazards of one proportional sample in a hundred are warned of by chance.</summary>
    private const double ProportionalityLevel = 0.01;

    /// <summary>Fits each family, and gives its coefficients, tests, lives and residuals.</summary>
    /// <param name="data">The lifetimes.</param>
    /// <param name="covariates">Each with a value for every row of the data, in the same order.</param>
    /// <param name="options">The families and the lives wanted; the defaults when null.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InvalidInputException">
    /// There are no failures, an option is out of range, or a covariate is constant or follows from the others.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static RegressionReport Fit(
        LifeData data,
        IReadOnlyList<Covariate> covariates,
        RegressionOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new RegressionOptions();
        options.Validate();
        Validate(data, covariates);

        var lives = data.RowArray;
        var design = new DesignMatrix(covariates);
        var units = UnitsToPredict(design, options);
        var fitter = new Lazy<AcceleratedLifeFit.Fitter>(() => new(lives, design, cancellation));

        RegressionModel ModelOf(string family)
        {
            var isCox = family == RegressionOptions.Cox;
            if (isCox && data.HasIntervals)
            {
                return RegressionSummary.Failed(family, "it needs exact ages at failure, and some are intervals");
            }

            RegressionFit fit = isCox ? CoxFit.Of(lives, design, cancellation) : fitter.Value.Fit(family);
            return new RegressionSummary(fit, design, options).Model(family, lives, units);
        }

        var models = options
            .Families.Distinct()
            .Select(ModelOf)
            .OrderBy(model => model.Status == FitStatus.Failed)
            .ThenBy(model => model.Aic ?? double.PositiveInfinity)
            .ToList();
        var selected = models[0].Status == FitStatus.Failed ? null : models[0];
        var warnings = Warnings(data, design, selected, units).Concat(models.SelectMany(DoubtsOfProportion));
        return new RegressionReport(data.Units, data.Failures, selected?.Family, models, [.. warnings]);
    }

    private static void Validate(LifeData data, IReadOnlyList<Covariate> covariates)
    {
        InvalidInputException.ThrowUnless(covariates.Count > 0, "a regression needs at least one covariate");
        InvalidInputException.ThrowUnless(data.Failures > 0, "there are no failures, so there is nothing to explain");

        var names = new HashSet<string> { Intercept };
        foreach (var covariate in covariates)
        {
            InvalidInputException.ThrowUnless(
                names.Add(covariate.Name),
                $"the name '{covariate.Name}' is taken by another coefficient"
            );
            InvalidInputException.ThrowUnless(
                covariate.Rows == data.Rows.Count,
                $"'{covariate.Name}' has {covariate.Rows} values for {data.Rows.Count} rows"
            );
        }
    }

    private static List<IReadOnlyDictionary<string, string>> UnitsToPredict(
        DesignMatrix design,
        RegressionOptions options
    )
    {
        var typical = design.Covariates.ToDictionary(covariate => covariate.Name, covariate => covariate.Typical);
        var unknown = options.Given.SelectMany(unit => unit.Keys).Except(typical.Keys).FirstOrDefault();
        InvalidInputException.ThrowUnless(unknown is null, $"a value is given for '{unknown}', which is no covariate");

        var asked = options.Given.DefaultIfEmpty(typical);
        return [.. asked.Select(Completed)];

        IReadOnlyDictionary<string, string> Completed(IReadOnlyDictionary<string, string> unit) =>
            typical.ToDictionary(usual => usual.Key, usual => unit.GetValueOrDefault(usual.Key, usual.Value));
    }

    private static IEnumerable<string> DoubtsOfProportion(RegressionModel model)
    {
        if (model.ProportionalHazards is [.., { PValue: < ProportionalityLevel }])
        {
            var plainest = model.ProportionalHazards.SkipLast(1).MinBy(test => test.PValue)?.Name;
            yield return $"The hazards are not proportional: the effect of {plainest ?? "some covariate"} changes with "
                + "age. Cox's model and the Weibull's then give only its average over the ages seen.";
        }
    }

    private static IEnumerable<string> Warnings(
        LifeData data,
        DesignMatrix design,
        RegressionModel? selected,
        List<IReadOnlyDictionary<string, string>> units
    )
    {
        if (selected is null)
        {
            yield return "No model could be fitted.";
            yield break;
        }

        if (selected.Reason is not null)
        {
            yield return $"The selected fit is at a boundary: {selected.Reason}.";
        }

        if (data.Failures < FailuresPerCoefficient * design.Terms.Length)
        {
            yield return $"There are only {data.Failures:0.##} failures for {design.Terms.Length} coefficients, "
                + "so the tests and bounds are rough.";
        }

        foreach (var covariate in design.Covariates)
        {
            var outside = units.Select(unit => unit[covariate.Name]).FirstOrDefault(covariate.IsOutsideData);
            if (outside is not null)
            {
                yield return $"{covariate.Name} = {outside} lies outside the data, "
                    + "so the life there rests on the model's form, and its bounds do not allow for that.";
            }
        }
    }
}
