using System.Runtime.CompilerServices;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Ecological;

/// <summary>
/// King's (1997) model: each unit's two rates are from a bivariate normal, cut to the unit square. Its parameters φ
/// are those of R's ei: for each group (mean − ½) / (sd² + ¼), then the two log sds, artanh ρ, and the slopes of the
/// means on covariates. A slope here is for one sd of its covariate.
/// </summary>
internal sealed class KingModel
{
    private const int FirstSlope = 5;

    /// <summary>Beyond this a log sd or artanh ρ is too extreme for the arithmetic, and has no density.</summary>
    private const double Extreme = 12;

    private readonly KingPrior prior;
    private readonly double[] outcomes;
    private readonly (int Group, string Name, double Sd, double[] Scores)[] slopes;

    public KingModel(Units units, KingPrior prior, IEnumerable<(int Group, string Name, double[] Values)> covariates)
    {
        (Units, this.prior) = (units, prior);

        // The model gives a T of 0 or 1 no chance, and a normal that shrank onto such corners would gain without end.
        // Such a T stands for those that round to it, whose middle is a quarter of a person inside.
        outcomes = [.. units.T.Zip(units.N, (t, n) => t is 0 or 1 ? Math.Abs(t - (0.25 / Math.Max(1, n))) : t)];
        slopes =
        [
            .. covariates.OrderBy(each => each.Group).Select(each =>
            {
                double mean = Samples.Mean(each.Values), sd = Math.Sqrt(Samples.Variance(each.Values));
                return (each.Group, each.Name, sd, Array.ConvertAll(each.Values, v => sd > 0 ? (v - mean) / sd : 0));
            }),
        ];
        RefuseCollinear();
    }

    public Units Units { get; }

    public int Dimension => FirstSlope + slopes.Length;

    /// <summary>Of <see cref="Natural"/>.</summary>
    public string[] Names =>
        ["mean_b", "mean_w", "sd_b", "sd_w", "rho", .. slopes.Select(s => $"slope_{Units.Groups[s.Group]}[{s.Name}]")];

    /// <summary>The distribution where every covariate is at its mean.</summary>
    public static Bivariate Centre(double[] phi)
    {
        double b = Math.Exp(phi[2]), w = Math.Exp(phi[3]);
        return new(0.5 + (phi[0] * (0.25 + (b * b))), 0.5 + (phi[1] * (0.25 + (w * w))), b, w, Math.Tanh(phi[4]));
    }

    /// <summary>The φ with this centre, and no slopes.</summary>
    public double[] Phi(Bivariate at) =>
    [
        (at.MeanB - 0.5) / (0.25 + (at.SdB * at.SdB)), (at.MeanW - 0.5) / (0.25 + (at.SdW * at.SdW)),
        Math.Log(at.SdB), Math.Log(at.SdW), Math.Atanh(at.Rho), .. new double[slopes.Length],
    ];

    /// <summary>The parameters on their own scales.</summary>
    public double[] Natural(double[] phi)
    {
        Bivariate at = Centre(phi);
        return [at.MeanB, at.MeanW, at.SdB, at.SdW, at.Rho, .. slopes.Select((s, j) => phi[FirstSlope + j] / s.Sd)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bivariate At(int unit, double[] phi, in Bivariate centre)
    {
        (double b, double w) = (centre.MeanB, centre.MeanW);
        for (int j = 0; j < slopes.Length; j++)
        {
            double shift = phi[FirstSlope + j] * slopes[j].Scores[unit];
            (b, w) = slopes[j].Group == 0 ? (b + shift, w) : (b, w + shift);
        }

        return centre with { MeanB = b, MeanW = w };
    }

    /// <summary>The log posterior, less a constant. Minus infinity where it cannot be computed.</summary>
    /// <param name="inLogs">
    /// Whether it is a density in the log sds, as a sampler of φ needs. If not, it is in the sds, like ei's objective.
    /// </param>
    /// <param name="gradient">Is filled, unless it is null.</param>
    public double LogPosterior(double[] phi, bool inLogs, double[]? gradient = null)
    {
        if (!(Math.Max(Math.Abs(phi[2]), Math.Max(Math.Abs(phi[3]), Math.Abs(phi[4]))) < Extreme))
        {
            return double.NegativeInfinity;
        }

        // Until the last step, the first two slopes are along the means themselves.
        Bivariate centre = Centre(phi);
        double[] slope = new double[Dimension];
        double sum = LogLikelihood(phi, centre, gradient is null ? null : slope);
        for (int j = 4; j < Dimension; j++)
        {
            double precision = Math.Pow(j == 4 ? prior.Rho : prior.Slope, -2);
            sum -= precision * phi[j] * phi[j] / 2;
            slope[j] -= precision * phi[j];
        }

        for (int g = 0; g < 2; g++)
        {
            (double mean, double sd) = g == 0 ? (centre.MeanB, centre.SdB) : (centre.MeanW, centre.SdW);
            double outside = mean - Math.Clamp(mean, 0, 1), scaled = Math.Pow(sd / prior.Sd, 2);
            sum += (inLogs ? phi[2 + g] : 0) - (scaled / 2) - (outside * outside / (2 * prior.Mean));
            slope[g] -= outside / prior.Mean;
            slope[2 + g] += (inLogs ? 1 : 0) - scaled + (slope[g] * phi[g] * 2 * sd * sd);
            slope[g] *= 0.25 + (sd * sd);
        }

        if (gradient is not null)
        {
            slope.CopyTo(gradient, 0);
        }

        return double.IsFinite(sum) && slope.All(double.IsFinite) ? sum : double.NegativeInfinity;
    }

    /// <summary>
    /// A unit adds the normal's mass on its line, over its mass in the square. The slope of the first is the mean on
    /// the line of the normal's own slope.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogLikelihood(double[] phi, in Bivariate centre, double[]? slope)
    {
        var square = new Rectangle(phi[4]);
        double rho = centre.Rho, rest = 1 / (1 - (rho * rho)), perB = 1 / centre.SdB, perW = 1 / centre.SdW;
        double sum = 0, mass = 0, edgeB = 0, edgeW = 0, widthB = 0, widthW = 0, tilt = 0;
        for (int unit = 0; unit < Units.Count; unit++)
        {
            Bivariate at = At(unit, phi, centre);
            if (unit == 0 || slopes.Length > 0)
            {
                double h0 = -at.MeanB * perB, h1 = h0 + perB, k0 = -at.MeanW * perW, k1 = k0 + perW;
                mass = square.LogMass(h0, h1, k0, k1);
                if (slope is not null)
                {
                    double b0 = square.Edge(h0, k0, k1, mass), b1 = square.Edge(h1, k0, k1, mass);
                    double w0 = square.Edge(k0, h0, h1, mass), w1 = square.Edge(k1, h0, h1, mass);
                    (edgeB, edgeW, widthB, widthW) = (b0 - b1, w0 - w1, (h0 * b0) - (h1 * b1), (k0 * w0) - (k1 * w1));
                    tilt = square.Tilt(h0, k0, mass) + square.Tilt(h1, k1, mass) - square.Tilt(h0, k1, mass)
                        - square.Tilt(h1, k0, mass);
                }
            }

            var line = new Tomography(Units.X[unit], outcomes[unit], at);
            double inside = line.LogInside();
            sum += line.LogMarginal + inside - mass;
            if (slope is null)
            {
                continue;
            }

            (double u, double v, double du, double dv) = line.Moments(inside);
            (u, v, du, dv) = ((u - at.MeanB) * perB, (v - at.MeanW) * perW, du * perB, dv * perW);
            double uu = (u * u) + (du * du), uv = (u * v) + (du * dv), vv = (v * v) + (dv * dv);
            double alongB = (((u - (rho * v)) * rest) - edgeB) * perB,
                alongW = (((v - (rho * u)) * rest) - edgeW) * perW;
            slope[0] += alongB;
            slope[1] += alongW;
            slope[2] += ((uu - (rho * uv)) * rest) - 1 - widthB;
            slope[3] += ((vv - (rho * uv)) * rest) - 1 - widthW;
            slope[4] += rho + uv - (rho * (uu - (2 * rho * uv) + vv) * rest) - tilt;
            for (int j = 0; j < slopes.Length; j++)
            {
                slope[FirstSlope + j] += (slopes[j].Group == 0 ? alongB : alongW) * slopes[j].Scores[unit];
            }
        }

        return sum;
    }

    /// <summary>T sees a covariate only times its group's share, so those products must be independent.</summary>
    private void RefuseCollinear()
    {
        double[] rows =
        [
            .. Enumerable.Range(0, Units.Count).SelectMany(unit => (double[])
            [
                Units.Share(0, unit), Units.Share(1, unit),
                .. slopes.Select(s => Units.Share(s.Group, unit) * s.Scores[unit]),
            ]),
        ];
        if (double.IsInfinity(prior.Slope)
            && Collinearity.Find(rows, 2 + slopes.Length, default) is ( >= 2 and var j, _))
        {
            throw new InputException(
                $"{Units.Source}: the covariate '{slopes[j - 2].Name}' of group {Units.Groups[slopes[j - 2].Group]} " +
                "is constant, or follows from the group's share and the other covariates. Leave it out, or give " +
                "slopes a prior, as in --king-prior slope=0.1.");
        }
    }
}
