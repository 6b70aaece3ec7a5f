namespace Krige.Hpc.Data;

/// <summary>
/// Tells the user what was guessed or mended in an input. The listener belongs to one flow of execution and the threads
/// that it starts, so runs side by side in one process hear only their own notes. A file may be read several times, so
/// each message is passed on once.
/// </summary>
internal sealed class Notes : IDisposable
{
    private static readonly AsyncLocal<Notes?> Current = new();

    private readonly Notes? outer = Current.Value;
    private readonly HashSet<string> told = [];
    private readonly Action<string> note, warn;

    private Notes(Action<string> note, Action<string> warn) => (this.note, this.warn) = (note, warn);

    /// <summary>Listens until the result is disposed. Calls come one at a time.</summary>
    /// <param name="warn">Null to hear warnings as notes.</param>
    public static Notes Listen(Action<string> note, Action<string>? warn = null) =>
        Current.Value = new Notes(note, warn ?? note);

    /// <summary>Says what was done with an input, in whole sentences that start with the file.</summary>
    public static void Tell(string message) => Current.Value?.Pass(message, isWarning: false);

    /// <summary>Says that an input is obeyed, though it looks wrong.</summary>
    public static void Warn(string message) => Current.Value?.Pass(message, isWarning: true);

    public void Dispose() => Current.Value = outer;

    private void Pass(string message, bool isWarning)
    {
        lock (told)
        {
            if (told.Add(message)) (isWarning ? warn : note)(message);
        }
    }
}
