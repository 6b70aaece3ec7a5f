using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;
using static Krige.Hpc.Data.Wording;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Prints a fit: how it was made, its summary, and what is to be said of it.</summary>
internal static class FitPrinter
{
    public static void Print(FitManifest fit, IReadOnlyList<VariableSummary> summary, double interval, Streams streams)
    {
        (TextWriter output, FitOrigin origin) = (streams.Out, fit.Origin);
        output.WriteLine(
            $"Model:   {origin.Design.Formula}, {origin.Covariance} covariance, range in {Unit(origin)}");
        if (origin.Design.Trend is { } trend)
        {
            output.WriteLine(
                $"         with a trend of degree {trend.Degree}, from ({trend.East:G6}, {trend.North:G6}) in steps " +
                $"of {trend.Scale:G6}{(trend.OnSphere ? " degrees" : "")}");
        }

        if ((fit.Summit?.Priors ?? fit.Priors) is [_, ..] priors)
        {
            output.WriteLine($"Priors:  {Priors(priors)}");
        }

        if (fit.Anisotropy is { } stretch)
        {
            output.WriteLine(
                $"         the range is longest at {stretch.Angle:0.#} degrees from north, and {stretch.Ratio:0.###} " +
                "of that across" +
                (stretch.Estimated ? "; both were estimated and then held fixed" : ""));
        }

        foreach ((string choice, string accuracy) in Solvers(fit))
        {
            output.WriteLine($"Solver:  {choice}; {accuracy}");
        }

        output.WriteLine($"Method:  {MethodOf(fit)}\n");
        Write(output, Rows(fit, summary, interval));
        fit.Notes.ToList().ForEach(note => output.WriteLine($"\n{note}"));
        output.WriteLine();
        fit.Warnings.ToList().ForEach(streams.Warn);
    }

    /// <summary>That of distances.</summary>
    public static string Unit(FitOrigin origin) =>
        origin.Coordinates is { LonLat: true } places
        && places.Crs?.Contains("+units", StringComparison.Ordinal) != true
            ? "km"
            : "the coordinates' unit";

    /// <summary>Each solver that a part took, with the worst accuracy among those parts.</summary>
    public static IEnumerable<(string Choice, string Accuracy)> Solvers(FitManifest fit) =>
        fit.Parts.GroupBy(part => part.Solver.Kind).Select(same =>
        {
            SolverReport worst = same.Select(part => part.Solver).MaxBy(solver => (solver.Shift, solver.Error))!;
            int factorizations = same.Sum(part => part.Nodes + part.Chains.Sum(chain => chain.Factorizations));
            return ($"{worst.Why()}; {Count(factorizations, "factorization")}", worst.Accuracy());
        });

    /// <summary>The summary as text, under a row of headings.</summary>
    public static string[][] Rows(FitManifest fit, IReadOnlyList<VariableSummary> summary, double interval)
    {
        string[][] rows =
        [
            ["variable", "mean", "median", "sd", Percent((1 - interval) / 2), Percent((1 + interval) / 2), "rhat",
                "ess_bulk", "ess_tail"],
            .. summary.Select(row => (string[])
            [
                row.Variable, Number(row.Estimate.Mean), Number(row.Estimate.Median), Number(row.Estimate.Sd),
                Number(row.Estimate.Lower), Number(row.Estimate.Upper), Fixed(row.Convergence.Rhat, 3),
                Fixed(row.Convergence.BulkEss, 0), Fixed(row.Convergence.TailEss, 0),
            ]),
        ];
        return fit.Summit is null ? rows :
        [
            ["variable", "estimate", "se", .. rows[0][4..6]],
            .. rows[1..].Select(row => (string[])[.. row[..2], .. row[3..6]]),
        ];
    }

    public static string Priors(IReadOnlyList<string> statements) =>
        string.Join("  ", PriorSet.Read(statements).Select(given => $"{given.Name}~{given.Prior.ToString("G4")}"));

    public static string MethodOf(FitManifest fit)
    {
        Sampling sampling = fit.Sampling;
        MoveCounts moves = fit.Parts.SelectMany(part => part.Chains)
            .Aggregate(default(MoveCounts), (sum, chain) => sum + chain.Moves);
        static string Rate(int accepted, int proposed) => proposed == 0 ? "none" : Percent((double)accepted / proposed);
        return (sampling.Method, fit.Summit) switch
        {
            (Method.Mode, { } top) =>
                $"mode; log-likelihood {top.LogLikelihood:F6}, log-posterior {top.LogPosterior:F6}",
            (var method, { } top) =>
                $"{(method == Method.Ml ? "ml;" : "reml; restricted")} log-likelihood {top.LogLikelihood:F6}, " +
                $"AIC {2 * (top.Parameters - top.LogLikelihood):F2} with {Count(top.Parameters, "parameter")}",
            (Method.Grid, _) =>
                $"grid, {sampling.Draws:N0} independent draws; " +
                $"the log posterior is within {fit.Parts.Max(part => part.InterpolationError):0.####} at fresh nodes",
            _ =>
                $"mcmc, {sampling.Draws:N0} draws in {Count(sampling.Chains, "chain")}; acceptance " +
                $"rates {Rate(moves.IndependentAccepted, moves.Independent)} (surface) and " +
                $"{Rate(moves.WalksAccepted, moves.Walks)} (random walk)",
        };
    }
}
