"""The yield model against the tests' Py and their 5 % offset load."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.curves.bilinear import Point
from shiguchi.curves.yields import diameter_offset
from shiguchi.models.case import Case, Findings, Pair, in_case
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import (
    CASE,
    FLAGS,
    QUANTITY,
    envelopes,
    headed,
    labelled,
    on_curves,
    predicted,
)
from shiguchi.models.summary import mean
from shiguchi.models.yield_model import joint as model
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import ReportTable
from shiguchi.text import InputError, Text, Words, joined

Parameters = model.Joint
Joint = Case[model.Joint]

SOURCE = Text(
    "The European yield model (Johansen), with its modes named as in the NDS: timber and fastener are"
    " rigid-plastic, and the least load governs. It has no rope effect, friction, splitting, group effect or"
    " safety factor, so it is not a design value. Plates between thin and thick, and strengths from density"
    " or from tensile strength, are after Eurocode 5."
)
CHOICES = {
    "lvl": "LVL",
    "single": Text("single shear"),
    "double": Text("double shear"),
    "nail": Text("nail"),
    "screw": Text("screw"),
    "bolt": Text("bolt"),
    "drift-pin": Text("drift pin"),
    "dowel": Text("dowel"),
    "softwood": Text("softwood"),
    "hardwood": Text("hardwood"),
    "plywood": Text("plywood"),
    "steel": Text("steel"),
    "thin": Text("as a thin plate"),
    "thick": Text("as a thick plate"),
}
_MODES = {
    "Im": Text("The main member crushes"),
    "Is": Text("The side member crushes"),
    "II": Text("The fastener turns without bending"),
    "IIIm": Text("It turns in the main member, and bends at the side member"),
    "IIIs": Text("It turns in the side member, and bends at the main member"),
    "IV": Text("It bends at both members"),
}
_BEARING = {
    "main": Text("Bearing strength of the main member"),
    "side": Text("Bearing strength of the side member"),
}
_OFFSET = Text("5 % offset load")
_FAR = 1.5
"""The ratio at which a prediction is far from the tests. A miscounted shear plane gives about 2."""


def study(cases: Sequence[Joint]) -> Findings:
    """Calculate each joint's yield modes, and set the least load beside its tests."""
    pairs: list[Pair] = []
    details, charts = [], []
    for number, case in enumerate(cases, 1):
        tests = _against_tests(case)
        pairs += tests
        details += [case.pair(step) for step in _steps(case.parameters)]
        if envelopes(case):
            charts.append(_on_curves(number, case))
        charts.append(_mode_chart(number, case, tests))
    report_tables = (_totals(cases), _mode_table(cases), _strength_table(cases))
    return Findings(tuple(pairs), tuple(details), (SOURCE, *_diameters(cases)), report_tables, tuple(charts))


def _fasteners(case: Joint) -> int:
    """Count the fasteners of one specimen.

    Beside a test, the count must be given. A guess could be wrong by a factor, with no sign of it.
    """
    own, series = case.parameters.fasteners, case.series
    if series is None:
        return own or 1
    of_series = series.rule.fasteners if series.rule else None
    counts = {count for count in (own, of_series) if count is not None}
    if len(counts) != 1:
        text = Text(
            'Say how many fasteners share the load in one specimen of "{series}": add fasteners: 1, or as '
            "many as there are, under that series or under parameters. If it is in both, they must agree.",
            series=series.name,
        )
        raise in_case(case.name, text)
    return counts.pop()


def _load(case: Joint) -> float:
    """Return the yield load of a whole specimen, in kN."""
    return _fasteners(case) * model.yield_load(case.parameters) / 1e3


def _against_tests(case: Joint) -> list[Pair]:
    if case.series and case.series.kind not in ("joint", None):
        raise InputError(Text("The yield model needs a series of joints, with a load against a slip."))
    pairs = case.compare(Prediction("Py", Text("Yield strength Py"), _load(case), "kN"))
    offset = Prediction("Py_offset", _OFFSET, _load(case), "kN")
    if envelopes(case):
        for specimen in case.specimens:
            point = _offset_point(case, specimen)
            pairs.append(case.pair(offset, point[1] if point else None, specimen))
    else:
        pairs += [pair for pair in case.compare(offset) if pair.series]
    ratio = mean(pair.ratio for pair in pairs)
    if ratio and not 1 / _FAR <= ratio <= _FAR:
        return [replace(pair, flags=(*pair.flags, "far-from-tests")) for pair in pairs]
    return pairs


def _offset_point(case: Joint, specimen: Specimen) -> Point | None:
    """Find the 5 % offset point. As with Py, that of a `weaker` row is the lower of the sides that count."""
    assert case.series
    diameter = case.series.diameter_mm or case.parameters.diameter_mm
    points = []
    for side in case.series.counted_sides(specimen.name):
        if side.envelope is None:
            return None
        curve = side.envelope.up_to(case.series.limit)
        point = diameter_offset(diameter, curve, curve.end)
        if point is None:  # this side may be the weaker one
            return None
        points.append(point)
    return min(points, key=lambda point: point[1])


def _diameters(cases: Sequence[Joint]) -> Iterator[Text]:
    for case in cases:
        if case.series and case.series.diameter_mm not in (None, case.parameters.diameter_mm):
            yield Text(
                "{case}: the 5 % offset is of the series' diameter, {series:g} mm; the model has {own:g} mm.",
                case=case.name,
                series=case.series.diameter_mm,
                own=case.parameters.diameter_mm,
            )


def _strengths(joint: model.Joint) -> Iterator[tuple[Prediction, Words]]:
    """Give the strengths of the members and the fastener, each with its formula."""
    for name, member in joint.members.items():
        if not member.steel:
            strength, formula = model.bearing(joint, member)
            yield Prediction(f"Fe_{name}", _BEARING[name], strength, "MPa"), formula
    moment, formula = model.yield_moment(joint)
    yield Prediction("My", Text("Yield moment of the fastener My"), moment, "N·mm"), formula


def _steps(joint: model.Joint) -> Iterator[Prediction]:
    """Give the intermediate values. The loads are those of one fastener."""
    yield Prediction("Py_per_fastener", Text("One fastener"), model.yield_load(joint) / 1e3, "kN")
    found = list(model.solutions(joint))
    loads = {}
    for solution in found:  # a mode has the same load with a thin plate as with a thick one
        for mode, load in solution.loads.items():
            loads[f"mode_{mode}"] = load
    loads |= {f"governing_{each.governing}": each.loads[each.governing] for each in found}
    for name, load in loads.items():
        yield Prediction(name, name, joint.planes * load / 1e3, "kN")
    yield from (strength for strength, _ in _strengths(joint))


def _named(mode: str, solution: model.Solution) -> Words:
    if solution.plate == "thin":
        return Text("{mode} (thin plate)", mode=mode)
    return Text("{mode} (thick plate)", mode=mode) if solution.plate else mode


def _totals(cases: Sequence[Joint]) -> ReportTable:
    rows = []
    for case in cases:
        joint = case.parameters
        found = list(model.solutions(joint))
        names = []
        for solution in found:
            name = _named(solution.governing, solution)
            names.append(joined((f"{solution.share:.2f}", name), " × ") if len(found) > 1 else name)
        one_plane = model.yield_load(joint) / joint.planes / 1e3
        counts = (str(joint.planes), str(_fasteners(case)))
        rows.append((case.name, joined(names, " + "), one_plane, *counts, _load(case), case.flags()))
    columns = (
        *headed(CASE, Text("Governing mode")),
        *headed(Text("One shear plane"), unit="kN"),
        *headed(Text("× planes"), Text("× fasteners")),
        *headed(Text("One specimen"), unit="kN"),
        *headed(FLAGS),
    )
    return ReportTable(Text("Predicted yield load"), columns, tuple(rows))


def _mode_table(cases: Sequence[Joint]) -> ReportTable:
    rows = []
    for case in cases:
        for each in model.solutions(case.parameters):
            for mode, load in each.loads.items():
                loads = (load / 1e3, case.parameters.planes * load / 1e3)
                governs = "●" if mode == each.governing else ""
                rows.append((case.name, _named(mode, each), _MODES[mode], *loads, governs))
    columns = (
        *headed(CASE, Text("Yield mode"), Text("What yields")),
        *headed(Text("One shear plane"), Text("One fastener"), unit="kN"),
        *headed(Text("Governs")),
    )
    return ReportTable(Text("Yield load by mode"), columns, tuple(rows))


def _strength_table(cases: Sequence[Joint]) -> ReportTable:
    rows = []
    for case in cases:
        for strength, formula in _strengths(case.parameters):
            rows.append((case.name, labelled(strength), strength.value, formula))
    columns = headed(CASE, QUANTITY, Text("Value"), Text("Basis"))
    return ReportTable(Text("Strengths of the members and the fastener"), columns, tuple(rows))


def _on_curves(number: int, case: Joint) -> Chart:
    """Draw the yield load on the tests. A long tail after failure is cut, or it would squeeze the rest."""
    ends = []
    for specimen in case.specimens:
        if specimen.envelope:
            du = specimen.values.get("du") or inf
            ends.append(min(specimen.envelope.end, 1.2 * du))
    reach = max(ends)
    own = np.array([(s.values.get("dy"), s.values.get("Py")) for s in case.specimens], dtype=float)
    offsets = np.array([_offset_point(case, s) or (None, None) for s in case.specimens], dtype=float)
    return on_curves(
        f"curves-{number}",
        case,
        predicted((0, reach), [_load(case)] * 2),
        Trace(own[:, 0], own[:, 1], "Py", "points", 2, hollow=True),
        Trace(offsets[:, 0], offsets[:, 1], _OFFSET, "points", 3, hollow=True),
        reach=reach,
    )


def _mode_chart(number: int, case: Joint, tests: Sequence[Pair]) -> Chart:
    """Draw a row for each mode, and for each kind of measured load."""
    scale = _fasteners(case) * case.parameters.planes / 1e3
    names: list[Words] = []
    traces = []
    for each in model.solutions(case.parameters):
        for mode, load in each.loads.items():
            label = Text("Governing mode") if mode == each.governing else Text("Other modes")
            traces.append(Trace([scale * load], [len(names)], label, "points", hollow=mode != each.governing))
            names.append(_named(mode, each))
    for style, (quantity, name) in enumerate((("Py", "Py"), ("Py_offset", _OFFSET)), 2):
        loads = [pair.measured for pair in tests if pair.prediction.quantity == quantity and pair.measured]
        if loads:
            traces.append(Trace(loads, [len(names)] * len(loads), "", "points", style, hollow=True))
            names.append(Text("Tests: {names}", names=name))
    line = predicted([_load(case)] * 2, (-0.5, len(names) - 0.5))
    panel = Panel(Axis(Text("Load"), "kN"), Axis("", categories=tuple(names)), (line, *traces))
    caption = Text("{case}: the yield load of one specimen in each mode", case=case.name)
    return Chart(f"modes-{number}", caption, (panel,))
