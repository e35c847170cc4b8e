"""The fits of all sides of one specimen, and of their mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from shiguchi.curves.envelope import SIGNS
from shiguchi.curves.mixing import mean_curve
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import SideFit
from shiguchi.results.questions import SIDE_KEYS
from shiguchi.sides.choices import Method, Overrides
from shiguchi.sides.examined import ExaminedRecord
from shiguchi.sides.one_side import can_be_continued, continued, fit_with_keys, ratio_at_stop
from shiguchi.text import InputError, Text

OF_BOTH_SIDES = ("slack", "yield_method")
"""A specimen's own keys that apply to both sides, if both are rated."""
_ENDS = ("du", "limit")


@dataclass(frozen=True)
class FittedSide:
    """The fit of one side, and the engineer's keys that it was made with."""

    side_fit: SideFit
    keys: Mapping[str, Any]
    unedited: Curve | None = None
    """The measured envelope, if the engineer replaced or continued it."""
    notes: tuple[Text, ...] = ()
    inferred_from: float | None = None
    """Where the test of a continued side was stopped. A mean of such a side has it too."""


@dataclass(frozen=True)
class FittedSides:
    """The fits of one specimen."""

    wanted: str
    """The side that the config asks for. It may be `weaker` or `mean`."""
    main: str
    """The side that the specimen's own keys are for. It may never have been loaded."""
    sides: Mapping[str, FittedSide] = field(default_factory=dict)
    """Each loaded side, and `mean` if the mean is rated."""

    @property
    def rated(self) -> str:
        """The side that is rated, unless a weaker row is made from both."""
        return "mean" if "mean" in self.sides else self.main


def fit_sides(record: ExaminedRecord, method: Method, overrides: Overrides) -> FittedSides:
    """Fit each loaded side. Raises InputError for a key that does not suit the record."""
    _check_named_sides(record, overrides)
    # A side that was loaded only after the failure is rated only if it is named.
    farthest = record.loaded_before_failure[0]
    wanted = overrides.get("side") or method.side or farthest
    main = wanted if wanted in SIGNS else farthest

    def fit(side: str, own_keys: tuple[str, ...]) -> FittedSide:
        keys = overrides.keys_of(side, own_keys)
        unedited = record.envelopes[side] if keys.get("envelope") else None
        return FittedSide(record.fit(side, method, keys), keys, unedited)

    if wanted == "mean":  # the specimen's own keys are then for the mean
        sides = _with_continued({side: fit(side, ()) for side in record.loaded})
        if _have_a_mean(sides, record):
            return FittedSides(wanted, main, sides | {"mean": _mean(sides, method, overrides)})

    sides = {}
    for side in record.loaded:
        if side == main:
            sides[side] = fit(side, SIDE_KEYS)
        elif wanted not in SIGNS and _was_tested_whole(side, record, overrides.get("counted", side)):
            sides[side] = _fit_second_side(side, fit, overrides)
        else:
            sides[side] = fit(side, ())
    sides = _with_continued(sides)
    # The specimen's `du` or `limit` may have ended a side that was stopped.
    if wanted == "mean" and _have_a_mean(sides, record):
        sides["mean"] = _mean(sides, method, overrides)
    return FittedSides(wanted, main, sides)


def _check_named_sides(record: ExaminedRecord, overrides: Overrides) -> None:
    for side in sorted(SIGNS.keys() - {*record.loaded}):
        if overrides.given_for(side).keys() & {*SIDE_KEYS}:
            raise InputError(Text("The key sides has side {side}, which was never loaded.", side=side))


def _was_tested_whole(side: str, record: ExaminedRecord, is_marked_counted: bool) -> bool:
    """Tell whether a side was loaded before the failure, or is to be treated as if it was."""
    return side in record.loaded_before_failure or bool(is_marked_counted)


def _fit_second_side(
    side: str, fit: Callable[[str, tuple[str, ...]], FittedSide], overrides: Overrides
) -> FittedSide:
    """Fit the side that is rated together with the main one.

    The specimen's `du` and `limit` apply to it too, if it went so far. Otherwise the weaker row might ignore
    them.
    """
    fitted = fit(side, OF_BOTH_SIDES)
    reach = fitted.side_fit.envelope.end
    ends = [key for key in _ENDS if overrides.get(key) and overrides.get(key) <= reach]
    return fit(side, (*OF_BOTH_SIDES, *ends)) if ends else fitted


def _with_continued(sides: dict[str, FittedSide]) -> dict[str, FittedSide]:
    """Continue a stopped side, if the engineer asked for that."""
    if len(sides) < 2:
        return sides
    for name, other_name in (("+", "-"), ("-", "+")):
        side, other = sides[name], sides[other_name].side_fit
        if side.keys.get("continued") and can_be_continued(side.side_fit, other):
            stop = side.side_fit.envelope.end
            note = Text(
                "Beyond {end:.4g}, the envelope of the stopped side is inferred: it is {ratio:.2f} times that"
                " of the other side.",
                end=stop,
                ratio=ratio_at_stop(side.side_fit, other),
            )
            whole = FittedSide(continued(side.side_fit, other), side.keys, side.side_fit.found, (note,), stop)
            return sides | {name: whole}
    return sides


def _have_a_mean(sides: Mapping[str, FittedSide], record: ExaminedRecord) -> bool:
    """A mean needs two sides that both reached failure or the limit."""
    for name, side in sides.items():
        if side.side_fit.ending == "stopped":
            return False
        if not _was_tested_whole(name, record, side.keys.get("counted", False)):
            return False
    return len(sides) == 2


def _mean(sides: Mapping[str, FittedSide], method: Method, overrides: Overrides) -> FittedSide:
    curve = mean_curve([side.side_fit.envelope for side in sides.values()])
    keys = overrides.keys_of("mean", SIDE_KEYS)
    mean = fit_with_keys(curve, method, keys)
    # If the engineer set a side's δu, the mean's δu cannot be larger.
    given = [side.side_fit.choices.du for side in sides.values() if side.side_fit.choices.du]
    if given and not keys["du"] and min(given) < (mean.fit.du or 0):
        mean = mean.but(du=min(given))
    notes: tuple[Text, ...] = ()
    if mean.ending == "stopped":  # the test was not stopped: one side failed, and its record ends
        mean = replace(mean, ending="failed")
        notes = (Text("The mean envelope ends with the side that failed first, and δu is that end."),)
    if keys["envelope"]:
        return FittedSide(mean, keys, curve, notes)
    stops = [side.inferred_from for side in sides.values() if side.inferred_from is not None]
    # The mean's own slack moves the stop back.
    inferred_from = max(stops[0] - mean.origin[0], 0.0) if stops else None
    return FittedSide(mean, keys, None, notes, inferred_from)
