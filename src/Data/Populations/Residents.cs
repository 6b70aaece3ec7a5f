namespace Krige.Hpc.Data;

/// <summary>Which units to keep while a population is read, so that people can be drawn from them afterwards.</summary>
/// <param name="ForStrata">Uniform random numbers.</param>
/// <param name="AreaColumn">The units' areas, within which citizens are scattered.</param>
internal sealed record ResidentsRequest(
    Func<double> ForStrata, int Citizens = 0, Func<double>? ForCitizens = null, string? AreaColumn = null);

/// <summary>Samples of a population's units, from which people are drawn.</summary>
/// <param name="Strata">Those of each district, with its index. Together they have all its people.</param>
/// <param name="Citizens">The unit of each simulated citizen.</param>
/// <param name="Layouts">How each predictor lies in a unit's slots.</param>
internal sealed record Residents(
    IReadOnlyList<(int District, Stratum Stratum)> Strata, SampledUnit[] Citizens, Design Design,
    IReadOnlyList<Mixture> Layouts, string Path, bool OnSphere)
{
    /// <summary>The predictors of people, each independent of the others within a unit.</summary>
    /// <param name="units">The unit of each person.</param>
    /// <param name="quantile">Where a person stands among the unit's people, for each predictor.</param>
    public Frame Draw(IReadOnlyList<SampledUnit> units, Func<int, int, double> quantile)
    {
        var frame = new Frame([.. Layouts.Select(_ => new double[units.Count])], units.Count);
        for (int input = 0, first = 0; input < Layouts.Count; first += Layouts[input++].Slots.Length)
        {
            var (levels, shares) = (Layouts[input].Levels, Layouts[input].ShareCount);
            for (var person = 0; person < units.Count; person++)
            {
                var slots = units[person].Slots.AsSpan(first);
                var (chosen, left) = (0, shares > 1 ? quantile(person, input) : 0);
                for (var slot = 0; slot < shares && left >= 0; left -= slots[slot++])
                {
                    if (slots[slot] > 0) chosen = slot;
                }

                frame.Columns[input][person] = chosen < levels.Length ? levels[chosen] : slots[shares];
            }
        }

        return frame;
    }

    /// <summary>The design matrix of those people at the given places, row-major.</summary>
    public double[] Rows(IReadOnlyList<SampledUnit> units, Frame predictors, Places places) => Design.Rows(
        predictors, (person, problem) => new($"{Path}, row {units[person].RowNumber}: {problem}"), places);
}
