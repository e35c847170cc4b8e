"""The library's public function."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from shiguchi.checks.history import examine
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.corrections import Readings
from shiguchi.curves.envelope import SIGNS
from shiguchi.judge.case import Case
from shiguchi.judge.verdicts import judge
from shiguchi.quantities import Kind
from shiguchi.rating.design import Rule, unique, usual_criteria, usual_level
from shiguchi.sides.choices import GREATEST_ANGLE, Method, Overrides
from shiguchi.sides.examined import ExaminedRecord


def evaluate(displacement: ArrayLike, load: ArrayLike, side: str = "+", limit: float | None = None) -> Fit:
    """Build one side's envelope and fit it by the 10/40/90 % method.

    The record may be monotonic or cyclic, in the order logged and in any units. The result holds magnitudes
    in those units, None where there is no value, and `flags`: the notes and questions that the
    arrays alone can raise. A doubt is judged as for a joint, or as for a wall if `limit` is at most 0.1, and
    so an angle. Raises ValueError for what is not a record.
    """
    readings = _checked_readings(displacement, load)
    if side not in SIGNS:
        raise ValueError(f'side must be "+" or "-", not {side!r}')
    if limit is not None and not limit > 0:
        raise ValueError(f"limit must be above zero, or None, not {limit!r}")
    history = examine(readings)
    if side not in history.loaded:
        return Fit(flags=("side-not-loaded", "no-yield-point"))

    kind: Kind = "wall" if limit and limit <= GREATEST_ANGLE else "joint"
    rule = Rule(kind, usual_criteria(kind, true_shear=False), usual_level(kind))
    case = Case.of("specimen", ExaminedRecord(lambda: history), Method(rule, side, limit), Overrides())
    fit = case.fitted.sides[side].side_fit.fit
    return replace(fit, flags=unique((*fit.flags, *_flags_of(replace(case, wants_all_notes=False), side))))


def _checked_readings(displacement: ArrayLike, load: ArrayLike) -> Readings:
    d, p = np.asarray(displacement, dtype=np.float64), np.asarray(load, dtype=np.float64)
    if d.ndim != 1 or d.shape != p.shape or len(d) < 2:
        raise ValueError(
            f"displacement and load must be two sequences of one length, at least 2: got {d.shape}, {p.shape}"
        )
    with np.errstate(all="ignore"):
        sum_is_finite = np.isfinite(np.einsum("i,i", d, p))  # far quicker than looking at each value
    if not sum_is_finite:
        finite = np.isfinite(d) & np.isfinite(p)
        if not finite.all():
            raise ValueError(
                f"the value at index {finite.argmin()} is NaN or infinite: remove such rows first"
            )
    return Readings(d, p)


def _flags_of(case: Case, side: str) -> list[str]:
    """Judge the specimen as a series of one, in which nothing has been accepted."""
    flags = [doubt.flag for doubt in case.record.doubts if doubt.sure]
    verdicts = judge([case], counted=[case.name], is_accepted=lambda *_: False)
    flags += [verdict.flag for verdict in verdicts if side in verdict.noted_on]
    if case.rated.ending == "stopped":
        flags.append("stopped-early")
    return flags
