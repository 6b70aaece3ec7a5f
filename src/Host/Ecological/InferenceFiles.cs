using Krige.Hpc.Data;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Ecological;

/// <summary>
/// Writes an analysis. A table is written even if it has no rows, so that none is left over from an earlier run.
/// </summary>
internal sealed class InferenceFiles(Inference inference, Precincts table, Func<string, string> pathOf)
{
    private readonly Units units = inference.Units;

    /// <summary>Each method with each group.</summary>
    private IEnumerable<(MethodResult Result, int Group, string Name)> Rates =>
        inference.Results.SelectMany(result => Units.Groups.Select((name, group) => (result, group, name)));

    public static void Table(string path, string header, IEnumerable<CsvCell[]> rows)
    {
        using var file = new CsvWriter(path, header.Split(','));
        foreach (CsvCell[] row in rows)
        {
            file.Row(row);
        }
    }

    public void Write(bool withUnitDraws, Engine engine)
    {
        Action[] parts = [WriteUnits, WriteEstimates, WriteMap, WriteModels, () => WriteDraws(withUnitDraws)];
        engine.For(parts.Length, part => parts[part]());
        File.WriteAllText(
            pathOf("notes.txt"), string.Concat(InferenceText.Remarks(inference).Select(text => $"{text}\n")));
    }

    private static CsvCell[] Cells(Estimate estimate) => [estimate.Mean, estimate.Sd, estimate.Lower, estimate.Upper];

    private static CsvCell Outside(Estimate bounds, double value) =>
        double.IsNaN(value) ? value : bounds.Excludes(value) ? 1 : 0;

    private void WriteEstimates()
    {
        Table(
            pathOf("estimates.csv"), "method,group,estimate,sd,lower,upper,outside_bounds",
            Rates.Select(r => (CsvCell[])
            [
                r.Result.Method, r.Name, .. Cells(r.Result.Overall[r.Group]),
                Outside(inference.Bounds.Overall[r.Group], r.Result.Overall[r.Group].Mean),
            ]));
        Table(
            pathOf("scores.csv"), "method,group,truth,estimate,error,unit_rmse,unit_weighted_rmse,unit_coverage",
            inference.Scores.Select(s => (CsvCell[])
            [
                s.Method, Units.Groups[s.Group], s.Truth, s.Estimate.Mean, s.Error, s.Rmse, s.WeightedRmse, s.Coverage,
            ]));
        Table(pathOf("densities.csv"), "method,group,rate,density", Rates.SelectMany(r =>
            Densities.Of([.. units.With(r.Group).Select(unit => r.Result.Local[r.Group][unit].Mean)])
                .Select(point => (CsvCell[])[r.Result.Method, r.Name, point.Value, point.Density])));
    }

    private void WriteUnits() => Table(
        pathOf("units.csv"), "id,method,group,estimate,sd,lower,upper,outside_bounds,truth",
        Rates.SelectMany(r => r.Result.Local[r.Group].Select((estimate, unit) => (CsvCell[])
        [
            table.Ids[unit], r.Result.Method, r.Name, .. Cells(estimate),
            Outside(inference.Bounds.Local[r.Group][unit], estimate.Mean), units.Truth?[r.Group][unit] ?? double.NaN,
        ])));

    /// <summary>The tables with a row for each unit.</summary>
    private void WriteMap()
    {
        void ByUnit(string name, string header, bool has, Func<int, double?[]> values) => Table(
            pathOf(name), $"id,east,north,{header}", table.Ids.Where(_ => has).Select((id, unit) => (CsvCell[])
            [
                id, .. ((double?[])[table.East?[unit], table.North?[unit], .. values(unit)])
                    .Select(value => (CsvCell)(value ?? double.NaN)),
            ]));
        (Estimate[][] bounds, double[]? residuals, Gwr? gwr) =
            (inference.Bounds.Local, inference.Residuals, inference.Gwr);
        ByUnit("tomography.csv", "size,group_share,outcome_share,lower_b,upper_b,lower_w,upper_w", true, u =>
        [
            units.N[u], units.X[u], units.T[u], bounds[0][u].Lower, bounds[0][u].Upper, bounds[1][u].Lower,
            bounds[1][u].Upper,
        ]);
        ByUnit("residuals.csv", "fitted,residual,local_g,spatial_term", residuals is not null, u =>
            [units.T[u] - residuals![u], residuals[u], inference.Structure?.LocalG[u], inference.SecondStage?.Term[u]]);
        ByUnit("gwr.csv", "bandwidth,beta_b,se_b,beta_w,se_w", gwr is not null, u =>
        [
            inference.Bandwidth!.Smoother.Bandwidths[u], gwr!.Coefficients[0][u], gwr.Errors[0][u],
            gwr.Coefficients[1][u], gwr.Errors[1][u],
        ]);
    }

    private void WriteModels()
    {
        static double Finite(double value) => double.IsFinite(value) ? value : double.NaN;
        Table(
            pathOf("parameters.csv"), "model,variable,estimate,sd,lower,upper,mode,rhat,ess_bulk,ess_tail",
            inference.Models().SelectMany(model => model.Parameters.Select(p => (CsvCell[])
            [
                model.Model, p.Name, Finite(p.Estimate.Mean), .. Cells(p.Estimate)[1..], p.Mode, p.Convergence.Rhat,
                p.Convergence.BulkEss, p.Convergence.TailEss,
            ])));
        Table(
            pathOf("tests.csv"), "test,variable,statistic,expectation,variance,z,p",
            (inference.Structure?.Tests ?? []).Select(t => (CsvCell[])
                [t.Test, t.Variable, t.Statistic, t.Expectation, t.Variance, t.Z, t.P]));
        Table(
            pathOf("bandwidths.csv"), "bandwidth,score,chosen",
            (inference.Bandwidth?.Scores ?? []).Select(tried => (CsvCell[])
                [tried.Key, Finite(tried.Value), tried.Key == inference.Bandwidth!.Value ? 1 : 0]));
    }

    private void WriteDraws(bool withUnits)
    {
        MethodResult[] sampled = [.. inference.Results.Where(result => result.Draws is not null)];
        (int, int)[] layout = sampled is [] ? [] : inference.Options.Sampling.Layout();
        ArrowTable.WriteDraws(
            pathOf("draws.arrow"),
            sampled.SelectMany(result => result.Parameters.Where(p => p.Draws is not null)
                .Select(p => ArrowTable.Column($"{result.Method}.{p.Name}", p.Draws))),
            layout);
        if (withUnits)
        {
            ArrowTable.WriteDraws(
                pathOf("unit_draws.arrow"),
                sampled.SelectMany(result => table.Ids.SelectMany((id, unit) => result.Draws!.Of(unit).Index()
                    .Where(group => units.Share(group.Index, unit) > 0)
                    .Select(g => ArrowTable.Column($"{result.Method}.{Units.Groups[g.Index]}[{id}]", g.Item)))),
                layout);
        }
    }
}
