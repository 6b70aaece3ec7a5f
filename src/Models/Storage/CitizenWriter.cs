using Krige.Hpc.Data;
using Krige.Hpc.Models.Forecasting;

namespace Krige.Hpc.Models.Storage;

/// <summary>Writes simulated citizens, and what they come to in each district.</summary>
internal static class CitizenWriter
{
    public const string DistrictsFile = "citizen_districts.csv";

    public static void WriteDistricts(Citizens citizens, IReadOnlyList<District> districts, string path)
    {
        using var table = new CsvWriter(
            path, "level", "district", "population", "citizens", "mean", "se", "forecast_variance", "variance");
        foreach (((string level, string id, double people), CitizenTally tally) in districts.Zip(citizens.Tallies))
        {
            table.Row(level, id, people, tally.Count, tally.Mean, tally.Error, tally.ForecastVariance, tally.Variance);
        }
    }

    /// <summary>Our own columns start with a dot, so that no predictor or level has their names.</summary>
    public static void WriteEach(Citizens citizens, IReadOnlyList<District> districts, string path)
    {
        string[] levels = [.. districts.Select(district => district.Level).Distinct()];
        (int Index, InputColumn Item)[] inputs =
            [.. citizens.Residents.Design.Inputs.Index().Where(input => !levels.Contains(input.Item.Name))];
        using var table = new CsvWriter(
            path,
            [".subsample", ".row", ".east", ".north", .. levels, .. inputs.Select(input => input.Item.Name), ".forecast", ".opinion"]);
        foreach ((int i, SampledUnit unit) in citizens.Residents.Citizens.Index())
        {
            (double x, double y, double z) = (citizens.Places.X[i], citizens.Places.Y[i], citizens.Places.Z[i]);
            (x, y) = citizens.Residents.OnSphere ? Places.Degrees(x, y, z) : (x, y);
            ILookup<string, string> ids =
                citizens.DistrictsOf(unit.Group).ToLookup(d => districts[d].Level, d => districts[d].Id);
            CsvCell Value(InputColumn input, double value) =>
                input.IsNumber ? (CsvCell)value : input.Recipe.Levels[(int)value];
            table.Row(
            [
                citizens.PartOf(i) + 1, unit.RowNumber, x, y, .. levels.Select(level => (CsvCell)string.Join(';', ids[level])),
                .. inputs.Select(input => Value(input.Item, citizens.Predictors.Columns[input.Index][i])),
                citizens.Forecasts[i], citizens.Opinions[i],
            ]);
        }
    }
}
