using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>A whole ecological analysis. A part that was not asked for is null.</summary>
internal sealed record Inference(Units Units, EcologicalOptions Options, MethodResult Bounds)
{
    /// <summary>With fewer units, neither a spatial pattern nor five parameters can be estimated.</summary>
    public const int Fewest = 10;

    /// <summary>A spread under this in X, or in the residuals, is none.</summary>
    private const double Flat = 1e-5;

    public IReadOnlyList<MethodResult> Results { get; private init; } = [];

    public Bandwidth? Bandwidth { get; private init; }

    public Gwr? Gwr { get; private init; }

    public Structure? Structure { get; private init; }

    public SecondStage? SecondStage { get; private init; }

    /// <summary>Of the unweighted Goodman regression.</summary>
    public double[]? Residuals { get; private init; }

    /// <summary>Why the tests that were asked for could not be made.</summary>
    public string? Untested { get; private init; }

    public IEnumerable<Score> Scores => Units.Truth is null ? [] : Results.SelectMany(r => Score.Of(Units, r));

    public static Inference Run(Units units, EcologicalOptions options, Engine engine)
    {
        foreach (string method in options.Methods)
        {
            if (Obstacle(units, method) is { } obstacle)
            {
                throw new InputException(
                    $"{units.Source}: {method} cannot be used, because {obstacle}. Check the columns, or leave it " +
                    "out of --methods.");
            }
        }

        string? untested = options.Tests is null ? null
            : Obstacle(units, Methods.GwGoodman)
                ?? (units.Neighbours is null && options.Tests.Neighbours >= units.Count - 1
                    ? $"--neighbours {options.Tests.Neighbours} makes every unit a neighbour of every other"
                    : null);
        bool tests = options.Tests is not null && untested is null,
            smooths = options.Methods.Any(method => method is Methods.GwGoodman or Methods.GwKing);
        Bandwidth? bandwidth = tests || smooths ? Bandwidth.Choose(units, options.Smoothing, engine) : null;
        SpatialTerm? procedure = smooths ? new(units, bandwidth!.Smoother, options.Smoothing) : null;
        SecondStage? stage = procedure?.Fit(units.T)[0];
        MethodResult bounds = Ecological.Bounds.Result(units);
        return new(units, options, bounds)
        {
            Bandwidth = bandwidth,
            SecondStage = stage,
            Untested = untested,
            Residuals = Obstacle(units, Methods.Goodman) is null ? Goodman.Fit(units).Residuals() : null,
            Gwr = bandwidth is null ? null : Gwr.Fit(units, bandwidth.Smoother, engine),
            Structure = tests ? Structure.Find(units, bandwidth!.Smoother, options, engine) : null,
            Results =
            [
                .. options.Methods.Select(method => method switch
                {
                    Methods.Bounds => bounds,
                    Methods.Goodman => Goodman.Result(units, weighted: false, options.Interval),
                    Methods.GoodmanWeighted => Goodman.Result(units, weighted: true, options.Interval),
                    Methods.GwGoodman => GwGoodman.Result(units, procedure!, stage!, options, engine),
                    Methods.King => King.Result(units, null, options, engine),
                    Methods.GwKing => King.Result(units, stage!.Term, options, engine),
                    _ => SpatialLogit.Result(units, options, engine),
                }),
            ],
        };
    }

    /// <summary>Every model's parameters, under its name: the methods first.</summary>
    public IEnumerable<(string Model, IReadOnlyList<Parameter> Parameters)> Models()
    {
        foreach (MethodResult result in Results)
        {
            yield return (result.Method, result.Parameters);
        }

        if (SecondStage is not null)
        {
            yield return ("second-stage", GwGoodman.Classical(Units, SecondStage, Options));
        }

        if (Bandwidth is not null && Gwr is not null)
        {
            yield return ("gwr",
            [
                Parameter.Plain("bandwidth", Bandwidth.Value),
                Parameter.Plain("score", Bandwidth.Scores[Bandwidth.Value]),
                Parameter.Plain("sigma", Gwr.Sigma), Parameter.Plain("effective_parameters", Gwr.Parameters),
            ]);
        }

        foreach (Autoregression regression in Structure?.Regressions ?? [])
        {
            yield return (regression.Model, regression.Parameters);
        }
    }

    /// <summary>What a user must know before believing the results.</summary>
    public IEnumerable<string> Warnings()
    {
        if (Untested is not null)
        {
            yield return $"Spatial structure was not tested, because {Untested}.";
        }

        if (Structure is { Islands: > 0 })
        {
            yield return $"The adjacency list leaves {Wording.Count(Structure.Islands, "unit")} with no neighbour, " +
                "and so with a spatial lag of zero.";
        }

        foreach (Autoregression regression in Structure?.Regressions.Where(each => each.IsAtLimit) ?? [])
        {
            yield return $"{regression.Model}: rho is at the end of its range, so its standard errors do not hold.";
        }

        if (Bandwidth is { IsWidest: true })
        {
            yield return "The widest bandwidth predicts best, so the spatial term has little local pattern to find.";
        }

        if (Gwr?.Coefficients[0].Count(double.IsNaN) is > 0 and int blank)
        {
            yield return $"gwr.csv is blank for {Wording.Count(blank, "unit")}, around which the group's share does " +
                "not vary. Widen --bandwidth, or add --adaptive.";
        }

        if (Options.Smoothing.Passes is null && SecondStage is { Change: >= SpatialTerm.Settled })
        {
            yield return $"The spatial term has not settled: pass {SecondStage.Passes} moved a rate by " +
                $"{SecondStage.Change:G2}. Widen --bandwidth, or stop sooner with --passes.";
        }

        foreach (MethodResult result in Results)
        {
            foreach (int g in Enumerable.Range(0, 2).Where(g => Bounds.Overall[g].Excludes(result.Overall[g].Mean)))
            {
                yield return $"{result.Method}: the overall rate of group {Units.Groups[g]}, " +
                    $"{result.Overall[g].Mean:F4}, is impossible: its bounds are {Bounds.Overall[g].Lower:F4} and " +
                    $"{Bounds.Overall[g].Upper:F4}.";
            }

            foreach (string warning in result.Warnings)
            {
                yield return warning;
            }
        }
    }

    /// <summary>What is wrong with the units for a method, if anything.</summary>
    private static string? Obstacle(Units units, string method) =>
        method == Methods.Bounds ? null
        : units.Count < 3 ? "it needs at least 3 units"
        : Samples.Variance(units.X) < Flat * Flat ? "the group's share is the same in every unit"
        : method is Methods.Goodman or Methods.GoodmanWeighted ? null
        : units.Count < Fewest ? $"it needs at least {Fewest} units"
        : Methods.NeedsPlaces(method) && Geometry.Diameter(units.Places!) == 0 ? "all units are at one place"
        : Goodman.Fit(units).Sigma() < Flat ? "Goodman's regression fits every unit exactly"
        : null;
}
