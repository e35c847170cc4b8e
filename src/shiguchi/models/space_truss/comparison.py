"""A space truss against its load test, stage by stage (HOWTEC's Tables 4-1 to 5-1)."""

from collections.abc import Iterator, Sequence
from math import dist
from typing import Annotated

from pydantic import Field, PositiveFloat

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, not_found
from shiguchi.models.exhibits import FLAGS, envelopes, predicted
from shiguchi.models.keys import Names, Usual
from shiguchi.models.prediction import Prediction
from shiguchi.models.space_truss import formulas as model
from shiguchi.models.space_truss.plans import plans
from shiguchi.models.summary import mean
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Column, Exhibit
from shiguchi.text import InputError, Text

CHOICES = {
    "corners": Text("the corners"),
    "edges": Text("all along the edges"),
    "centre": Text("the centre"),
    "top": Text("all top nodes"),
}
_STAGE_UNITS = {"P": "kN", "d": "mm", "P_second": "kN", "d_residual": "mm", "d_residual_second": "mm"}


class Parameters(model.Truss):
    load_kn: Annotated[PositiveFloat | None, Text("Total load"), Usual(0.1, 2000)] = None
    """By default the greatest of the test's stages, or else the buckling load."""
    scale: Annotated[PositiveFloat | None, Text("Scale of the specimen"), Usual(0.02, 1)] = None
    gauges: Annotated[dict[str, Names], Text("Columns averaged for a node or member")] = Field(
        default_factory=dict
    )


Truss = Case[Parameters]
Stage = tuple[Specimen, float, float]
"""With its load and deflection."""


def study(cases: Sequence[Truss]) -> Findings:
    pairs: list[Pair] = []
    details: list[Pair] = []
    exhibits, charts = [], []
    for number, case in enumerate(cases, 1):
        response, stages = model.analyse(case.parameters), _stages(case)
        member, critical = model.critical_member(case.parameters, response)
        load = case.parameters.load_kn or max((load for _, load, _ in stages), default=critical / 1e3)
        flags = ("buckling",) if load > critical / 1e3 else ()

        stiffness = Prediction("K", Text("Stiffness K"), response.stiffness_n_per_mm / 1e3, "kN/mm")
        pairs += [case.pair(stiffness, p / d, specimen) for specimen, p, d in stages] or case.compare(
            stiffness
        )
        pairs += _gauged(case, response, stages)
        pairs += [case.pair(each) for each in _strength(case.parameters, response, member, load, flags)]
        pairs += case.compare(
            Prediction(
                "P_critical", Text("Total load at buckling or crushing"), critical / 1e3, "kN", column="Pmax"
            )
        )
        details += [case.pair(each) for each in _everywhere(response, load, flags)]
        if stages:
            rows = [_stage_pairs(case, response, stage) for stage in stages]
            details += [pair for row in rows for pair in row]
            exhibits.append(_stage_exhibit(case, rows))
        charts.append(_load_deflection(number, case, response, stages, load))
        charts += plans(number, case.name, case.parameters, response)
    return Findings(
        tuple(pairs), tuple(details), (model.SOURCE, *_scaling(cases)), tuple(exhibits), tuple(charts)
    )


def _stages(case: Truss) -> list[Stage]:
    """The rows of a table with the columns P and d. One at no load has no stiffness, and is skipped."""
    if not case.has("P"):
        return []
    for column in ("d", *filter(case.has, _STAGE_UNITS)):
        case.unit(column, _STAGE_UNITS[column])
    stages = []
    for specimen in case.specimens:
        load, deflection = specimen.values.get("P"), specimen.values.get("d")
        if load and deflection and min(load, deflection) > 0:
            stages.append((specimen, load, deflection))
        elif load != 0:
            raise InputError(Text('Stage "{stage}" needs a positive P and d.', stage=specimen.name))
    return stages


def _strength(
    truss: Parameters, response: model.Response, member: model.Member, load: float, flags: tuple[str, ...]
) -> Iterator[Prediction]:
    at, forces = model.nodes(truss), response.forces.values()
    euler = model.euler_load(truss, dist(at[member[0]], at[member[1]]))
    yield Prediction("P_total", Text("Total load"), load, "kN", flags)
    yield Prediction(
        "d_total", Text("Deflection under that load"), 1e3 * load / response.stiffness_n_per_mm, "mm", flags
    )
    yield Prediction(
        "N_tension", Text("Greatest tension under that load"), load * max(0, *forces), "kN", flags
    )
    yield Prediction(
        "N_compression", Text("Greatest compression under that load"), -load * min(forces), "kN", flags
    )
    yield Prediction(
        "N_euler", Text("Euler load of member {member}", member=":".join(member)), euler / 1e3, "kN"
    )
    yield Prediction(
        "N_crushing", Text("Crushing load of a short member"), model.crushing_load(truss) / 1e3, "kN"
    )


def _everywhere(response: model.Response, load: float, flags: tuple[str, ...]) -> Iterator[Prediction]:
    for member, force in response.forces.items():
        yield Prediction(f"N {':'.join(member)}", ":".join(member), force * load, "kN", flags)
    for node, deflection in response.deflections_mm.items():
        yield Prediction(f"d {node}", node, deflection * 1e3 * load, "mm", flags)


def _gauged(case: Truss, response: model.Response, stages: Sequence[Stage]) -> Iterator[Pair]:
    """As shares of the load, or of the deflection under it: in a linear analysis, alike at all stages."""
    forces = {
        ":".join(ends): force for member, force in response.forces.items() for ends in (member, member[::-1])
    }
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
            measured = None if reading is None else 100 * reading / (load if unit == "kN" else deflection)
            yield case.pair(Prediction(place, label, 100 * share, "%"), measured, specimen)


def _stage_pairs(case: Truss, response: model.Response, stage: Stage) -> list[Pair]:
    (specimen, load, deflection), scale = stage, case.parameters.scale
    second, residual = specimen.values.get("P_second"), specimen.values.get
    found = [
        (Prediction("P", Text("Load"), None, "kN"), load),
        (Prediction("d", Text("Deflection"), 1e3 * load / response.stiffness_n_per_mm, "mm"), deflection),
        (
            Prediction("loss", Text("Loss in cycle 2"), None, "%"),
            None if second is None else 100 * (1 - second / load),
        ),
        (Prediction("d_residual", Text("Residual, cycle 1"), 0.0, "mm"), residual("d_residual")),
        (
            Prediction("d_residual_second", Text("Residual, cycle 2"), 0.0, "mm"),
            residual("d_residual_second"),
        ),
    ]
    if scale:
        full_load, full_deflection = model.full_size(load, deflection, scale)
        found.append((Prediction("P_full_size", Text("Full-size load"), None, "kN"), full_load))
        found.append((Prediction("d_full_size", Text("Full-size deflection"), None, "mm"), full_deflection))
    return [case.pair(prediction, measured, specimen) for prediction, measured in found]


def _stage_exhibit(case: Truss, rows: Sequence[Sequence[Pair]]) -> Exhibit:
    load, deflection, *others = (Column(pair.prediction.label, pair.prediction.unit) for pair in rows[0])
    columns = (Column(Text("Stage")), load, deflection, Column(Text("Predicted"), "mm"), *others)
    cells = tuple(
        (p.specimen, p.measured, d.measured, d.prediction.value, *(pair.measured for pair in rest), p.flags)
        for p, d, *rest in rows
    )
    return Exhibit(Text("{case}: the test, stage by stage", case=case.name), (*columns, Column(FLAGS)), cells)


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
    if left := [(rest, p) for s, p, _ in stages if (rest := s.values.get("d_residual")) is not None]:
        x, y = zip(*left, strict=True)
        traces.append(Trace(x, y, Text("Left after unloading"), "points", 2, hollow=True))
    panel = Panel(Axis(Text("Deflection"), "mm"), Axis(Text("Load"), "kN"), tuple(traces))
    return Chart(
        f"load-deflection-{number}", Text("{case}: load against deflection", case=case.name), (panel,)
    )
