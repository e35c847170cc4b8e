"""Reads the files of one series. An unusable file becomes a problem, and the others are still read."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from shiguchi.analysis.cache import Cache, cause_of
from shiguchi.analysis.file_task import FileTask
from shiguchi.analysis.series.sides import side_of
from shiguchi.analysis.series.tabulated import Reduced, reduce_table
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.layers import normal
from shiguchi.config.series import SeriesSettings
from shiguchi.files.raw_file import RawFile
from shiguchi.quantities import Kind
from shiguchi.records.assembly import specimen_name
from shiguchi.records.reader import Record
from shiguchi.records.tables import Table
from shiguchi.results.labels import KINDS
from shiguchi.results.questions import Problem
from shiguchi.results.sides import BOTH
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.text import InputError, Text, placed


def readable_records(task: SeriesTask, root: Path) -> dict[str, Record]:
    """The records, by specimen. An unreadable file raises InputError, unless it is excluded."""
    found = Gathered()
    records: dict[str, Record] = {}
    for file in task.files:
        with _attempt(found, task, file, file.specimen):
            read = FileTask.of(task, file).records(root)
            records |= {specimen_name(file.specimen, r.part): r for r in read if isinstance(r, Record)}
    for problem in found.problems:
        raise InputError(placed(problem.file, problem.text))
    return records


@dataclass
class Gathered:
    tested: list[SpecimenResult] = field(default_factory=list)
    reduced: list[Reduced] = field(default_factory=list)
    unread: list[Specimen] = field(default_factory=list)
    """Excluded, and unreadable too."""
    problems: list[Problem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    excluded: dict[str, str] = field(default_factory=dict)
    """For each excluded specimen, its key under `exclude`."""
    kind: Kind | None = None


def gather(task: SeriesTask, cache: Cache) -> Gathered:
    found = Gathered()
    for file in task.files:
        with _attempt(found, task, file, file.specimen):
            if task.settings.form == "curves":
                _gather_records(found, task, file, cache.tested(task, file))
            else:
                found.reduced.append(reduced := _reduced(cache.table(task, file), file, task.settings))
                for specimen in reduced.specimens:
                    _note_exclusion(found, task, file, specimen.name)
    _keep_one_kind(found)
    return found


def _reduced(table: Table, file: RawFile, settings: SeriesSettings) -> Reduced:
    """Reads a table, and marks the rows of each specimen's rated side. `weaker` and `mean` use both sides."""
    by_side = {
        side: reduce_table(table, file, settings.model_copy(update={"side": side}))
        for side in (None, "+", "-")
    }

    def rated(i: int, name: str) -> bool:
        side = side_of(name, settings)
        return any(by_side[each].specimens[i].rated for each in (("+", "-") if side in BOTH else (side,)))

    usual = by_side[None]
    rows = tuple(replace(row, rated=rated(i, row.name)) for i, row in enumerate(usual.specimens))
    counted = {row.name for row in rows if row.rated}
    lost = [
        row.name for side in "+-" for row in by_side[side].specimens if row.rated and row.name not in counted
    ]
    note = Text(
        "{file}: these have no row for the rated side, and are not counted: {names}.",
        file=file.label,
        names=", ".join(lost),
    )
    return replace(usual, specimens=rows, notes=(*usual.notes, note) if lost else usual.notes)


def _gather_records(
    found: Gathered, task: SeriesTask, file: RawFile, specimens: Mapping[str, SpecimenResult | Text]
) -> None:
    if not specimens:
        found.notes.append(Text("{file} holds notes, not data, and was skipped.", file=file.label))
    for name, tested in specimens.items():
        with _attempt(found, task, file, name):
            if isinstance(tested, Text):
                raise InputError(tested)
            if name != file.specimen and any(normal(other.name) == normal(name) for other in found.tested):
                raise InputError(Text("Another specimen is called {name} too. Rename one.", name=name))
            found.tested.append(tested)
            _note_exclusion(found, task, file, name)


def _note_exclusion(found: Gathered, task: SeriesTask, file: RawFile, name: str) -> bool:
    """A specimen is excluded by its own name or by its file's."""
    names = (normal(n) for n in (name, Path(file.label).name, file.specimen))
    if key := next((n for n in names if n in task.settings.exclude), None):
        found.excluded[name] = key
    return key is not None


@contextmanager
def _attempt(found: Gathered, task: SeriesTask, file: RawFile, name: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        if _note_exclusion(found, task, file, name):
            found.unread.append(Specimen(name, file.label, "", {}, rated=False))
        else:
            text = cause_of(error)
            text = text if name == file.specimen else placed(name, text)
            found.problems.append(Problem(file.label, text))


def _keep_one_kind(found: Gathered) -> None:
    """Millimetres and radians cannot be averaged, so files of the less common kind become problems."""
    kinds = [item.kind for item in found.tested if item.name not in found.excluded]
    kinds = kinds or [item.kind for item in found.tested] or [r.kind for r in found.reduced if r.kind]
    if not kinds:
        return
    found.kind = Counter(kinds).most_common(1)[0][0]
    odd = [(t.sides[0].specimen.file, t.name, t.kind) for t in found.tested if t.kind != found.kind]
    odd += [(r.file, "", r.kind) for r in found.reduced if r.kind and r.kind != found.kind]
    for file, name, kind in odd:
        if name in found.excluded:
            found.unread.append(Specimen(name, file, "", {}, rated=False))
            continue
        cause = Text(
            "Its units show the kind {kind}, but the rest of its series has the kind {usual}. Move it to a"
            " folder of its own.",
            kind=KINDS[kind],
            usual=KINDS[found.kind],
        )
        found.problems.append(Problem(file, cause))
    found.tested = [item for item in found.tested if item.kind == found.kind]
    found.reduced = [item for item in found.reduced if item.kind == found.kind]
