"""The part of a cyclic record that a material is fitted to, and the errors of a model on it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from shiguchi.curves.polyline import Array, Indices
from shiguchi.curves.strokes import Strokes

POINTS = 1500
_A_STROKE = 8  # points on average: with fewer, a test of hundreds of cycles would lose its loops
SIGNS = (1, -1)
_ALIVE = 0.4  # of a side's peak: a stroke that carries less is of a broken specimen
_LOADED = 0.1  # of the greatest load
_TESTED = 0.05  # of the other side's reach and peak: less is only the overshoot of a one-way cycle


@dataclass(frozen=True, eq=False)
class History:
    """Points at equal steps along the path of the displacement, and one at each reversal."""

    displacement: Array
    load: Array
    peaks: tuple[float, float]
    """The greatest measured load of side + and side −, as magnitudes. It may lie between two points."""

    @cached_property
    def signs(self) -> tuple[int, ...]:
        """The sides that were tested."""
        return _tested(self.displacement, self.load)

    def peak(self, sign: int) -> float:
        """Return the greatest measured load of a side, as a magnitude."""
        plus, minus = self.peaks
        return plus if sign > 0 else minus

    def reach(self, sign: int) -> float:
        """Return the greatest displacement of a side, as a magnitude."""
        return float((sign * self.displacement).max())

    def energy(self, force: Array) -> Array:
        """Sum ∫P dδ up to each point, for one row of forces or for several."""
        steps = (force[..., 1:] + force[..., :-1]) * (np.diff(self.displacement) / 2)
        return np.concatenate([np.zeros_like(force[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)

    def envelope(self, sign: int) -> Indices:
        """Find the points at which a side goes farther than before."""
        d = sign * self.displacement
        return np.flatnonzero(d > np.maximum.accumulate(np.append(0.0, d))[:-1])

    def thinned(self, every: int) -> "History":
        """Keep one in `every` points, and also every reversal and the point of each peak."""
        d = self.displacement
        steps = np.diff(d)
        turns = np.flatnonzero(steps[1:] * steps[:-1] <= 0) + 1
        ends = [len(d) - 1, self.load.argmax(), self.load.argmin()]
        kept = np.unique(np.concatenate([np.arange(0, len(d), every), turns, ends]))
        return History(d[kept], self.load[kept], self.peaks)


def is_cyclic(record: Strokes) -> bool:
    """Tell whether a record was loaded three times or more, each time from under half of the load.

    The procedure of EN 26891 loads only twice.
    """
    d, p = record.displacement, record.load
    signs = _tested(d, p)
    least = _LOADED * np.abs(p).max()
    loadings = 0
    for start, end, sign in _strokes(record):
        crest = (sign * p[start : end + 1]).max()
        if sign in signs and crest > least and sign * p[start] < crest / 2:
            loadings += 1
    return loadings >= 3


def history_of(record: Strokes) -> History:
    """Resample a record, up to the end of the stroke after the last that carried 0.4 of its side's peak."""
    displacement, load = record.displacement, record.load
    signs = _tested(displacement, load)
    peaks = {sign: float((sign * load).max()) for sign in SIGNS}
    strokes = _strokes(record)
    last_alive = len(strokes)
    for number, (start, end, sign) in enumerate(strokes):
        if sign in signs and (sign * load[start : end + 1]).max() >= _ALIVE * peaks[sign]:
            last_alive = number
    strokes = strokes[: last_alive + 2]

    travel = sum(abs(displacement[end] - displacement[start]) for start, end, _ in strokes)
    step = travel / max(POINTS, _A_STROKE * len(strokes))
    displacements, loads = [displacement[:1]], [load[:1]]
    for start, end, sign in strokes:
        along = np.maximum.accumulate(sign * displacement[start : end + 1])
        steps = max(round((along[-1] - along[0]) / step), 1)
        at = np.linspace(along[0], along[-1], steps + 1)[1:]
        displacements.append(sign * at)
        loads.append(np.interp(at, along, load[start : end + 1]))
    return History(np.concatenate(displacements), np.concatenate(loads), (peaks[1], peaks[-1]))


def _strokes(record: Strokes) -> list[tuple[int, int, int]]:
    """List each stroke as its first row, its last row, and the sign of its direction."""
    d = record.displacement
    return [(start, end, 1 if d[end] > d[start] else -1) for start, end in pairwise(record.turns)]


def _tested(displacement: Array, load: Array) -> tuple[int, ...]:
    """Find the signs of the sides that were really loaded."""
    least_reach = _TESTED * np.abs(displacement).max()
    least_load = _TESTED * np.abs(load).max()
    signs = []
    for sign in SIGNS:
        if ((sign * displacement > least_reach) & (sign * load > least_load)).any():
            signs.append(sign)
    return tuple(signs)


def finer(displacement: Array, times: int) -> Array:
    """Divide each step of a path that starts from zero. Every `times`th point is one of the given ones."""
    path = np.append(0.0, displacement)
    at = np.arange(1, times * len(displacement) + 1) / times
    return np.asarray(np.interp(at, np.arange(len(path)), path))


@dataclass(frozen=True)
class Errors:
    """Errors as fractions. `energy` and `peak` are positive where the model gives more than the test."""

    rms: float
    energy: float
    peak: float


def errors(history: History, force: Array) -> Errors:
    """Compare a model's forces with the measured loads."""
    peaks = [float((sign * force).max()) / history.peak(sign) - 1 for sign in history.signs]
    return Errors(
        rms=rms(force - history.load) / max(history.peaks),
        energy=float(history.energy(force)[-1] / history.energy(history.load)[-1]) - 1,
        peak=max(peaks, key=abs),
    )


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
