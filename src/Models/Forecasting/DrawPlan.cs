using Krige.Hpc.Data;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Models.Forecasting;

/// <summary>What <c>forecast</c> and <c>predict</c> have in common.</summary>
/// <param name="Draws">Null for as many as the fit has.</param>
/// <param name="Seed">Null for the fit's.</param>
/// <param name="Exact">Use each draw's own range and ratio, and no quadrature rule.</param>
internal sealed record ForecastOptions(int? Draws = null, long? Seed = null, double Interval = 0.9, bool Exact = false)
{
    /// <summary>How many to simulate, beside the forecast. The population must have been read with as many.</summary>
    public int Citizens { get; init; }
}

/// <summary>How fields are drawn.</summary>
/// <param name="Waves">Fourier features in each draw.</param>
internal sealed record DrawPlan(int Draws, int Waves, long Seed)
{
    /// <summary>
    /// The covariance is exact with any number of waves, and more make a draw more nearly normal. A large job has the
    /// fewest; a small one takes more, up to this many evaluations of a wave, or about a fifth of a second.
    /// </summary>
    private const double Budget = 1e9;

    private const int FewestWaves = 64, MostWaves = 256;

    /// <summary>Doubles in one matrix: just under the 2 GB of an Arrow buffer.</summary>
    private const long LargestMatrix = 260_000_000;

    /// <param name="units">The places at which the fields will be evaluated.</param>
    /// <param name="held">The targets whose draws are all held at once.</param>
    public static DrawPlan For(Fit fit, ForecastOptions options, int sites, long units, int held)
    {
        int draws = options.Draws ?? fit.Draws.Length;
        long most = (LargestMatrix / Math.Max(Math.Max(sites, held), Shards.MostPieces)) - 1;
        if (draws > most)
        {
            throw new InputException(
                $"{draws:N0} draws for {sites:N0} sites and {held:N0} districts are more than one table holds. " +
                $"Use --draws {most} or fewer.");
        }

        if (draws < fit.Parts.Count)
        {
            throw new InputException(
                $"--draws {draws} leaves some of the fit's subsamples out. Ask for at least {fit.Parts.Count}.");
        }

        double affordable = Budget / draws / Math.Max(units + sites, 4000);
        return new(draws, (int)Math.Clamp(affordable, FewestWaves, MostWaves), options.Seed ?? fit.Sampling.Seed);
    }
}
