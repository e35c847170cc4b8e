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
from shiguchi.config.names import normalize_name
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
    """Return the records, by specimen. An unreadable file raises InputError, unless it is excluded."""
    found = Gathered()
    records: dict[str, Record] = {}
    for file in task.files:
        with _attempt(found, task, file, file.specimen):
            for record in FileTask.of(task, file).records(root):
                if isinstance(record, Record):
                    records[specimen_name(file.specimen, record.part)] = record
    if found.problems:
        first = found.problems[0]
        raise InputError(placed(first.file, first.text))
    return records


@dataclass
class Gathered:
    """What the files of a series gave."""

    tested: list[SpecimenResult] = field(default_factory=list)
    reduced: list[Reduced] = field(default_factory=list)
    """The tables of results."""
    unread: list[Specimen] = field(default_factory=list)
    """The specimens that cannot be read, but are excluded anyway."""
    problems: list[Problem] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    excluded: dict[str, str] = field(default_factory=dict)
    """For each excluded specimen, its key under `exclude`."""
    kind: Kind | None = None


def gather(task: SeriesTask, cache: Cache) -> Gathered:
    """Read and fit every file of a series."""
    found = Gathered()
    for file in task.files:
        with _attempt(found, task, file, file.specimen):
            if task.settings.form == "curves":
                _gather_records(found, task, file, cache.tested(task, file))
            else:
                _gather_table(found, task, file, cache.table(task, file))
    _keep_one_kind(found)
    return found


def _gather_table(found: Gathered, task: SeriesTask, file: RawFile, table: Table) -> None:
    reduced = reduce_table(table, file, task.settings)
    reduced = _with_rated_sides(reduced, task.settings)
    found.reduced.append(reduced)
    for specimen in reduced.specimens:
        _note_exclusion(found, task, file, specimen.name)


def _with_rated_sides(reduced: Reduced, settings: SeriesSettings) -> Reduced:
    """Leave only the rows of each specimen's rated side rated. `weaker` and `mean` use both sides."""
    if reduced.kind is None:  # a table of other data has no sides
        return reduced
    candidates = [row for row in reduced.specimens if row.rated]
    usual_side = "+" if any(row.side == "+" for row in candidates) else "-"
    rows = []
    for row in reduced.specimens:
        side = side_of(row.name, settings) or usual_side
        rows.append(replace(row, rated=row.rated and (side in BOTH or side == row.side)))

    counted = {row.name for row in rows if row.rated}
    lost = [row.name for row in sorted(candidates, key=lambda row: row.side) if row.name not in counted]
    notes = list(reduced.notes)
    if lost:
        note = Text(
            "{file}: these have no row for the rated side, and are not counted: {names}.",
            file=reduced.file,
            names=", ".join(lost),
        )
        notes.append(note)
    return replace(reduced, specimens=tuple(rows), notes=tuple(notes))


def _gather_records(
    found: Gathered, task: SeriesTask, file: RawFile, specimens: Mapping[str, SpecimenResult | Text]
) -> None:
    if not specimens:
        found.notes.append(Text("{file} holds notes, not data, and was skipped.", file=file.label))
    for name, tested in specimens.items():
        with _attempt(found, task, file, name):
            if isinstance(tested, Text):
                raise InputError(tested)
            if name != file.specimen and any(
                normalize_name(other.name) == normalize_name(name) for other in found.tested
            ):
                raise InputError(Text("Another specimen is called {name} too. Rename one.", name=name))
            found.tested.append(tested)
            _note_exclusion(found, task, file, name)


def _note_exclusion(found: Gathered, task: SeriesTask, file: RawFile, name: str) -> bool:
    """Note if a specimen is excluded, by its own name or by its file's, and return whether it is."""
    for key in map(normalize_name, (name, Path(file.label).name, file.specimen)):
        if key in task.settings.exclude:
            found.excluded[name] = key
            return True
    return False


@contextmanager
def _attempt(found: Gathered, task: SeriesTask, file: RawFile, name: str) -> Iterator[None]:
    """Turn an error into a problem for this file, so that the other files are still read."""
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
    """Make files of the less common kind problems, since millimetres and radians cannot be averaged."""
    usual = found.kind = _commonest_kind(found)
    if usual is None:
        return
    for tested in found.tested:
        if tested.kind == usual:
            continue
        file = tested.sides[0].specimen.file
        if tested.name in found.excluded:
            found.unread.append(Specimen(tested.name, file, "", {}, rated=False))
        else:
            found.problems.append(_of_another_kind(file, tested.kind, usual))
    for reduced in found.reduced:
        if reduced.kind and reduced.kind != usual:
            found.problems.append(_of_another_kind(reduced.file, reduced.kind, usual))
    found.tested = [tested for tested in found.tested if tested.kind == usual]
    found.reduced = [reduced for reduced in found.reduced if reduced.kind == usual]


def _commonest_kind(found: Gathered) -> Kind | None:
    """Excluded specimens have a say only if all are excluded."""
    counted = [tested for tested in found.tested if tested.name not in found.excluded]
    kinds = [tested.kind for tested in counted or found.tested]
    kinds += [reduced.kind for reduced in found.reduced if reduced.kind]
    return Counter(kinds).most_common(1)[0][0] if kinds else None


def _of_another_kind(file: str, kind: Kind, usual: Kind) -> Problem:
    cause = Text(
        "Its units show the kind {kind}, but the rest of its series has the kind {usual}. Move it to a"
        " folder of its own.",
        kind=KINDS[kind],
        usual=KINDS[usual],
    )
    return Problem(file, cause)
