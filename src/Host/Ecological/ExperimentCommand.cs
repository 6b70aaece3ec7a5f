using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Ecological;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Ecological;
using Krige.Hpc.Models.Numerics;
using static Krige.Hpc.Host.Ecological.EcologicalSettings;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Ecological;

internal static class ExperimentCommand
{
    public static Verb Verb { get; } = new(
        "ecological-experiment",
        "Repeats Calvo and Escolar's Monte Carlo test of four ecological methods. --out is a folder (default: " +
        "experiment).",
        [],
        [
            Simulations, UnitCount, .. EcologicalSettings.Smoothing.Except([Weighted]), Project, KingPriors, Starts,
            .. EcologicalSettings.Sampling(200, 2, 25), ReportSettings.NoReport, .. EcologicalSettings.Running,
        ],
        """
        krige ecological-experiment
        krige ecological-experiment --simulations 100 --passes 1 --out one-pass
        mpirun -n 8 krige ecological-experiment --simulations 5000 --units 400
        """,
        Run);

    private static void Run(Settings settings, Session session)
    {
        string folder = settings.Text(Known.Out) ?? "experiment";
        int cities = settings.Count(Simulations, 2, 1_000_000) ?? 500,
            units = settings.Count(UnitCount, Inference.Fewest, 100_000) ?? 100;
        EcologicalOptions options = Shared(settings, Experiment.Compared, draws: 200, chains: 2, burnIn: 25);
        CheckBandwidth(settings, options, units);
        ReportSettings.Check(settings);
        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        using Workplace work = session.Open(settings, Workplace.In(folder), flops: 0);
        Trial[] trials = Experiment.Run(cities, units, options, work.Engine);
        if (output is not null)
        {
            TableCell[] table = Experiment.Table(trials);
            WriteFiles(trials, table, output.PathOf);
            work.Commit(output);
            session.Streams.Out.WriteLine(
                $"{cities:N0} cities of {units:N0} units, designed with rates of 0.4 for b and 0.6 for w:\n");
            Print(trials, table, options.Interval, session.Streams);
            session.NoteWritten(folder);
            Reporter.Finish(
                ExperimentReport.System, settings, session, folder,
                record => record with { Seed = options.Sampling.Seed });
        }
    }

    private static void WriteFiles(Trial[] trials, TableCell[] table, Func<string, string> pathOf)
    {
        InferenceFiles.Table(pathOf("table.csv"), "method,group,mean,sd,min,max,near,coverage",
            table.Select(c => (CsvCell[])
            [c.Method, Units.Groups[c.Group], c.Mean, c.Sd, c.Estimates.Min(), c.Estimates.Max(), c.Near, c.Coverage]));
        InferenceFiles.Table(
            pathOf("simulations.csv"), "simulation,method,group,estimate,sd,lower,upper,truth",
            trials.SelectMany((trial, city) =>
                trial.Estimates.SelectMany((rates, m) => rates.Select((e, g) => (CsvCell[])
                [city + 1, Experiment.Compared[m], Units.Groups[g], e.Mean, e.Sd, e.Lower, e.Upper, trial.Truth[g]]))));
        InferenceFiles.Table(
            pathOf("recovery.csv"), "simulation,bandwidth,passes,r_squared",
            trials.Select((trial, city) => (CsvCell[])[city + 1, trial.Bandwidth, trial.Passes, trial.RSquared]));
        InferenceFiles.Table(
            pathOf("surfaces.csv"), "simulation,east,north,truth,spatial_term",
            trials.SelectMany(
                (trial, city) => trial.Surface.Select(u => (CsvCell[])[city + 1, u[0], u[1], u[2], u[3]])));
        InferenceFiles.Table(
            pathOf("densities.csv"), "method,group,rate,density",
            table.SelectMany(c => Densities.Of(c.Estimates).Select(point => (CsvCell[])
                [c.Method, Units.Groups[c.Group], point.Value, point.Density])));
    }

    private static void Print(Trial[] trials, TableCell[] table, double interval, Streams streams)
    {
        Write(streams.Out,
        [
            ["method", "group", "mean", "sd", "min", "max", "within 0.05", $"{Percent(interval)} intervals that hold"],
            .. table.Select(c => (string[])
            [
                c.Method, Units.Groups[c.Group], Fixed(c.Mean, 4), Fixed(c.Sd, 4), Fixed(c.Estimates.Min(), 2),
                Fixed(c.Estimates.Max(), 2), Percent(c.Near), Percent(c.Coverage),
            ]),
        ], leftAligned: 2);
        double[] fits = Samples.Sorted([.. trials.Select(trial => trial.RSquared)]);
        streams.Out.WriteLine(
            $"\nr-squared of the true and the recovered spatial term: mean {fits.Average():F3}, least {fits[0]:F3}, " +
            $"above 0.9 in {Percent(fits.Average(fit => fit > 0.9 ? 1.0 : 0))} of the cities.\n");
    }
}
