"""A space truss against its load test, stage by stage (HOWTEC's Tables 4-1 to 5-1)."""

from collections.abc import Iterator, Sequence
from math import dist
from typing import Annotated, NamedTuple

from pydantic import Field, PositiveFloat

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, not_found
from shiguchi.models.keys import Names, Usual
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import FLAGS, envelopes, predicted
from shiguchi.models.space_truss import formulas as model
from shiguchi.models.space_truss.plans import plans
from shiguchi.models.summary import mean
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Column, ReportTable
from shiguchi.text import InputError, Text

CHOICES = {
    "corners": Text("the corners"),
    "edges": Text("all along the edges"),
    "centre": Text("the centre"),
    "top": Text("all top nodes"),
}
_STAGE_UNITS = {"P": "kN", "d": "mm", "P_second": "kN", "d_residual": "mm", "d_residual_second": "mm"}


class Parameters(model.Truss):
    """The truss, and how it was tested."""

    load_kn: Annotated[PositiveFloat | None, Text("Total load"), Usual(0.1, 2000)] = None
    """By default the greatest of the test's stages, or else the buckling load."""
    scale: Annotated[PositiveFloat | None, Text("Scale of the specimen"), Usual(0.02, 1)] = None
    gauges: Annotated[dict[str, Names], Text("Columns averaged for a node or member")] = Field(
        default_factory=dict
    )


Truss = Case[Parameters]


class Stage(NamedTuple):
    """One row of a table of the test."""

    specimen: Specimen
    load: float
    deflection: float


def study(cases: Sequence[Truss]) -> Findings:
    """Analyse each truss, and set it beside the stages of its test."""
    pairs: list[Pair] = []
    details: list[Pair] = []
    report_tables, charts = [], []
    for number, case in enumerate(cases, 1):
        response = model.analyse(case.parameters)
        stages = _stages(case)
        member, critical_n = model.critical_member(case.parameters, response)
        critical = critical_n / 1e3
        load = case.parameters.load_kn
        if load is None:
            load = max((stage.load for stage in stages), default=critical)
        flags = ("buckling",) if load > critical else ()

        pairs += _stiffness(case, response, stages)
        pairs += _gauged(case, response, stages)
        pairs += [case.pair(each) for each in _strength(case.parameters, response, member, load, flags)]
        label = Text("Total load at buckling or crushing")
        pairs += case.compare(Prediction("P_critical", label, critical, "kN", column="Pmax"))
        details += [case.pair(each) for each in _everywhere(response, load, flags)]
        if stages:
            rows = [_stage_pairs(case, response, stage) for stage in stages]
            details += [pair for row in rows for pair in row]
            report_tables.append(_stage_table(case, rows))
        charts.append(_load_deflection(number, case, response, stages, load))
        charts += plans(number, case.name, case.parameters, response)
    return Findings(
        tuple(pairs), tuple(details), (model.SOURCE, *_scaling(cases)), tuple(report_tables), tuple(charts)
    )


def _stiffness(case: Truss, response: model.Response, stages: Sequence[Stage]) -> list[Pair]:
    """Compare the stiffness with the secant at each stage, or else with the series' K."""
    stiffness = Prediction("K", Text("Stiffness K"), response.stiffness_n_per_mm / 1e3, "kN/mm")
    if not stages:
        return case.compare(stiffness)
    return [case.pair(stiffness, stage.load / stage.deflection, stage.specimen) for stage in stages]


def _stages(case: Truss) -> list[Stage]:
    """Read a table with the columns P and d. A row at no load has no stiffness, and is skipped."""
    if not case.has("P"):
        return []
    case.unit("d", "mm")
    for column, unit in _STAGE_UNITS.items():
        if case.has(column):
            case.unit(column, unit)
    stages = []
    for specimen in case.specimens:
        load, deflection = specimen.values.get("P"), specimen.values.get("d")
        if load and deflection and min(load, deflection) > 0:
            stages.append(Stage(specimen, load, deflection))
        elif load != 0:
            raise InputError(Text('Stage "{stage}" needs a positive P and d.', stage=specimen.name))
    return stages


def _strength(
    truss: Parameters, response: model.Response, member: model.Member, load: float, flags: tuple[str, ...]
) -> Iterator[Prediction]:
    """Give the main results under `load`, and the strength of the critical member."""
    at = model.nodes(truss)
    start, end = member
    euler = model.euler_load(truss, dist(at[start], at[end])) / 1e3
    crushing = model.crushing_load(truss) / 1e3
    deflection = 1e3 * load / response.stiffness_n_per_mm
    tension = load * max(0, *response.forces.values())
    compression = -load * min(response.forces.values())
    yield Prediction("P_total", Text("Total load"), load, "kN", flags)
    yield Prediction("d_total", Text("Deflection under that load"), deflection, "mm", flags)
    yield Prediction("N_tension", Text("Greatest tension under that load"), tension, "kN", flags)
    yield Prediction("N_compression", Text("Greatest compression under that load"), compression, "kN", flags)
    yield Prediction("N_euler", Text("Euler load of member {member}", member=f"{start}:{end}"), euler, "kN")
    yield Prediction("N_crushing", Text("Crushing load of a short member"), crushing, "kN")


def _everywhere(response: model.Response, load: float, flags: tuple[str, ...]) -> Iterator[Prediction]:
    """Give the force in every member, and the deflection of every node."""
    for member, force in response.forces.items():
        name = ":".join(member)
        yield Prediction(f"N {name}", name, force * load, "kN", flags)
    for node, deflection in response.deflections_mm.items():
        yield Prediction(f"d {node}", node, deflection * 1e3 * load, "mm", flags)


def _gauged(case: Truss, response: model.Response, stages: Sequence[Stage]) -> Iterator[Pair]:
    """Compare the gauges, as shares of the load or of the deflection under it.

    In a linear analysis, these shares are the same at all stages.
    """
    forces = {}
    for (start, end), force in response.forces.items():
        forces[f"{start}:{end}"] = forces[f"{end}:{start}"] = force
    for place, columns in case.parameters.gauges.items():
        if place in forces:
            share, unit, label = forces[place], "kN", Text("Load share of {place}", place=place)
        elif place in response.deflections_mm:
            share = response.deflections_mm[place] * response.stiffness_n_per_mm
            unit, label = "mm", Text("Relative deflection of {place}", place=place)
        else:
            raise not_found("gauges", place, (*forces, *response.deflections_mm))
        if not stages:
            raise InputError(Text("gauges needs a table of stages, with the columns P and d."))
        for column in columns:
            case.unit(column, unit)
        for specimen, load, deflection in stages:
            readings = [specimen.values.get(column) for column in columns]
            # One face of a bent member is far from its axial force, so a missing gauge leaves a blank.
            reading = None if None in readings else mean(readings)
            whole = load if place in forces else deflection
            measured = None if reading is None else 100 * reading / whole
            yield case.pair(Prediction(place, label, 100 * share, "%"), measured, specimen)


def _stage_pairs(case: Truss, response: model.Response, stage: Stage) -> list[Pair]:
    """Make the cells of one stage in the table of the test."""
    specimen, load, deflection = stage
    values = specimen.values
    calculated = 1e3 * load / response.stiffness_n_per_mm
    second = values.get("P_second")
    loss = None if second is None else 100 * (1 - second / load)
    found = [
        (Prediction("P", Text("Load"), None, "kN"), load),
        (Prediction("d", Text("Deflection"), calculated, "mm"), deflection),
        (Prediction("loss", Text("Loss in cycle 2"), None, "%"), loss),
    ]
    residuals = {"d_residual": Text("Residual, cycle 1"), "d_residual_second": Text("Residual, cycle 2")}
    for name, label in residuals.items():
        found.append((Prediction(name, label, 0.0, "mm"), values.get(name)))
    if case.parameters.scale:
        full_load, full_deflection = model.full_size(load, deflection, case.parameters.scale)
        found.append((Prediction("P_full_size", Text("Full-size load"), None, "kN"), full_load))
        found.append((Prediction("d_full_size", Text("Full-size deflection"), None, "mm"), full_deflection))
    return [case.pair(prediction, measured, specimen) for prediction, measured in found]


def _stage_table(case: Truss, rows: Sequence[Sequence[Pair]]) -> ReportTable:
    """Make the table of the stages. The predicted deflection stands beside the measured one."""
    columns = [Column(pair.prediction.label, pair.prediction.unit) for pair in rows[0]]
    columns.insert(2, Column(Text("Predicted"), "mm"))
    cells = []
    for load, deflection, *others in rows:
        values = (load.measured, deflection.measured, deflection.prediction.value)
        cells.append((load.specimen, *values, *(pair.measured for pair in others), load.flags))
    caption = Text("{case}: the test, stage by stage", case=case.name)
    return ReportTable(caption, (Column(Text("Stage")), *columns, Column(FLAGS)), tuple(cells))


def _scaling(cases: Sequence[Truss]) -> Iterator[Text]:
    for scale in dict.fromkeys(case.parameters.scale for case in cases):
        if scale:
            load, deflection = model.full_size(1, 1, scale)
            yield Text(
                "At equal stress, the real structure carries {load:.3g} times the load of this {scale:g}"
                " scale specimen and deflects {deflection:.3g} times as far. Joint slip may not scale in the"
                " same way.",
                load=load,
                scale=scale,
                deflection=deflection,
            )


def _load_deflection(
    number: int, case: Truss, response: model.Response, stages: Sequence[Stage], load: float
) -> Chart:
    traces = [*envelopes(case), predicted((0, 1e3 * load / response.stiffness_n_per_mm), (0, load))]
    if stages:
        _, loads, deflections = zip(*stages, strict=True)
        traces.append(Trace((0, *deflections), (0, *loads), Text("Measured"), "line+points"))
    left = []
    for stage in stages:
        residual = stage.specimen.values.get("d_residual")
        if residual is not None:
            left.append((residual, stage.load))
    if left:
        x, y = zip(*left, strict=True)
        traces.append(Trace(x, y, Text("Left after unloading"), "points", 2, hollow=True))
    panel = Panel(Axis(Text("Deflection"), "mm"), Axis(Text("Load"), "kN"), tuple(traces))
    return Chart(
        f"load-deflection-{number}", Text("{case}: load against deflection", case=case.name), (panel,)
    )
