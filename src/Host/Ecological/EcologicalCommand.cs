using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Ecological;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Ecological;
using static Krige.Hpc.Host.Ecological.EcologicalSettings;

namespace Krige.Hpc.Host.Ecological;

internal static class EcologicalCommand
{
    public static Verb Verb { get; } = new(
        "ecological",
        "Ecological inference: two groups' rates from the totals of precincts, allowing for spatial effects. --out " +
        "is a folder (default: ecological).",
        [EcologicalSettings.Table],
        [
            Group, Outcome, Size, Values, Id, .. Known.Places, Truth, MethodList, .. EcologicalSettings.Smoothing,
            Project, Pairs, Near, Permutations, NoTests, Covariates, CovariatesB, CovariatesW, KingPriors, Starts,
            Power, FieldNeighbours, .. EcologicalSettings.Sampling(1000, 4, 100), SaveDraws, .. ReportSettings.All,
            .. EcologicalSettings.Running,
        ],
        """
        krige ecological precincts.csv --coords east,north --group black --outcome voted --size registered
        krige ecological precincts.csv --lonlat lon,lat --group X --outcome T --size N --methods gw-goodman --project
        krige ecological counties.csv --group X --outcome T --size N --methods bounds,king --covariates income
        """,
        Run);

    public static OtherSystem System { get; } =
        new(Verb, DemoCity.Study, [DemoCity.UnitsFile, DemoCity.TruthFile], DemoCity.Write, InferenceText.CompareDemo)
        {
            ExtraVerbs = [ExperimentCommand.Verb],
        };

    private static void Run(Settings settings, Session session)
    {
        string folder = settings.Text(Known.Out) ?? "ecological";
        EcologicalOptions options = Analysis(settings);
        PrecinctRequest request = Request(settings, options);
        bool savesDraws = settings.Flag(SaveDraws);
        ReportSettings.Check(settings);
        using StagedOutput? output = session.Writes(settings) ? StagedOutput.Folder(folder) : null;
        var table = new Precincts(request, session.Cancellation);
        var units = Units.Of(table, request.Path);
        CheckBandwidth(settings, options, units.Count);
        session.Streams.Note(
            $"{request.Path}: {Wording.Count(units.Count, "unit")} with {units.N.Sum():N0} people; " +
            $"{units.X.Count(x => x is 0 or 1):N0} of them hold one group only.");
        FitStep.NoteOmissions(session.Streams, "Omitted", table.RowsRead, table.Omissions);
        table.Notes.ToList().ForEach(session.Streams.Note);

        // The distance weights take thousands of flops a pair. spatial-logit's blocks are too small for a GPU.
        bool smooths = units.Places is not null && !options.Methods.Contains(Methods.SpatialLogit);
        using Workplace work =
            session.Open(settings, Workplace.In(folder), smooths ? 8e3 * units.Count * units.Count : 0);
        var inference = Inference.Run(units, options, work.Engine);
        if (output is not null)
        {
            new InferenceFiles(inference, table, output.PathOf).Write(savesDraws, work.Engine);
            work.Commit(output);
            InferenceText.Print(inference, request, session.Streams);
            session.NoteWritten(folder);
            Reporter.Finish(EcologicalReport.System, settings, session, folder, record => record with
            {
                Seed = options.Sampling.Seed,
                Accuracy = [.. inference.Results.Select(result => result.Accuracy).OfType<string>()],
                Warnings = [.. record.Warnings, .. OmittedRows.Warning(table.RowsRead, table.Omissions)],
            });
        }
    }
}
