using Krige.Hpc.Models.Storage;
using MathNet.Numerics.Statistics;

namespace Krige.Hpc.Host.Tests.Workflow;

public sealed class SmootherTests : IDisposable
{
    private readonly Workspace work = new Workspace().WithStudy(200);

    [Theory]
    [InlineData("--coords e,n --anisotropy 30,0.7 --trend 1 --fix range=0.4,ratio=0.3")]
    [InlineData("--lonlat e,n --fix range=40,ratio=0.3")]
    public void ASmootherPredictsAsKrigingDoesWithoutTheSurvey(string model)
    {
        var random = new Random(1);
        work.Write(
            "new.csv",
            "e,n,x,g\n" + string.Concat(
                Enumerable.Range(0, 300)
                    .Select(i => $"{random.NextDouble()},{random.NextDouble()},{i % 2},{"abc"[i % 3]}\n")));
        work.Run($"fit @survey.csv --formula y~x+g --covariance matern:1.5 {model} --draws 50 --out @fit");
        work.Run("predict @fit @new.csv --out @kriged.csv");
        work.Run("smooth @fit --knots 8 --out @rough.json");
        work.Run("smooth @fit --knots 60 --out @fine.json");
        Directory.Delete(work["fit"], recursive: true);
        double Error(string name)
        {
            work.Run($"predict @{name}.json @new.csv --out @{name}.csv");
            double error =
                work.Read($"{name}.csv")["mean"].Zip(work.Read("kriged.csv")["mean"], (a, b) => a - b).RootMeanSquare();
            Assert.InRange(error / StoredSmoother.Read(work[$"{name}.json"]).Smoother.Error.Rms, 0.3, 2);
            return error;
        }

        Assert.InRange(Error("fine"), 0, Math.Min(0.03, Error("rough") / 5));
    }

    [Fact]
    public void ADamagedOrNewerSmootherIsRefused()
    {
        work.Run("fit @survey.csv --formula y~x --coords e,n --fix range=0.4,ratio=0.3 --draws 9 --out @fit");
        Assert.Contains("too few for 900 knots", work.Try("smooth @fit --knots 900 --out @s.json").Error);
        work.Run("smooth @fit --knots 6 --out @s.json");
        string text = File.ReadAllText(work["s.json"]);
        string Refusal(string from, string to)
        {
            work.Write("bad.json", text.Replace(from, to, StringComparison.Ordinal));
            return work.Try("predict @bad.json @survey.csv --out @p.csv").Error;
        }

        Assert.Contains("format version 2", Refusal("\"format_version\": 1", "\"format_version\": 2"));
        Assert.Contains("cannot be right", Refusal("\"weights\": [", "\"weights\": [1,2,3,"));
        Assert.Contains("is damaged", Refusal("\"spline\"", "\"other\""));
    }

    public void Dispose() => work.Dispose();
}
