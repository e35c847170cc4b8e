"""The model `sheathed-wall`: a wall or floor from the test of one fastener, by two methods."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from shiguchi.charts import Chart
from shiguchi.models.case import Case, Findings, Pair, in_case
from shiguchi.models.prediction import Prediction
from shiguchi.models.sheathed_wall import figures, tables, tested
from shiguchi.models.sheathed_wall.fastener import fastener_of
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.models.sheathed_wall.wall import Wall, predict_wall
from shiguchi.quantities import unit_of
from shiguchi.rating.design import Rule
from shiguchi.results.labels import meaning, symbol
from shiguchi.results.series import Series
from shiguchi.results.studies import ReportTable
from shiguchi.text import InputError, Text, Words, joined, placed

CHOICES = {
    "all-round": Text("all four edges"),
    "upright-edges": Text("the two upright edges"),
    "wall": Text("Wall"),
    "floor": Text("Floor"),
}
_STANDING = Text(
    "This is a prediction from fastener tests, and not a design value. It uses the fasteners' means, with no"
    " factor for scatter and no reduction factor α. The frame is taken as rigid and pinned, so the angle is"
    " true shear. Buckling of the sheets, the frame and its hold-downs are not checked."
)
_CLOSED_FORM = Text(
    "The closed form is the detailed calculation method (詳細計算法) of HOWTEC's manual of allowable-stress"
    " design, sections 3.2 and 3.3. The manual was not read: the formulas follow the program min-nano/portal,"
    " which quotes it. Another edition has a different Zpxy."
)
_WHOLE_CURVE = Text(
    "The whole curve follows each nail along the fasteners' mean envelope, with the kinematics of Folz and"
    " Filiatrault. It is rated like a test, by the 10/40/90 % method. The closed form counts Py and μ from"
    " the first nail's yield instead, so the two methods differ by definition."
)
_VALIDATION = Text(
    "Validation is limited. The closed form gives the manual's worked examples. The curve has not been"
    " checked against a wall whose own fasteners were tested. With fasteners from other test programmes,"
    " measured or tabulated peak loads were 0.77 to 1.24 times this method's, and 0.65 times at a pitch of"
    " 50 mm. Stiffness and ductility are not validated. A joint test may slip about 10 mm farther than the"
    " manual's own nail test, which would raise the multiplier by a quarter."
)
_OF_THE_CURVE = ("Pmax", "Py", "Pu", "K", "du", "mu")
_MAIN = ("multiplier", "multiplier_formula", "Pmax")
Shown = TypeVar("Shown", ReportTable, Chart)


@dataclass(frozen=True)
class _Predicted:
    """One case, its wall, and the same wall at other pitches."""

    case: Case[Parameters]
    wall: Wall
    by_pitch: dict[float, Wall]

    @property
    def is_floor(self) -> bool:
        if self.case.parameters.kind:
            return self.case.parameters.kind == "floor"
        return bool(self.case.series and self.case.series.floor)

    def name_of(self, quantity: str) -> Words:
        """Name a quantity as a tested wall or floor does."""
        rule = Rule("wall", (), 50, floor=self.is_floor)
        name = meaning(quantity, Series("", kind="wall", rule=rule))
        if quantity == "multiplier":
            return name
        return joined((name, symbol(quantity, "wall")), " ")


def study(cases: Sequence[Case[Parameters]]) -> Findings:
    """Predict each case's wall, and set it beside any wall tests."""
    found = [_predicted(case) for case in cases]
    pairs: list[Pair] = []
    details: list[Pair] = []
    variants: list[Pair] = []
    workings: list[ReportTable] = []
    charts: list[Chart] = []
    for number, one in enumerate(found, 1):
        case, multiplier = one.case, one.name_of("multiplier")
        pairs += _pairs(one)
        details += [case.pair(prediction) for prediction in _steps(one)]
        variants += [case.pair(prediction) for prediction in _pitches(one)]
        for report_table in tables.report_tables(case, one.wall, one.by_pitch, multiplier):
            workings.append(_named(report_table, case, cases))
        for chart in figures.charts(number, case, one.wall, one.by_pitch, multiplier):
            charts.append(_named(chart, case, cases))
    return Findings(
        tuple(pairs),
        tuple(details),
        notes=tuple(_notes(found)),
        charts=tuple(charts),
        workings=tuple(workings),
        main=_MAIN,
        variants=tuple(variants),
    )


def _named(shown: Shown, case: Case[Parameters], cases: Sequence[Case[Parameters]]) -> Shown:
    """Put the case's name before a caption, if there are several cases."""
    return replace(shown, caption=placed(case.name, shown.caption)) if len(cases) > 1 else shown


def _predicted(case: Case[Parameters]) -> _Predicted:
    keys = case.parameters
    try:
        fastener = fastener_of(case.fastener, keys)
        limit = tested.limit_of(case)
    except InputError as error:
        raise in_case(case.name, error.text) from None
    wall = predict_wall(keys, fastener, limit)
    by_pitch = {}
    if any(sheet.pitch_mm for sheet in keys.sheets):
        for pitch in sorted(set(keys.pitches_mm)):
            other = keys.at_pitch(pitch)
            by_pitch[pitch] = wall if other.sheets == keys.sheets else predict_wall(other, fastener, limit)
    return _Predicted(case, wall, by_pitch)


def _pairs(one: _Predicted) -> Iterator[Pair]:
    """Make the rows of the main table: the multipliers, the curve's values, and the closed form's."""
    case, wall = one.case, one.wall
    for prediction in _multipliers(wall, _without_alpha(one.name_of("multiplier"))):
        yield tested.beside_p0(case, prediction)
    if wall.fastener.mean:
        yield from _curve_pairs(one)
    yield from _formula_pairs(one)


def _without_alpha(name: Words) -> Text:
    """A series' own multiplier and Pa include α, so these must say that they differ."""
    return Text("{name} without α", name=name)


def _curve_pairs(one: _Predicted) -> Iterator[Pair]:
    values = one.wall.curve.values if one.wall.curve else {}
    flags = one.wall.curve_flags
    for name in _OF_THE_CURVE:
        label = tables.by_curve(one.name_of(name))
        prediction = Prediction(name, label, values.get(name), unit_of(name, "wall") or "", flags)
        yield from tested.beside_each(one.case, prediction)


def _formula_pairs(one: _Predicted) -> Iterator[Pair]:
    form, flags = one.wall.formula, one.wall.formula_flags
    label = tables.by_formula(_without_alpha(one.name_of("Pa")))
    allowable = form.allowable if form else None
    yield tested.beside_p0(one.case, Prediction("Pa_formula", label, allowable, "kN", flags))
    if form is None:
        return
    whole, height = form.whole, one.wall.keys.height_mm
    values = {"Py": whole.My / height, "Pu": whole.Mu / height, "K": whole.K0 / height, "mu": whole.mu}
    for name, value in values.items():
        label = tables.by_formula(one.name_of(name))
        unit = unit_of(name, "wall") or ""
        yield from tested.beside_each(
            one.case, Prediction(f"{name}_formula", label, value, unit, flags, name)
        )


def _multipliers(wall: Wall, label: Words, ending: str = "") -> Iterator[Prediction]:
    """Give the multiplier of each method that applies. `ending` is added to the names of their rows."""

    def multiplier(name: str, label: Words, value: float | None, flags: tuple[str, ...]) -> Prediction:
        return Prediction(name + ending, label, value, flags=flags, rounded_as="multiplier")

    by_curve, by_formula = wall.multipliers
    if wall.fastener.mean:
        yield multiplier("multiplier", tables.by_curve(label), by_curve, wall.curve_flags)
    yield multiplier("multiplier_formula", tables.by_formula(label), by_formula, wall.formula_flags)


def _steps(one: _Predicted) -> Iterator[Prediction]:
    """Give the intermediate values of the closed form."""
    form, flags = one.wall.formula, one.wall.formula_flags
    if form is None:
        return
    for name, unit in (("K0", "kN·m/rad"), ("My", "kN·m"), ("Mu", "kN·m")):
        yield Prediction(name, name, getattr(form.whole, name) / 1e3, unit, flags)
    for number, (nails, stress) in enumerate(zip(form.patterns, form.stresses, strict=True), 1):
        sheet = tables.sheet_name(number)
        for name, unit in (("Ixy", ""), ("Zxy", "1/mm"), ("Cxy", "")):
            yield Prediction(f"{name}_{number}", joined((sheet, name), ": "), getattr(nails, name), unit)
        yield Prediction(f"tau_{number}", joined((sheet, "τ"), ": "), stress, "MPa", flags)


def _pitches(one: _Predicted) -> Iterator[Prediction]:
    for pitch, wall in one.by_pitch.items():
        label = Text("{name} at a pitch of {pitch:g} mm", name=one.name_of("multiplier"), pitch=pitch)
        yield from _multipliers(wall, label, f"_at_{pitch:g}")


def _notes(found: Sequence[_Predicted]) -> Iterator[Text]:
    yield from (_STANDING, _CLOSED_FORM)
    if any(one.wall.fastener.mean for one in found):
        yield _WHOLE_CURVE
    yield _VALIDATION
    for one in found:
        case, wall = one.case, one.wall
        yield from wall.fastener.notes
        if not wall.fastener.mean:
            yield Text(
                "{case}: the fastener has no load–slip curve, so only the closed form is given.",
                case=case.name,
            )
        elif wall.curve and "fastener-data-end" in wall.curve.flags:
            yield _on_the_end(case.name, wall.fastener.mean.end, wall.fastener.shortest)
        if case.series and case.series.kind == "wall":
            yield Text(
                "The measured Pa and multiplier are from the tests' P0, without α. For a single test, its"
                " smallest criterion is used."
            )


def _on_the_end(case: str, slip: float, specimen: str) -> Text:
    """Say why the predicted curve ends before the wall has failed."""
    if not specimen:
        return Text(
            "{case}: the curve ends where a nail has slipped {slip:.3g} mm, at the limit that was set for the"
            " fastener tests.",
            case=case,
            slip=slip,
        )
    return Text(
        "{case}: the curve ends where a nail has slipped {slip:.3g} mm, as far as the record of {specimen}"
        " goes.",
        case=case,
        slip=slip,
        specimen=specimen,
    )
