namespace Krige.Hpc.Cluster.Tests;

public sealed class JournalFuzzTests
{
    [Fact]
    public void ADamagedJournalGivesOnlyRecordsThatWereWritten()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("run.journal");
        HashSet<string> Records(byte[] bytes)
        {
            File.WriteAllBytes(path, bytes);
            using var file = new JournalFile(path, writable: false);
            List<(string Key, long At)> found = [];
            file.Scan((key, at) => found.Add((key, at)));
            return [.. found.Select(each =>
                $"{each.Key} {Convert.ToHexString([.. file.Read(each.At)!.Parts.SelectMany(part => part.ToArray())])}")];
        }

        byte[] whole = File.ReadAllBytes(Repository.PathOf("tests/Cluster/Fixtures/version-1.journal"));
        HashSet<string> written = Records(whole);
        Assert.Equal(3, written.Count);
        Assert.NotEqual(0, Fuzz.Bytes<ClusterException>([whole], [], bytes => Assert.Subset(written, Records(bytes))));
    }
}
