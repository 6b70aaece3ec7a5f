using Krige.Hpc.Data;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Ecological;

/// <summary>An analysis, for people to read.</summary>
internal static class InferenceText
{
    public const string WarningMark = "Warning: ";

    public const string Caveat = """
        What no ecological method can rule out: any rates within the bounds fit these totals exactly. Every narrower
        interval assumes that a group behaves alike whatever its share of a unit, apart from the covariates and, in
        the spatial methods, a smooth pattern over the map. If people act differently where their group is the
        majority, all the methods can agree and be wrong, and the totals cannot show it. Only data on individuals can.
        """;

    public static void Print(Inference inference, PrecinctRequest request, Streams streams)
    {
        (TextWriter output, double interval) = (streams.Out, inference.Options.Interval);
        output.WriteLine($"Rates of '{request.Outcome}' in group b ('{request.Group}') and in w (everyone else):\n");
        Write(output,
        [
            ["method", "group", "estimate", "sd", Percent((1 - interval) / 2), Percent((1 + interval) / 2),
                "units outside bounds"],
            .. inference.Results.SelectMany(result => result.Overall.Select((e, g) => (string[])
            [
                result.Method, Units.Groups[g], Fixed(e.Mean, 4), Fixed(e.Sd, 4), Fixed(e.Lower, 4), Fixed(e.Upper, 4),
                $"{result.Local[g].Zip(inference.Bounds.Local[g]).Count(u => u.Second.Excludes(u.First.Mean)):N0}",
            ])),
        ], leftAligned: 2);
        if (inference.Structure is { } structure)
        {
            output.WriteLine("\nSpatial structure that Goodman's regression leaves:\n");
            Write(output,
            [
                ["test", "of", "statistic", "z", "p"],
                .. structure.Tests.Where(IsShown).Select(t => (string[])
                    [t.Test, t.Variable, Number(t.Statistic), Fixed(t.Z, 1), t.P < 1e-4 ? "<0.0001" : Fixed(t.P, 4)]),
            ], leftAligned: 2);
        }

        if (inference.Units.Truth is not null)
        {
            output.WriteLine("\nAgainst the true rates:\n");
            Write(output,
            [
                ["method", "group", "truth", "error", "unit error (rms)", "weighted", "units covered"],
                .. inference.Scores.Select(s => (string[])
                [
                    s.Method, Units.Groups[s.Group], Fixed(s.Truth, 4), Fixed(s.Error, 4), Fixed(s.Rmse, 4),
                    Fixed(s.WeightedRmse, 4), double.IsNaN(s.Coverage) ? "" : Percent(s.Coverage),
                ]),
            ], leftAligned: 2);
        }

        output.WriteLine($"\n{string.Concat(Notes(inference).Select(note => $"{note}\n"))}\n{Caveat}\n");
        inference.Warnings().ToList().ForEach(streams.Warn);
    }

    /// <summary>All that is said beside the tables.</summary>
    public static IEnumerable<string> Remarks(Inference inference) =>
        [.. Notes(inference), .. inference.Warnings().Select(warning => WarningMark + warning), "", Caveat];

    /// <summary>Whether each method's interval holds the demo city's overall rates.</summary>
    public static void CompareDemo(string folder, TextWriter output)
    {
        TextTable truth = TextTable.Read(Path.Combine(folder, DemoCity.TruthFile)),
            estimates = TextTable.Read(Path.Combine(folder, "results", "estimates.csv"));
        var rates = Enumerable.Range(0, truth.RowCount).Where(row => truth[row, 1] == DemoCity.Whole)
            .ToDictionary(row => truth[row, 0]!, row => truth.Batch.Number(row, 2));
        bool Holds(int row) => rates[estimates[row, 1]!] is var rate
            && estimates.Batch.Number(row, 4) <= rate && rate <= estimates.Batch.Number(row, 5);
        ILookup<bool, string> holds = Enumerable.Range(0, estimates.RowCount).GroupBy(row => estimates[row, 0]!)
            .ToLookup(rows => rows.All(Holds), rows => rows.Key);
        string Listed(bool held) => string.Join(", ", holds[held].DefaultIfEmpty("none"));
        output.WriteLine(
            $"The city's true rates are {rates["b"]:F4} for b and {rates["w"]:F4} for w.\n" +
            $"Intervals that hold both: {Listed(true)}.\nIntervals that miss one:  {Listed(false)}.");
    }

    /// <summary>The other tests are left to the file.</summary>
    private static bool IsShown(SpatialTest test) =>
        test.Variable != "outcome" && test.Test is not ("moran-normality" or "moran-randomisation");

    private static IEnumerable<string> Notes(Inference inference)
    {
        if (inference.Results.Contains(inference.Bounds))
        {
            yield return "bounds: the interval is certain, and the estimate is only its midpoint.";
        }

        Smoothing smoothing = inference.Options.Smoothing;
        if (inference.Bandwidth is { Value: var width })
        {
            yield return $"Bandwidth: {(smoothing.Adaptive ? $"{width:N0} neighbours" : Number(width))}, " +
                $"{smoothing.Window.ToString().ToLowerInvariant()} kernel, " +
                (smoothing.Bandwidth is null ? "by cross-validation." : "as given.");
        }

        if (inference.SecondStage is { } stage)
        {
            Estimate? slope =
                inference.Results.SelectMany(r => r.Parameters).FirstOrDefault(p => p.Name == "beta_3")?.Estimate;
            yield return $"Spatial term: beta_3 is {Number(stage.Coefficients[2])}" +
                $"{(slope is { Sd: var sd } ? $" (sd {Number(sd)})" : "")} at pass {stage.Passes}.";
        }

        foreach (string note in inference.Results.SelectMany(result => result.Notes))
        {
            yield return note;
        }
    }
}
