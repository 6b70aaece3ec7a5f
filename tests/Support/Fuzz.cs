using System.Text;

namespace Krige.Hpc.Testing;

/// <summary>
/// Gives a parser damaged copies of good inputs. Each must end in a result or in the one kind of error that is meant
/// for users, and soon. KRIGE_FUZZ_CASES sets how many there are. A case depends only on its number.
/// </summary>
internal static class Fuzz
{
    private const int UsualCases = 200;

    /// <summary>Far above what any small input needs, even on a crowded machine.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private static readonly byte[][] Extremes =
        [[0], [0x7F], [0x80], [0xFF], [0xFF, 0x7F], [0, 0, 0, 0], [0xFF, 0xFF, 0xFF, 0x7F], [0xFF, 0xFF, 0xFF, 0xFF]];

    public static int Cases =>
        Environment.GetEnvironmentVariable("KRIGE_FUZZ_CASES") is { } count ? int.Parse(count) : UsualCases;

    /// <param name="words">Pieces of the parser's language, which are put in at random.</param>
    /// <returns>How many cases gave a result.</returns>
    public static int Texts<TError>(IReadOnlyList<string> samples, IReadOnlyList<string> words, Action<string> parse)
        where TError : Exception =>
        Bytes<TError>([.. samples.Select(Encoding.UTF8.GetBytes)], words, text => parse(Encoding.UTF8.GetString(text)));

    /// <inheritdoc cref="Texts"/>
    public static int Bytes<TError>(IReadOnlyList<byte[]> samples, IReadOnlyList<string> words, Action<byte[]> parse)
        where TError : Exception
    {
        byte[][] pieces = [.. words.Select(Encoding.UTF8.GetBytes)];
        return Run<TError, byte[]>(
            random => Damage(samples[random.Next(samples.Count)], pieces, random), parse, Convert.ToBase64String);
    }

    /// <summary>For inputs that are made some other way.</summary>
    /// <param name="show">Writes an input so that a failure can be repeated.</param>
    /// <returns>How many cases gave a result.</returns>
    public static int Run<TError, TInput>(Func<Random, TInput> make, Action<TInput> parse, Func<TInput, string> show)
        where TError : Exception
    {
        var (cases, done, results) = (Cases, 0, 0);
        Exception? failure = null;
        var worker = new Thread(() =>
        {
            for (; done < cases; done++)
            {
                try
                {
                    parse(make(new Random(done)));
                    results++;
                }
                catch (TError error) when (!string.IsNullOrWhiteSpace(error.Message))
                {
                    // A refusal is as good an end as a result.
                }
                catch (Exception other)
                {
                    failure = other;
                    return;
                }
            }
        })
        { IsBackground = true };

        worker.Start();
        for (var seen = -1; !worker.Join(Patience); seen = done)
        {
            if (seen == done) Assert.Fail($"Case {done} hangs. Its input is {show(make(new Random(done)))}");
        }

        if (failure is not null) Assert.Fail($"Case {done}: {failure}\nIts input is {show(make(new Random(done)))}");
        return results;
    }

    /// <summary>A copy with one to four changes.</summary>
    public static byte[] Damage(byte[] sample, IReadOnlyList<byte[]> pieces, Random random)
    {
        List<byte> bytes = [.. sample];
        for (var changes = 1 + (random.Next(2) * random.Next(4)); changes > 0; changes--)
        {
            var at = random.Next(bytes.Count + 1);
            var length = Math.Min(bytes.Count - at, 1 + random.Next(1 << random.Next(6)));
            switch (random.Next(pieces.Count > 0 ? 14 : 9))
            {
                case 0 or 1 when length > 0: bytes[at] ^= (byte)(1 << random.Next(8)); break;
                case 2 or 3 when length > 0: bytes[at] = (byte)random.Next(256); break;
                case 4 or 5:
                    var extreme = Extremes[random.Next(Extremes.Length)];
                    for (var i = 0; i < extreme.Length && at + i < bytes.Count; i++) bytes[at + i] = extreme[i];
                    break;
                case 6: bytes.RemoveRange(at, length); break;
                case 7: bytes.InsertRange(random.Next(bytes.Count + 1), bytes.GetRange(at, length)); break;
                case 8: bytes.RemoveRange(at, bytes.Count - at); break;
                case 9 or 10:
                    bytes.RemoveRange(at, Math.Min(length, 3));
                    goto case 11;
                case 11:
                case > 11: bytes.InsertRange(at, pieces[random.Next(pieces.Count)]); break;
            }
        }

        return [.. bytes];
    }
}
