using System.Text;
using System.Text.Json.Nodes;
using Krige.Hpc.Data;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Running;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Host.Terminal;
using Krige.Hpc.Models.Election;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Mrp;
using Krige.Hpc.Models.Priors;
using Krige.Hpc.Models.Storage;

namespace Krige.Hpc.Host.Tests.Traps;

public sealed class FuzzTests : IDisposable
{
    private static readonly string[] Numbers = ["0", "-", "1", ".", "e308", "e-320", "NaN", "Infinity", "2147483648", " "];

    private static readonly string[] Signs =
        [.. Numbers, ",", "=", ":", "~", "(", ")", "[", "]", "beta", "range", "nugget", "ratio", "decay", "partial_sill"];

    private readonly Workspace work = new();

    [Fact]
    public void Priors() => Option(
        Known.Prior,
        ["range~uniform(1,9);beta[x]~normal(0,2)", "nugget~grid(0.1,2,4);partial_sill~invgamma(2,1)", "krige",
            "decay~gamma(2,1);ratio~lognormal(0,1);beta~flat"],
        Resolve);

    [Fact]
    public void PriorsOfMrp() => Option(
        Known.Prior, ["sd[age]~uniform(0,2);beta~normal(0,1)", "spatial_sd~fixed(1);sd~gamma(2,1)"],
        settings => _ = new MrpPriors(settings.All(Known.Prior)));

    [Fact]
    public void FixedValues() =>
        Option(Known.Fix, ["range=50,partial_sill=0.05,nugget=1.05", "decay=2;nugget=0", "ratio=1e-3"], Resolve);

    [Fact]
    public void Starts() => Option(Known.Start, ["range=50,ratio=20;decay=1", "nugget=1,partial_sill=2"], Resolve);

    [Fact]
    public void Points() => Option(
        DensityStep.At, ["nugget=0.5,decay=2.5,partial_sill=0.5,beta=0,1", "range=1,ratio=2,nugget=1,beta[x]=1"],
        settings => new ParameterList(settings, DensityStep.At, settings.All(DensityStep.At)[0]).Point()
            .Coefficients(["(Intercept)", "x"]));

    [Fact]
    public void CovariancesAndAnisotropy()
    {
        Option(Known.Covariance, ["matern:1.5", "powered:0.5", "wave"], Resolve);
        Option(Known.Anisotropy, ["30,0.5", "auto"], Resolve);
    }

    [Fact]
    public void Relocations() => Option(
        Known.Relocate, ["state=15:-125,30:-129,48", "a=b:-100,40;a=c:-90,45"],
        settings => Assert.All(
            settings.Only([Known.Relocate]).Set(Known.LonLat, ["x,y"]).Set(Known.Crs, ["albers"]).Relocations()
                .SelectMany(each => each.Path),
            corner => Assert.True(double.IsFinite(corner.X + corner.Y))));

    [Fact]
    public void SizesDurationsAndParts()
    {
        Option(
            Known.Memory, ["4G", "500MiB", "1.5t"], settings => Assert.True(settings.Memory() is null or >= 1 << 28));
        Option(
            Known.TimeLimit, ["90m", "1:30:00", "2.5h"],
            settings => Assert.False(settings.TimeLimit() < TimeSpan.Zero));
        Option(Known.Part, ["3/10"], settings => Assert.False(settings.Part()?.Index > settings.Part()?.Count));
    }

    [Fact]
    public void ElectionModels()
    {
        const string Model = """
            method,option,range,nugget,partial_sill,previous_nugget,previous_partial_sill,cross_nugget,cross_partial_sill
            kriging,a,2,0.1,1,,,,
            cokriging,a,2,0.1,1,0.2,2,0.1,1
            ,turnout,3,0,1,0,1,0,0.5
            """;
        Assert.NotEqual(0, Fuzz.Texts<InputException>([Model], [.. Numbers, ",", "\n", "co"], text => Assert.All(
            VariogramFile.Read(work.Write("model.csv", text), ["a", "turnout"]),
            model => Assert.True(model.Kriging is null or { Range: > 0, Nugget: >= 0, PartialSill: > 0 }))));
    }

    [Theory]
    [InlineData("version-1/pooled")]
    [InlineData("version-2/results/fit")]
    public void FitFolders(string fit)
    {
        Dictionary<string, byte[]> files = Directory.GetFiles(Repository.PathOf($"tests/Host/Stored/{fit}"))
            .ToDictionary(path => work[Path.GetFileName(path)], File.ReadAllBytes);
        files.ToList().ForEach(file => File.WriteAllBytes(file.Key, file.Value));
        double[][] draws = StoredFit.Read(work["."]).Fit.Draws;
        string[] names = [.. files.Keys.Order(StringComparer.Ordinal)];
        (string, byte[]) Make(Random random) =>
            (random.Next(4) == 0 ? names[random.Next(names.Length)] : work["fit.json"]) is var name
            ? (name, Damage(files[name], name, random))
            : default;
        Assert.NotEqual(0, Fuzz.Run<InputException, (string Name, byte[] Bytes)>(Make, damaged =>
        {
            File.WriteAllBytes(damaged.Name, damaged.Bytes);
            try
            {
                (FitManifest manifest, Fit read, Func<TextTable> source) = StoredFit.Read(work["."]);
                Assert.Equal((draws[0][0], draws[^1][^1]), (read.Draws[0][0], read.Draws[^1][^1]));
                Assert.Equal(read.Respondents.Count, source().RowCount);
                read.Shape();
                FitPrinter.Print(manifest, SummaryTable.Read(work["."], read.Variables), 0.9, Streams.Silent);
            }
            finally
            {
                File.WriteAllBytes(damaged.Name, files[damaged.Name]);
            }
        }, damaged => $"{damaged.Name}: {Encoding.UTF8.GetString(damaged.Bytes)}"));
    }

    [Fact]
    public void Smoothers()
    {
        byte[] whole = File.ReadAllBytes(Repository.PathOf("tests/Host/Stored/version-2/results/smoother.json"));
        string points = Repository.PathOf("tests/Host/Stored/version-2/points.csv");
        Assert.NotEqual(0, Fuzz.Run<InputException, byte[]>(random => Damage(whole, ".json", random), bytes =>
        {
            File.WriteAllBytes(work["smoother.json"], bytes);
            StoredSmoother stored = StoredSmoother.Read(work["smoother.json"]);
            NewPoints read = NewPoints.Read(new(points, stored.Coordinates, null, true), new(stored.Design), default);
            Assert.Equal(read.Usable.Length * stored.Smoother.Coefficients.Length, read.Rows.Length);
        }, Encoding.UTF8.GetString));
    }

    public void Dispose() => work.Dispose();

    /// <summary>
    /// Most damage to JSON only breaks its syntax, so half of the cases change one value and keep that.
    /// </summary>
    private static byte[] Damage(byte[] whole, string name, Random random)
    {
        if (!name.EndsWith(".json", StringComparison.Ordinal) || random.Next(2) == 0)
        {
            return Fuzz.Damage(whole, [], random);
        }

        string[] values = ["null", "0", "-1", "1", "7", "2147483647", "1e308", "1e999", "\"\"", "\"x\"", "[]", "[null]", "{}"];
        JsonNode root = JsonNode.Parse(whole)!;
        static IEnumerable<JsonNode> Within(JsonNode node) =>
            ((node as JsonObject)?.Select(member => member.Value) ?? node as JsonArray ?? [])
                .OfType<JsonNode>().SelectMany(child => Within(child).Append(child));
        JsonNode[] all = [.. Within(root)];
        all[random.Next(all.Length)].ReplaceWith(JsonNode.Parse(values[random.Next(values.Length)]));
        return Encoding.UTF8.GetBytes(root.ToJsonString());
    }

    private static void Resolve(Settings settings)
    {
        FitOptions options = settings.Fit();
        _ = new PriorSet(options.Priors.Resolve(options.Correlation, 10, 2), ["(Intercept)", "x"]);
    }

    /// <param name="samples">A semicolon parts the values of an option that repeats.</param>
    private static void Option(Setting setting, string[] samples, Action<Settings> read) =>
        Assert.NotEqual(0, Fuzz.Texts<InputException>(samples, Signs, text => read(
            new Settings().Set(Known.Method, ["mcmc"]).Set(Known.Coords, ["e,n"])
                .Set(setting, setting.Repeats ? text.Split(';') : [text]))));
}
