"""The third row that `side: weaker` makes from the two sides of a specimen."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.yields import Yield
from shiguchi.rating.design import Rule, Values, unique
from shiguchi.rating.weaker import weaker_sides
from shiguchi.results.labels import side_name, symbol
from shiguchi.results.sides import BOTH as BOTH
from shiguchi.results.sides import by_specimen, left_out
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.text import Text


def side_of(name: str, settings: SeriesSettings) -> str | None:
    """Return the side that the config rates for a specimen, or None if it names none."""
    return override_of(name, settings).side or settings.side


def fit_of(row: Specimen) -> Fit:
    """Return a row's values as a fit."""
    values = {key: row.values.get(key) for key in Fit.__dataclass_fields__ if key != "flags"}
    return Fit(**values, flags=row.flags)


def with_weaker(rows: Sequence[Specimen], settings: SeriesSettings, rule: Rule) -> list[Specimen]:
    """Add the weaker row to a specimen's rows, for `side: weaker` or when no mean can be formed."""
    name = rows[0].name
    if side_of(name, settings) not in BOTH or not _has_both_sides(rows):
        return list(rows)
    weaker = _weaker_row(rows, rule, has_own_py=bool(override_of(name, settings).Py))
    sides = [replace(row, rated=False) for row in rows]
    return [*sides, weaker]


def with_weaker_rows(table: Sequence[Specimen], settings: SeriesSettings, rule: Rule) -> list[Specimen]:
    """Add the weaker rows to a table of results. The two sides of a specimen are the two rows of its name."""
    if settings.side not in BOTH:
        return list(table)
    rows = []
    for sides in by_specimen(table).values():
        rows += with_weaker(sides, settings, rule)
    return rows


def weaker_yields(tested: SpecimenResult) -> list[Yield]:
    """Return the lower yield point of the counted sides, by each definition."""
    ignored = left_out([side.specimen for side in tested.sides])
    by_side = [side.yields for side in tested.sides if side.specimen.side not in ignored]
    return [min(points, key=lambda point: point.Py or 0) for points in zip(*by_side, strict=True)]


def with_rated_side_marked(tested: SpecimenResult, rows: Sequence[Specimen]) -> SpecimenResult:
    """Mark the side whose envelope the rated row uses. A weaker row has no figure of its own."""
    (rated,) = (row for row in rows if row.rated)
    sides = []
    for side in tested.sides:
        row = replace(side.specimen, rated=side.specimen.envelope is rated.envelope)
        sides.append(replace(side, specimen=row))
    return replace(tested, sides=tuple(sides))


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
    loads = {}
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
