using System.Text.Json;

namespace Krige.Hpc.Host.Tests.Election;

/// <summary>Barcelona's general elections of 2019, against gstat and against the final result.</summary>
public sealed class BarcelonaTests : IDisposable
{
    private const string Columns = "--coords x,y --electorate electorate --previous-suffix _prev";

    private readonly Workspace space = new();

    [ReferenceFact]
    public void FixedModelsGiveGstatsPredictionsVariancesAndTotals()
    {
        using JsonDocument json = JsonDocument.Parse(File.ReadAllText(ReferenceData.PathOf("election/reference.json")));
        (string Option, string Key)[] variables = [("psc", "psc_share"), ("turnout", "turnout")];
        space.Write(
            "model.csv",
            "option,range,nugget,previous_nugget,cross_nugget,partial_sill,previous_partial_sill,cross_partial_sill\n"
            + string.Concat(variables.Select(each =>
            {
                JsonElement model = json.RootElement.GetProperty("models").GetProperty(each.Key);
                return $"{each.Option},{model.GetProperty("range")},"
                    + string.Join(',', new[] { "nugget", "partial_sill" }
                    .SelectMany(_ => new[] { "current", "previous", "cross" }, (a, b) =>
                        model.GetProperty(a).GetProperty(b))) + "\n";
            })));
        var all = new Results(ReferenceData.PathOf("election/stations.csv"));
        (double[] order, double[] voters, double[] votes, double[] psc) =
            (all["order"], all["electorate"], all["votes"], all["psc"]);
        IReadOnlyList<string?> ids = all.Texts("station");
        string late = string.Join(',', ids.Where((_, j) => order[j] > 107));
        space.Run($"election %election/stations.csv {Columns} --parties psc --votes votes --ignore {late} --model " +
            "@model.csv --out @out");

        Results ours = space.Read("out/station_estimates.csv");
        var found = ours.Texts("station").Zip(ours.Texts("method"), ours.Texts("option"))
            .Zip(ours["prediction"].Zip(ours["variance"])).ToDictionary();
        foreach ((string method, string name) in new[] { ("kriging", "ok"), ("cokriging", "ock") })
        {
            foreach ((string option, string key) in variables)
            {
                var theirs = new Results(ReferenceData.PathOf($"election/reference_{key}.csv"));
                Assert.Equal(50, theirs.Texts("station").Count);
                Assert.All(theirs.Texts("station").Zip(theirs[$"{name}_pred"], theirs[$"{name}_var"]), row =>
                {
                    Assert.Equal(row.Second, found[(row.First, method, option)].First, 1e-11);
                    Assert.Equal(row.Third, found[(row.First, method, option)].Second, 1e-13);
                });
            }

            double[] cast = [.. ids.Select(
                (id, j) => order[j] > 107 ? voters[j] * found[(id, method, "turnout")].First : votes[j])];
            double won =
                ids.Select((id, j) => order[j] > 107 ? cast[j] * found[(id, method, "psc")].First : psc[j]).Sum();
            JsonElement city = json.RootElement.GetProperty("city").GetProperty(name);
            Assert.Equal(city.GetProperty("psc_share").GetDouble(), won / cast.Sum(), 1e-11);
            Assert.Equal(city.GetProperty("turnout").GetDouble(), space.Share("out", method, "turnout"), 1e-11);
        }

        JsonElement cities = json.RootElement.GetProperty("city");
        Assert.Equal(
            cities.GetProperty("ols").GetProperty("turnout").GetDouble(), space.Share("out", "historical", "turnout"),
            1e-11);
        Assert.Equal(
            cities.GetProperty("reported_only").GetProperty("psc_share").GetDouble(),
            space.Share("out", "provisional", "psc"), 1e-11);
    }

    [ReferenceFact]
    public void CokrigingErrsAThirdAsMuchAsTheCount()
    {
        space.Run(
            $"election %election/stations.csv {Columns} --parties erc,psc,ecp,jxcat,cs,pp,vox,other --replay order " +
            "--at 5,10,25 --draws 20 --out @out");
        Results replay = space.Read("out/replay.csv");
        Assert.Equal(12, replay["error"].Length);
        Assert.All(replay["error"].Chunk(4), errors => Assert.InRange(errors[2] / errors[0], 0, 1.0 / 3));
    }

    public void Dispose() => space.Dispose();
}
