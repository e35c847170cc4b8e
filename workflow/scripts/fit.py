import scipy.special  # noqa: F401 - the lower limits need it, and a worker can load it while it waits

from shiguchi.analysis.plots import records_of
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.campaign.collecting import own_table
from shiguchi.campaign.fitting import analyse_finished_files
from shiguchi.campaign.jobs import Work
from shiguchi.campaign.last_run import p0_by_series
from shiguchi.reporting.figures.series_charts import series_charts
from shiguchi.reporting.tables.results import envelope_files


def main(work: Work[SeriesTask]) -> None:
    series, records = analyse_finished_files(work)
    files = {f"envelopes/{work.task.folder}/{name}": data for name, data in envelope_files(series)}
    files[f"series/{work.name}.csv"] = own_table("series", series)
    charts = series_charts(series, records)
    p0 = p0_by_series([series])
    work.save(files, series.problems, result=series, charts=charts, records=records_of(records), p0=p0)
