using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Models;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Relocating;
using static Krige.Hpc.Host.Terminal.TextColumns;

namespace Krige.Hpc.Host.Steps;

/// <summary>Chooses new places for a survey's outlying regions, and writes and prints the search.</summary>
internal sealed class RelocationStep
{
    private readonly Relocation relocation;
    private readonly Lazy<Footprint> footprint;
    private Relocated[] results = [];

    public RelocationStep(Settings settings, Survey survey, CancellationToken cancellation)
    {
        double? Length(Setting setting) => settings.Number(setting, value => value > 0, "a positive distance");
        relocation = new(
            survey, [.. settings.Relocations().Select(each => each.Path)], Length(Known.RelocateStep),
            Length(Known.RelocateGap));
        footprint = new(() => new(survey, settings.Text(Known.Footprint), settings.Coordinates(), cancellation));
        Moves = [.. survey.Outlying.Select(each => new Move(each.Region, 0, 0))];
    }

    /// <summary>All zero until the step has run.</summary>
    public IReadOnlyList<Move> Moves { get; private set; }

    /// <summary>Finds a fault in the footprint or the paths before any time is spent on a fit.</summary>
    public void Check(Engine engine)
    {
        if (engine.Work.IsLead)
        {
            relocation.RequireRoom(footprint.Value);
        }
    }

    public void Run(Fit fit, Engine engine)
    {
        results = relocation.Run(fit, engine.Work.IsLead ? footprint.Value : null, engine.ForStep("relocation"));
        Moves = [.. results.Select(result => result.Move)];
    }

    public void Write(Func<string, string> pathOf)
    {
        using var table = new CsvWriter(
            pathOf("relocation.csv"), "region", "distance", "east", "north", "squared_error", "overlaps", "chosen");
        foreach (Relocated result in results)
        {
            foreach ((int i, Trial trial) in result.Trials.Index())
            {
                table.Row(
                    $"{result.Move.Region}", trial.Distance, trial.East, trial.North, trial.SquaredError,
                    trial.Overlaps ? 1 : 0, i == result.Chosen ? 1 : 0);
            }
        }
    }

    public void Print(TextWriter output)
    {
        Terminal.TextColumns.Write(output,
        [
            ["relocated", "respondents", "free places", "along the path", "squared error", "worst"],
            .. results.Select(result => (string[])
            [
                $"{result.Move.Region}", $"{result.Respondents:N0}",
                $"{result.Trials.Count(trial => !trial.Overlaps)} of {result.Trials.Length}",
                $"{Number(result.Trials[result.Chosen].Distance)} of {Number(result.Trials[^1].Distance)}",
                Number(result.Trials[result.Chosen].SquaredError), Number(result.Trials.Max(trial => trial.SquaredError)),
            ]),
        ]);
        output.WriteLine();
    }
}
