using System.Buffers;
using System.Runtime.InteropServices;
using Apache.Arrow;

namespace Krige.Hpc.Data;

/// <summary>The strings of bytes of a Parquet column, by code. Each run of equal ones is kept once.</summary>
/// <param name="requireRoom">Refuses to hold so many bytes, if they are too many.</param>
internal sealed class ParquetStrings(Action<double> requireRoom)
{
    private readonly ArrayBufferWriter<byte> bytes = new();
    private readonly List<int> starts = [0];

    public ReadOnlySpan<byte> this[int code] => bytes.WrittenSpan[starts[code]..starts[code + 1]];

    /// <returns>Its code.</returns>
    public int Add(ReadOnlySpan<byte> value)
    {
        var last = starts.Count - 2;
        if (last >= 0 && value.SequenceEqual(this[last])) return last;
        if (value.Length > bytes.FreeCapacity) requireRoom((double)bytes.WrittenCount + value.Length);
        bytes.Write(value);
        starts.Add(bytes.WrittenCount);
        return last + 1;
    }

    public StringArray ToArray() => new(
        starts.Count - 1,
        new ArrowBuffer(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(starts)).ToArray()),
        new ArrowBuffer(bytes.WrittenMemory),
        ArrowBuffer.Empty);
}
