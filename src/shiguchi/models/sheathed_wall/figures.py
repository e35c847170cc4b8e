"""The layout with its nails' forces, the predicted curve on the tests, and the multiplier by pitch."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case
from shiguchi.models.presentation import envelopes
from shiguchi.models.sheathed_wall import formulas
from shiguchi.models.sheathed_wall.layout import Sheet
from shiguchi.models.sheathed_wall.solver import Points
from shiguchi.models.sheathed_wall.tables import CURVE, FORMULA, sheet_name
from shiguchi.models.sheathed_wall.wall import Wall, whole_curve
from shiguchi.rating.design import KN_PER_M
from shiguchi.results.labels import axes_for
from shiguchi.results.traces import thinned
from shiguchi.text import Text, Words

_TRUE_SHEAR = Text("True shear angle")
_LONGEST_LINE = 0.22  # of the sheet's shorter side


def charts(
    number: int, case: Case[Any], wall: Wall, by_pitch: Mapping[float, Wall], multiplier: Words
) -> Iterator[Chart]:
    """Draw the figures of one wall. `number` is that of its case."""
    yield Chart(
        f"wall-curve-{number}",
        Text("Predicted load against shear angle"),
        (_curves(case, wall),),
        tallness=1.2,
        case=case.name,
    )
    if by_pitch:
        caption = Text("{multiplier} against the nail pitch", multiplier=multiplier)
        yield Chart(f"pitch-{number}", caption, (_pitches(by_pitch, multiplier),))
    for index, (forces, past_peak) in enumerate(_forces(wall)):
        values = {"sheet": sheet_name(index + 1), "force": float(np.abs(forces).max())}
        if wall.curve:
            caption = Text(
                "{sheet}, with the nails' forces at Pmax. The longest line is {force:.3g} kN", **values
            )
        else:
            caption = Text(
                "{sheet}, with the nails' forces at My. The longest line is {force:.3g} kN", **values
            )
        panel = _layout(wall.keys.sheets[index], forces, past_peak)
        yield Chart(f"layout-{number}-{index + 1}", caption, (panel,))


def _curves(case: Case[Any], wall: Wall) -> Panel:
    """Draw both methods on the tested walls."""
    traces = [*_band(wall), *envelopes(case)]
    line = partial(Trace, role="prediction", x_label=_TRUE_SHEAR)
    if wall.curve:
        traces.append(line(*thinned(wall.curve.curve), CURVE, style=1, weight="bold"))
    if wall.formula:
        whole = wall.formula.whole
        load, at_plateau = whole.Mu / wall.keys.height_mm, whole.Mu / whole.K0
        angles = (0, at_plateau, max(at_plateau, whole.mu * whole.My / whole.K0))
        traces.append(line(angles, (0, load, load), FORMULA, style=2))
    x, y = axes_for("wall")
    rule = case.series.rule if case.series else None
    if envelopes(case) and rule and not rule.true_shear:
        return Panel(Axis(Text("Shear angle (tests: apparent)"), x.unit), y, tuple(traces))
    return Panel(Axis(_TRUE_SHEAR, x.unit), y, tuple(traces))


def _band(wall: Wall) -> Iterator[Trace]:
    """Draw the area between the walls of the weakest and the strongest fastener."""
    walls = [whole_curve(wall.keys, nail, wall.limit) for _, nail in wall.fastener.extremes]
    curves = [each.curve for each in walls if each]
    if len(curves) != 2:
        return
    end = min(curve.end for curve in curves)
    weak, strong = curves[0].up_to(end), curves[1].up_to(end)
    x = np.append(weak.displacement, strong.displacement[::-1])
    y = np.append(weak.load, strong.load[::-1])
    names = [name for name, _ in wall.fastener.extremes]
    label = Text("Weakest to strongest fastener ({weak}, {strong})", weak=names[0], strong=names[1])
    yield Trace(x, y, label, "area", style=1)


def _pitches(by_pitch: Mapping[float, Wall], multiplier: Words) -> Panel:
    by_method = np.array([wall.multipliers for wall in by_pitch.values()], dtype=float).T
    traces = []
    for style, (label, values) in enumerate(zip((CURVE, FORMULA), by_method, strict=True), 1):
        if np.isfinite(values).any():
            traces.append(Trace(list(by_pitch), values, label, "line+points", style))
    most = formulas.GREATEST_KN_PER_M / KN_PER_M
    if (by_method > most).any():
        traces.append(Trace((0, max(by_pitch)), (most, most), Text("Limit of the method"), weight="guide"))
    return Panel(Axis(Text("Nail pitch"), "mm"), Axis(multiplier), tuple(traces))


def _forces(wall: Wall) -> Iterator[tuple[Points, NDArray[np.bool_]]]:
    """For each type of sheet, give the nails' forces, and which nails are past their own peak.

    The forces are those at Pmax. Without a curve, they are those at My.
    """
    nail, constants = wall.fastener.mean, wall.fastener.constants
    if wall.curve and nail:
        for racked in wall.curve.sheets:
            step = racked.step_at(wall.curve.values.get("d_Pmax") or 0)
            yield racked.forces[step], np.abs(racked.slips[step]) > nail.peak_slip
    elif wall.formula and constants:
        for sheet, nails in zip(wall.keys.sheets, wall.formula.patterns, strict=True):
            nailing = sheet.arrangement()
            counted = ~nailing.on_studs
            forces = np.zeros_like(nailing.places)
            forces[counted] = formulas.forces_at_yield(nailing.places[counted], nails, constants)
            yield forces, np.zeros(len(forces), dtype=bool)


def _layout(sheet: Sheet, forces: Points, past_peak: NDArray[np.bool_]) -> Panel:
    """Draw a sheet with its nails, and a line for the force of each."""
    places, width, height = sheet.places(), sheet.width_mm, sheet.height_mm
    longest = _LONGEST_LINE * min(width, height)
    tips = places + longest * forces / (np.abs(forces).max() or 1)
    breaks = np.full(len(places), complex(np.nan, np.nan))
    lines = np.column_stack([places, tips, breaks]).ravel()
    traces = [
        Trace((0, width, width, 0, 0), (0, 0, height, height, 0), weight="guide"),
        Trace(lines.real, lines.imag, Text("Force of a nail on the sheet"), weight="thin"),
    ]
    for chosen, label, style in ((~past_peak, Text("Nail"), 0), (past_peak, Text("Nail past its peak"), 1)):
        if chosen.any():
            traces.append(Trace(places[chosen].real, places[chosen].imag, label, "points", style, "thin"))
    x = Axis("x", "mm", (-longest, width + longest))
    y = Axis("y", "mm", (-longest, height + longest))
    return Panel(x, y, tuple(traces), square=True)
