namespace Krige.Hpc.Data;

/// <summary>
/// A Stata file. A column is read as its value labels if every value in it has one, and otherwise as its codes.
/// </summary>
internal sealed class DtaSource : IBatchSource
{
    private readonly DtaBytes file;
    private readonly DtaLayout layout;

    /// <summary>Null for a column that is read as codes.</summary>
    private readonly Dictionary<double, string>?[] labels;

    private int rowsRead;

    public DtaSource(Unpacked content)
    {
        file = new(content.Path, content.Seekable());
        try
        {
            layout = new(file);
            Header = new(content.Path, layout.Variables.Select(variable => variable.Name));
            labels = [.. LabelsInUse().Select((use, column) => use is null ? null : Choose(column, use))];
            file.Position = layout.DataStart;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public TableHeader Header { get; }

    public double? Progress => (double)rowsRead / Math.Max(1, layout.Rows);

    public TableBatch NewBatch() => new TextBatch(Header);

    public bool Fill(TableBatch batch)
    {
        var rows = (TextBatch)batch;
        for (rows.Clear(); rows.Count < TableBatch.Capacity && rowsRead < layout.Rows; rows.EndRow(++rowsRead))
        {
            var row = file.Take(layout.RowSize);
            for (var column = 0; column < labels.Length; column++) Add(rows, column, row);
        }

        return rows.Count > 0;
    }

    public void Dispose() => file.Dispose();

    private void Add(TextBatch rows, int column, ReadOnlySpan<byte> row)
    {
        var variable = layout.Variables[column];
        var cell = row.Slice(variable.Offset, variable.Size);
        if (variable.Type is DtaType.Text or DtaType.LongText)
        {
            rows.Add(variable.Type == DtaType.Text ? file.Text(cell) : LongText(cell, column), isNumber: false);
            return;
        }

        var value = Number(variable, row);
        if (Header.MarksOf(column) is { } marks && IsMarked(marks, variable, value)) value = double.NaN;
        var label = labels[column]?.GetValueOrDefault(value);

        // A float is given as Stata shows and exports it: 0.1, and not 0.100000001490116.
        var isShort = variable.Type == DtaType.Single && !Cells.IsWhole(value);
        var text = double.IsNaN(value) ? "" : label ?? (isShort ? $"{(float)value}" : Cells.Format(value));
        rows.Add(text, isNumber: label is null);
    }

    /// <summary>The user may name a missing value by its code or by its label, however the column is read.</summary>
    private bool IsMarked(MissingMarks marks, DtaVariable variable, double value) =>
        marks.IsAdded(Cells.Format(value))
        || (layout.LabelSets.GetValueOrDefault(variable.LabelSet)?.GetValueOrDefault(value) is { } label
            && marks.IsAdded(label.Trim()));

    private string LongText(ReadOnlySpan<byte> cell, int column)
    {
        var split = layout.Release switch { 117 => 4, 118 => 2, _ => 3 };
        return !layout.LongTexts.TryGetValue((file.Unsigned(cell[..split]), file.Unsigned(cell[split..])), out var text)
            ? throw file.Damaged()
            : text ?? throw new InputException(
                $"{Header.Locate(rowsRead + 1, column)}: binary data cannot be read. Remove the column.");
    }

    /// <summary>NaN for . and for .a to .z, which are the largest values of each type.</summary>
    private double Number(DtaVariable variable, ReadOnlySpan<byte> row)
    {
        var (bits, spare) = (file.Unsigned(row.Slice(variable.Offset, variable.Size)), 64 - (8 * variable.Size));
        var (value, missing) = variable.Type switch
        {
            DtaType.Double => (BitConverter.Int64BitsToDouble(bits), Math.ScaleB(1, 1023)),
            DtaType.Single => (BitConverter.Int32BitsToSingle((int)bits), Math.ScaleB(1, 127)),
            _ => ((double)(bits << spare >> spare), (long.MaxValue >> spare) - (layout.Release < 113 ? 0.0 : 26)),
        };
        return value < missing ? value : double.NaN;
    }

    /// <summary>For each column, what one pass over the rows shows of its labels; null if it has none.</summary>
    private LabelUse?[] LabelsInUse()
    {
        var uses = Array.ConvertAll(layout.Variables, variable =>
            variable.Type >= DtaType.Whole && layout.LabelSets.TryGetValue(variable.LabelSet, out var set)
                ? new LabelUse(set)
                : null);
        int[] labelled = [.. Enumerable.Range(0, uses.Length).Where(column => uses[column] is not null)];
        file.Position = layout.DataStart;
        for (var i = 0; i < layout.Rows && labelled.Length > 0; i++)
        {
            var row = file.Take(layout.RowSize);
            foreach (var column in labelled) uses[column]!.Add(Number(layout.Variables[column], row));
        }

        return uses;
    }

    private Dictionary<double, string>? Choose(int column, LabelUse use)
    {
        var (name, used) = (Header.Names[column], use.Distinct());
        if (used.Count == 0) return null;
        if (Header.Options.Labels.For(name) is [.., var given]) return given ? used : null;

        var listed = Wording.List(used.OrderBy(each => each.Key).Select(each => $"{each.Key} = {each.Value}"));
        var start = $"{Header.Path}: column {Cells.Show(name)} is read as its";
        Header.OnUse(column, use.HasUnlabelled
            ? () => Notes.Warn(
                $"{start} codes, since only some have labels: {listed}. If those are not answers, name them with "
                + $"--na {name}:CODE. For the labels, add --labels {name}:text.")
            : () => Notes.Tell($"{start} value labels. For its numbers, add --labels {name}:codes."));
        return use.HasUnlabelled ? null : used;
    }

    private sealed class LabelUse(Dictionary<double, string> set)
    {
        private readonly HashSet<double> codes = [];

        public bool HasUnlabelled { get; private set; }

        public void Add(double value)
        {
            if (set.TryGetValue(value, out var label) && !string.IsNullOrWhiteSpace(label)) codes.Add(value);
            else HasUnlabelled |= !double.IsNaN(value);
        }

        /// <summary>The labels that occur. Codes that share one stay apart, as two counties of one name must.</summary>
        public Dictionary<double, string> Distinct() => codes.GroupBy(code => set[code].Trim())
            .SelectMany(same => same.Select(code => (code, same.Count() == 1 ? same.Key : $"{same.Key} ({code})")))
            .ToDictionary();
    }
}
