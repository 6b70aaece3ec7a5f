using Krige.Hpc.Data;
using Krige.Hpc.Host.Commands;
using Krige.Hpc.Host.Options;
using Krige.Hpc.Host.Reports;
using Krige.Hpc.Host.Reports.Kriging;
using Krige.Hpc.Host.Steps;
using Krige.Hpc.Models.Exploring;
using Krige.Hpc.Models.Kriging;

namespace Krige.Hpc.Host.Checking;

internal static class ExploreCommand
{
    public static Verb Verb { get; } = new(
        "explore",
        "Before a fit: least squares, polynomial trends, semivariograms, and the families ranked. --out is a folder " +
        "(default: exploration).",
        [Known.Data],
        [
            Known.Formula, .. Known.Places, Known.Jitter, Known.Seed, .. ExploreStep.Options, Known.Out, Known.Device,
            Known.Threads, ReportSettings.NoReport,
        ],
        """
        krige explore survey.csv --formula 'ideology ~ age + educ' --locate zips.csv --key zip --lonlat lon,lat
        krige explore soil.csv --formula 'log(zinc) ~ 1' --coords x,y --bins 15 --cutoff 1500 --max-trend 2
        """,
        (settings, session) => LeadOnly.Run(settings, session, "exploration", lead =>
        {
            ReportSettings.Check(settings);
            var step = new ExploreStep(settings, session.Streams);
            SurveyRequest request = settings.Survey();
            Survey survey = Survey.Read(request, session.Cancellation);
            int sites = Respondents.Of(survey, request.Path).CountPlaces();
            session.Streams.Note(
                $"{request.Path}: {Wording.Count(survey.Count, "respondent")} at {Wording.Count(sites, "site")}.");
            FitStep.NoteOmissions(session.Streams, "Omitted", survey.RowsRead, survey.Omissions);
            if (survey.ZctaNote is { } zctas)
            {
                session.Streams.Note(zctas);
            }

            Exploration result = step.Run(survey, request.Path, lead.Open(Exploration.Flops(sites)));
            lead.Commit(pathOf => step.Write(result, pathOf));
            step.Print(result);
            Reporter.Finish(
                KrigingReport.System, settings, session, lead.Folder,
                record => record with
                {
                    Seed = settings.Has(Known.Jitter) ? settings.Seed() ?? 1 : null,
                    Solver = result.Neighbours is { } count ? $"vecchia, with {count} neighbours" : "dense",
                });
        }));
}
