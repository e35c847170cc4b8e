"""A series as the page shows it. The run's own code analyses it, and keeps what is slow."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from shiguchi.analysis.cache import Cache, kept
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
_LAYOUT = ("sheet", "block", "encoding", "decimal")


@dataclass(frozen=True)
class Analysis:
    task: SeriesTask
    series: Series
    """It has its design values, but no tables and no answers to its questions."""
    tested: dict[str, SpecimenResult]
    cache: Cache

    def record(self, specimen: str) -> Record:
        """Whole, after its corrections."""
        label = self.tested[specimen].sides[0].specimen.file
        return self.cache.record(self.task, next(f for f in self.task.files if f.label == label), specimen)

    def main_side(self, specimen: str) -> str:
        """The side that a specimen's keys apply to when they name none."""
        if specimen in self.tested and self.is_rated_by_weaker_side(specimen):
            return self.tested[specimen].farthest
        return self.side(specimen)

    def is_rated_by_weaker_side(self, specimen: str) -> bool:
        return any(row.name == specimen and row.side == "weaker" for row in self.series.specimens)

    def sides(self, specimen: str) -> dict[str, SideResult]:
        """Those that have an envelope."""
        sides = self.tested[specimen].sides if specimen in self.tested else ()
        return {one.specimen.side: one for one in sides if one.specimen.envelope}

    def side(self, specimen: str, asked: str = "") -> str:
        """The side asked for, else the rated one; blank for what has no curve."""
        sides = self.sides(specimen)
        rated = (side for side, one in sides.items() if one.specimen.rated)
        return asked if asked in sides else next(rated, next(iter(sides), ""))

    def reading(self, specimen: str, side: str) -> SideFit | None:
        one = self.sides(specimen).get(side)
        return one.reading if one else None


class Analyses:
    def __init__(self, root: Path) -> None:
        self._cache = Cache(root)
        self._previews: dict[str, Preview | None] = {}
        self._latest: dict[str, Analysis] = {}

    def analyse(self, task: SeriesTask) -> Analysis:
        def analysed() -> Analysis:
            series, tested = rated(task, self._cache)
            return Analysis(task, series, {one.name: one for one in tested}, self._cache)

        return kept(self._latest, repr(task), analysed, _MOST_DRAFTS)

    def series(self, task: SeriesTask) -> Series:
        """All that a run would give."""
        return analyse(task, self._cache.root, self._cache)[0]

    def first_rows(self, task: SeriesTask, file: RawFile) -> Preview | None:
        def read() -> Preview | None:
            with suppress(InputError):
                return preview(self._cache.root / file.path, layout)
            return None

        layout = ReadSpec.model_construct(**{key: getattr(task.settings, key) for key in _LAYOUT})
        return kept(self._previews, repr((file, task.checksums[file.label], layout)), read)
