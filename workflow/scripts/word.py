from shiguchi.analysis.tasks import ReportTask
from shiguchi.campaign.collecting import collect, pictures_of
from shiguchi.campaign.jobs import Work
from shiguchi.reporting.word.file import word_report


def main(work: Work[ReportTask]) -> None:
    file, problems = word_report(collect(work), pictures_of(work), work.task.appearance, work.root)
    work.save({"report.docx": file}, problems)
