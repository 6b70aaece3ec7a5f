namespace Krige.Hpc.Data;

/// <summary>A row of a text file or a sheet, before it is known to be a title, the names, data or a note.</summary>
/// <param name="Number">As a spreadsheet numbers it.</param>
/// <param name="Cells">Without quotes, or the spaces around them.</param>
internal sealed record RawRow(int Number, string[] Cells)
{
    public int Width => Cells.Length;

    public int Filled { get; } = Cells.Count(cell => cell.Length > 0);

    /// <summary>The first cell that holds anything.</summary>
    public string Lead => Array.Find(Cells, cell => cell.Length > 0) ?? "";

    /// <summary>Whether it could name columns: it has words, and no numbers but whole ones such as years.</summary>
    public bool HasNames =>
        Cells.Any(IsWord) && Cells.All(cell => !IsNumber(cell) || !cell.AsSpan().ContainsAnyExceptInRange('0', '9'));

    public static bool IsNumber(string cell) =>
        Data.Cells.TryNumber(cell, out _) || WrittenNumber.Parse(cell) is not null;

    public static bool IsWord(string cell) => !Data.Cells.Clean(cell).IsEmpty && !IsNumber(cell);

    public string At(int column) => column < Width ? Cells[column] : "";

    /// <summary>Names some rows in a note, as in "rows 1 to 3 ('Title') are".</summary>
    public static string Describe(IReadOnlyList<RawRow> rows) => rows is [var only]
        ? $"row {only.Number} ({Data.Cells.Show(only.Lead)}) is"
        : $"rows {rows[0].Number} to {rows[^1].Number} (from {Data.Cells.Show(rows[0].Lead)}) are";
}
