"""How much another reading changes a specimen's values and P0, and whether that matters."""

from collections.abc import Mapping, Sequence

from shiguchi.checks.readings import ratio
from shiguchi.judge.case import Case
from shiguchi.judge.margins import COMPARED, MATTERS
from shiguchi.rating.design import Values
from shiguchi.rating.sample import Sample


def change_in(before: float | None, after: float | None) -> float:
    """Return the larger value over the smaller. It is infinite if a value is given or taken away."""
    if before and after:
        return ratio(before, after)
    return float("inf") if before or after else 1.0


def changed_value(before: Values, after: Values, names: Sequence[str], preferred: str = "") -> str:
    """Return a name whose value changes by over 10 %: the preferred one, or else the one that changes most.

    The result is blank if none changes so much.
    """
    changes = {name: change_in(before.get(name), after.get(name)) for name in names}
    if changes.get(preferred, 1.0) > MATTERS:
        return preferred
    most = max(changes, key=changes.__getitem__)
    return most if changes[most] > MATTERS else ""


def changed_sides(before: Case, after: Case, preferred: str = "") -> dict[str, str]:
    """Return the sides on which a value changes by over 10 %, each with the name of such a value."""
    changed = {}
    for side, old in before.side_rows.items():
        new = after.side_rows[side].values if side in after.side_rows else {}
        name = changed_value(old.values, new, COMPARED, preferred)
        if not name:
            name = changed_value(old.values, new, before.method.rule.criteria)
        if name:
            changed[side] = name
    return changed


def smallest_criterion(values: Values, criteria: Sequence[str]) -> float:
    """Return the smallest of the criteria that have a value, or 0 if none has."""
    known = [values.get(name) for name in criteria]
    return min((value for value in known if value is not None), default=0.0)


def fall_of_specimen(before: Values, after: Values, criteria: Sequence[str]) -> float:
    """Return the share by which a specimen's smallest criterion falls. It is negative for a rise."""
    old = smallest_criterion(before, criteria)
    new = smallest_criterion(without_new_blanks(before, after), criteria)
    return 1 - new / old if old else 0.0


def without_new_blanks(before: Values, after: Values) -> Values:
    """Return the new values, with the old value for each that has become blank."""
    return {**before, **{name: value for name, value in after.items() if value is not None}}


def all_after_change(before: Mapping[str, Values], after: Mapping[str, Values]) -> dict[str, Values]:
    """Return the values of every specimen after some have changed, with no new blanks."""
    return {name: without_new_blanks(values, after.get(name, values)) for name, values in before.items()}


def fall_of_p0(sample: Sample, before: Mapping[str, Values], after: Mapping[str, Values]) -> float:
    """Return the share by which P0 falls when some specimens change. It is negative for a rise.

    With no P0, it is the greatest fall of a specimen's smallest criterion.
    """
    is_as_rated = all(values is sample.specimens[name] for name, values in before.items())
    old = sample.p0 if is_as_rated else sample.p0_with(before)
    if not old:
        criteria = sample.rule.criteria
        return max((fall_of_specimen(before[name], after[name], criteria) for name in after), default=0.0)
    new = sample.p0_with(all_after_change(before, after))
    # The values may now scatter so widely that the lower limit is not above zero.
    return 1.0 if new is None else 1 - new / old
