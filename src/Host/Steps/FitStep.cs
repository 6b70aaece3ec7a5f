using System.Diagnostics;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Steps;

/// <summary>Reads a survey, fits it, and writes and prints the fit.</summary>
internal sealed class FitStep
{
    public const string UnmatchedFile = "unmatched_keys.csv";

    private readonly Stopwatch watch = Stopwatch.StartNew();
    private readonly Settings settings;
    private readonly Streams streams;
    private readonly FitOptions options;
    private readonly int sites;
    private readonly RelocationStep? relocating;
    private FitResult? result;
    private string? checksum;

    public FitStep(Settings settings, Streams streams, CancellationToken cancellation)
    {
        (this.settings, this.streams, options, Request) = (settings, streams, settings.Fit(), settings.Survey());
        if (Request.Outlying.Count == 0)
        {
            settings.Forbid("--relocate", Known.RelocateStep, Known.RelocateGap, Known.Footprint);
        }

        Survey = Survey.Read(Request, cancellation);
        relocating = Request.Outlying.Count > 0 ? new(settings, Survey, cancellation) : null;
        Respondents = Respondents.Of(Survey, Request.Path);
        sites = Respondents.CountPlaces();
        streams.Note(
            $"{Request.Path}: {Wording.Count(Survey.Count, "respondent")} at {Wording.Count(sites, "site")}, " +
            $"{Wording.Count(Respondents.Coefficients.Count, "coefficient")}.");
        NoteOmissions(streams, "Omitted", Survey.RowsRead, Survey.Omissions);
        if (Survey.UnmatchedKeys.Count > 0)
        {
            streams.Note(
                $"{Request.LookUp!.Path} lacks {Wording.Count(Survey.UnmatchedKeys.Count, "key")}: " +
                $"{Wording.List(Survey.UnmatchedKeys.Select(key => key.Key))}. A fit lists them in {UnmatchedFile}.");
        }

        if (Survey.ZctaNote is { } zctas)
        {
            streams.Note(zctas);
        }

        if (options.Sampling.Method != Method.Mcmc && (settings.Has(Known.BurnIn) || settings.Has(Known.Thin)))
        {
            streams.Note(
                "This method's draws are independent, so none is burnt or thinned. For chains, add --method mcmc.");
        }
    }

    public SurveyRequest Request { get; }

    public Survey Survey { get; }

    public double Interval => options.Interval;

    public Respondents Respondents { get; }

    public Sampling Sampling => options.Sampling;

    /// <summary>How other tables are to be placed. Regions are moved only once the step has run.</summary>
    public CoordinateColumns Coordinates => Request.Coordinates with { Moves = relocating?.Moves };

    public FitResult Result => result ?? throw new InvalidOperationException("The step has not run.");

    /// <summary>Null until the step is written.</summary>
    public FitManifest? Manifest { get; private set; }

    /// <summary>The rough size of the job, for the choice of a device.</summary>
    public double Flops => Sizing.OfUnplannedFit(options, Respondents.Count, sites);

    /// <summary>Whether --memory bears on the choice of a solver, and so on the results.</summary>
    public bool IsMemoryBound =>
        options.Solver.Kind is null && Sizing.RulesOutDense(options.Solver.Memory, Respondents, sites);

    public static void NoteOmissions(Streams streams, string verb, int rows, IReadOnlyList<Omission> omissions)
    {
        if (omissions.Count > 0)
        {
            streams.Note($"{verb} {omissions.Sum(omission => omission.Rows):N0} of {rows:N0} rows:");
            omissions.ToList().ForEach(omission => streams.Note($"  {omission.Rows:N0}: {omission.Reason}"));
        }
    }

    public (FitShape Shape, Sizing Size) Plan(Engine engine) => Fitter.Plan(Respondents, options, engine);

    /// <summary>The model at the given anisotropy, for a step that needs no fit.</summary>
    public KrigingModel Model() => options.Anisotropy is { Estimated: true }
        ? throw settings.Invalid(Known.Anisotropy, "a density is taken at one angle and ratio. Give them")
        : Fitter.ModelOf(Respondents, options, options.Anisotropy);

    public void Run(Engine engine)
    {
        relocating?.Check(engine);
        result = Fitter.Run(Respondents, options, engine);
        relocating?.Run(result.Fit, engine);
        watch.Stop();
    }

    public FitOrigin Origin(string device) => new(
        Cli.Version, Request.Path, checksum ??= Checksum.Of(Request.Path), Survey.RowsRead, Survey.Omissions,
        Survey.Design.Recipe, Coordinates, Request.LookUp, settings.Covariance(), options.Interval, options.Bootstrap,
        device, Math.Round(watch.Elapsed.TotalSeconds, 2))
    { Jitter = Request.Jitter?.AreaColumn };

    public void Write(string device, Func<string, string> pathOf)
    {
        Manifest = FitWriter.Write(Result, Origin(device), Survey.Source, pathOf, settings.Flag(Known.ExportDraws));
        relocating?.Write(pathOf);
        if (Request.LookUp is not null)
        {
            using var table = new CsvWriter(pathOf(UnmatchedFile), "key", "rows");
            Survey.UnmatchedKeys.ToList().ForEach(key => table.Row(key.Key, key.Value));
        }
    }

    public void Print()
    {
        FitPrinter.Print(FitManifest.Of(Result, Origin("")), Result.Summary, Interval, streams);
        relocating?.Print(streams.Out);
    }
}
