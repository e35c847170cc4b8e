"""A series as the page shows it. The run's own code analyses it, and slow results are kept."""

from dataclasses import dataclass
from pathlib import Path

from shiguchi.analysis.cache import Cache, get_or_compute
from shiguchi.analysis.series.summary import analyse, rated
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.reading import ReadSpec
from shiguchi.curves.side_fit import SideFit
from shiguchi.files.raw_file import RawFile
from shiguchi.records.preview import Preview, preview
from shiguchi.records.reader import Record
from shiguchi.results.series import Series
from shiguchi.results.specimens import SideResult, SpecimenResult
from shiguchi.text import InputError

_MOST_DRAFTS = 8  # of one series: as saved, and by each answer to a question
_LAYOUT_KEYS = ("sheet", "block", "encoding", "decimal")


@dataclass(frozen=True)
class Analysis:
    task: SeriesTask
    series: Series
    """It has its design values, but no tables and no answers to its questions."""
    tested: dict[str, SpecimenResult]
    cache: Cache

    def file_of(self, specimen: str) -> str:
        """Return the label of the specimen's file."""
        return self.tested[specimen].sides[0].specimen.file

    def record(self, specimen: str) -> Record:
        """Return the specimen's whole record, after its corrections."""
        files = {file.label: file for file in self.task.files}
        return self.cache.record(self.task, files[self.file_of(specimen)], specimen)

    def main_side(self, specimen: str) -> str:
        """Return the side that a specimen's keys apply to when they name none."""
        if specimen in self.tested and self.is_rated_by_weaker_side(specimen):
            return self.tested[specimen].farthest
        return self.side(specimen)

    def is_rated_by_weaker_side(self, specimen: str) -> bool:
        return any(row.name == specimen and row.side == "weaker" for row in self.series.specimens)

    def sides(self, specimen: str) -> dict[str, SideResult]:
        """Return the specimen's sides that have an envelope, by name."""
        if specimen not in self.tested:
            return {}
        return {side.specimen.side: side for side in self.tested[specimen].sides if side.specimen.envelope}

    def side(self, specimen: str, asked: str = "") -> str:
        """Return the side that was asked for, else the rated one. It is blank if there is no curve."""
        sides = self.sides(specimen)
        if asked in sides:
            return asked
        for name, side in sides.items():
            if side.specimen.rated:
                return name
        return next(iter(sides), "")

    def side_fit(self, specimen: str, side: str) -> SideFit | None:
        result = self.sides(specimen).get(side)
        return result.side_fit if result else None


class Analyses:
    """Keeps the records of every file, and the latest drafts of a series."""

    def __init__(self, root: Path) -> None:
        self._cache = Cache(root)
        self._previews: dict[str, Preview | None] = {}
        self._drafts: dict[str, Analysis] = {}

    def analyse(self, task: SeriesTask) -> Analysis:
        """Fit and rate a series. This is quick enough for each step of a drag."""

        def compute() -> Analysis:
            series, tested = rated(task, self._cache)
            return Analysis(task, series, {specimen.name: specimen for specimen in tested}, self._cache)

        return get_or_compute(self._drafts, repr(task), compute, _MOST_DRAFTS)

    def series(self, task: SeriesTask) -> Series:
        """Return all that a run would give, with the answers to its questions."""
        return analyse(task, self._cache.root, self._cache)[0]

    def first_rows(self, task: SeriesTask, file: RawFile) -> Preview | None:
        """Return the top of a file, or None if it cannot be read."""
        layout = ReadSpec.model_construct(**{key: getattr(task.settings, key) for key in _LAYOUT_KEYS})

        def read() -> Preview | None:
            try:
                return preview(self._cache.root / file.path, layout)
            except InputError:
                return None

        return get_or_compute(self._previews, repr((file, task.checksums[file.label], layout)), read)
