"""The lines that several charts draw alike."""

from shiguchi.charts import Trace
from shiguchi.curves.bilinear import Fit
from shiguchi.curves.polyline import Array, Curve, outline
from shiguchi.text import Words

_POINTS_DRAWN = 1500  # of an envelope


def thinned(curve: Curve) -> tuple[Array, Array]:
    """Return enough of a curve's displacements and loads to draw it."""
    shown = outline(curve.displacement, curve.load, _POINTS_DRAWN)
    return curve.displacement[shown], curve.load[shown]


def model_trace(fit: Fit, label: Words, style: int = 1) -> list[Trace]:
    """Return the line of the elasto-plastic model. The list is empty if there is no model."""
    if not (fit.Pu and fit.dv and fit.du):
        return []
    return [Trace([0, fit.dv, fit.du], [0, fit.Pu, fit.Pu], label, style=style)]
