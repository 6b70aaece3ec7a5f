using System.Numerics;
using System.Runtime.CompilerServices;
using Krige.Hpc.Cluster;
using Krige.Hpc.Data;
using Krige.Hpc.Kernels;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// In each draw, the population-weighted mean of Pr(yes) over the cells of each district. The odds against a cell are
/// its type's times its area's, so a cell costs a division and no exponential. A vector holds several draws.
/// </summary>
internal static class Poststratifier
{
    private const int DrawsInItem = 256;

    /// <summary>The odds of a type or an area, and their inverse, are finite while its logit is within this.</summary>
    private const double LargestLogit = 700;

    /// <returns>
    /// A row for each district and a last for everyone, with a column for each draw. Null but on the lead.
    /// </returns>
    public static Matrix? Run(MrpModel model, Matrix draws, Engine engine)
    {
        int rows = model.Data.Poststrata.Districts.Count + 1, items = (draws.Rows + DrawsInItem - 1) / DrawsInItem;
        Matrix? shares = engine.Work.IsLead ? new(rows, draws.Rows) : null;
        using IProgressTask progress = engine.Progress.Begin("Poststratifying", items);
        engine.Work.Stream(
            new Stage("poststratification", items)
            {
                Concurrency = engine.Threads,
                ItemFinished = () => progress.Advance(1),
            },
            item => Payload.Of([[item * DrawsInItem]]),
            input =>
            {
                int first = (int)input.Doubles(0)[0];
                return Payload.Of(
                    Shares(model, draws, first, Math.Min(DrawsInItem, draws.Rows - first), engine.Cancellation).Values);
            },
            (item, result) =>
            {
                double[] values = result.Doubles(0);
                for (int row = 0, count = values.Length / rows; row < rows; row++)
                {
                    values.AsSpan(row * count, count).CopyTo(shares!.Row(row)[(item * DrawsInItem)..]);
                }
            });
        return shares;
    }

    /// <summary>The same for some of the draws. A district with no people has NaN.</summary>
    public static Matrix Shares(MrpModel model, Matrix draws, int first, int count, CancellationToken cancellation)
    {
        Poststrata frame = model.Data.Poststrata;
        int lanes = Vector<double>.Count, everyone = frame.Districts.Count;
        var shares = new Matrix(everyone + 1, count);
        double[] areas = new double[model.AreaCount], types = new double[model.Data.TypeCount];
        double[] areaOdds = new double[areas.Length * lanes], typeOdds = new double[types.Length * lanes];
        var sums = new Vector<double>[everyone + 1];
        for (int done = 0; done < count; done += lanes)
        {
            cancellation.ThrowIfCancellationRequested();
            int used = Math.Min(lanes, count - done);
            for (int lane = 0; lane < used; lane++)
            {
                // Predictors far from 0 give the two parts large logits of opposite signs, which the shift undoes.
                model.Predict(draws.Row(first + done + lane), areas, types);
                FindOdds(areas, types[0], areaOdds.AsSpan(lane));
                FindOdds(types, -types[0], typeOdds.AsSpan(lane));
            }

            Array.Clear(sums);
            foreach (Poststratum stratum in frame.Strata)
            {
                Vector<double> yeses = Yeses(stratum, new(areaOdds, stratum.Area * lanes), typeOdds);
                sums[everyone] += yeses;
                foreach (int district in stratum.Districts)
                {
                    sums[district] += yeses;
                }
            }

            for (int row = 0; row <= everyone; row++)
            {
                Vector<double> share = sums[row] / (row == everyone ? frame.People : frame.Districts[row].Population);
                for (int lane = 0; lane < used; lane++)
                {
                    shares[row, done + lane] = share[lane];
                }
            }
        }

        return shares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FindOdds(double[] logits, double shift, Span<double> odds)
    {
        for (int i = 0; i < logits.Length; i++)
        {
            odds[i * Vector<double>.Count] = Math.Abs(logits[i] + shift) <= LargestLogit
                ? Math.Exp(-(logits[i] + shift))
                : throw new InputException(
                    $"Some of the population have a logit of {logits[i] + shift:G3}. Check that each predictor has " +
                    "the same units in the survey, the population and every area.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> Yeses(Poststratum stratum, Vector<double> area, double[] typeOdds)
    {
        (int[] types, double[] people, Vector<double> sum) = (stratum.Types, stratum.People, Vector<double>.Zero);
        for (int cell = 0; cell < types.Length; cell++)
        {
            var odds = new Vector<double>(typeOdds, types[cell] * Vector<double>.Count);
            sum += new Vector<double>(people[cell]) / (Vector<double>.One + (odds * area));
        }

        return sum;
    }
}
