"""The lines of a plot that share a name and a style."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from shiguchi.charts import Axis, Trace
from shiguchi.config.plots import Show
from shiguchi.curves.mixing import mean_curve
from shiguchi.curves.polyline import Curve
from shiguchi.results.traces import thinned
from shiguchi.text import Words


@dataclass(frozen=True)
class LineGroup:
    """A series, a specimen, or a study's tests or predictions."""

    name: str
    """The name to use as a key in `labels`."""
    axes: tuple[Axis, Axis]
    lines: dict[Show, list[Trace]] = field(default_factory=dict)
    """The lines of each kind. They have no label or style yet."""
    remarks: tuple[Words, ...] = ()
    """What the legend adds to the name, whatever label the user gives."""
    synthetic: bool = False


def mean_trace(curves: Sequence[Curve], source: str) -> Trace:
    """Return the mean curve, which ends where the shortest curve ends."""
    return Trace(*thinned(mean_curve(curves)), source=source)
