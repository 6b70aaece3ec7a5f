using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Mrp;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Xunit.Abstractions;

namespace Krige.Hpc.Models.Tests.Mrp;

/// <summary>
/// Simulation-based calibration: a truth from the prior has a uniform rank among the draws from its posterior. The
/// log-likelihood is ranked too, since a sampler that ignored the answers would pass on the variables alone.
/// </summary>
public sealed class CalibrationTests(ITestOutputHelper log)
{
    private const int Bins = 10, Respondents = 40;

    private static readonly int Surveys =
        int.Parse(Environment.GetEnvironmentVariable("KRIGE_CALIBRATION_SURVEYS") ?? "200");

    [Theory]
    [InlineData(MrpModel.MostColumns, 0)]
    [InlineData(8, 2)]
    public void TheTruthHasAUniformRank(int mostColumns, int termsApart)
    {
        MrpModel blank = SmallMap.Model(mostColumns);
        Assert.Equal(termsApart, blank.Effects.Count(effect => effect.Column < 0));
        Vector<double>[][] rows =
        [
            .. Enumerable.Range(0, SmallMap.Areas)
                .Select(area =>
                    Enumerable.Range(0, SmallMap.Types).Select(type => SmallMap.Row(blank, area, type)).ToArray()),
        ];
        double Chance(MrpAnswer who, Vector<double> draw) => 1 / (1 + Math.Exp(-(rows[who.Area][who.Type] * draw)));

        string[] names = [.. blank.Variables, "log-likelihood"];
        int[][] counts = [.. names.Select(_ => new int[Bins])];
        for (int survey = 0; survey < Surveys; survey++)
        {
            var random = new Random(survey);
            Vector<double> truth = SmallMap.DrawFromPrior(blank, random);
            MrpAnswer[] answers =
                [.. SmallMap.Respondents(Respondents, random)
                    .Select(who => who with { Yes = random.NextDouble() < Chance(who, truth) })];
            double[] Ranked(Vector<double> draw) =>
                [.. draw, answers.Sum(who => Math.Log(who.Yes ? Chance(who, draw) : 1 - Chance(who, draw)))];

            var sampling = new Sampling(Method.Mcmc, Bins - 1, Chains: 1, BurnIn: 40, Thin: 12, Seed: survey);
            var chain = new MrpChain(blank.Given(answers), sampling, 0);
            double[][] draws =
                [.. chain.Run(0, int.MaxValue, default).Select(draw => Ranked(Vector<double>.Build.Dense(draw)))];
            foreach ((int variable, double value) in Ranked(truth).Index())
            {
                counts[variable][draws.Count(draw => draw[variable] < value)]++;
            }
        }

        // The island's spatial effect is always zero.
        double expected = (double)Surveys / Bins;
        var p = names.Zip(counts).Where(each => each.First != "spatial[10]").ToDictionary(
            each => each.First,
            each => 1 - ChiSquared.CDF(Bins - 1, each.Second.Sum(n => Math.Pow(n - expected, 2) / expected)));
        log.WriteLine(
            $"Measured: {Surveys} surveys, {termsApart} terms apart: the least p of {p.Count} is " +
            $"{p.Values.Min():F4}; of the sds, " +
            $"{string.Join(", ", names[blank.FirstSd..][..blank.Sds.Count].Select(name => $"{p[name]:F3}"))}");
        Assert.All(p, each => Assert.InRange(each.Value, 0.01 / p.Count, 1));
    }
}
