namespace Krige.Hpc.Data;

/// <summary>
/// Keeps a spreadsheet from running a text cell as a formula, by an apostrophe before it. Numbers are left alone.
/// </summary>
internal static class Inert
{
    /// <summary>Text that looks guarded already gets one more, so that every text can be restored.</summary>
    public static string Guarded(string text) => CouldRun(text) ? $"'{text}" : text;

    public static string Restored(string cell) => cell is ['\'', ..] && CouldRun(cell) ? cell[1..] : cell;

    private static bool CouldRun(string text) => text.AsSpan().TrimStart('\'').TrimStart() switch
    {
        ['=' or '@', _, ..] => true,
        ['+' or '-', _, ..] signed => !Cells.TryNumber(signed, out _) && !Cells.ResemblesNumber(signed),
        _ => false,
    };
}
