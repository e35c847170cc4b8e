"""Which sides of a specimen count. Ratings, standards, mixes and comparisons all use this one rule."""

from collections.abc import Iterable, Sequence

from shiguchi.quantities import unit_of
from shiguchi.rating.criteria import displacement_of
from shiguchi.results.specimens import Specimen

BOTH = ("weaker", "mean")
"""The names of the rows that are made from both sides."""
AS_FAR = 0.9  # of how far the other side went: the two sides of one protocol differ by less


def by_specimen(rows: Iterable[Specimen]) -> dict[str, list[Specimen]]:
    """Group the rows of a series by the name of their specimen."""
    groups: dict[str, list[Specimen]] = {}
    for row in rows:
        groups.setdefault(row.name, []).append(row)
    return groups


def counted_sides(rows: Sequence[Specimen]) -> list[Specimen]:
    """Return the rows of one specimen whose fits give its rated values.

    For a `weaker` row, these are its sides that are not `left_out`. Otherwise it is the rated row itself.
    The list is empty for a specimen that is not rated.
    """
    rated = [row for row in rows if row.rated]
    if not any(row.side == "weaker" for row in rated):
        return rated
    sides = [row for row in rows if row.side not in BOTH]
    ignored = left_out(sides)
    return [row for row in sides if row.side not in ignored]


def left_out(sides: Sequence[Specimen]) -> set[str]:
    """Return the sides whose fits do not count when both sides of a specimen are rated.

    A side is left out if it was loaded only after the failure, or if its test was stopped. If all were
    stopped, only a clearly shorter side is left out. A side that the engineer marked `counted` always counts.
    """
    late = {row.side for row in sides if row.after_failure}
    in_time = [row for row in sides if not row.after_failure]
    stopped = {row.side for row in in_time if was_stopped(row)}
    if len(stopped) == len(in_time):
        farthest = max(map(_reach, in_time), default=0.0)
        stopped = {row.side for row in in_time if _reach(row) < AS_FAR * farthest}
    marked = {row.side for row in sides if row.counted}
    return (late | stopped) - marked


def was_stopped(row: Specimen) -> bool:
    """Tell whether a side reached neither failure nor the limit."""
    if row.ending:
        return row.ending == "stopped"
    # A table of results flags such a row, or gives only its loads at fixed displacements.
    if "stopped-early" in row.labels.get("flags", ""):
        return True
    given = [name for name, value in row.values.items() if value is not None]
    results = [name for name in given if unit_of(name, None) is not None]
    return all(displacement_of(name) for name in results)


def _reach(row: Specimen) -> float:
    if row.envelope:
        return row.envelope.end
    return row.values.get("du") or 0.0
