namespace Krige.Hpc.Models.Ecological;

/// <summary>Unlike MathNet's, this search takes infinite values, and never leaves its bracket.</summary>
internal static class GoldenSection
{
    private const double Ratio = 0.6180339887498949;

    /// <summary>Where a function with one dip is least, to within the tolerance. A tie goes to the right.</summary>
    public static double Minimum(Func<double, double> f, double low, double high, double tolerance)
    {
        double left = high - (Ratio * (high - low)), right = low + (Ratio * (high - low));
        double atLeft = f(left), atRight = f(right);
        for (double width = high - low; width > tolerance; width *= Ratio)
        {
            if (atLeft < atRight)
            {
                (high, right, atRight) = (right, left, atLeft);
                atLeft = f(left = high - (Ratio * (high - low)));
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                atRight = f(right = low + (Ratio * (high - low)));
            }
        }

        return atLeft < atRight ? left : right;
    }
}
