from shiguchi.analysis.tasks import FiguresTask
from shiguchi.campaign.figures import draw
from shiguchi.campaign.jobs import Work


def main(work: Work[FiguresTask]) -> None:
    task = work.task
    (charts,) = work.values(task.rule, "charts")
    files, pictures = draw({task.subject: charts}, task.folder, task.appearance)
    work.save(files, pictures=pictures)
