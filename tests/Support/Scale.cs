namespace Krige.Hpc.Testing;

/// <summary>
/// The size of a costly test. The usual one keeps the suite short on a slow machine; KRIGE_THOROUGH=1 gives the larger
/// one, whose bounds on sampling noise are tighter.
/// </summary>
internal static class Scale
{
    public static T Of<T>(T usual, T thorough) =>
        Environment.GetEnvironmentVariable("KRIGE_THOROUGH") == "1" ? thorough : usual;
}
