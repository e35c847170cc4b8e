"""Applies the key `side` to the rows of a series."""

from collections.abc import Sequence
from dataclasses import replace

from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.yields import Yield
from shiguchi.rating.design import Rule
from shiguchi.results.sides import BOTH, by_specimen, left_out
from shiguchi.results.specimens import Specimen, SpecimenResult
from shiguchi.sides.rows import with_weaker_row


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
    if side_of(name, settings) not in BOTH:
        return list(rows)
    return with_weaker_row(rows, rule, has_own_py=bool(override_of(name, settings).Py))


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
