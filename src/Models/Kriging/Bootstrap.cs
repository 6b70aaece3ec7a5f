using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Bootstrapped random spatial sampling (step 3a of Gill and Monogan's Figure 1): fit random subsamples under the same
/// priors, and pool their draws.
/// </summary>
internal sealed record Bootstrap(int Subsamples, double Fraction)
{
    /// <summary>
    /// Each subsample makes at least this many draws for its own summary, however few it gives to the pool.
    /// </summary>
    private const int OwnDraws = 200;

    /// <summary>
    /// Respondents beyond the coefficients, without which a subsample says nothing of three variances.
    /// </summary>
    private const int FewestSpare = 10;

    /// <summary>A design row with more than this share of its length outside the span of the others is new.</summary>
    private const double Independent = 1e-7;

    public int SizeOf(int respondents) => (int)Math.Round(Fraction * respondents);

    public void RequireSize(Respondents respondents)
    {
        (int size, int fewest) = (SizeOf(respondents.Count), respondents.Design.Columns + FewestSpare);
        if (size < fewest)
        {
            throw new InputException(
                $"--fraction {Fraction} of {respondents.Count:N0} respondents is {size}, too few for " +
                $"{respondents.Design.Columns} coefficients. Raise it until a subsample has at least {fewest}.");
        }
    }

    /// <param name="options">Its chains are those of each subsample, and its draws those of the pool.</param>
    public FitResult Run(KrigingModel whole, FitOptions options, Engine engine)
    {
        (Sampling sampling, double interval) = (options.Sampling, options.Interval);
        Respondents respondents = whole.Sites.Respondents;
        int size = SizeOf(respondents.Count);
        Sampling pooled = sampling with { Chains = Subsamples * sampling.Chains };
        RequireSize(respondents);
        if (pooled.Draws < pooled.Chains)
        {
            throw new InputException(
                $"--draws {pooled.Draws} leaves some of the {pooled.Chains} chains of {Subsamples} subsamples out of " +
                $"the pool. Ask for at least {pooled.Chains}.");
        }

        int length = Math.Max(pooled.LengthOf(0), (OwnDraws + sampling.Chains - 1) / sampling.Chains);

        // Each subsample keeps its members, and its draws both as a batch and as rows.
        double ownDraws = 20.0 * length * sampling.Chains * (respondents.Design.Columns + 5);
        Sizing.Holding(Subsamples * ((4.0 * size) + ownDraws))
            .Require(engine, $"A fit of {Subsamples:N0} subsamples", "Allow more memory, or use fewer --subsamples.");
        Sampling OwnSampling(int part) => sampling with
        {
            Draws = length * sampling.Chains,
            Seed = new RandomStream(sampling.Seed, Purpose.Subsample, part, step: 1).Next(int.MaxValue),
        };

        int[][] members =
            engine.Select(Subsamples, part => Members(whole.Sites, new(sampling.Seed, Purpose.Subsample, part)));
        KrigingModel ModelOf(int part) => whole.Over(respondents.Subset(members[part]));

        int concurrency = engine.Device.Concurrency(size);
        Engine inner = engine.ForItems(concurrency);
        IReadOnlyList<RecordBatch> batches;
        using (IProgressTask progress = engine.Progress.Begin("Fitting subsamples", Subsamples))
        {
            batches = engine.Work.Map(
                new Stage("subsamples", Subsamples)
                { Concurrency = concurrency, Divisible = true, ItemFinished = () => progress.Advance(1) },
                item => Posterior.Compute(
                    ModelOf(item.Index), OwnSampling(item.Index), options.Solver with { IsRepeated = true },
                    inner with { Work = item.Inner }).ToBatch());
        }

        PartReport[] reports = engine.Select(Subsamples, part => PartReport.Of(
            ModelOf(part), Posterior.FromBatch(batches[part]), OwnSampling(part), interval,
            inner with { Threads = 1 }));

        // A chain of the pool is evenly spaced draws of one chain of a subsample.
        double[][] draws =
        [
            .. pooled.Layout().Select(at => reports[at.Chain / sampling.Chains].Posterior.Draws[
                (at.Chain % sampling.Chains * length)
                    + (int)((long)at.Iteration * length / pooled.LengthOf(at.Chain))]),
        ];
        var fit = new Fit(
            respondents, whole.Correlation, whole.Priors.Statements, pooled, draws,
            [.. reports.Select(
                (report, part) => new FitPart(members[part], report.Posterior.Surface, report.Posterior.Solver))]);
        return new(
            fit, whole.Sites.Count, Pool(fit, reports, interval), reports, Notes(size, members), Warnings(reports));
    }

    /// <summary>
    /// The first respondents of a random order. If they leave a coefficient undetermined, as when they miss a rare
    /// level, the next ones in that order that determine something new are added.
    /// </summary>
    public int[] Members(Sites whole, RandomStream random)
    {
        (Matrix design, int size) = (whole.Respondents.Design, SizeOf(whole.Respondents.Count));
        Matrix toBasis = SmallAlgebra.InvertUpper(whole.Triangle, whole.CoefficientCount);
        var span = new List<double[]>();
        bool Widens(int respondent)
        {
            double[] row = toBasis.Combine(design.Row(respondent));
            double before = SmallAlgebra.Dot(row, row);
            foreach (double[] known in span.Concat(span))
            {
                SmallAlgebra.AddScaled(row, -SmallAlgebra.Dot(row, known), known);
            }

            double after = SmallAlgebra.Dot(row, row);
            if (!(after > Independent * Independent * before))
            {
                return false;
            }

            SmallAlgebra.Scale(row, 1 / Math.Sqrt(after));
            span.Add(row);
            return true;
        }

        return [.. random.Permutation(design.Rows)
            .Where((each, i) => (span.Count < design.Columns && Widens(each)) || i < size).Order()];
    }

    private static VariableSummary[] Pool(Fit fit, PartReport[] reports, double interval) =>
    [
        .. fit.Variables.Select((name, variable) =>
        {
            VariableSummary[] own = [.. reports.Select(report => report.Summary[variable])];
            (double mean, double sd) = Component.Moments(
                [.. own.Select(
                    row => new Component(1.0 / own.Length, row.Estimate.Mean, row.Estimate.Sd * row.Estimate.Sd))]);
            Estimate estimate = Estimate.OfDraws([.. fit.Draws.Select(draw => draw[variable])], interval);

            // Subsamples differ by design, so R-hat between them would mean nothing: it is the worst within one.
            double Effective(Func<Convergence, double> size) =>
                own.Sum(row => Math.Min(size(row.Convergence), (double)fit.Draws.Length / own.Length));
            return new VariableSummary(
                name, estimate with { Mean = mean, Sd = sd },
                new(own.Max(row => row.Convergence.Rhat), Effective(c => c.BulkEss), Effective(c => c.TailEss)));
        }),
    ];

    private string[] Notes(int size, int[][] members)
    {
        int toppedUp = members.Count(each => each.Length > size);
        string meaning =
            $"These draws are pooled from {Subsamples} subsamples of {size:N0} respondents. Their spread describes a " +
            "survey of that size, plus the scatter between subsamples; it is not the posterior of the whole survey, " +
            "which is narrower. For that, fit without --subsamples.";
        return toppedUp == 0 ? [meaning] :
        [
            meaning,
            $"{toppedUp} subsamples left a coefficient undetermined, as when a rare level is missed. Each took the " +
            $"next respondents in its random order that determine it: {members.Sum(each => each.Length - size)} in " +
            "all.",
        ];
    }

    /// <summary>
    /// One subsample's few draws always have a small ESS and a noisy R-hat, which the pool makes up for.
    /// </summary>
    private string[] Warnings(PartReport[] reports) =>
    [
        .. reports.SelectMany(report => report.Warnings.Where(warning =>
                warning.Kind != "ess"
                    && (warning.Kind != "rhat" || report.Summary.Any(row => row.Convergence.Rhat > 1.1))))
            .GroupBy(warning => warning.Kind)
            .Select(
                same => $"In {same.Count()} of {Subsamples} subsamples; in the first of them: {same.First().Message}"),
    ];
}
