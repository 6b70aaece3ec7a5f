using Krige.Hpc.Data;

namespace Krige.Hpc.Models.Kriging;

/// <summary>
/// Where a chain or a climb begins. The other parameters need no start, as they are integrated or maximised out.
/// </summary>
internal sealed record Start(double? Range, double? Ratio)
{
    /// <param name="otherwise">Gives whichever of the two is not named.</param>
    public Position On(KrigingModel model, Position otherwise)
    {
        static double Along(Axis axis, double? value, double otherwise) =>
            value is null ? otherwise
            : axis.CoordinateOf(value.Value) is var at && axis.Contains(at) ? at
            : throw new InputException(
                $"--start: the prior does not allow a {axis.Name} of {value}. Start from a value that it does.");
        return new(Along(model.RangeAxis, Range, otherwise.X), Along(model.RatioAxis, Ratio, otherwise.Y));
    }
}
