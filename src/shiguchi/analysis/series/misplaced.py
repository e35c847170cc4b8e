"""Reports settings that cannot be applied. Otherwise a mistyped exclusion would be silently ignored."""

from collections.abc import Iterator, Sequence

from shiguchi.analysis.decided_files import why_unknown
from shiguchi.analysis.series.sources import Gathered
from shiguchi.analysis.tasks import SeriesTask
from shiguchi.config.names import normalize_name
from shiguchi.decision import EXCLUDE
from shiguchi.quantities import units_of
from shiguchi.rating.criteria import displacement_of
from shiguchi.rating.design import Rule
from shiguchi.results.questions import Problem
from shiguchi.results.specimens import Specimen
from shiguchi.sides.choices import GREATEST_ANGLE
from shiguchi.text import Text, placed

_KEYS_OF_A_ROW = {"reason", "reasons", "pilot", "accept", "side"}


def misplaced(task: SeriesTask, found: Gathered, rows: Sequence[Specimen], rule: Rule) -> Iterator[Problem]:
    """Yield a problem for each setting that does not suit what the files hold."""
    if not found.problems:  # a name may belong to a file that could not be read
        yield from _unknown_names(task, found, rows)
    if task.settings.form != "curves":
        yield from _keys_on_rows_of_tables(task, rows)
    elif found.kind:
        for cause in _unreadable_criteria(rule, task.settings.load_at):
            yield _problem(task, task.file_with("criteria"), "criteria", cause)
    yield from _mismatched_tables(found, rule)


def notes_on_idle_keys(rule: Rule) -> Iterator[Text]:
    """Yield notes on keys that have no effect.

    They are not problems, because a glob may match any kind of series.
    """
    if rule.n_value and rule.kind != "joint":
        yield Text("n_value is for a joint in tension, so this series gets no N value.")
    if rule.multiplier_cap and rule.kind != "wall":
        yield Text("multiplier_cap is for a wall or a floor. This series has no multiplier.")


def _problem(task: SeriesTask, file: str, heading: str, cause: Text) -> Problem:
    return Problem(file, placed(f"series → {task.name} → {heading}", cause))


def _unknown_names(task: SeriesTask, found: Gathered, rows: Sequence[Specimen]) -> Iterator[Problem]:
    names = {normalize_name(row.name) for row in rows}
    for name in sorted(task.settings.exclude.keys() - found.excluded.values() - names):
        yield _problem(task, task.file_with(EXCLUDE, name), "exclude", why_unknown(name, names, task))
    for name in sorted(task.settings.specimens.keys() - names):
        yield _problem(task, task.file_with("", name), "specimens", why_unknown(name, names, task))


def _keys_on_rows_of_tables(task: SeriesTask, rows: Sequence[Specimen]) -> Iterator[Problem]:
    for name, keys in task.settings.specimens.items():
        sides = {row.side for row in rows if normalize_name(row.name) == name}
        if keys.model_fields_set - _KEYS_OF_A_ROW:
            cause = Text("{name} is a row of a table: only pilot, side and accept apply to it.", name=name)
        elif sides and keys.side and keys.side not in sides:
            cause = Text("{name} has no row for side {side}.", name=name, side=keys.side)
        else:
            continue
        yield _problem(task, task.file_with("", name), "specimens", cause)


def _unreadable_criteria(rule: Rule, load_at: Sequence[str]) -> Iterator[Text]:
    """Yield what is wrong with each criterion whose load cannot be read from an envelope."""
    intended = {f"P_at_{label}" for label in load_at}
    if rule.kind == "wall":
        intended.add("P_at_half_d_Pmax")
    for term in rule.terms:
        if not term.quantity.startswith("P_at_") or term.quantity in intended:
            continue
        displacement = displacement_of(term.quantity)
        if displacement is None:
            yield Text("{name} needs a number after P_at_, in mm or rad, with no unit.", name=term.name)
        elif rule.kind != "joint" and displacement >= 1:
            yield Text(
                "The displacement is an angle, so give {name} in rad, such as P_at_1/200.", name=term.name
            )
        elif rule.kind == "joint" and displacement <= GREATEST_ANGLE and "/" in term.quantity:
            yield Text("The displacement is in mm, but {name} looks like an angle.", name=term.name)


def _mismatched_tables(found: Gathered, rule: Rule) -> Iterator[Problem]:
    if not found.reduced:
        return
    first = found.reduced[0]
    if len(found.reduced) > 1 and any(table.statistics for table in found.reduced):
        yield Problem(first.file, Text("A table of statistics must be the only file of its series."))
    load_unit = units_of(rule.kind)[0]
    for table in found.reduced:
        for name, unit in table.units.items():
            if first.units.get(name, unit) != unit:
                cause = Text('"{name}" has another unit in {other}. Use one.', name=name, other=first.file)
                yield Problem(table.file, cause)
        units = table.units | {row.name: row.unit for row in table.statistics}
        for name in rule.criteria:
            if table.kind and units.get(name, load_unit) != load_unit:
                cause = Text(
                    '"{name}" is a criterion, so it needs a unit such as {unit}.', name=name, unit=load_unit
                )
                yield Problem(table.file, cause)
