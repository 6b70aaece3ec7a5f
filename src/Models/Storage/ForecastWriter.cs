using Krige.Hpc.Data;
using Krige.Hpc.Models.Forecasting;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Storage;

/// <summary>Writes the results of <c>forecast</c> and <c>predict</c>.</summary>
internal static class ForecastWriter
{
    private static readonly string[] PredictionColumns = ["mean", "median", "sd", "lower", "upper"];

    /// <param name="sampling">The fit's, whose chains the draws keep if they are as many.</param>
    public static void WriteDistricts(DistrictForecast forecast, Sampling sampling, Func<string, string> pathOf)
    {
        using (var table = new CsvWriter(
            pathOf("districts.csv"), "level", "district", "population", "mean", "sd", "lower", "upper", "within_variance"))
        {
            foreach ((int i, (District district, Estimate estimate)) in forecast.Districts.Zip(forecast.Estimates).Index())
            {
                table.Row(
                    district.Level, district.Id, district.Population, estimate.Mean, estimate.Sd, estimate.Lower,
                    estimate.Upper, forecast.Within?.Variances[i] ?? double.NaN);
            }
        }

        int draws = forecast.Draws.Columns;
        ArrowTable.WriteDraws(
            pathOf("district_draws.arrow"),
            forecast.Districts.Select(
                (district, i) => ArrowTable.Column($"{district.Level}[{district.Id}]", forecast.Draws.Row(i))),
            (draws == sampling.Draws ? sampling : sampling with { Draws = draws, Chains = 1 }).Layout());
    }

    /// <summary>
    /// The input's columns, then ours. An input column with one of our names gets "input_" before it.
    /// </summary>
    /// <param name="predicted">The row of the input that each estimate is for. The other rows get blanks.</param>
    public static void WritePredictions(
        string path, TextTable input, IReadOnlyList<int> predicted, IReadOnlyList<Estimate> estimates)
    {
        string Free(string name) => input.Names.Contains(name) ? Free($"input_{name}") : name;
        Dictionary<int, Estimate> byRow = predicted.Zip(estimates).ToDictionary();
        using var table = new CsvWriter(
            path, [.. input.Names.Select(name => PredictionColumns.Contains(name) ? Free(name) : name),
                .. PredictionColumns]);
        for (int row = 0; row < input.RowCount; row++)
        {
            Estimate e = byRow.GetValueOrDefault(row, Estimate.Missing);
            table.Row(
                [.. input.Names.Select((_, column) => (CsvCell)input[row, column]), e.Mean, e.Median, e.Sd, e.Lower,
                    e.Upper]);
        }
    }
}
