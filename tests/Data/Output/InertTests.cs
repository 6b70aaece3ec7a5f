using CsCheck;

namespace Krige.Hpc.Data.Tests;

public sealed class InertTests
{
    [Theory]
    [InlineData("=1+1")]
    [InlineData("+A1")]
    [InlineData("-2+3")]
    [InlineData("@SUM(A1)")]
    [InlineData("\t=1+1")]
    [InlineData("'=1+1")]
    public void AFormulaIsGuarded(string text) => Assert.Equal($"'{text}", Inert.Guarded(text));

    [Theory]
    [InlineData("-1.5E-07")]
    [InlineData("+65")]
    [InlineData("-Infinity")]
    [InlineData("-1,5")]
    [InlineData("-")]
    [InlineData("race=Black")]
    [InlineData("'s-Hertogenbosch")]
    public void OtherTextIsLeftAlone(string text) => Assert.Equal(text, Inert.Guarded(text));

    [Fact]
    public void EveryTextIsRestored() => Gen.String[Gen.Char["'=+-@ \t1.a"], 0, 6].Sample(
        text => Inert.Restored(Inert.Guarded(text)) == text && Inert.Guarded(text) is not ['=' or '@', _, ..],
        seed: "0000000000aa", iter: 3000, threads: 1);
}
