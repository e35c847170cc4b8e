"""SAWS (Folz and Filiatrault): ten parameters, and the same curve on both sides.

SAWS switches between an envelope, two pinching lines, a reloading line and an unloading line. Where two of
them do not meet, its force jumps, and a cycle can create energy. So several parameters are searched as
shares of the limit within which the lines do meet.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import exp, log

from shiguchi.opensees.materials.parameters import CEILING, Material, Range, Scales, Values

SHARED = {
    "FU": Range(0.2, CEILING),  # the envelope's load at DU
    "DU": Range(0.01, 1.5, log=True),
    "S0": Range(1.1, 60, log=True),  # over the secant stiffness at DU
    "F0": Range(0.05, 1),  # over the F0 at which R1 would be zero
    "R2": Range(0.003, 5, log=True),  # the fall of the envelope over the tested range, in FU
    "R3": Range(1, 20, log=True),  # over its least value
    "FI": Range(0.005, 0.8, log=True),  # over FU
    "R4": Range(0.002, 0.95, log=True),  # over its greatest value
    "alpha": Range(0.05, 0.99),  # over its greatest value
    "beta": Range(0, 1),  # from 1 to its greatest value
}
_GREATEST_ALPHA = 1.5
_GREATEST_BETA = 1.6
_ELASTIC = 1.05
"""SAWS is elastic up to this many times the displacement where its envelope crosses the pinching line."""
_MARGIN = 1.05  # on the tested range and on the unloading stiffness, since the limits are only sampled
_STEP_DOWN = 0.004
"""The greatest drop of force where a reloading line ends just past DU, over FU. It is zero only if β is 1."""
_BISECTIONS = 30
_TARGETS = 24


@dataclass(frozen=True)
class _Envelope:
    """An exponential curve up to (DU, FU), and then a straight line that loses `fall` per unit."""

    f0: float
    s0: float
    r1: float
    du: float
    fu: float
    fall: float

    @property
    def dy(self) -> float:
        return self.f0 / self.s0

    def load_at(self, d: float) -> float:
        if d > self.du:
            return self.fu - self.fall * (d - self.du)
        return (self.f0 + self.r1 * self.s0 * d) * (1 - exp(-self.s0 * d / self.f0))

    def crossing(self, intercept: float, slope: float) -> float:
        """Find the displacement at which the envelope rises above a pinching line."""
        low, high = 0.0, self.du
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            if self.load_at(middle) < intercept + slope * middle:
                low = middle
            else:
                high = middle
        return high


@lru_cache(64)
def _level(stiffness: float) -> float:
    """Find F0/FU of an envelope with R1 = 0, from S0·DU/FU."""
    low, high = 1.0, 20.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if middle * (1 - exp(-stiffness / middle)) < 1:
            low = middle
        else:
            high = middle
    return low


def arguments(values: Values, scales: Scales) -> list[str | float]:
    """Turn the searched ratios into the arguments of the command."""
    fu = values["FU"] * scales.peak
    du = values["DU"] * scales.reach
    s0 = min(values["S0"] * fu / du, scales.stronger.stiffest)
    s0 = max(s0, SHARED["S0"].low * fu / du)
    f0 = 0.999 * values["F0"] * _level(s0 * du / fu) * fu
    r1 = (fu / (1 - exp(-s0 * du / f0)) - f0) / (s0 * du)
    fi = values["FI"] * min(fu, f0)

    end = _MARGIN * scales.reach
    fall = values["R2"] * fu / scales.reach
    if end > du:  # the envelope must stay above the upper pinching line
        fall = min(fall, 0.95 * (fu - fi) / (end - du))
    envelope = _Envelope(f0, s0, r1, du, fu, fall)

    pinching = values["R4"] * _steepest_pinching(envelope, fi, end)
    crossing = envelope.crossing(fi, pinching)
    beta = 1 + values["beta"] * (_greatest_beta(envelope, scales.reach) - 1)
    targets = _reloading_targets(envelope, crossing, beta * end)
    alpha = values["alpha"] * _greatest_alpha(envelope, crossing, targets)
    # A line softer than this secant would meet the opposite pinching line only after that line has ended.
    secant = envelope.load_at(crossing) / crossing
    softest = max(secant, _softest_that_dissipates(envelope, fi, pinching, alpha, targets))
    unloading = values["R3"] * _MARGIN * softest
    return [f0, fi, du, s0, r1, -fall / s0, unloading / s0, pinching / s0, alpha, beta]


def _steepest_pinching(envelope: _Envelope, fi: float, end: float) -> float:
    """Find the greatest slope of the pinching lines."""
    # The upper line must pass under the envelope at DU, or OpenSees hangs, and at the end of the range.
    farthest = max(envelope.du, end)
    under_envelope = (envelope.load_at(farthest) - fi) / farthest
    # SAWS fails where the falling envelope meets the lower line. The upper one must be under FU there.
    under_peak = envelope.fall * (envelope.fu - fi) / (2 * fi + envelope.fall * envelope.du)
    return min(under_envelope, under_peak)


def _greatest_beta(envelope: _Envelope, reach: float) -> float:
    """Limit β. After a tip just short of DU, SAWS reloads to FU at β·DU, and then jumps to the envelope."""
    if envelope.fall * (reach - envelope.du) <= _STEP_DOWN * envelope.fu:
        return _GREATEST_BETA
    return min(_GREATEST_BETA, 1 + _STEP_DOWN * envelope.fu / (envelope.fall * envelope.du))


def _reloading_targets(envelope: _Envelope, crossing: float, end: float) -> list[float]:
    """Sample the displacements at which a reloading line may meet the envelope."""
    first = _ELASTIC * crossing
    targets = [first * (end / first) ** (i / _TARGETS) for i in range(_TARGETS + 1)]
    return [target for target in (*targets, envelope.du) if first <= target <= end]


def _greatest_alpha(envelope: _Envelope, crossing: float, targets: Sequence[float]) -> float:
    """Limit α, so that each reloading line meets the pinching line after `crossing`.

    SAWS stays on the pinching line as far as `crossing`. It would jump up to a line that it had passed.
    """
    load_at_crossing = envelope.load_at(crossing)
    greatest = _GREATEST_ALPHA
    for target in targets:
        chord = (envelope.load_at(target) - load_at_crossing) / (target - crossing)
        if target > envelope.dy and chord > 0:  # the reloading stiffness is S0·(DY/target)^α
            greatest = min(greatest, log(envelope.s0 / chord) / log(target / envelope.dy))
    return max(greatest, 0.0)


def _softest_that_dissipates(
    envelope: _Envelope, fi: float, pinching: float, alpha: float, targets: Sequence[float]
) -> float:
    """Find the least unloading stiffness at which no loop has a negative area.

    Loads and slopes are measured from the line midway between the pinching lines. With its tip at (d, h),
    half of a loop has the area 2·FI·d + (h − FI)²/(2·reloading) − (h + FI)²/(2·unloading).
    """
    softest = 0.0
    for d in targets:
        h = envelope.load_at(d) - pinching * d
        reloading = envelope.s0 * (envelope.dy / d) ** alpha - pinching
        if reloading > 0:
            softest = max(softest, (h + fi) ** 2 / (4 * fi * d + (h - fi) ** 2 / reloading))
    return pinching + softest


def starts(scales: Scales) -> list[Values]:
    """Guess sets of values from the envelope of the stronger side."""
    side = scales.stronger
    du = side.d_peak * side.reach / scales.reach
    fall = (side.load.max() - side.load[-1]) / max(1 - du, 0.1)
    mean_peak = sum(each.peak for each in scales.sides) / 2 / scales.peak
    s0 = 0.5 * side.d_peak / max(side.rises_to(0.4), 1e-3)
    usual = {
        "FU": mean_peak,
        "F0": 0.7,
        "R2": min(max(fall, 0.05), 0.8),
        "R4": 0.2,
        "alpha": 0.7,
        "beta": 0.2,
    }
    loops = [{"R3": 1.5, "FI": 0.1}, {"R3": 4, "FI": 0.05}, {"R3": 2, "FI": 0.4}]
    guesses: list[Values] = []
    for earlier, stiffer, loop in product((1, 0.5), (1, 2), loops):
        guesses.append(usual | {"DU": du * earlier, "S0": s0 * stiffer} | loop)
    # With its peak at the end of the range, the material can lose strength through β instead of R2.
    for loop in loops:
        guesses.append(usual | {"DU": 1.02, "S0": s0 / du, "beta": 0.4} | loop)
    return guesses


SAWS = Material("SAWS", SHARED, {}, starts, arguments)
