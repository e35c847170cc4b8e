"""Puts the rows of a series together with its problems, notes and decisions, and rates it."""

from collections.abc import Collection
from dataclasses import replace

from shiguchi.analysis.series.basis import basis
from shiguchi.analysis.series.design_values import rate
from shiguchi.analysis.series.misplaced import misplaced, notes_on_idle_keys
from shiguchi.analysis.series.on_decisions import with_decisions
from shiguchi.analysis.series.rows import SeriesRows
from shiguchi.analysis.specimen.overrides import overrides
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.quantities import SPECIMEN_VALUES, unit_of, units_of
from shiguchi.rating.design import unique
from shiguchi.results.series import Series


def unrated_series(task: SeriesTask, read: SeriesRows) -> Series:
    """Return the series with its rows and decisions, but with no statistics yet."""
    settings, found = task.settings, read.found
    notes = list(found.notes)
    for table in found.reduced:
        notes += table.notes
    if found.kind:
        notes += notes_on_idle_keys(read.rule)
    series = Series(
        name=task.name,
        form=settings.form,
        kind=found.kind,
        limit=settings.limit_for(found.kind) if found.kind and settings.form == "curves" else None,
        units=_units(read),
        specimens=tuple(read.rows),
        problems=(*found.problems, *misplaced(task, found, read.rows, read.rule)),
        overrides=tuple(overrides(task, read.rows, found.excluded, found.kind)),
        synthetic=task.synthetic,
        description=settings.description,
        source=settings.source,
        assumed=settings.assumed,
        diameter_mm=settings.diameter_mm,
        notes=tuple(notes),
    )
    return with_decisions(series, task)


def with_design_values(
    series: Series, task: SeriesTask, read: SeriesRows, doubtful: Collection[str] = ()
) -> Series:
    """Rate the series. `doubtful` names the specimens whose readings may be wrong."""
    if series.form == "data":
        return replace(series, flags=("incomplete",) if series.problems else ())
    statistics = [row for table in read.found.reduced for row in table.statistics]
    series = rate(series, read.rule, statistics, {*read.duplicates, *doubtful})
    return replace(series, basis=tuple(basis(series, read.rule, task.settings)))


def _units(read: SeriesRows) -> dict[str, str]:
    """Return the unit of each value that a row has, in the order of the tables' columns."""
    kind = read.found.kind
    given = {}
    if kind:
        given = dict.fromkeys(read.rule.criteria, units_of(kind)[0])
    for table in read.found.reduced:
        given |= table.units
    names = unique(name for row in read.rows for name in row.values)
    usual = [name for name in SPECIMEN_VALUES if name in names]
    further = [name for name in names if name not in SPECIMEN_VALUES]
    return {name: given.get(name, unit_of(name, kind) or "") for name in (*usual, *further)}
