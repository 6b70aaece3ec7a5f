using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Election;

/// <summary>Direct and cross variograms as a table, which a run writes and another can be given.</summary>
internal static class VariogramFile
{
    /// <summary>Two slopes, or a nugget and its least value, that differ by less were written out as equal.</summary>
    private const double Rounding = 1e-14;

    private static readonly string[] Columns =
    [
        "method", "option", "range", "nugget", "partial_sill", "previous_nugget", "previous_partial_sill",
        "cross_nugget", "cross_partial_sill", "swing_range", "typical_electorate",
    ];

    public static void Write(string path, string[] variables, Variogram[] kriging, Coregionalization?[] cokriging)
    {
        const double None = double.NaN;
        using var csv = new CsvWriter(path, Columns);
        foreach ((string name, Variogram own, Coregionalization? joint) in variables.Zip(kriging, cokriging))
        {
            csv.Row(
                "kriging", name, own.Range, own.Nugget, own.PartialSill, None, None, None, None, None,
                own.TypicalElectorate);
            if (joint is { Previous: var past })
            {
                csv.Row(
                    "cokriging", name, past.Range, joint.CurrentNugget, joint.CurrentSill, past.Nugget,
                    past.PartialSill, joint.CrossNugget, joint.CrossSill, joint.Swing.Range, past.TypicalElectorate);
            }
        }
    }

    /// <returns>A model for each variable.</returns>
    public static FixedModel[] Read(string path, string[] variables)
    {
        TableBatch rows = TextTable.Read(path).Batch;
        foreach ((int column, string stray) in rows.Header.Adopt(Columns).Names.Index()
            .ExceptBy(["", .. Columns], each => each.Item))
        {
            // Numbers are a misspelt parameter, and words may be remarks.
            string doubt =
                $"{path}: a model has no column {Cells.Show(stray)}. Did you mean '{Wording.Nearest(stray, Columns)}'?";
            Notes.Warn(rows.Header.Style[column].HoldsNumbers ? throw new InputException(doubt) : doubt);
        }

        int option = rows.Header.Require("option", "for the party, or turnout"), method = rows.Header.Find("method");
        FixedModel[] models = [.. variables.Select(_ => new FixedModel())];
        for (int row = 0; row < rows.Count; row++)
        {
            string name = Inert.Restored(rows.Text(row, option).ToString());
            string use = method < 0 ? "" : rows.Text(row, method).ToString();
            int variable = Array.IndexOf(variables, name);
            if (variable < 0)
            {
                throw rows.Fault(row, option, $"{Cells.Show(name)} is no option. Use {Wording.List(variables)}.");
            }

            if (use is not ("" or "kriging" or "cokriging"))
            {
                throw rows.Fault(row, method, $"{Cells.Show(use)} has no model. Write kriging, cokriging, or neither.");
            }

            (FixedModel old, FixedModel given) = (models[variable], new Row(rows, row).Model(use));
            models[variable] = (old, given) is ({ Kriging: { } }, { Kriging: { } })
                or ({ Cokriging: { } }, { Cokriging: { } })
                ? throw rows.Fault(row, option, $"{Cells.Show(name)} has this model in an earlier row. Keep one.")
                : new(old.Kriging ?? given.Kriging, old.Cokriging ?? given.Cokriging);
        }

        return models;
    }

    private sealed class Row(TableBatch rows, int row)
    {
        public FixedModel Model(string method)
        {
            var current = new Variogram(
                Positive("range"), Nugget("nugget"), Positive("partial_sill"),
                Has("typical_electorate") ? Positive("typical_electorate") : double.NaN);
            bool isJoint = method == "cokriging" || (method == "" && Columns[5..10].Any(Has));
            return new(method == "cokriging" ? null : current, isJoint ? Joint(current) : null);
        }

        private Coregionalization Joint(Variogram current)
        {
            Variogram past =
                current with { Nugget = Nugget("previous_nugget"), PartialSill = Positive("previous_partial_sill") };
            double mostSill = Math.Sqrt(current.PartialSill * past.PartialSill),
                mostNugget = Math.Sqrt(current.Nugget * past.Nugget);
            double sill = Number(
                "cross_partial_sill", value => Math.Abs(value) < mostSill * (1 - Rounding),
                $"A valid model needs a size below {mostSill:G4}, the root of the product of the two partial sills");
            double nugget = Number(
                "cross_nugget", value => Math.Abs(value) <= mostNugget * (1 + Rounding),
                $"A valid model needs a size of at most {mostNugget:G4}, the root of the product of the two nuggets");
            double slope = sill / past.PartialSill;
            double nuggetSlope = Math.Abs(nugget - (slope * past.Nugget)) <= Rounding * Math.Abs(nugget)
                ? slope
                : nugget / past.Nugget;
            return new(past, slope, nuggetSlope, new(
                Has("swing_range") ? Positive("swing_range") : current.Range,
                Math.Max(0, current.Nugget - (nuggetSlope * nugget)), current.PartialSill - (slope * sill),
                current.TypicalElectorate));
        }

        private bool Has(string name) => rows.Header.Find(name) is >= 0 and int at && !rows.Text(row, at).IsEmpty;

        private double Positive(string name) => Number(name, value => value > 0, "Give a number above 0");

        private double Nugget(string name) => Number(name, value => value >= 0, "Give a number from 0 up");

        private double Number(string name, Func<double, bool> holds, string cure)
        {
            int column = rows.Header.Require(name, "for the model");
            return rows.Number(row, column) is var value && holds(value)
                ? value
                : throw rows.Fault(row, column, $"{Cells.Show(rows.Text(row, column))} will not do. {cure}.");
        }
    }
}
