using System.Text.RegularExpressions;
using Krige.Hpc.Data;
using Krige.Hpc.Models.Estimating;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Options;

/// <summary>Parameters as a user lists them: nugget=0.5,decay=2.5,partial_sill=0.5,beta=0,1,2 or beta[x]=1.</summary>
internal sealed partial class ParameterList
{
    private static readonly string[] Scales = ["range", "decay", "partial_sill", "nugget", "ratio"];

    private readonly Dictionary<string, double> scales = [], named = [];
    private readonly List<double> listed = [];
    private readonly Func<string, InputException> invalid;

    public ParameterList(Settings settings, Setting setting, string text)
    {
        invalid = cure => settings.Invalid(setting, cure);
        string last = "";
        foreach (string item in Commas().Split(text).Select(each => each.Trim()))
        {
            int equals = item.LastIndexOf('=');
            string name = last = equals < 0 && last == "beta" ? last : item[..Math.Max(0, equals)].Trim();
            bool isNew = Cells.TryNumber(item.AsSpan(equals + 1).Trim(), out double value) && name switch
            {
                "beta" => equals < 0 || listed.Count == 0,
                ['b', 'e', 't', 'a', '[', .. var coefficient, ']'] => named.TryAdd(coefficient, value),
                _ => Scales.Contains(name) && (value > 0 || (value == 0 && name is "nugget" or "ratio"))
                    && scales.TryAdd(name, value),
            };
            listed.AddRange(name == "beta" ? [value] : []);
            if (!isNew)
            {
                throw invalid(
                    $"'{item}' is not NAME=VALUE with a new name and a value that it can take. The names are " +
                    $"{string.Join(", ", Scales)}, beta and beta[COEFFICIENT]");
            }
        }

        if ((Has("range") && Has("decay")) || (Has("partial_sill") && Has("nugget") && Has("ratio")))
        {
            throw invalid("give one of range and decay, and at most two of partial_sill, nugget and ratio");
        }
    }

    private double? Range => this["range"] ?? 1 / this["decay"];

    private double? Ratio => this["ratio"] ?? this["nugget"] / this["partial_sill"];

    private double? this[string name] => Has(name) ? scales[name] : null;

    public ParameterPoint Point() => (Range, Ratio, this["partial_sill"] ?? this["nugget"] / Ratio) switch
    {
        (double range, double ratio, > 0 and < double.PositiveInfinity and double sill) =>
            new(range, ratio, sill, [.. listed], named),
        _ => throw invalid("give range or decay, and partial_sill with nugget or ratio"),
    };

    public Start Start() => listed.Count + named.Count > 0 || (Ratio is null && (Has("nugget") || Has("partial_sill")))
        ? throw invalid(
            "give range or decay, and ratio or both of nugget and partial_sill. The rest follow from those, and need " +
            "no start")
        : new(Range, Ratio);

    /// <summary>Those outside square brackets.</summary>
    [GeneratedRegex(@",(?![^\[]*\])")]
    private static partial Regex Commas();

    private bool Has(string name) => scales.ContainsKey(name);
}
