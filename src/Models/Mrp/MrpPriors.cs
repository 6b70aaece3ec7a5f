using Krige.Hpc.Data;
using Krige.Hpc.Models.Priors;

namespace Krige.Hpc.Models.Mrp;

/// <summary>The priors of a model: Hanretty's, but for those that the user states.</summary>
internal sealed class MrpPriors
{
    private static readonly Distribution Contrast = new("normal", [0, 10]), AnySd = new("uniform", [0, 2]);

    private readonly Dictionary<string, Distribution> given = [];

    /// <param name="statements">Each is NAME~DIST, for beta or sd as a whole, or for one variable.</param>
    public MrpPriors(IEnumerable<string> statements)
    {
        foreach (string statement in statements)
        {
            string context = $"--prior '{statement}'";
            int tilde = statement.LastIndexOf('~');
            string name = tilde < 0 ? "" : statement[..tilde].Trim(), stem = name.Split('[')[0];
            if (stem is not ("beta" or "sd" or MrpModel.SpatialSd or MrpModel.IndependentSd))
            {
                throw new InputException(
                    $"{context}: write NAME~DISTRIBUTION, where NAME is beta, beta[COEFFICIENT], sd, sd[TERM], " +
                    $"{MrpModel.SpatialSd} or {MrpModel.IndependentSd}.");
            }

            Distribution prior = Distribution.Parse(statement[(tilde + 1)..], context);
            if (stem == "beta" ? prior.Name is not ("flat" or "normal") : SdPrior.Of(prior) is null)
            {
                throw new InputException(stem == "beta"
                    ? $"{context}: a coefficient's prior is flat or normal(mean,sd)."
                    : $"{context}: an sd's prior is uniform, normal (cut at 0), gamma, invgamma, lognormal, or fixed " +
                        "above 0.");
            }

            if (!given.TryAdd(name, prior))
            {
                throw new InputException($"{context}: {name} has a prior already. Give it one.");
            }
        }
    }

    /// <summary>The prior of a term that is not pooled.</summary>
    public Distribution OfCoefficient(MrpTerm term) =>
        given.GetValueOrDefault($"beta[{term.Name}]") ?? given.GetValueOrDefault("beta")
        ?? (term.Kind == MrpTermKind.Contrast ? Contrast : Distribution.Flat);

    public Distribution OfSd(string name) => given.GetValueOrDefault(name) ?? given.GetValueOrDefault("sd") ?? AnySd;

    /// <summary>Every prior of a model, as --prior would state it. One given for no such variable is refused.</summary>
    public string[] Statements(MrpModel model)
    {
        string[] names = [.. model.Priors.Select(each => each.Name)];
        if (given.Keys.Except(["beta", "sd", .. names]).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                $"--prior: the model has no {unknown} with a prior of its own. Use one of: " +
                $"{string.Join(", ", names)}.");
        }

        return [.. model.Priors.Select(each => $"{each.Name}~{each.Prior}")];
    }
}
