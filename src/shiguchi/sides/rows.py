"""A specimen's rows: the values of each criterion, and the third row that `side: weaker` makes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from shiguchi.rating.criteria import displacement_of
from shiguchi.rating.design import Rule, Values, unique
from shiguchi.rating.weaker import weaker_sides
from shiguchi.results.labels import side_name, symbol
from shiguchi.results.sides import left_out
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text


def with_criteria(row: Specimen, rule: Rule) -> Specimen:
    """Add the value of each criterion, unless the specimen's table already gives it."""
    values = dict(row.values)
    for term in rule.terms:
        if values.get(term.name) is not None:
            continue
        displacement = displacement_of(term.quantity)
        if row.envelope and displacement:
            values[term.quantity] = row.envelope.load_at(displacement)
        if term.quantity in values:
            load = values[term.quantity]
            values[term.name] = None if load is None else term.factor * load
    return replace(row, values=values)


def with_weaker_row(rows: Sequence[Specimen], rule: Rule, *, has_own_py: bool = False) -> list[Specimen]:
    """Add the row that is rated for `side: weaker`, if the specimen has both sides."""
    if not _has_both_sides(rows):
        return list(rows)
    sides = [replace(row, rated=False) for row in rows]
    return [*sides, _weaker_row(rows, rule, has_own_py=has_own_py)]


def _has_both_sides(rows: Sequence[Specimen]) -> bool:
    if sorted(row.side for row in rows) != ["+", "-"]:
        return False
    # A table of results may mark one of its two rows as not rated.
    return all(row.envelope or row.rated for row in rows)


def _weaker_row(rows: Sequence[Specimen], rule: Rule, *, has_own_py: bool) -> Specimen:
    """Make the row that takes each value from the side where it is lower."""
    sides = {row.side: row for row in rows}
    ignored = left_out(rows)
    values = _usable_values(rows)
    taken_from = weaker_sides(values, ignored, rule.terms)
    if has_own_py:  # the engineer's Py was applied to the rated side
        rated_side = next(row.side for row in rows if row.rated)
        criteria_of_py = [term.name for term in rule.terms if term.quantity == "Py"]
        taken_from |= dict.fromkeys(("Py", "dy", "K", *criteria_of_py), rated_side)

    first_criterion = taken_from[rule.criteria[0]]
    own_notes = [note for row in rows for note in row.notes]
    return replace(
        sides[taken_from.get("Pmax", first_criterion)],
        side="weaker",
        values={name: values[side].get(name) for name, side in taken_from.items()},
        ending=sides[taken_from.get("du", first_criterion)].ending,
        rated=True,
        after_failure=False,
        flags=_flags_of_counted_sides(rows, ignored),
        notes=tuple(dict.fromkeys((*own_notes, *_notes_on_sources(list(sides), taken_from, rule)))),
    )


def _usable_values(rows: Sequence[Specimen]) -> dict[str, Values]:
    """Return each side's values for the comparison.

    A side that was loaded after the failure gives none, unless it is marked `counted`. A counted side has no
    load beyond its end, so the other side's load is used there.
    """
    loads: dict[str, float] = {}
    for row in rows:
        loads |= {name: load for name, load in row.values.items() if "P_at_" in name and load is not None}
    usable: dict[str, Values] = {}
    for row in rows:
        if row.counted:
            blanks = [name for name, value in row.values.items() if value is None]
            usable[row.side] = {**row.values, **{name: loads.get(name) for name in blanks}}
        elif not row.after_failure:
            usable[row.side] = row.values
    return usable


def _flags_of_counted_sides(rows: Sequence[Specimen], ignored: set[str]) -> tuple[str, ...]:
    flags: list[str] = []
    for row in rows:
        if row.side not in ignored:
            flags += row.flags
        elif "overridden" in row.flags:
            flags.append("overridden")
    return unique(flags)


def _notes_on_sources(sides: Sequence[str], taken_from: Mapping[str, str], rule: Rule) -> list[Text]:
    """Say which criteria come from each side."""
    notes = []
    for side in sides:
        names = [symbol(name, rule.kind) for name in rule.criteria if taken_from[name] == side]
        if names:
            notes.append(Text("From side {side}: {names}.", side=side_name(side), names=", ".join(names)))
    return notes
