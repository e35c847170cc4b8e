"""A space truss's member forces in plan, one layer a chart."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import nan

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.polyline import Array
from shiguchi.models.space_truss import formulas as model
from shiguchi.text import Text

_MOST_BAYS_WITH_NUMBERS = 4
_IDLE = 0.005
"""A share of the greatest force below which a member is drawn as unloaded."""


def plans(number: int, case: str, truss: model.Truss, response: model.Response) -> Iterator[Chart]:
    """Draw the top chords, the diagonals and the bottom chords. `number` is that of the case."""
    greatest = max(abs(force) for force in response.forces.values())
    for name, ends, layer in (
        ("top", "TT", Text("top chords")),
        ("diagonal", "TB", Text("diagonals")),
        ("bottom", "BB", Text("bottom chords")),
    ):
        forces = {}
        for (start, end), force in response.forces.items():
            if start[0] + end[0] == ends:  # a node's name begins with T for top, or B for bottom
                forces[start, end] = force
        if not forces:
            continue
        panel = _plan(truss, forces, greatest)
        key = Text("in % of the load") if panel.notes else Text("thick where over half of the greatest")
        caption = Text("{case}: predicted forces in the {layer}, {key}", case=case, layer=layer, key=key)
        yield Chart(f"{name}-forces-{number}", caption, (panel,))


def _plan(truss: model.Truss, forces: Mapping[model.Member, float], greatest: float) -> Panel:
    """Draw one layer. All members that look alike are one trace, with a gap (NaN) after each."""
    at = {name: np.array(point[:2]) for name, point in model.nodes(truss).items()}
    numbered = max(truss.bays) <= _MOST_BAYS_WITH_NUMBERS
    # A member with a number is broken in the middle, to leave the number clear.
    stations = np.array([0, 0.28, nan, 0.72, 1, nan] if numbered else [0, 1, nan])[:, None]
    lines: dict[Trace, list[Array]] = {}
    notes = []
    for (start, end), force in sorted(forces.items(), key=lambda item: -abs(item[1])):
        points = at[start] + stations * (at[end] - at[start])
        lines.setdefault(_look(force / greatest), []).append(points)
        x, y = (at[start] + at[end]) / 2
        notes.append((x, y, str(round(100 * force)).replace("-", "−")))
    lines[Trace((), (), Text("Pinned"), "points", 2)] = [at[name] for name in model.pinned_nodes(truss)]
    lines[Trace((), (), Text("Loaded"), "points", 3)] = [at[name] for name in model.loaded_nodes(truss)]
    traces = []
    for look, pieces in lines.items():
        points = np.vstack(pieces)
        traces.append(replace(look, x=points[:, 0], y=points[:, 1]))
    x_span, y_span = ((-0.15 * truss.bay_mm, (bays + 0.15) * truss.bay_mm) for bays in truss.bays)
    return Panel(
        Axis("x", "mm", x_span),
        Axis("y", "mm", y_span),
        tuple(traces),
        square=True,
        notes=tuple(notes) if numbered else (),
    )


def _look(share: float) -> Trace:
    """Make an empty trace in the style of a member that carries this share of the greatest force."""
    if abs(share) < _IDLE:
        return Trace((), (), Text("No force"), weight="faint")
    label = Text("Tension") if share > 0 else Text("Compression")
    return Trace((), (), label, style=int(share > 0), weight="bold" if abs(share) > 0.5 else "thin")
