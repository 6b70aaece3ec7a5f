using System.Diagnostics;
using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Numerics;
using Array = System.Array;

namespace Krige.Hpc.Models.Kriging;

/// <summary>How one design did on one variable, over all replicates.</summary>
/// <param name="Gap">The root mean square distance from the whole survey's posterior mean, in its sds.</param>
/// <param name="WidthRatio">The median of the interval's width over the whole survey's.</param>
/// <param name="Seconds">To fit one replicate, summed over its subsamples.</param>
internal sealed record DesignScore(
    double Fraction, int Subsamples, string Variable, double Truth, double Bias, double Rmse, double Gap, double Width,
    double WidthRatio, double Coverage, double Seconds);

/// <summary>
/// The Monte Carlo study that section 6 of Gill and Monogan asks for. Outcomes are simulated at a survey's own places
/// and predictors from known parameters, and each replicate is fitted whole and by pooled subsamples.
/// </summary>
/// <param name="Counts">Numbers of subsamples. A smaller pool is the start of a larger one.</param>
internal sealed record BootstrapStudy(int Replicates, double[] Fractions, int[] Counts, long Seed, double Interval)
{
    /// <summary>Enough that a simulated field is as good as Gaussian at thousands of sites.</summary>
    private const int Waves = 4096;

    /// <summary>From each subsample, and from a whole survey.</summary>
    private const int OwnDraws = 200, WholeDraws = 2000;

    /// <summary>Refuses a fit that the study cannot be run on. That can be known before the fit is made.</summary>
    public void Require(Respondents respondents, Sampling sampling)
    {
        if (sampling.IsEstimate)
        {
            throw new InputException(
                "The study of subsamples needs priors to refit under. Fit with --method grid or mcmc.");
        }

        Array.ForEach(Fractions, fraction => new Bootstrap(1, fraction).RequireSize(respondents));
    }

    /// <summary>The truth is a fit's posterior medians, and the priors are the fit's.</summary>
    public DesignScore[] Run(Fit fit, Engine engine)
    {
        Require(fit.Respondents, fit.Sampling);
        double[] medians =
            [.. fit.Variables.Select(
                (_, i) => Samples.Quantile(Samples.Sorted([.. fit.Draws.Select(draw => draw[i])]), 0.5))];
        var truth = new Draw(medians[3], medians[0] / medians[1], medians[1], medians[0], medians[Draw.Scales..]);
        KrigingModel original = KrigingModel.Create(fit.Respondents, fit.Correlation, new(fit.Priors));

        // Item 0 of a replicate is its whole survey.
        int most = Counts.Max(), each = 1 + (Fractions.Length * most);
        int concurrency = engine.Device.Concurrency(original.Sites.Count);
        Engine inner = engine.ForItems(concurrency);
        using IProgressTask progress = engine.Progress.Begin("Fitting simulated surveys", Replicates * each);
        IReadOnlyList<RecordBatch> fits = engine.Work.Map(
            new Stage("simulated surveys", Replicates * each)
            { Concurrency = concurrency, Divisible = true, ItemFinished = () => progress.Advance(1) },
            item =>
            {
                (int replicate, int part) = Math.DivRem(item.Index, each);
                Respondents survey = Simulate(fit, truth, replicate, engine.Device);
                long start = Stopwatch.GetTimestamp();
                var random = new RandomStream(Seed, Purpose.Subsample, item.Index);
                KrigingModel model = original.Over(survey.Subset(part == 0
                    ? null
                    : new Bootstrap(1, Fractions[(part - 1) / most]).Members(original.Sites, random)));
                var sampling =
                    new Sampling(Method.Grid, part == 0 ? WholeDraws : OwnDraws, 1, 0, 1, random.Next(int.MaxValue));
                Posterior posterior = Posterior.Compute(
                    model, sampling, new() { IsRepeated = part > 0 }, inner with { Work = item.Inner });
                return Payload.Of(
                    [.. posterior.Draws.SelectMany(draw => draw)], [.. posterior.Moments.Select(moment => moment.Mean)],
                    [Stopwatch.GetElapsedTime(start).TotalSeconds]);
            });

        double[] values = truth.ToRow();
        Pooled[] Pools(int first, int count) => engine.Select(
            Replicates, replicate => Pool([.. fits.Skip((replicate * each) + first).Take(count)], values.Length));
        Pooled[] whole = Pools(0, 1);
        IEnumerable<DesignScore> Scores(double fraction, int count, Pooled[] pools) =>
            values.Select((value, i) => Score(
            fraction, count, fit.Variables[i], value,
            [.. pools.Zip(whole, (own, all) => (own.Estimates[i], all.Estimates[i]))],
            pools.Average(pool => pool.Seconds)));
        return
        [
            .. Scores(1, 1, whole),
            .. from fraction in Fractions.Index()
               from count in Counts
               from score in Scores(fraction.Item, count, Pools(1 + (fraction.Index * most), count))
               select score,
        ];
    }

    private static DesignScore Score(
        double fraction, int count, string variable, double truth, (Estimate Own, Estimate Whole)[] runs,
        double seconds)
    {
        static double Width(Estimate e) => e.Upper - e.Lower;
        bool isFixed = runs.Any(run => Width(run.Whole) <= 1e-12 * Math.Abs(truth));
        double Rms(Func<(Estimate Own, Estimate Whole), double> f) =>
            Math.Sqrt(runs.Average(run => Math.Pow(f(run), 2)));
        double[] ratios = Samples.Sorted([.. runs.Select(run => Width(run.Own) / Width(run.Whole))]);
        double IfFree(double figure) => isFixed ? double.NaN : figure;
        return new(
            fraction, count, variable, truth,
            Bias: runs.Average(run => run.Own.Mean - truth),
            Rmse: Rms(run => run.Own.Mean - truth),
            Gap: IfFree(Rms(run => (run.Own.Mean - run.Whole.Mean) / run.Whole.Sd)),
            Width: runs.Average(run => Width(run.Own)),
            WidthRatio: IfFree(Samples.Quantile(ratios, 0.5)),
            Coverage: IfFree(runs.Average(run => run.Own.Lower <= truth && truth <= run.Own.Upper ? 1.0 : 0)),
            seconds);
    }

    private Pooled Pool(RecordBatch[] parts, int variables)
    {
        double[][] draws = [.. parts.SelectMany(part => part.Doubles(0).Chunk(variables))];
        Estimate Of(int i) => Estimate.OfDraws([.. draws.Select(draw => draw[i])], Interval) with
        {
            Mean = parts.Average(part => part.Doubles(1)[i]),
        };
        return new([.. Enumerable.Range(0, variables).Select(Of)], parts.Sum(part => part.Doubles(2)[0]));
    }

    private Respondents Simulate(Fit fit, Draw truth, int replicate, IDevice device)
    {
        var random = new RandomStream(Seed, Purpose.Simulation, replicate);
        using IGroupMap fields = device.Fields(
            Spectrum.Fields(fit.Correlation, Waves, random.Next(int.MaxValue), [(0, truth.Range, truth.PartialSill)]));
        double[] outcome = fit.Respondents.Design.Times(truth.Coefficients);
        SmallAlgebra.AddScaled(outcome, 1, fields.Apply(PointGroups.Singly(fit.Respondents.Places)).Values);
        SmallAlgebra.AddScaled(outcome, Math.Sqrt(truth.Nugget), [.. outcome.Select(_ => random.Normal())]);
        return fit.Respondents with { Outcome = outcome };
    }

    private sealed record Pooled(Estimate[] Estimates, double Seconds);
}
