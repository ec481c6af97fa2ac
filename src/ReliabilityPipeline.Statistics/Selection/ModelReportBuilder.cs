using ReliabilityPipeline.Statistics.Bayes;
using ReliabilityPipeline.Statistics.Data;
using ReliabilityPipeline.Statistics.Distributions;
using ReliabilityPipeline.Statistics.Fitting;
using ReliabilityPipeline.Statistics.Goodness;
using ReliabilityPipeline.Statistics.Inference;
using ReliabilityPipeline.Statistics.Nonparametric;
using ReliabilityPipeline.Statistics.Numerics;

namespace ReliabilityPipeline.Statistics.Selection;

/// <summary>Turns a ranking into its report, with the diagnostics that stand beside the models.</summary>
internal sealed class ModelReportBuilder(Ranking ranking, LifeData data, SelectionOptions options)
{
    /// <summary>Enough steps to draw the empirical curve, while the report stays small for any sample.</summary>
    private const int MaxEmpiricalSteps = 300;

    /// <summary>A gap in EIC of up to this many standard errors may be nothing but resampling noise.</summary>
    private const double TieStandardErrors = 2;

    public ModelReport Build(CancellationToken cancellation)
    {
        var curve = data.Curve;
        var usableModels = ranking
            .Candidates.Where(candidate => candidate.Ranked.IsUsable)
            .Select(candidate => candidate.Estimate!)
            .ToList();

        var (life, weibullPlot) = Workers.Both(
            () => SummariseLife(cancellation),
            () => DiagnoseWeibullPlot(usableModels, curve),
            data.IsLarge,
            cancellation
        );

        var report = new ModelReport
        {
            Units = data.Units,
            Failures = data.Failures,
            OldestAge = data.OldestAge,
            FirstEntry = data.IsTruncated ? data.Rows.Min(row => row.Entry) : 0,
            Selected = ranking.SelectedFamily,
            Criterion = options.Bootstrap > 0 ? "eic" : "aic",
            Bootstrap = options.Bootstrap,
            TiedWith = LabelsTiedWithLeader(),
            NotRuledOut = LabelsNotRuledOut(),
            AllRejected = AreAllRejected(),
            Models = ReportModels(),
            Life = life,
            Empirical = [.. curve.Steps.Thin(MaxEmpiricalSteps).Select(WithBounds)],
            WeibullPlot = weibullPlot,
            EBayes = EstimateEBayes(usableModels),
            Migration = SolveMigration(usableModels),
        };
        return SelectionRemarks.AddTo(report, ranking, data, options);
    }

    private List<string> LabelsTiedWithLeader()
    {
        if (ranking.Leader is not { Optimism: not null } leader)
        {
            return [];
        }

        var others = ranking.Candidates.Skip(1);
        return [.. others.Where(other => IsTied(leader, other)).Select(other => other.Family.Label)];
    }

    private static bool IsTied(Candidate leader, Candidate other)
    {
        if (!other.IsEligible)
        {
            return false;
        }

        var gap = Math.Abs(other.Score - leader.Score);
        var noise = leader.Optimism!.EicNoiseAgainst(other.Optimism!);
        return gap <= TieStandardErrors * noise;
    }

    private List<string> LabelsNotRuledOut()
    {
        if (ranking.Leader is not { } leader)
        {
            return [];
        }

        var rivals = ranking.Candidates.Skip(1).Where(other => other.IsEligible);
        return [.. rivals.Where(other => !Parsimony.ClearlyBeats(leader, other)).Select(other => other.Family.Label)];
    }

    private bool AreAllRejected()
    {
        var pValues = ranking
            .Candidates.Select(candidate => candidate.KolmogorovSmirnov?.PValue)
            .OfType<double>()
            .ToList();
        return pValues.Count > 0 && pValues.All(pValue => pValue < SelectionRemarks.RejectionLevel);
    }

    private List<CandidateReport> ReportModels()
    {
        var reports = new List<CandidateReport>();
        if (ranking.ColdStart is { } coldStart)
        {
            reports.Add(ReportColdStart(coldStart));
        }

        reports.AddRange(
            ranking.Candidates.Select(candidate => candidate.Report(data) with { Rank = RankOf(candidate) })
        );
        return reports;
    }

    private int? RankOf(Candidate candidate)
    {
        if (ranking.Leader is null || !candidate.IsEligible)
        {
            return null;
        }

        return 1 + ranking.Candidates.Count(other => other.IsEligible && other.Score < candidate.Score);
    }

    private CandidateReport ReportColdStart(ColdStart model) =>
        new()
        {
            Family = ColdStart.Family,
            Label = ColdStart.Family,
            Status = FitStatus.Ok,
            Parameters = model.Spec.Parameters,
            ParameterCount = 1,
            LogLikelihood = data.Terms.LogLikelihood(new Exponential(model.Rate)),
            Weight = 1,
        };

    private LifeSummary? SummariseLife(CancellationToken cancellation)
    {
        if (ranking.Leader is null || !options.Diagnostics)
        {
            return null;
        }

        return LifeSummary.Of(ranking.Leader, data, options, cancellation);
    }

    /// <summary>Bounds that are symmetric in ln(−ln S), and so stay between 0 and 1.</summary>
    private EmpiricalPoint WithBounds(SurvivalStep step)
    {
        var z = LogMath.NormalQuantile((1 + options.Confidence) / 2);
        var cumulativeHazard = -Math.Log(step.Survival);
        var factor = Math.Exp(z * Math.Sqrt(step.LogVariance) / cumulativeHazard);

        var hasBounds = step.Survival > 0 && double.IsFinite(factor) && !data.HasIntervals;
        double? lower = hasBounds ? Math.Pow(step.Survival, factor) : null;
        double? upper = hasBounds ? Math.Pow(step.Survival, 1 / factor) : null;
        return new EmpiricalPoint(step.Age, step.Survival, lower, upper, step.AtRisk);
    }

    private WeibullPlotDiagnosis? DiagnoseWeibullPlot(List<LifeDistribution> usableModels, SurvivalCurve curve)
    {
        var weibull = usableModels.OfType<Weibull>().FirstOrDefault();
        return weibull is null ? null : new WeibullPlot(curve).Diagnose(data.Terms, weibull);
    }

    private List<EBayesReport>? EstimateEBayes(List<LifeDistribution> usableModels)
    {
        var kumaraswamy = usableModels.OfType<Kumaraswamy>().FirstOrDefault();
        if (kumaraswamy is null || data.HasIntervals)
        {
            return null;
        }

        var median = kumaraswamy.Quantile(0.5);
        var ages = options.Ages.DefaultIfEmpty(median);
        return [.. ages.Select(age => EBayes.Estimate(data, kumaraswamy, age, options.EBayes))];
    }

    private MigrationReport? SolveMigration(List<LifeDistribution> usableModels)
    {
        if (ranking.Goodness is null)
        {
            return null;
        }

        var paperModels = usableModels.Where(model => FamilyMigration.PaperFamilies.Contains(model.Spec.Family));
        var migration = new FamilyMigration(ranking.Goodness.Empirical, paperModels, data.Units);
        return migration.Solve(options.Breakpoints);
    }
}
