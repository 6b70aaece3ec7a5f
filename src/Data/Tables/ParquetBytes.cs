using System.Buffers.Binary;
using System.Numerics;

namespace Krige.Hpc.Data;

/// <summary>A place in a Parquet page, and the ways that whole numbers are packed. Past the end, it throws.</summary>
internal ref struct ParquetBytes(ReadOnlySpan<byte> page)
{
    private ReadOnlySpan<byte> rest = page;

    public readonly ReadOnlySpan<byte> Rest => rest;

    public ReadOnlySpan<byte> Take(int count)
    {
        var taken = rest[..count];
        rest = rest[count..];
        return taken;
    }

    /// <summary>Bytes that follow their own length.</summary>
    public ReadOnlySpan<byte> TakeCounted() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))));

    /// <summary>Numbers of so many bits each, lowest bit first.</summary>
    /// <param name="stored">Their count with the padding, which a writer may leave out at a page's end.</param>
    public void ReadPacked<T>(int width, long stored, Span<T> values)
        where T : IBinaryInteger<T>
    {
        var bytes = rest;
        Take((int)Math.Min(rest.Length, ((stored * width) + 7) / 8));
        if (width > 64 || (long)values.Length * width > 8L * bytes.Length) throw new InvalidDataException();
        var mask = width == 64 ? ulong.MaxValue : (1UL << width) - 1;
        for (var (i, bit) = (0, 0L); i < values.Length; i++, bit += width)
        {
            var (from, shift) = ((int)(bit >> 3), (int)(bit & 7));
            var bits = width <= 56 && from + 8 <= bytes.Length
                ? BinaryPrimitives.ReadUInt64LittleEndian(bytes[from..]) >> shift
                : (ulong)(Unsigned(bytes.Slice(from, (shift + width + 7) / 8)) >> shift);
            values[i] = T.CreateTruncating(bits & mask);
        }
    }

    /// <summary>The encoding RLE: runs of one value, among packed groups of eight.</summary>
    public void ReadRuns<T>(int width, Span<T> values)
        where T : IBinaryInteger<T>
    {
        while (!values.IsEmpty)
        {
            var head = checked((uint)Varying());
            var stored = (head & 1) == 1 ? 8L * (head >> 1) : head >> 1;
            var run = values[..(int)Math.Min(stored, values.Length)];
            values = values[run.Length..];
            if ((head & 1) == 1)
            {
                ReadPacked(width, stored, run);
                continue;
            }

            var value = Unsigned(Take((width + 7) / 8));
            run.Fill(value >> width == 0 ? T.CreateChecked(value) : throw new InvalidDataException());
        }
    }

    /// <summary>
    /// The encoding DELTA_BINARY_PACKED: a first value, and then blocks of steps. A block has its least step, and a
    /// width for each of its parts. Sums wrap around.
    /// </summary>
    public void ReadDeltas<T>(Span<T> values)
        where T : IBinaryInteger<T>
    {
        var (perBlock, parts, count) = checked(((int)Varying(), (int)Varying(), (int)Varying()));
        if (count != values.Length || parts == 0 || perBlock < parts) throw new InvalidDataException();
        var last = values[0] = T.CreateTruncating(Signed());
        for (values = values[1..]; !values.IsEmpty;)
        {
            var least = T.CreateTruncating(Signed());
            foreach (var width in Take(parts))
            {
                if (values.IsEmpty) break;
                var part = values[..Math.Min(perBlock / parts, values.Length)];
                ReadPacked(width, perBlock / parts, part);
                foreach (ref var value in part) value = last += least + value;
                values = values[part.Length..];
            }
        }
    }

    private static UInt128 Unsigned(ReadOnlySpan<byte> bytes)
    {
        UInt128 value = 0;
        for (var i = bytes.Length - 1; i >= 0; i--) value = (value << 8) | bytes[i];
        return value;
    }

    /// <summary>Seven bits to a byte, of which the eighth says that more follow.</summary>
    private ulong Varying()
    {
        ulong value = 0;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Take(1)[0];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80) return value;
        }

        throw new InvalidDataException();
    }

    /// <summary>The lowest bit is the sign.</summary>
    private long Signed()
    {
        var folded = Varying();
        return (long)(folded >> 1) ^ -(long)(folded & 1);
    }
}
