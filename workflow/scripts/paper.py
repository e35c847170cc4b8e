from shiguchi.campaign.figures import paper_files
from shiguchi.campaign.jobs import Work
from shiguchi.campaign.plots import PlotTask


def main(work: Work[PlotTask]) -> None:
    files, problems, pictures = paper_files(work)
    work.save(files, problems, pictures=pictures)
