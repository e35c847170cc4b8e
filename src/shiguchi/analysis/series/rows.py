"""The rows of a series: every side of every specimen, with those that count marked as rated."""

from dataclasses import dataclass, replace
from pathlib import Path

from shiguchi.analysis.cache import Cache
from shiguchi.analysis.series.copies import content, without_copies
from shiguchi.analysis.series.sides import with_rated_side_marked, with_weaker, with_weaker_rows
from shiguchi.analysis.series.sources import Gathered, gather
from shiguchi.analysis.specimen.choices import rule_for
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.layers import override_of
from shiguchi.config.names import normalize_name
from shiguchi.config.series import SeriesSettings
from shiguchi.judge.case import Case
from shiguchi.rating.design import Rule
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.sides.rows import with_criteria


@dataclass(frozen=True)
class SeriesRows:
    """What the files of a series hold, before it is rated."""

    found: Gathered
    rule: Rule
    rows: list[Specimen]
    records: list[SpecimenResult]
    cases: dict[str, Case]
    """The specimens that have a record, by name."""
    duplicates: set[str]
    """The specimens that count twice."""


def rows_of(task: SeriesTask, cache: Cache) -> SeriesRows:
    """Read and fit the task's files. One row of each specimen that counts is marked as rated."""
    settings, found = task.settings, gather(task, cache)
    rule = rule_for(found.kind or settings.kind or "joint", settings)

    rows: list[Specimen] = []
    records = []
    for tested in found.tested:
        sides = with_weaker([side.specimen for side in tested.sides], settings, rule)
        rows += sides
        records.append(with_rated_side_marked(tested, sides))
    rows += _rows_of_tables(found, settings, rule)
    rows += found.unread

    def is_wanted(row: Specimen) -> bool:
        return not _is_excluded(row, found) and not override_of(row.name, settings).pilot

    rows = without_copies(rows, is_wanted)
    duplicates = _duplicates(found, rows)
    rows = [_marked(row, found, settings, is_duplicate=row.name in duplicates) for row in rows]
    return SeriesRows(found, rule, rows, records, _cases(task, cache, records), duplicates)


def _rows_of_tables(found: Gathered, settings: SeriesSettings, rule: Rule) -> list[Specimen]:
    rows = [row for table in found.reduced for row in table.specimens]
    if settings.form != "table":
        return rows
    return with_weaker_rows([with_criteria(row, rule) for row in rows], settings, rule)


def _cases(task: SeriesTask, cache: Cache, records: list[SpecimenResult]) -> dict[str, Case]:
    files = {file.label: file for file in task.files}
    by_file: dict[str, dict[str, Case]] = {}
    cases = {}
    for tested in records:
        label = tested.sides[0].specimen.file
        if label not in by_file:
            by_file[label] = cache.cases(task, files[label])
        cases[tested.name] = by_file[label][tested.name]
    return cases


def _is_excluded(row: Specimen, found: Gathered) -> bool:
    """Two tables may have rows of the same name. Excluding one file keeps the other's rows."""
    key = found.excluded.get(row.name)
    if key is None:
        return False
    if not found.reduced:
        return True
    file = Path(normalize_name(row.file))
    return key in (normalize_name(row.name), file.name, file.stem, file.as_posix())


def _marked(row: Specimen, found: Gathered, settings: SeriesSettings, *, is_duplicate: bool) -> Specimen:
    if _is_excluded(row, found):
        return replace(row, rated=False, flags=(*row.flags, "excluded"))
    if row.rated and override_of(row.name, settings).pilot:
        return replace(row, rated=False, flags=(*row.flags, "pilot"))
    if is_duplicate:
        return replace(row, flags=(*row.flags, "duplicate"))
    return row


def _duplicates(found: Gathered, rows: list[Specimen]) -> set[str]:
    """Return the specimens that would count twice: one test saved in two files, or one name on two rows."""
    if not found.kind:
        return set()
    groups: dict[object, list[str]] = {}
    for row in rows:
        if not row.rated or _is_excluded(row, found):
            continue
        keys: list[object] = [row.name]
        if row.envelope:
            keys = [content(row), row.name.removesuffix(Path(row.file).suffix)]
        for key in keys:
            groups.setdefault(key, []).append(row.name)
    return {name for names in groups.values() if len(names) > 1 for name in names}
