using Xunit.Abstractions;

[assembly: TestCollectionOrderer("Krige.Hpc.Host.Tests.LongestFirst", "Krige.Hpc.Host.Tests")]

// The tests of launchers mostly wait, so one more runs at a time than two cores could keep busy.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]

namespace Krige.Hpc.Host.Tests;

/// <summary>
/// Starts the named collections first. Their tests run one after another, and would otherwise leave cores idle at the
/// end.
/// </summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(each => each.DisplayName.StartsWith("Test collection for", StringComparison.Ordinal));
}
