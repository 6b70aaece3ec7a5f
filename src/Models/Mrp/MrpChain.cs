using System.Runtime.CompilerServices;
using Krige.Hpc.Models.Kriging;
using Krige.Hpc.Models.Numerics;

namespace Krige.Hpc.Models.Mrp;

/// <summary>
/// One chain. An iteration draws each cell's Pólya-Gamma ω; each sd given ω, with the whole Gaussian block integrated
/// out; that block; and then any term that is apart from it.
/// </summary>
internal sealed class MrpChain
{
    /// <summary>A guess at an sd's posterior is made from no fewer iterations than this.</summary>
    private const int FewestToGuess = 20;

    private readonly MrpModel model;
    private readonly Sampling sampling;
    private readonly int chain;
    private readonly GaussianBlock block;
    private readonly LargeTerm[] apart;

    /// <summary>The sds of the Gaussian block.</summary>
    private readonly int[] joint;

    private readonly double[] omega, kappa, areas, types;

    /// <summary>For each sd: the guess's centre and scale, and the sum and sum of squares for the next guess.</summary>
    private readonly double[] tuning;

    /// <param name="state">What <see cref="State"/> was, or null to start.</param>
    public MrpChain(MrpModel model, Sampling sampling, int chain, double[]? state = null)
    {
        (this.model, this.sampling, this.chain, block) = (model, sampling, chain, new(model));
        apart = [.. model.Effects.Where(effect => effect.Column < 0).Select(effect => new LargeTerm(model, effect))];
        joint = [.. Enumerable.Range(0, model.Sds.Count).Except(apart.Select(term => term.Effect.Sd))];
        (omega, kappa) = (new double[model.Cells.Length], new double[model.Cells.Length]);
        (areas, types) = (new double[model.AreaCount], new double[block.Types]);
        int width = model.Variables.Count;
        Draw = state?[..width] ?? new double[width];
        tuning = state?[width..] ?? [.. model.Sds.SelectMany(prior => new[] { prior.Lower + 0.3, 0.5, 0, 0 })];
        if (state is null)
        {
            var random = new RandomStream(sampling.Seed, Purpose.MrpChain, chain, -1);
            Draw[0] = random.Normal();
            for (int sd = 0; sd < Sds.Length; sd++)
            {
                Sds[sd] = SliceOf(sd).Start(random);
            }
        }
    }

    public double[] State => [.. Draw, .. tuning];

    /// <summary>The latest values of the model's variables.</summary>
    private double[] Draw { get; }

    private Span<double> Sds => Draw.AsSpan(model.FirstSd, model.Sds.Count);

    /// <summary>The iterations of one of the chains, burn-in included.</summary>
    public static int Length(Sampling sampling, int chain) =>
        sampling.BurnIn + (sampling.LengthOf(chain) * sampling.Thin);

    /// <summary>Runs some iterations, as far as the chain goes. Each kept draw is valid until the next.</summary>
    public IEnumerable<double[]> Run(int first, int end, CancellationToken cancellation)
    {
        for (int i = first; i < Math.Min(end, Length(sampling, chain)); i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Step(i);
            if (i >= sampling.BurnIn && (i + 1 - sampling.BurnIn) % sampling.Thin == 0)
            {
                yield return Draw;
            }
        }
    }

    private void Step(int iteration)
    {
        var random = new RandomStream(sampling.Seed, Purpose.MrpChain, chain, iteration);
        Augment(random);
        block.Load(omega, kappa);

        // The areas' sds are last, so the draw finds the factor that their slices leave.
        foreach (int sd in joint)
        {
            Sds[sd] = SliceOf(sd).Step(Sds[sd], value =>
            {
                Sds[sd] = value;
                return block.LogMarginal(Sds);
            }, random);
        }

        block.Draw(Draw, random);
        foreach (LargeTerm term in apart)
        {
            Draw.AsSpan(term.Effect.First, term.Effect.Count).Clear();
            model.Predict(Draw, areas, types);
            FindKappa();
            term.Draw(Draw, omega, kappa, SliceOf, random);
        }

        Tune(iteration);
    }

    private SdSlice SliceOf(int sd) => new(model.Sds[sd], tuning[4 * sd], tuning[(4 * sd) + 1]);

    /// <summary>Draws ω, and finds the block's κ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Augment(RandomStream random)
    {
        SurveyCell[] cells = model.Cells;
        model.Predict(Draw, areas, types);
        for (int c = 0; c < cells.Length; c++)
        {
            omega[c] = PolyaGamma.Draw(cells[c].Trials, areas[cells[c].Area] + types[cells[c].Type], random);
        }

        Array.Clear(areas);
        Array.Clear(types);
        foreach (LargeTerm term in apart)
        {
            term.Effect.AddTo(term.Effect.Term.ByArea ? areas : types, Draw);
        }

        FindKappa();
    }

    /// <summary>
    /// A cell's κ is its yeses less half its trials, less ω times the part of η that is held fixed, which is in
    /// <see cref="areas"/> and <see cref="types"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindKappa()
    {
        SurveyCell[] cells = model.Cells;
        for (int c = 0; c < cells.Length; c++)
        {
            SurveyCell cell = cells[c];
            kappa[c] = cell.Yeses - (cell.Trials / 2.0) - (omega[c] * (areas[cell.Area] + types[cell.Type]));
        }
    }

    /// <summary>
    /// Guesses each sd's posterior from the burn-in's second quarter, and again from its second half.
    /// </summary>
    private void Tune(int iteration)
    {
        (int quarter, int half, int end) = (sampling.BurnIn / 4, sampling.BurnIn / 2, sampling.BurnIn);
        int count = iteration + 1 == half ? half - quarter : iteration + 1 == end ? end - half : 0;
        for (int sd = 0; sd < Sds.Length && iteration >= quarter && iteration < end; sd++)
        {
            Span<double> own = tuning.AsSpan(4 * sd, 4);
            (own[2], own[3]) = (own[2] + Sds[sd], own[3] + (Sds[sd] * Sds[sd]));
            if (count >= FewestToGuess && (own[3] - (own[2] * own[2] / count)) / count is > 0 and double variance)
            {
                (own[0], own[1]) = (own[2] / count, Math.Sqrt(variance));
            }

            if (count > 0)
            {
                own[2..].Clear();
            }
        }
    }
}
