using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Election;

/// <summary>Errors in one variable's outstanding means, from a standard normal for each open constituency.</summary>
internal delegate double[] ErrorSource(RandomStream random, ReadOnlySpan<double> normals);

/// <summary>
/// Simulated final results. Each constituency's pending stations are drawn as one mean of each variable, whose errors
/// have the kriging covariance between constituencies and the reported stations' correlation between variables.
/// </summary>
internal static class ResultDraws
{
    /// <summary>The correlation of a multinomial count is worth this many stations.</summary>
    private const double PriorStations = 5;

    /// <param name="forecast">The votes that equation 1 gave, about which the draws lie.</param>
    /// <returns>For each draw, the votes of each constituency and option.</returns>
    public static Matrix[] Of(
        Tally tally, Matrix forecast, SpatialForecast[] variables, NightOptions options, Method method, Engine engine)
    {
        if (tally.Open is [])
        {
            return [forecast];
        }

        int groups = tally.Open.Length;
        Matrix mixing = Roots.Of(Correlations(tally, variables)).Transposed();
        Matrix[] errors = engine.Select(options.Draws, draw =>
        {
            var random = new RandomStream(options.Seed, Purpose.ElectionDraws, draw, (int)method);
            var normals = new Matrix(mixing.Columns, groups);
            foreach (ref double normal in normals.Values.AsSpan())
            {
                normal = random.Normal();
            }

            return Roots.Stack(
                groups, [.. variables.Select((each, v) => each.Errors(random, normals.Combine(mixing.Row(v))))])
                .Transposed();
        });

        var variances = new Matrix(groups, variables.Length);
        foreach (double[] each in errors.Select(draw => draw.Values))
        {
            for (int i = 0; i < each.Length; i++)
            {
                variances.Values[i] += each[i] * each[i] / errors.Length;
            }
        }

        Matrix means = Outstanding(tally, forecast);
        return engine.Select(errors.Length, draw =>
        {
            var votes = new Matrix(forecast.Rows, forecast.Columns, [.. tally.Counted.Values]);
            foreach ((int group, int constituency) in tally.Open.Index())
            {
                Span<double> values = errors[draw].Row(group);
                SmallAlgebra.AddScaled(values, 1, means.Row(group));
                SumToOne.Apply(values, variances.Row(group));
                SmallAlgebra.AddScaled(votes.Row(constituency), tally.Outstanding[constituency] * values[^1], values);
            }

            return votes;
        });
    }

    /// <summary>The forecast shares and turnout of each open constituency's pending stations.</summary>
    private static Matrix Outstanding(Tally tally, Matrix forecast) => Roots.Stack(forecast.Columns + 1,
    [
        .. tally.Open.Select(double[] (constituency) =>
        {
            double[] votes = forecast.Row(constituency).ToArray();
            SmallAlgebra.AddScaled(votes, -1, tally.Counted.Row(constituency));
            double cast = votes.Sum();
            return [.. votes.Select(each => cast > 0 ? each / cast : 0), cast / tally.Outstanding[constituency]];
        }),
    ]);

    /// <summary>Of the variables' swings over the reported stations, drawn towards that of a multinomial.</summary>
    private static Matrix Correlations(Tally tally, SpatialForecast[] variables)
    {
        int count = tally.Reported.Length, turnout = variables.Length - 1;
        double[] weights =
            [.. tally.Reported.Select(
                j => 1 / Variogram.Noise(tally.Region.TypicalElectorate, tally.Returns.Electorate[j]))];
        double[][] scores = [.. variables.Select(each =>
        {
            double mean = SmallAlgebra.Dot(weights, each.Swings) / weights.Sum();
            double[] score = [.. each.Swings.Select((swing, i) => (swing - mean) * Math.Sqrt(weights[i]))];
            double length = Math.Sqrt(SmallAlgebra.Dot(score, score));
            return Array.ConvertAll(score, value => length > 1e-12 ? value / length : 0);
        })];
        double[] counts = [.. tally.Counted.Combine([.. tally.Voters.Select(_ => 1.0)]).Select(votes => votes + 1)];
        double[] odds = [.. counts.Select(votes => Math.Sqrt(votes / (counts.Sum() - votes))), 0];
        var correlations = new Matrix(variables.Length, variables.Length);
        for (int k = 0; k <= turnout; k++)
        {
            for (int l = 0; l <= turnout; l++)
            {
                correlations[k, l] = k == l ? 1
                    : (((count - 1) * SmallAlgebra.Dot(scores[k], scores[l])) - (PriorStations * odds[k] * odds[l]))
                        / (count - 1 + PriorStations);
            }
        }

        return correlations;
    }
}
