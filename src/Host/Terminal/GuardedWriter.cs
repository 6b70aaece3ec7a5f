using System.Text;

namespace Krige.Hpc.Host.Terminal;

/// <summary>
/// Stands before a standard stream. Text from a file cannot steer the terminal through it, and a stream that fails does
/// not take the work down with it.
/// </summary>
/// <param name="redraws">Whether a write may start by going back to the start of the line.</param>
internal sealed class GuardedWriter(TextWriter inner, bool redraws = false) : TextWriter
{
    private const char Shown = '\uFFFD';

    public override Encoding Encoding => inner.Encoding;

    /// <summary>Why some text was lost, if any was.</summary>
    public Exception? Failure { get; private set; }

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value)
    {
        string text = value ?? "";
        bool IsLayout(char c, int i) => c is '\n' or '\t'
            || (c == '\r' && ((redraws && i == 0) || text.AsSpan(i + 1).StartsWith('\n')));
        try
        {
            inner.Write(string.Concat(text.Select((c, i) => Steers(c) && !IsLayout(c, i) ? Shown : c)));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException
            or ArgumentOutOfRangeException)
        {
            Failure ??= failure;
        }
    }

    /// <summary>One write, so that the lines of threads and ranks do not mingle.</summary>
    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Flush() => inner.Flush();

    /// <summary>Control characters, and those that turn the direction of the text.</summary>
    private static bool Steers(char c) =>
        char.IsControl(c) || c is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
