"""Each step of both methods, laid out so that a checker can follow it. The units are the manual's."""

from collections.abc import Iterator, Mapping

from shiguchi.models.case import Case
from shiguchi.models.presentation import FLAGS, QUANTITY, headed
from shiguchi.models.sheathed_wall.formulas import Constants
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.models.sheathed_wall.wall import CRITERIA, ClosedForm, Wall, WholeCurve
from shiguchi.rating.design import unique
from shiguchi.results.labels import symbol
from shiguchi.results.studies import Column, NamedValue, ReportCell, ReportTable
from shiguchi.text import Text, Words

CURVE, FORMULA = Text("Whole curve"), Text("Closed form")
_HOW, _UNIT, _VALUE, _GOVERNS = Text("How it is found"), Text("Unit"), Text("Value"), Text("Governs")
_OF_THE_NAILS = (
    ("Aw", Text("Width × height"), "mm²"),
    ("Ix", "Σy²", "mm²"),
    ("Iy", "Σx²", "mm²"),
    ("Ixy", "Ix·Iy / (Ix + Iy) / Aw", "mm²/mm²"),
    ("Zx", "Ix / |y|max", "mm"),
    ("Zy", "Iy / |x|max", "mm"),
    ("Zxy", "1 / (Aw·√(1/Zx² + 1/Zy²))", "mm/mm²"),
    ("a", "Iy / (Ix + Iy)", ""),
    ("Zpxy", "Σ√((a·y)² + ((1 − a)·x)²) / Aw", "mm/mm²"),
    ("Cxy", "max(1, Zpxy / Zxy)", ""),
)
_OF_A_SHEET = (
    ("K0", "Aw / (1/(Ixy·k) + 1/(G·t))", "kN·mm/rad"),
    ("My", "Aw·Zxy·ΔPv", "kN·mm"),
    ("Mu", "Cxy·My", "kN·mm"),
    ("mu", "(δu·G·t + δv·Ixy·k) / (δv·(G·t + Ixy·k))", ""),
)


def by_curve(name: Words) -> Text:
    """Return the label of a value from the whole curve."""
    return Text("{name}, from the curve", name=name)


def by_formula(name: Words) -> Text:
    """Return the label of a value by the closed form."""
    return Text("{name}, by the closed form", name=name)


def sheet_name(number: int) -> Text:
    return Text("Sheet type {number}", number=number)


def report_tables(
    case: Case[Parameters], wall: Wall, by_pitch: Mapping[float, Wall], multiplier: Words
) -> Iterator[ReportTable]:
    """Make the tables of one wall. `multiplier` is the name of its multiplier, as a wall or as a floor."""
    nail = wall.fastener.constants
    if wall.formula and nail:
        yield _fastener(case, wall, nail)
        yield _sheets(wall, wall.formula)
        yield _whole(wall, wall.formula, multiplier)
    if wall.curve:
        yield _rating(wall, wall.curve, multiplier)
    yield _checks(wall)
    yield _pitches(wall, by_pitch, multiplier)


def _fastener(case: Case[Parameters], wall: Wall, nail: Constants) -> ReportTable:
    def source(name: str) -> Text:
        if case.fastener is None or wall.keys.fastener:
            return Text("Given")
        return Text("Mean {quantity} of {series}", quantity=symbol(name), series=case.fastener.name)

    flags = () if wall.keys.fastener else wall.fastener.flags
    rows = (
        ("k", source("K"), "kN/mm", nail.k, flags),
        ("δv", source("dv"), "mm", nail.dv, flags),
        ("δu", source("du"), "mm", nail.du, flags),
        ("ΔPv", source("Pu"), "kN", nail.strength, flags),
    )
    return ReportTable(Text("Constants of one fastener"), headed(QUANTITY, _HOW, _UNIT, _VALUE, FLAGS), rows)


def _sheets(wall: Wall, form: ClosedForm) -> ReportTable:
    """Make the table with a column for each type of sheet."""
    sheets = wall.keys.sheets
    centroid = Text("From the nails' centroid")
    rows: list[tuple[ReportCell, ...]] = [
        (Text("Sheets"), Text("On all faces"), "", *wall.keys.counts),
        (Text("Nails"), Text("On one sheet"), "", *(len(sheet.closed_form_places()) for sheet in sheets)),
        ("|x|max", centroid, "mm", *(nails.x_max for nails in form.patterns)),
        ("|y|max", centroid, "mm", *(nails.y_max for nails in form.patterns)),
    ]
    for name, how, unit in _OF_THE_NAILS:
        rows.append((name, how, unit, *(getattr(nails, name) for nails in form.patterns)))
    rows.append(("G·t", "", "kN/mm", *(wall.keys.rigidity for _ in sheets)))
    for name, how, unit in _OF_A_SHEET:
        rows.append((symbol(name), how, unit, *(getattr(sheet, name) for sheet in form.sheets)))
    rows.append(("τ", "Cxy·Zxy·ΔPv / t", "MPa", *form.stresses))
    names = [sheet_name(number) for number in range(1, len(sheets) + 1)]
    return ReportTable(
        Text("The closed form, for one sheet"), headed(QUANTITY, _HOW, _UNIT, *names), tuple(rows)
    )


def _whole(wall: Wall, form: ClosedForm, multiplier: Words) -> ReportTable:
    whole, added = form.whole, Text("Sum over the sheets")
    rows: list[tuple[ReportCell, ...]] = [
        ("K0", added, "kN·mm/rad", whole.K0, ""),
        ("My", added, "kN·mm", whole.My, ""),
        ("Mu", added, "kN·mm", whole.Mu, ""),
        ("μ", Text("Least of the sheets"), "", whole.mu, ""),
    ]
    criteria = zip(("My", "K0 / 150", "0.2·√(2μ − 1)·Mu"), whole.criteria, strict=True)
    for number, (how, moment) in enumerate(criteria, 1):
        governs = "●" if moment == min(whole.criteria) else ""
        rows.append((f"M{number}", how, "kN·mm", moment, governs))
    _, from_formula = wall.multipliers
    rows.append(("Pa", "min(M1, M2, M3) / H", "kN", form.allowable, ""))
    rows.append((multiplier, "Pa / (1.96 kN/m × L)", "", NamedValue("multiplier", from_formula), ""))
    columns = headed(QUANTITY, _HOW, _UNIT, _VALUE, _GOVERNS)
    return ReportTable(Text("The closed form, for all sheets"), columns, tuple(rows))


def _rating(wall: Wall, curve: WholeCurve, multiplier: Words) -> ReportTable:
    loads = [curve.values.get(name) for name in CRITERIA]
    columns = (
        *headed(*(symbol(name, "wall") for name in CRITERIA), Text("Least"), unit="kN"),
        Column(multiplier, quantity="multiplier"),
        Column(FLAGS),
    )
    row = (*loads, curve.allowable, wall.multipliers[0], curve.flags)
    return ReportTable(Text("The four criteria of the whole curve"), columns, (row,))


def _checks(wall: Wall) -> ReportTable:
    checks = [(check.label, check) for check in wall.layout_checks]
    checks += [(by_formula(check.label), check) for check in wall.formula_checks]
    checks += [(by_curve(check.label), check) for check in wall.curve_checks]
    return ReportTable(
        Text("Limits of the method, and the sheet's shear"),
        headed(QUANTITY, _UNIT, _VALUE, Text("Required"), FLAGS),
        tuple((label, check.unit, check.value, check.bound, check.flags) for label, check in checks),
    )


def _pitches(wall: Wall, by_pitch: Mapping[float, Wall], multiplier: Words) -> ReportTable:
    """Make the table of other pitches. The fastener's flags are the same on every row, and are left out."""
    has_curve = wall.fastener.mean is not None
    rows = []
    for pitch, other in by_pitch.items():
        flags = (*other.curve_flags, *other.formula_flags) if has_curve else other.formula_flags
        own_flags = unique(flag for flag in flags if flag not in wall.fastener.flags)
        from_curve, from_formula = other.multipliers
        rows.append((f"{pitch:g}", from_curve if has_curve else "", from_formula, own_flags))
    columns = (
        Column(Text("Nail pitch (mm)")),
        Column(CURVE, quantity="multiplier"),
        Column(FORMULA, quantity="multiplier"),
        Column(FLAGS),
    )
    return ReportTable(
        Text("{multiplier} against the nail pitch", multiplier=multiplier), columns, tuple(rows)
    )
