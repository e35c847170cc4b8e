from shiguchi.analysis.tasks import ReportTask
from shiguchi.campaign.collecting import collect, pictures_of
from shiguchi.campaign.jobs import Work
from shiguchi.reporting.page.report import page_bytes
from shiguchi.reporting.terminal import closing_lines


def main(work: Work[ReportTask]) -> None:
    campaign = collect(work)
    page = page_bytes(campaign, pictures_of(work), work.task.appearance)
    work.save({"report.html": page}, campaign.problems, lines=closing_lines(campaign))
