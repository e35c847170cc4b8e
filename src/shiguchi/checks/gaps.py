"""Doubts a Py that was found on a straight line, where the log misses the bend of the curve."""

import numpy as np

from shiguchi.checks.readings import rounded
from shiguchi.checks.signals import LEAP, NOTABLE, greatest_step_beside
from shiguchi.curves.polyline import Curve
from shiguchi.curves.side_fit import SideFit, fit_side
from shiguchi.curves.strokes import Strokes
from shiguchi.results.doubts import Alternative, Doubt
from shiguchi.text import Text

_POINTS = 20  # no threshold: enough to draw a bend


def gap_doubts(record: Strokes, curve: Curve, used: SideFit) -> list[Doubt]:
    """Doubt the greatest rise of the envelope in one step, if rows are missing there.

    `record` has the side positive, and `curve` is its envelope.
    """
    top = int(curve.load.argmax())
    if top < 2 or not used.choices.is_usual:
        return []
    rises = np.diff(curve.load[: top + 1])
    i = int(rises.argmax())
    start, end = curve.displacement[i : i + 2]
    if start == 0 or rises[i] <= NOTABLE * curve.peak or not _was_not_logged(record, start, end):
        return []
    filled = _with_a_bend(curve, i)
    py = fit_side(filled, used.choices).fit.Py if filled else None
    if not py:
        return []
    text = Text("Rows are missing where the curve bends. The envelope is a straight line there.")
    label = Text("Take Py from a smooth bend that is inferred for the gap")
    return [
        Doubt("rows-missing", text, (Alternative("smooth-bend", label, {"Py": rounded(py)}),), quantity="Py")
    ]


def _was_not_logged(record: Strokes, start: float, end: float) -> bool:
    """Whether the gauge went from `start` to `end` in one step that is far larger than those beside it."""
    d = record.displacement
    after = int(np.argmax(d >= end))
    if after < 2 or d[after - 1] > start:
        return False
    return bool(end - start > LEAP * greatest_step_beside(d, after - 1, after))


def _with_a_bend(curve: Curve, i: int) -> Curve | None:
    """Fill the gap after point `i` with the parabola that continues the curve's slope at both ends.

    Return None if the curve does not get flatter across the gap.
    """
    d, p = curve.displacement, curve.load
    width = d[i + 1] - d[i]
    # The slopes are measured over stretches that are short beside the gap, but longer than the noise.
    before = min(d[i], width) / 2
    after = min(curve.end - d[i + 1], width / 2) / 2
    if after <= 0:
        return None
    first_slope = (p[i] - np.interp(d[i] - before, d, p)) / before
    last_slope = max(np.interp(d[i + 1] + after, d, p) - p[i + 1], 0) / after
    chord_slope = (p[i + 1] - p[i]) / width
    if not first_slope > chord_slope > last_slope:
        return None
    to_corner = width * (chord_slope - last_slope) / (first_slope - last_slope)
    corners = np.array(
        [(d[i], p[i]), (d[i] + to_corner, p[i] + first_slope * to_corner), (d[i + 1], p[i + 1])]
    )
    along = np.linspace(0, 1, _POINTS)[1:-1]
    bend = np.column_stack([(1 - along) ** 2, 2 * along * (1 - along), along**2]) @ corners
    return Curve(np.insert(d, i + 1, bend[:, 0]), np.insert(p, i + 1, bend[:, 1]))
