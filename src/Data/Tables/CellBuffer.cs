using System.Runtime.CompilerServices;

namespace Krige.Hpc.Data;

/// <summary>A list of text cells in one array.</summary>
internal sealed class CellBuffer(string path)
{
    private char[] text = new char[256];
    private int[] starts = new int[64];

    public int Count { get; private set; }

    public ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => text.AsSpan(starts[index], starts[index + 1] - starts[index]);
    }

    public void Clear() => Count = 0;

    public void Add(ReadOnlySpan<char> cell)
    {
        var position = starts[Count];
        Reserve(ref text, (long)position + cell.Length);
        Reserve(ref starts, Count + 2L);
        cell.CopyTo(text.AsSpan(position));
        starts[++Count] = position + cell.Length;
    }

    private void Reserve<T>(ref T[] array, long length)
    {
        if (length <= array.Length) return;
        if (length > Array.MaxLength)
        {
            throw new InputException(
                $"{path}: the table has over 2 billion characters, too many to hold. Split it, or remove columns.");
        }

        var size = Unsafe.SizeOf<T>();
        TableLimits.RequireRoom(path, length * size);
        var most = Math.Min(Math.Max(length, TableLimits.Held / size), Array.MaxLength);
        Array.Resize(ref array, (int)Math.Min(2 * length, most));
    }
}
