using Krige.Hpc.Host.Options;

namespace Krige.Hpc.Host.Checking;

/// <summary>How a study file asks for the steps that look at data, draws and results.</summary>
internal static class CheckingKeys
{
    /// <summary>Each once, though two steps share the bins.</summary>
    public static readonly Setting[] All =
    [
        .. ExploreStep.Options.Union(SemivariogramStep.Options), .. DiagnoseStep.Options, .. CompareStep.Options,
        .. CrossValidationStep.Options, .. OutsideStep.Options,
        ExploreStep.Switch, SemivariogramStep.Switch, DiagnoseStep.Switch,
    ];

    /// <summary>What a step's switch says; or without it, whether any of the step's own options is given.</summary>
    public static bool Asks(this Settings settings, Setting flag, params Setting[] own) =>
        settings.Has(flag) ? settings.Flag(flag) : own.Any(settings.Has);
}
