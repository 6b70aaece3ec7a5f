using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Diagnostics;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Models.Mrp;

/// <summary>The posterior of a model's variables, and of every district's share of yeses.</summary>
internal sealed class MrpFit
{
    /// <summary>The variable that is the share of yeses in the whole population.</summary>
    public const string Overall = "overall_share";

    private readonly IReadOnlyList<District> districts;
    private readonly Sampling sampling;

    /// <summary>The draws of each variable, and of each district.</summary>
    private readonly Matrix variables, shares;

    private MrpFit(MrpModel model, Sampling sampling, Matrix draws, Matrix shares, double interval, Engine engine)
    {
        (districts, this.sampling, variables, this.shares) =
            (model.Data.Poststrata.Districts, sampling, draws.Transposed(), shares);
        VariableSummary Summarise(string name, ReadOnlySpan<double> values)
        {
            double[][] chains = new double[sampling.Chains][];
            for (int chain = 0, first = 0; chain < chains.Length; first += chains[chain++].Length)
            {
                chains[chain] = values.Slice(first, sampling.LengthOf(chain)).ToArray();
            }

            return double.IsNaN(values[0])
                ? new(name, Estimate.Missing, Convergence.Undefined)
                : new(name, Estimate.OfDraws(values, interval), Convergence.Of(chains));
        }

        string[] names = [Overall, .. model.Variables];
        Summary = engine.Select(names.Length, i => Summarise(names[i], DrawsOf(i)));
        Districts =
            engine.Select(districts.Count, i => Summarise($"{districts[i].Level}[{districts[i].Id}]", shares.Row(i)));
        Warnings = [.. MrpWarnings.OfDraws(model, draws, [.. Summary, .. Districts])];
    }

    /// <summary>The overall share, and then the model's variables.</summary>
    public IReadOnlyList<VariableSummary> Summary { get; }

    public IReadOnlyList<VariableSummary> Districts { get; }

    public IReadOnlyList<string> Warnings { get; }

    /// <returns>Null on any process but the lead.</returns>
    public static MrpFit? Run(MrpModel model, Sampling sampling, double interval, Engine engine)
    {
        Matrix draws = MrpSampler.Run(model, sampling, engine);
        return Poststratifier.Run(model, draws, engine) is { } shares
            ? new(model, sampling, draws, shares, interval, engine)
            : null;
    }

    /// <summary>
    /// The most bytes that the draws take at once: each is held, then turned, then laid out for Arrow.
    /// </summary>
    public static double Bytes(MrpModel model, Sampling sampling) =>
        8.0 * sampling.Draws * ((4 * model.Variables.Count) + (3 * model.Data.Poststrata.Districts.Count));

    /// <param name="pathOf">Where to write a file of the given name.</param>
    public void Write(Func<string, string> pathOf)
    {
        ArrowTable.WriteDraws(
            pathOf(StoredFit.DrawsFile), Summary.Select((row, i) => ArrowTable.Column(row.Variable, DrawsOf(i))),
            sampling.Layout());
        ArrowTable.WriteDraws(
            pathOf("district_draws.arrow"),
            Districts.Select((row, i) => ArrowTable.Column(row.Variable, shares.Row(i))),
            sampling.Layout());

        string[] convergence = ["rhat", "ess_bulk", "ess_tail"];
        using var summary = new CsvWriter(
            pathOf("summary.csv"), ["variable", "mean", "median", "sd", "lower", "upper", .. convergence]);
        foreach ((string name, Estimate e, Convergence c) in Summary)
        {
            summary.Row(name, e.Mean, e.Median, e.Sd, e.Lower, e.Upper, c.Rhat, c.BulkEss, c.TailEss);
        }

        using var estimates =
            new CsvWriter(pathOf("districts.csv"), "level", "district", "population", "mean", "sd", "lower", "upper");
        using var diagnostics =
            new CsvWriter(pathOf("district_diagnostics.csv"), ["level", "district", .. convergence]);
        foreach ((District district, (_, Estimate e, Convergence c)) in districts.Zip(Districts))
        {
            estimates.Row(district.Level, district.Id, district.Population, e.Mean, e.Sd, e.Lower, e.Upper);
            diagnostics.Row(district.Level, district.Id, c.Rhat, c.BulkEss, c.TailEss);
        }
    }

    private Span<double> DrawsOf(int variable) =>
        variable == 0 ? shares.Row(districts.Count) : variables.Row(variable - 1);
}
