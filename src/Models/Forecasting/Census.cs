using Krige.Hpc.Data;
using Krige.Hpc.Kernels;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>
/// A population's units, group after group. A group is the units that have the same district at every level.
/// </summary>
internal sealed class Census
{
    private readonly Population population;
    private readonly ILookup<int, int> groupsOf;

    public Census(Population population, Fit fit)
    {
        this.population = population;
        int[] starts = new int[population.GroupCount + 1];
        foreach (int group in population.GroupOfUnit)
        {
            starts[group + 1]++;
        }

        for (int group = 0; group < population.GroupCount; group++)
        {
            starts[group + 1] += starts[group];
        }

        int[] order = new int[starts[^1]], next = [.. starts];
        double[] sizes = new double[order.Length];
        for (int unit = 0; unit < order.Length; unit++)
        {
            int at = next[population.GroupOfUnit[unit]]++;
            (order[at], sizes[at]) = (unit, population.Sizes[unit]);
        }

        Groups = new(fit.Stretch(population.Places.ToPoints().Select(order)), sizes, starts);
        Rows = new(Districts.Count, fit.Respondents.Design.Columns, population.DistrictRows);
        Peopled = [.. Enumerable.Range(0, Districts.Count).Where(district => Districts[district].Population > 0)];
        groupsOf = Enumerable.Range(0, population.GroupCount).Where(group => starts[group] < starts[group + 1])
            .SelectMany(DistrictsOf, (group, district) => (group, district))
            .ToLookup(each => each.district, each => each.group);
    }

    /// <summary>Each unit is weighted by its size.</summary>
    public PointGroups Groups { get; }

    public IReadOnlyList<District> Districts => population.Districts;

    public Residents? Residents => population.Residents;

    /// <summary>Each district's mean design row.</summary>
    public Matrix Rows { get; }

    /// <summary>The districts that have people.</summary>
    public int[] Peopled { get; }

    public IEnumerable<int[]> PeopledByLevel =>
        Peopled.GroupBy(district => Districts[district].Level).Select(level => level.ToArray());

    public IEnumerable<int> GroupsOf(int district) => groupsOf[district];

    public int UnitsOf(int district) => GroupsOf(district).Sum(Groups.SizeOf);

    public IEnumerable<int> DistrictsOf(int group)
    {
        int levels = population.GroupDistricts.Length / population.GroupCount;
        return population.GroupDistricts[(group * levels)..((group + 1) * levels)].Where(district => district >= 0);
    }

    /// <summary>
    /// Districts as targets. One with more than the given number of units is stood for by that many, evenly spaced
    /// through its people.
    /// </summary>
    public Targets Targets(int[] districts, int mostUnits)
    {
        List<int> units = [], starts = [0];
        var weights = new List<double>();
        foreach (int district in districts)
        {
            int[] all = [.. GroupsOf(district)
                .SelectMany(group => Enumerable.Range(Groups.Starts[group], Groups.SizeOf(group)))];
            IEnumerable<double> shares = all.Select(unit => Groups.Weights[unit] / Districts[district].Population);
            bool whole = all.Length <= mostUnits;
            units.AddRange(whole ? all : Samples.Systematic(Samples.Cumulative(shares), mostUnits).Select(k => all[k]));
            weights.AddRange(whole ? shares : Enumerable.Repeat(1.0 / mostUnits, mostUnits));
            starts.Add(units.Count);
        }

        return new(new(Groups.Units.Select([.. units]), [.. weights], [.. starts]), Rows.SelectRows(districts));
    }
}
