using Krige.Hpc.Data;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Mrp;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Mrp;

/// <summary>Tells the user what was read, and what was found.</summary>
internal sealed class MrpPrinter(Streams streams, MrpRequest request, MrpModel model)
{
    /// <summary>A pooled term's coefficients are printed if it has no more than this.</summary>
    private const int MostLevels = 12;

    private readonly MrpData data = model.Data;

    /// <summary>Prints how the results under a demo's folder compare with its truth.</summary>
    public static void CompareDemo(string folder, TextWriter output)
    {
        // Both tables are in the order of the study's levels, and then of the ids.
        TableBatch truth = TextTable.Read(Path.Combine(folder, "truth.csv")).Batch;
        TableBatch found = TextTable.Read(Path.Combine(folder, "results", "districts.csv")).Batch;
        double At(int row, string column) => found.Number(row, found.Header.Find(column));
        double Truth(int row) => truth.Number(row, truth.Header.Find("value"));
        output.WriteLine("Against the known truth:\n");
        Write(output,
        [
            ["level", "districts", "error (rms)", "sd (rms)", "95% intervals that hold the truth"],
            .. Enumerable.Range(0, truth.Count).GroupBy(row => truth.Text(row, 0).ToString()).Select(rows => (string[])
            [
                rows.Key, $"{rows.Count()}",
                Number(Math.Sqrt(rows.Average(r => Math.Pow(At(r, "mean") - Truth(r), 2)))),
                Number(Math.Sqrt(rows.Average(r => Math.Pow(At(r, "sd"), 2)))),
                Percent(rows.Average(r => At(r, "lower") <= Truth(r) && Truth(r) <= At(r, "upper") ? 1.0 : 0)),
            ]),
        ]);
    }

    public void NoteInputs()
    {
        streams.Note(
            $"{request.Survey}: {Wording.Count(data.Answers.Count, "respondent")} in " +
            $"{model.Cells.DistinctBy(cell => cell.Area).Count():N0} of {Wording.Count(model.AreaCount, "area")}; " +
            $"{data.Answers.Count(answer => answer.Yes):N0} have {data.Meaning}.");
        FitStep.NoteOmissions(streams, "Omitted", data.RowsRead, data.Omissions);
        streams.Note(
            $"{request.Population}: {data.Poststrata.People:#,0.##} people in " +
            $"{Wording.Count(data.Poststrata.Cells, "cell")}.");
        data.Notes.ToList().ForEach(note => streams.Note($"  {note}"));
        if (data.Adjacency is not { } adjacency)
        {
            return;
        }

        ILookup<bool, int[]> alone = adjacency.Components().ToLookup(areas => areas.Length == 1);
        streams.Note(
            $"{request.Adjacency}: {Wording.Count(adjacency.Pairs.Count(), "pair")} of neighbours, in " +
            $"{Wording.Count(alone[false].Count(), "connected group")}.");
        if (alone.Contains(true))
        {
            streams.Note(
                "  With no neighbour, and so no spatial effect: " +
                $"{Wording.List(alone[true].Select(a => data.Areas[a[0]]))}.");
        }
    }

    public void Print(MrpFit fit, string[] priors, Sampling sampling, double interval)
    {
        TextWriter output = streams.Out;
        string?[] parts =
        [
            request.AreaPredictors.Count > 0 ? Wording.Count(request.AreaPredictors.Count, "predictor") : null,
            request.Region is null ? null : "a region effect", model.Spatial is null ? null : "a spatial effect",
            model.Independent is null ? null : "an independent effect",
        ];
        output.WriteLine($"Model:   {request.Formula}, for the share with {data.Meaning}");
        output.WriteLine($"Areas:   {string.Join(", ", parts.OfType<string>().DefaultIfEmpty("no effect"))}");
        output.WriteLine($"Priors:  {string.Join("  ", priors)}");
        VariableSummary[] free = [.. fit.Summary.Where(row => row.Estimate.Sd > 0)];
        output.WriteLine(
            $"Method:  Pólya-Gamma Gibbs, {sampling.Draws:N0} draws in {Wording.Count(sampling.Chains, "chain")}" +
            (free.Max(row => row.Convergence.Rhat) is var rhat and > 0
                ? $"; the highest R-hat of {Wording.Count(free.Length, "variable")} is {rhat:F3}\n"
                : "\n"));

        // The summary starts with the overall share.
        IEnumerable<int> shown = model.Effects.Where(effect => effect.Count <= MostLevels)
            .SelectMany(effect => Enumerable.Range(effect.First, effect.Count))
            .Concat(Enumerable.Range(model.FirstSd, model.Sds.Count));
        Write(output,
        [
            ["variable", "mean", "median", "sd", Percent((1 - interval) / 2), Percent((1 + interval) / 2), "rhat",
                "ess_bulk", "ess_tail"],
            .. shown.Select(variable => fit.Summary[1 + variable]).Prepend(fit.Summary[0]).Select(Cells),
        ]);
        output.WriteLine();

        var byPeople = data.Poststrata.Districts.Zip(fit.Districts).ToLookup(each => each.First.Population > 0);
        Write(output,
        [
            ["level", "districts", "lowest mean", "highest mean", "median sd", "lowest ess_bulk"],
            .. byPeople[true].GroupBy(each => each.First.Level, each => each.Second).Select(level => (string[])
            [
                level.Key, $"{level.Count():N0}", Number(level.Min(d => d.Estimate.Mean)),
                Number(level.Max(d => d.Estimate.Mean)),
                Number(level.Select(d => d.Estimate.Sd).Order().ElementAt(level.Count() / 2)),
                Fixed(level.Min(d => d.Convergence.BulkEss), 0),
            ]),
        ]);
        output.WriteLine();
        if (byPeople.Contains(false))
        {
            streams.Warn(
                "These areas have no people, so their estimates are blank: " +
                $"{Wording.List(byPeople[false].Select(each => each.First.Id))}.");
        }
    }

    private static string[] Cells(VariableSummary row)
    {
        (string name, var e, var c) = row;
        double[] numbers = [e.Mean, e.Median, e.Sd, e.Lower, e.Upper];
        return [name, .. numbers.Select(Number), Fixed(c.Rhat, 3), Fixed(c.BulkEss, 0), Fixed(c.TailEss, 0)];
    }
}
