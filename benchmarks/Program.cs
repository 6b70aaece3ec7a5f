using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Filters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Krige.Hpc.Benchmarks;
using Krige.Hpc.Benchmarks.Kernels;
using Krige.Hpc.Benchmarks.Reading;
using Krige.Hpc.Benchmarks.Roofline;
using Krige.Hpc.Benchmarks.Runs;
using Krige.Hpc.Benchmarks.Scaling;
using Perfolizer.Horology;

var national = new NationalStudy(Environment.GetEnvironmentVariable("KRIGE_REFERENCE_DATA") ?? "../shared/data");
switch (args)
{
    case ["kernels", .. var options]:
        Console.WriteLine($"{Inputs.Device.Name}; {OpenBlas.Description}");
        IConfig config = DefaultConfig.Instance
            .AddJob(Job.Default.WithWarmupCount(2).WithIterationCount(7)
                .WithIterationTime(TimeInterval.FromMilliseconds(150))
                .WithToolchain(InProcessEmitToolchain.Instance))
            .AddFilter(new SimpleFilter(each =>
                each.Descriptor.WorkloadMethod.Name != nameof(FactorBenchmarks.MathNetFactor)
                    || (int)each.Parameters["Order"] <= 4000));
        var summaries = BenchmarkSwitcher.FromAssembly(typeof(Inputs).Assembly)
            .Run(options is [] ? ["--filter", "*"] : options, config);
        return summaries.SelectMany(summary => summary.Reports).All(report => report.Success) ? 0 : 1;

    case ["runs", string krige, .. var names]:
        Console.WriteLine($"{OpenBlas.Description}\n");
        InScratch(scratch => WholeRuns.Run(new Bench(krige, scratch), national, names));
        return 0;

    case ["election", string krige, .. var names]:
        InScratch(scratch => ElectionRuns.Run(new Bench(krige, scratch), national.Reference(""), names));
        return 0;

    case ["ecological", string krige, .. var names]:
        InScratch(scratch => EcologicalRuns.Run(new Bench(krige, scratch), national, names));
        return 0;

    case ["mrp", string krige, .. var names]:
        InScratch(scratch => MrpRuns.Run(new Bench(krige, scratch), national, names));
        return 0;

    case ["inputs", string krige, .. var names]:
        InScratch(scratch => InputRuns.Run(krige, new Bench(krige, scratch), names));
        return 0;

    case ["roofline"]:
        RooflineModel.Write(Console.Out);
        return 0;

    case ["scaling", string krige, .. var options]:
        new ScalingStudy(new(krige, options, national)).Run();
        return 0;

    case ["bootstrap", string krige, .. var options]:
        PaperDesign.Run(new(krige, options, national));
        return 0;

    default:
        Console.Error.WriteLine("""
            Usage: dotnet run -c Release --project benchmarks -- COMMAND
              kernels [--filter PATTERN]   each CPU kernel, beside OpenBLAS, MathNet or a plain loop
              runs KRIGE [NAMES]           whole commands of a published krige, beside OpenBLAS. NAMES picks among
                                           fixed, demo, exact, survey, new-york, satellite, points, explore and paper
              election KRIGE [NAMES]       as docs/election.md has it: madrid, replay, arrivals and cities
              ecological KRIGE [NAMES]     as docs/ecological.md has it: georgia, louisiana, experiment and coverage
              mrp KRIGE [NAMES]            MRP, as docs/mrp.md has it: britain, us and us-kriging
              inputs KRIGE [NAMES]         as docs/limits.md has it: limits, and the time to read ten times the rows
              roofline                     a model of each GPU kernel on an A100 and an H100
              scaling KRIGE [OPTIONS]      strong and weak scaling of subsamples and shards, as tables and a plot
              bootstrap KRIGE [OPTIONS]    the paper's subsamples beside a fit of the whole survey

            OPTIONS:
              --out FOLDER                 for results, traces and reports (scaling)
              --study STUDY.toml           its data, formula, places, covariance and CSV population (the national study)
              --ranks N                    the most to run on (2)
              --launcher WORDS             followed by a count, they start that many ranks ('mpirun -n')
              --subsamples N --fraction F  (scaling: 12 for each rank, and 0.02; bootstrap: 50 and 0.05)
              --fix VALUES                 scaling: of the fit that is forecast (range=50,partial_sill=0.05,nugget=1.05)
              --whole FIT                  bootstrap: a finished fit of the whole survey, to spare making one
            """);
        return 2;
}

static void InScratch(Action<string> work)
{
    DirectoryInfo scratch = Directory.CreateTempSubdirectory("krige-benchmark-");
    try
    {
        work(scratch.FullName);
    }
    finally
    {
        scratch.Delete(recursive: true);
    }
}
