"""The results of a whole run."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from shiguchi.results.questions import Finding, Problem
from shiguchi.results.register import Register
from shiguchi.results.series import Series
from shiguchi.results.studies import Study
from shiguchi.text import Text


@dataclass(frozen=True)
class Photo:
    """An image found with a series' records."""

    file: str
    series: str
    specimen: str = ""
    """Blank if the file's name does not start with a specimen's name."""
    jpeg: bytes = b""
    """The image, upright, small and without metadata. It is empty if the file could not be read."""
    caption: str = ""

    @property
    def title(self) -> str:
        """The user's caption, or else the file's name."""
        return self.caption or PurePosixPath(self.file).stem


@dataclass(frozen=True)
class Campaign:
    """Everything that the tables, the report and the workbook show."""

    series: tuple[Series, ...]
    mixes: tuple[Study, ...]
    comparisons: tuple[Study, ...]
    problems: tuple[Problem, ...]
    """All problems, including those of the series and the studies."""
    notes: tuple[Text, ...]
    checksums: Mapping[str, str]
    """The SHA-256 of each file."""
    register: Register = field(default_factory=Register)
    photos: tuple[Photo, ...] = ()
    logo: bytes = b""
    """The cover's logo, as a PNG."""
    supplements: tuple[Study, ...] = ()
    """Further results of a series, such as its hysteresis materials. Each has the name of its series."""
    plots: tuple[str, ...] = ()
    """The names under `plots:` in the config."""
    code_checksum: str = ""
    """A short checksum of the program that made these results."""

    @property
    def questions(self) -> tuple[Finding, ...]:
        """All questions, open or accepted, with the most urgent first."""
        sources: tuple[Series | Study, ...] = (*self.series, *self.mixes, *self.comparisons)
        questions: list[Finding] = []
        for source in sources:
            questions += source.questions
        return tuple(sorted(questions, key=lambda question: question.urgency))

    def flagged(self) -> list[tuple[str, str]]:
        """Return each flag on a series, specimen or study, with the name of what has it."""
        found = []
        for series in self.series:
            found += _flags_in(series)
        for study in (*self.mixes, *self.comparisons, *self.supplements):
            found += [(flag, study.name) for flag in study.flags]
        return found


def _flags_in(series: Series) -> list[tuple[str, str]]:
    """Return each flag with its owner. A flag that comes from the specimens is listed only for them."""
    side_counts = Counter(specimen.name for specimen in series.specimens)
    found = []
    for specimen in series.specimens:
        name = f"{series.name} / {specimen.name}"
        if side_counts[specimen.name] > 1:
            name += f" ({specimen.side})"
        found += [(flag, name) for flag in specimen.flags]
    of_specimens = {flag for flag, _ in found}
    return found + [(flag, series.name) for flag in series.flags if flag not in of_specimens]
