from dataclasses import replace

from shiguchi.campaign.jobs import Work
from shiguchi.campaign.materials import ScriptsTask, material_files
from shiguchi.opensees.study import counted_fits, not_fitted, study
from shiguchi.text import placed


def main(work: Work[ScriptsTask]) -> None:
    (series,) = work.values("fit", "result")
    calibrations = work.values("calibrate", "result")
    found = study(series, calibrations)
    files = material_files(series, counted_fits(series, calibrations), work.task)
    notes = [placed(series.name, note) for note in not_fitted(series, calibrations)]
    work.save(files, found.problems, result=replace(found, charts=()), charts=found.charts, notes=notes)
