using Xunit.Abstractions;

namespace Krige.Hpc.Host.Tests.Commands;

public sealed class NationalReferenceTests(ITestOutputHelper output)
{
    [ReferenceFact]
    public void EveryDistrictEqualsTheDenseAnswer()
    {
        // The forecast factors the 14,600 sites for itself, so a dense fit only doubles that cost.
        (string fitting, string forecasting, int draws) =
            Scale.Of(("--solver vecchia", "--solver dense", 250), ("", "", 1000));
        using var work = new Workspace();
        Outcome fit = work.Run(
            "fit %us2016/survey.csv --formula ideology~age+sex+race+educ+income+rural --locate %us2016/zips.csv " +
            $"--key zip --lonlat lon,lat --fix range=50,partial_sill=0.05,nugget=1.05 {fitting} --out @fit");
        Assert.Contains("53,975 respondents at 14,600 sites", fit.Error);
        work.Run(
            "forecast @fit --population %us2016/frame.csv.gz --by state,cd,sldu,sldl --out @districts " +
            $"--draws {draws} {forecasting} " +
            "--counts %us2016/counts_tract.csv --counts %us2016/counts_county.csv --counts %us2016/counts_state.csv");

        Results ours = work.Read("districts/districts.csv"),
        exact = new(ReferenceData.PathOf("us2016/reference/districts_fixed.csv"));
        Assert.Equal(exact.Texts("district"), ours.Texts("district"));
        Assert.Equal(exact["population"], ours["population"]);
        double meanError = ours["mean"].Zip(exact["mean"], exact["sd"])
            .Select(d => Math.Abs(d.First - d.Second) / d.Third).Aggregate(Math.Max);
        double[] sdErrors = [.. ours["sd"].Zip(exact["sd"], (a, b) => (a / b) - 1)];
        double spread = Math.Sqrt(sdErrors.Average(error => error * error)), noise = 1 / Math.Sqrt(2 * (draws - 1));
        output.WriteLine(
            $"Measured: {sdErrors.Length} means within {meanError:E1} sd; sds off by {100 * sdErrors.Average():F2}% " +
            $"on average, {100 * spread:F2}% rms and {100 * sdErrors.Max(Math.Abs):F2}% at most, where the noise of " +
            $"the draws is {100 * noise:F2}%");
        Assert.InRange(meanError, 0, 0.05);
        Assert.InRange(Math.Abs(sdErrors.Average()), 0, 0.01);
        Assert.InRange(spread, 0, 1.15 * noise);

        // The largest of 7,218 normal errors is about 3.9 of their sds.
        Assert.InRange(sdErrors.Max(Math.Abs), 0, 0.02 + (4 * noise));
    }
}
