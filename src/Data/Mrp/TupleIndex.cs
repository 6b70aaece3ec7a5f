using System.Runtime.InteropServices;

namespace Krige.Hpc.Data;

/// <summary>Numbers distinct tuples of at least one number, in order of arrival. Their bits are the key.</summary>
internal sealed class TupleIndex
{
    private readonly KeyIndex keys = new();

    public int Count => keys.Keys.Count;

    public ReadOnlySpan<double> this[int index] => MemoryMarshal.Cast<char, double>(keys.Keys[index].AsSpan());

    public int FindOrAdd(ReadOnlySpan<double> tuple) => keys.FindOrAdd(MemoryMarshal.Cast<double, char>(tuple));
}
