"""Keeps a slack, δu or limit that the engineer has set at its row, when an answer moves the curve."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from shiguchi.checks.readings import ratio, rounded
from shiguchi.decision import Decision

if TYPE_CHECKING:
    from shiguchi.judge.case import Case

_SAME_PLACE = 1.02  # a place is read from a figure, so it is no more exact than this
_CORRECTIONS = ("rows", "skip_rows", "jump_rows", "lag_rows", "load", "displacement")


def moved_places(
    before: "Case", decisions: Sequence[Decision], apply: Callable[[Sequence[Decision]], "Case | None"]
) -> list[Decision]:
    """Return the further decisions that keep the engineer's places at their rows.

    `apply` returns the specimen after some decisions, or None if they cannot be applied.
    """
    places = _places_at_stake(before, decisions)
    if not places:
        return []
    cleared = apply([*decisions, *(replace(place, value=None) for place in places)])
    if cleared is None:
        return []
    moved = []
    for side in dict.fromkeys(place.side for place in places):
        if side in cleared.fitted.sides:
            own = [place for place in places if place.side == side]
            moved += _moved_on_side(own, before, cleared)
    return moved


def _places_at_stake(case: "Case", decisions: Sequence[Decision]) -> list[Decision]:
    """Return the places that are set on the curves which the decisions move, unless they set them anew."""
    own = [decision for decision in decisions if decision.specimen == case.name]
    is_corrected = any(decision.key in _CORRECTIONS for decision in own)
    if not is_corrected and not any(decision.key == "slack" for decision in own):
        return []
    set_anew = {(decision.side, decision.key) for decision in own}
    places = []
    for side, fitted in case.fitted.sides.items():
        for key in ("slack", "du", "limit"):
            value = fitted.keys.get(key)
            is_a_place = bool(value) and value != "auto" and (is_corrected or key != "slack")
            if is_a_place and (side, key) not in set_anew:
                places.append(Decision(key, value, case.name, side))
    return places


def _moved_on_side(places: Sequence[Decision], before: "Case", cleared: "Case") -> list[Decision]:
    """Move the places of one side. A slack comes first, because δu and the limit are measured from it."""
    side = places[0].side
    old_slack = before.fitted.sides[side].side_fit.origin[0]
    new_fit = cleared.fitted.sides[side].side_fit
    new_slack = new_fit.origin[0]
    farthest = new_fit.cut.end + new_slack
    moved = []
    for place in places:
        if place.key == "slack":
            value = new_slack = _at_same_row(place.value, side, before, cleared)
        else:
            value = min(_at_same_row(place.value + old_slack, side, before, cleared), farthest) - new_slack
        if place.key == "slack" and value < (_SAME_PLACE - 1) * place.value:  # the correction removes it
            moved.append(replace(place, value=None))
        elif value > 0 and ratio(value, place.value) > _SAME_PLACE:
            moved.append(replace(place, value=rounded(value, up=place.key == "limit")))
    return moved


def _at_same_row(displacement: float, side: str, before: "Case", after: "Case") -> float:
    """Return where the row that was at this displacement now lies. A mean or a given envelope has no rows."""
    if side not in before.measured_sides or side not in after.measured_sides:
        return displacement
    old_displacements, old_rows = before.record.rows[side]
    new_displacements, new_rows = after.record.rows[side]
    row = np.interp(displacement, old_displacements, old_rows)
    return float(np.interp(row, new_rows, new_displacements))
