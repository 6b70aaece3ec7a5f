using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Estimating;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Solvers;

namespace Krige.Hpc.Host.Steps;

/// <summary>Evaluates the likelihood and the posterior at given points.</summary>
internal sealed class DensityStep
{
    public static readonly Setting At = new(
        "at", "NAME=VALUE,...",
        "Repeatable: a point, such as nugget=0.5,partial_sill=0.5,decay=2.5,beta=0,1,2. With no beta, the best is taken.")
    { Repeats = true };

    private readonly ParameterPoint[] points;
    private readonly SolverKind? solver;
    private readonly KrigingModel model;
    private PointDensity[] results = [];

    public DensityStep(Settings settings, FitStep fitting)
    {
        if (!settings.Has(At))
        {
            settings.Required(At);
        }

        points = [.. settings.All(At).Select(text => new ParameterList(settings, At, text).Point())];
        (solver, model) = (settings.Solver(), fitting.Model());
        Array.ForEach(points, point => point.Coefficients(model.Sites.Respondents.Coefficients));
    }

    public double Flops => points.Length * DenseSolver.FlopsOf(model.Sites.Count);

    private IEnumerable<string> Names =>
    [
        "log_likelihood", "log_posterior", "log_prior", "restricted_log_likelihood",
        .. Draw.Variables(model.Sites.Respondents.Coefficients),
    ];

    public void Run(Engine engine) => results = PointDensity.Of(model, points, solver, engine);

    public void Write(Func<string, string> pathOf)
    {
        using var table = new CsvWriter(pathOf("density.csv"), Names);
        Array.ForEach(results, result => table.Row([.. Values(result).Select(value => (CsvCell)value)]));
    }

    public void Print(TextWriter output)
    {
        TextColumns.Write(
            output, [.. Names.Select((name, i) => (string[])[name, .. results.Select(result => $"{Values(result)[i]:R}")])]);
        output.WriteLine($"\nPriors:  {FitPrinter.Priors(model.Priors.Statements)}");
        output.WriteLine(
            "The prior and the posterior are up to a constant." +
            (solver is null or SolverKind.Dense ? "\n" : $" The {SolverReport.NameOf(solver.Value)} solver is approximate.\n"));
    }

    private static double[] Values(PointDensity result) =>
        [result.LogLikelihood, result.LogPosterior, result.LogPrior, result.RestrictedLogLikelihood, .. result.At.ToRow()];
}
