"""Diaphragms: allowable shear by sheathing, the checks of a floor, and its deflection (HOWTEC, chapter 3)."""

from collections.abc import Iterator, Sequence
from typing import Annotated

from pydantic import PositiveFloat, PositiveInt

from shiguchi.charts import Axis, Chart, Panel, Trace
from shiguchi.models.case import Case, Findings, Pair, flags_of, grouped
from shiguchi.models.diaphragm import beam
from shiguchi.models.diaphragm import formulas as model
from shiguchi.models.keys import Usual
from shiguchi.models.prediction import Prediction
from shiguchi.models.presentation import CASE, FLAGS, QUANTITY, case_axis, headed, labelled, parity_charts
from shiguchi.results.studies import Column, ReportTable
from shiguchi.text import InputError, Text

CHOICES = {"parallel": Text("parallel"), "diagonal": Text("diagonal"), "crossed": Text("crossed")}
_SPACINGS_MM = (50, 75, 100, 150, 200, 300)
_CHECKS = {
    "nail": (Text("Force on a nail"), "kN"),
    "panel": (Text("Shear stress in the plywood"), "MPa"),
    "flange": (Text("Stress in a flange"), "MPa"),
    "splice": (Text("Force on a splice's fastener"), "kN"),
    "end_joint": (Text("Force on an end member's joint"), "kN"),
    "end_member": (Text("Bending stress in an end member"), "MPa"),
}
_PARTS = {
    "P": Text("Deflection from shear of the plywood δP"),
    "N": Text("Deflection from slip of the nails δN"),
    "F": Text("Deflection from strain of the flanges δF"),
    "J": Text("Deflection from slip of the splices δJ"),
}


class Parameters(model.Sheathing):
    """The sheathing, and what to calculate with it."""

    floor: beam.Floor | None = None
    tested_length_mm: Annotated[
        PositiveFloat | None, Text("Length of the tested diaphragm"), Usual(450, 20_000)
    ] = None
    tabulate_nails: Annotated[
        tuple[PositiveInt, ...], Text("Nails on a sheet's long edge, for the table")
    ] = ()


Diaphragm = Case[Parameters]


def study(cases: Sequence[Diaphragm]) -> Findings:
    """Calculate each case's allowable shear. Check its floor, and compare it with its tests, where given."""
    capacities = []
    table_rows = []
    checks: list[tuple[Pair, Pair]] = []
    pairs: list[Pair] = []
    for case in cases:
        capacities.append([case.pair(prediction) for prediction in _capacity(case.parameters)])
        if case.parameters.tabulate_nails:
            table_rows.append(list(_table_row(case)))
        checks += _checks(case)
        pairs += _against_test(case)
        pairs += _deflections(case)
    details = tuple(pair for row in (*capacities, *table_rows, *checks) for pair in row)
    report_tables = (
        _wide(Text("Allowable shear, short-term"), capacities),
        *_plywood_tables(table_rows),
        _check_table(checks),
    )
    charts = []
    if len(cases) > 1:
        charts.append(_by_type(cases))
    if any(case.parameters.plywood for case in cases):
        charts.append(_by_spacing(cases))
    return Findings(tuple(pairs), details, (model.SOURCE,), report_tables, (*charts, *parity_charts(pairs)))


def _unchecked(sheathing: model.Sheathing) -> tuple[str, ...]:
    """Flag plywood whose own shear could not be checked."""
    if sheathing.plywood and model.panel_shear(sheathing.plywood) is None:
        return ("unchecked",)
    return ()


def _capacity(sheathing: Parameters) -> Iterator[Prediction]:
    yield Prediction("f_nail", Text("One nail"), model.nail_load(sheathing) / 1e3, "kN")
    yield Prediction("Q_nails", Text("From the nails"), model.nailed_shear(sheathing), "kN/m")
    yield Prediction("Q_panel", Text("From the plywood"), model.panel_shear(sheathing.plywood), "kN/m")
    shear = model.allowable_shear(sheathing)
    yield Prediction("Q", Text("Allowable, with the increase"), shear, "kN/m", _unchecked(sheathing))


def _against_test(case: Diaphragm) -> Iterator[Pair]:
    sheathing = case.parameters
    if sheathing.tested_length_mm:
        load = model.allowable_shear(sheathing) * sheathing.tested_length_mm / 1e3
        yield case.compare_limit(
            Prediction("P0", Text("Short-term strength P0"), load, "kN", _unchecked(sheathing)), "P0"
        )
    elif case.series:
        raise InputError(Text("To compare a diaphragm with its tests, give tested_length_mm."))


def _table_row(case: Diaphragm) -> Iterator[Pair]:
    sheathing, plywood = case.parameters, case.parameters.plywood
    for nails in sheathing.tabulate_nails:
        if not plywood:
            raise InputError(Text("tabulate_nails is for plywood only."))
        shear = model.plywood_shear(model.nail_load(sheathing), nails, plywood.sheet_length_mm)
        capped = model.capped_by_panel(shear, plywood)
        label = Text("{n} nails", n=nails)
        yield case.pair(Prediction(f"Q{nails}", label, capped, "kN/m", _unchecked(sheathing)))


def _plywood_tables(rows: Sequence[Sequence[Pair]]) -> Iterator[ReportTable]:
    caption = Text("Allowable shear of plywood by the nails on a sheet's long edge, with no increase")
    for alike in grouped(rows, lambda row: tuple(pair.prediction.quantity for pair in row)).values():
        yield _wide(caption, alike)


def _wide(caption: Text, rows: Sequence[Sequence[Pair]]) -> ReportTable:
    """Make a table with a row for each case, and a column for each of its predictions."""
    headings = (Column(pair.prediction.label, pair.prediction.unit) for pair in rows[0])
    table_rows = []
    for pairs in rows:
        values = [pair.prediction.value for pair in pairs]
        table_rows.append((pairs[0].case, *values, flags_of(pairs)))
    return ReportTable(caption, (Column(CASE), *headings, Column(FLAGS)), tuple(table_rows))


def _checks(case: Diaphragm) -> Iterator[tuple[Pair, Pair]]:
    """Give each check of the floor as two pairs: the demand, and its share of what is allowed."""
    floor = case.parameters.floor
    if floor is None:
        return
    for name, check in beam.checks(floor, case.parameters).items():
        label, unit = _CHECKS[name]
        flags: tuple[str, ...] = ()
        if check.use is None:
            flags = ("unchecked",)
        elif check.use > 1:
            flags = ("overstressed",)
        demand = check.demand
        if demand is not None and unit == "kN":
            demand /= 1e3
        yield (
            case.pair(Prediction(name, label, demand, unit, flags)),
            case.pair(Prediction(f"{name}_use", label, check.use, "", flags)),
        )


def _check_table(checks: Sequence[tuple[Pair, Pair]]) -> ReportTable:
    rows = []
    for demand, use in checks:
        label = labelled(demand.prediction)
        rows.append((demand.case, label, demand.prediction.value, use.prediction.value, demand.flags))
    columns = headed(CASE, QUANTITY, Text("Value"), Text("Share of the allowable"), FLAGS)
    return ReportTable(Text("Checks of the floor under its lateral load"), columns, tuple(rows))


def _deflections(case: Diaphragm) -> Iterator[Pair]:
    floor = case.parameters.floor
    if floor is None or case.parameters.plywood is None:
        return
    total = Text("Deflection at mid-span δ")
    parts = beam.deflections(floor, case.parameters)
    if parts is None:
        yield case.pair(Prediction("d", total, None, "mm", ("unchecked",)))
        return
    for part, value in parts.items():
        yield case.pair(Prediction(f"d_{part}", _PARTS[part], value, "mm"))
    yield case.pair(Prediction("d", total, sum(parts.values()), "mm"))


def _by_type(cases: Sequence[Diaphragm]) -> Chart:
    """Draw a bar for each case's allowable shear."""
    bars = []
    for place, case in enumerate(cases):
        shear = model.allowable_shear(case.parameters)
        x, y = (0, shear, shear, 0), (place - 0.3, place - 0.3, place + 0.3, place + 0.3)
        bars.append(Trace(x, y, mark="area", weight="thin"))
        bars.append(Trace(x, y, mark="line", weight="thin"))
    panel = Panel(Axis(Text("Allowable shear, short-term"), "kN/m"), case_axis(cases), tuple(bars))
    return Chart("by-sheathing", Text("Allowable shear by sheathing, with the increase"), (panel,))


def _by_spacing(cases: Sequence[Diaphragm]) -> Chart:
    traces: list[Trace] = []
    for case in cases:
        sheathing = case.parameters
        if sheathing.plywood is None:
            continue
        shears = []
        for spacing in _SPACINGS_MM:
            plywood = sheathing.plywood.model_copy(update={"nail_spacing_mm": spacing})
            shears.append(model.allowable_shear(sheathing.model_copy(update={"plywood": plywood})))
        traces.append(Trace(_SPACINGS_MM, shears, case.name, "line+points", len(traces)))
    panel = Panel(
        Axis(Text("Nail spacing"), "mm"), Axis(Text("Allowable shear, short-term"), "kN/m"), tuple(traces)
    )
    return Chart(
        "by-nail-spacing", Text("Allowable shear of plywood by nail spacing, with the increase"), (panel,)
    )
