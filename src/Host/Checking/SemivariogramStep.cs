using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;
using static Krige.Hpc.Host.Terminal.TextColumns;
using static Krige.Hpc.Models.Exploring.SemivarianceTables;

namespace Krige.Hpc.Host.Checking;

/// <summary>Sets a fit's parametric semivariogram beside its survey's, and writes and prints them.</summary>
internal sealed class SemivariogramStep
{
    public static readonly Setting
        Switch = new("semivariogram", null, "Also gives the fit's semivariogram: raw, residual and parametric."),
        Terms = new("terms", "A,B", $"Any of {Raw}, {Residual}, {Banded} and {PlugIn}. Default: all."),
        Distances =
            new("distances", "D1,D2,...", "Where to give parametric semivariances. Default: the bins' upper edges."),
        Parameters = new(
            "curve", "NAME=VALUE,...",
            "A parametric semivariogram of your own: nugget, partial_sill, and range or decay.");

    public static readonly Setting[] Options = [Terms, Distances, Parameters, .. BinSettings.Options];

    private readonly Settings settings;
    private readonly Streams streams;
    private readonly Binning binning;
    private readonly string[] terms = [Raw, Residual, Banded, PlugIn];
    private readonly double[]? distances;
    private readonly double interval;
    private readonly Func<Correlation, Curve>? given;

    /// <param name="interval">The fit's.</param>
    public SemivariogramStep(Settings settings, Streams streams, double interval)
    {
        (this.settings, this.streams, binning) = (settings, streams, settings.Binning());
        (this.interval, distances) = (settings.Share(Known.Interval) ?? interval, settings.Numbers(Distances));
        if (settings.Text(Terms)?.ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries) is { } asked and not ["all"])
        {
            terms = asked.Except(terms).Any()
                ? throw settings.Invalid(Terms, $"give all, or any of {string.Join(", ", terms)}")
                : asked;
        }

        if (distances?.Min() < 0)
        {
            throw settings.Invalid(Distances, "give distances of 0 or more");
        }

        given = settings.Has(Parameters) ? ParseCurve() : null;
        if (given is null && !terms.Intersect([Banded, PlugIn]).Any())
        {
            settings.Forbid($"--{Terms.Name} {Banded}", Distances);
        }
    }

    /// <summary>Whether a study asks for this step.</summary>
    public static bool IsWanted(Settings settings) => settings.Asks(Switch, Terms, Distances, Parameters);

    /// <summary>It uses no work map, so the lead may run it alone.</summary>
    public SemivarianceTables Run(Fit fit, Engine engine)
    {
        if (fit.Anisotropy is not null)
        {
            streams.Note("The fit is anisotropic, so distances are stretched to count as along its longest range.");
        }

        return OfFit(fit, terms, binning, distances, given?.Invoke(fit.Correlation), interval, engine);
    }

    /// <summary>The given curve alone, with no fit.</summary>
    public SemivarianceTables Run(Correlation correlation)
    {
        settings.Forbid("a fit", [Terms, Known.Interval, .. BinSettings.Options]);
        return OfCurve(
            given!(correlation),
            distances ?? throw settings.Invalid(Parameters, "add --distances, to say where it is wanted"));
    }

    public static void Write(SemivarianceTables result, Func<string, string> pathOf) => result.Write(pathOf);

    public void Print(SemivarianceTables result)
    {
        if (result.Empirical.Count > 0)
        {
            BinSettings.Print(streams.Out, result.Empirical);
        }

        if (result.Parametric.Count > 0)
        {
            IEnumerable<string> Cells(Trace trace, string value, string lower, string upper) =>
                trace.Term == Banded ? [value, lower, upper] : [value];
            TextColumns.Write(streams.Out,
            [
                ["distance", .. result.Parametric.SelectMany(
                    trace => Cells(trace, trace.Term, Percent((1 - interval) / 2), Percent((1 + interval) / 2)))],
                .. result.Parametric[0].Points.Select((point, i) => (string[])
                [
                    Number(point.Distance),
                    .. result.Parametric.SelectMany(trace =>
                        Cells(
                            trace, Number(trace.Points[i].Semivariance), Number(trace.Points[i].Lower),
                            Number(trace.Points[i].Upper))),
                ]),
            ], leftAligned: 0);
            streams.Out.WriteLine();
        }
    }

    private Func<Correlation, Curve> ParseCurve()
    {
        (string Name, double Value)[] pairs =
        [
            .. settings.Required(Parameters).Split(',').Select(pair =>
                pair.Split('=', StringSplitOptions.TrimEntries) is [var name, var text]
                    && double.TryParse(text, out double value)
                && double.IsFinite(value)
                    ? (name, value)
                    : (pair, double.NaN)).OrderBy(pair => pair.Item1, StringComparer.Ordinal),
        ];
        return pairs switch
        {
            [("nugget", >= 0 and var nugget), ("partial_sill", >= 0 and var sill), ("range", > 0 and var range)] =>
                correlation => new(correlation, nugget, sill, range),
            [("decay", > 0 and var decay), ("nugget", >= 0 and var nugget), ("partial_sill", >= 0 and var sill)] =>
                correlation => new(correlation, nugget, sill, 1 / decay),
            _ => throw settings.Invalid(
                Parameters,
                "give nugget and partial_sill, of 0 or more, and a positive range or decay, as in " +
                "nugget=0.5,partial_sill=0.5,decay=2.5"),
        };
    }
}
