using Apache.Arrow;
using Krige.Hpc.Cluster;
using Krige.Hpc.Models.Forecasting;

namespace Krige.Hpc.Models.Validation;

/// <summary>Both models' predictions of some held-out respondents: the result of one work item.</summary>
/// <param name="Change">Where kriging is local, how far it moved from neighbourhoods of half the size.</param>
internal sealed record Predicted((double Mean, double Sd)[] Kriging, (double Mean, double Sd)[] Ols, Change Change)
{
    public static (Predicted Predicted, double[] Extra) FromBatch(RecordBatch batch)
    {
        (double, double)[] Pairs(int column) => [.. batch.Doubles(column).Chunk(2).Select(a => (a[0], a[1]))];
        double[] change = batch.Doubles(2);
        return (new(Pairs(0), Pairs(1), new((int)change[0], change[1], change[2])), batch.Doubles(3));
    }

    public RecordBatch ToBatch(params double[] extra) =>
        Payload.Of(Flat(Kriging), Flat(Ols), [Change.Targets, Change.MeanChange, Change.SdChange], extra);

    private static double[] Flat((double Mean, double Sd)[] pairs) =>
        [.. pairs.SelectMany(pair => new[] { pair.Mean, pair.Sd })];
}
