"""Pegged long tenons against the lower limits of their tests (Figures 6 and 7 of Toda)."""

from collections.abc import Iterator, Sequence
from typing import Annotated

import numpy as np

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, flags_of
from shiguchi.models.pegged_tenon import formulas as model
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import CASE, FLAGS, case_axis, headed
from shiguchi.results.studies import ReportCell, ReportTable
from shiguchi.text import Text, joined

_MODES: dict[model.Mode, Text] = {
    "peg": Text("Peg yield"),
    "tenon-shear": Text("Tenon shear"),
    "sill-splitting": Text("Sill splitting"),
}
CHOICES = _MODES | {"square": Text("square"), "round": Text("round")}


class Parameters(model.Joint):
    """The joint, and how its specimens failed."""

    observed: Annotated[tuple[model.Mode, ...], Text("Failure modes seen in the tests")] = ()


Joint = Case[Parameters]


def study(cases: Sequence[Joint]) -> Findings:
    """Set each joint's allowable load beside the lower limits of its tests."""
    limits = [_limits(case) for case in cases]
    shapes = {
        "square": Text("Square pegs: the tests' yield load, and the allowable load of each failure mode"),
        "round": Text("Round pegs: the tests' yield load, and the allowable load of each failure mode"),
    }
    charts = []
    for shape, caption in shapes.items():
        alike = [case for case in cases if case.parameters.peg_shape == shape]
        if alike:
            charts.append(_estimates(f"{shape}-pegs", caption, alike))
    if any(case.parameters.observed for case in cases):
        charts.append(_failure_modes(cases))
    pairs = tuple(yield_limit for yield_limit, _ in limits)
    details = [p0 for _, p0 in limits]
    for case in cases:
        details += [case.pair(step) for step in _steps(case.parameters)]
    report_tables = (_allowables(cases, limits), _ultimates(cases))
    return Findings(pairs, tuple(details), (model.SOURCE,), report_tables, tuple(charts))


def _limits(case: Joint) -> tuple[Pair, Pair]:
    """Set the least allowable load beside the tests' lower limit of Py, and beside their P0."""
    joint = case.parameters
    allowable = min(model.allowable_loads(joint).values()) / 1e3
    flags: tuple[str, ...] = ()
    if joint.observed and model.governing_mode(joint) not in joint.observed:
        flags = ("other-failure",)
    return (
        case.compare_limit(Prediction("Py_lower", Text("Lower limit of Py"), allowable, "kN", flags), "Py"),
        case.compare_limit(Prediction("P0", Text("Short-term strength P0"), allowable, "kN", flags), "P0"),
    )


def _steps(joint: Parameters) -> Iterator[Prediction]:
    for term, factor in model.yield_factors(joint).items():
        yield Prediction(f"C_{term}", f"C ({term})", factor)
    for name, loads in (("Pu0", model.ultimate_loads(joint)), ("allowable", model.allowable_loads(joint))):
        for mode, load in loads.items():
            yield Prediction(f"{name}_{mode}", f"{name}_{mode}", load / 1e3, "kN")


def _yield_load(case: Joint) -> tuple[float | None, float | None]:
    """Return the mean and the lower limit of the tests' Py."""
    known = case.series.quantity("Py") if case.series else None
    return (known.mean, known.value) if known else (None, None)


def _allowables(cases: Sequence[Joint], limits: Sequence[tuple[Pair, Pair]]) -> ReportTable:
    rows = []
    for case, (yield_limit, p0) in zip(cases, limits, strict=True):
        joint = case.parameters
        tested = (*_yield_load(case), p0.measured)
        allowable = [load / 1e3 for load in model.allowable_loads(joint).values()]
        governing = _MODES[model.governing_mode(joint)]
        observed = joined((_MODES[mode] for mode in joint.observed), " / ")
        rows.append((case.name, *tested, *allowable, governing, observed, flags_of((yield_limit, p0))))
    columns = (
        *headed(CASE),
        *headed(Text("Mean of Py"), Text("Lower limit of Py"), "P0", *_MODES.values(), unit="kN"),
        *headed(Text("Predicted failure"), Text("Observed failure"), FLAGS),
    )
    caption = Text("Yield load of the tests, and short-term allowable load by failure mode")
    return ReportTable(caption, columns, tuple(rows))


def _ultimates(cases: Sequence[Joint]) -> ReportTable:
    rows: list[tuple[ReportCell, ...]] = []
    for case in cases:
        factors = model.yield_factors(case.parameters).values()
        loads = [load / 1e3 for load in model.ultimate_loads(case.parameters).values()]
        rows.append((case.name, *factors, *loads, case.flags()))
    terms = model.yield_factors(cases[0].parameters)
    columns = (*headed(CASE, *terms), *headed(*_MODES.values(), unit="kN"), *headed(FLAGS))
    caption = Text("The peg's factor C in yield modes i–v, and the ultimate load Pu0 by failure mode")
    return ReportTable(caption, columns, tuple(rows))


def _estimates(name: str, caption: Text, cases: Sequence[Joint]) -> Chart:
    # Tests a little above each name and estimates a little below, so that no marker hides another.
    places = np.arange(len(cases))
    traces = []
    if any(case.series for case in cases):
        means, limits = np.array([_yield_load(case) for case in cases], dtype=float).T
        traces.append(Trace(means, places - 0.2, Text("Mean of Py"), "points", hollow=True))
        traces.append(Trace(limits, places - 0.2, Text("Lower limit of Py"), "points"))
    for i, (mode, label) in enumerate(_MODES.items()):
        loads = [model.allowable_loads(case.parameters)[mode] / 1e3 for case in cases]
        traces.append(Trace(loads, places + 0.12 * i, label, "points", i + 1))
    return Chart(name, caption, (Panel(Axis(Text("Load"), "kN"), case_axis(cases), tuple(traces)),))


def _failure_modes(cases: Sequence[Joint]) -> Chart:
    modes = list(_MODES)
    predicted = [modes.index(model.governing_mode(case.parameters)) - 0.08 for case in cases]
    seen = []
    for place, case in enumerate(cases):
        seen += [(modes.index(mode) + 0.08, place) for mode in case.parameters.observed]
    traces = (
        Trace(predicted, np.arange(len(cases)), Text("Predicted failure"), "points", 1, hollow=True),
        Trace([x for x, _ in seen], [y for _, y in seen], Text("Observed failure"), "points"),
    )
    panel = Panel(Axis("", categories=tuple(_MODES.values())), case_axis(cases), traces)
    return Chart("failure-modes", Text("Predicted against observed failure mode"), (panel,))
