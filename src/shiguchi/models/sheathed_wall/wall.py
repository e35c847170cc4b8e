"""One wall by both methods: the closed form, and the whole curve."""

from dataclasses import asdict, dataclass
from functools import cached_property

from shiguchi.curves.bilinear import fit, ultimate_displacement
from shiguchi.curves.polyline import Curve
from shiguchi.curves.sampling import FAILURE
from shiguchi.models.sheathed_wall import formulas, limits
from shiguchi.models.sheathed_wall.fastener import Fastener
from shiguchi.models.sheathed_wall.formulas import Constants, Pattern, Resistance
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.models.sheathed_wall.limits import Check
from shiguchi.models.sheathed_wall.solver import Nail, NoEquilibriumError, Racked, rack, wall_curve
from shiguchi.rating.design import KN_PER_M, Values, completed, unique, usual_criteria

CRITERIA = usual_criteria("wall", true_shear=True)


@dataclass(frozen=True)
class ClosedForm:
    """The results of the closed form. The first three have an entry for each type of sheet."""

    patterns: tuple[Pattern, ...]
    sheets: tuple[Resistance, ...]
    stresses: tuple[float, ...]
    whole: Resistance
    allowable: float


@dataclass(frozen=True)
class WholeCurve:
    """The predicted load–angle curve, and its fit."""

    sheets: tuple[Racked, ...]
    curve: Curve
    values: Values
    """Its values have the same names as those of a tested wall."""
    flags: tuple[str, ...]

    @property
    def allowable(self) -> float | None:
        """The least of the four criteria, with no factor for scatter and no α. None if one is missing."""
        loads = []
        for name in CRITERIA:
            load = self.values.get(name)
            if not load:
                return None
            loads.append(load)
        return min(loads)


@dataclass(frozen=True)
class Wall:
    """A wall's inputs, and its results by both methods."""

    keys: Parameters
    fastener: Fastener
    limit: float
    formula: ClosedForm | None
    """None where the fastener has no constants."""
    curve: WholeCurve | None
    """None where the fastener has no envelope, or where no equilibrium was found."""

    @property
    def multipliers(self) -> tuple[float | None, float | None]:
        """The multiplier from the curve, and that by the closed form."""
        return self._multiplier(self.curve), self._multiplier(self.formula)

    def _multiplier(self, method: WholeCurve | ClosedForm | None) -> float | None:
        if method is None or method.allowable is None:
            return None
        return method.allowable / (KN_PER_M * self.keys.length_mm / 1e3)

    @cached_property
    def layout_checks(self) -> list[Check]:
        """The checks of the sheets and their nailing. They apply to both methods."""
        return limits.layout_checks(self.keys, self.fastener.diameter_mm)

    @property
    def formula_checks(self) -> list[Check]:
        """The checks of the closed form's load and shear stress."""
        if not self.formula:
            return []
        return limits.load_checks(self.keys, self.formula.allowable, max(self.formula.stresses))

    @property
    def curve_checks(self) -> list[Check]:
        """The checks of the whole curve's load and shear stress."""
        if not self.curve:
            return []
        stresses = []
        for racked, sheet in zip(self.curve.sheets, self.keys.sheets, strict=True):
            shear_flow = float(racked.curve.up_to(self.limit).peak) / sheet.area
            stresses.append(1e3 * shear_flow / self.keys.thickness_mm)
        return limits.load_checks(self.keys, self.curve.allowable, max(stresses))

    @property
    def formula_flags(self) -> tuple[str, ...]:
        """The flags of the results by the closed form."""
        has_stud_nails = any(sheet.arrangement().on_studs.any() for sheet in self.keys.sheets)
        return self._flags(("inner-nails",) if has_stud_nails else (), self.formula_checks)

    @property
    def curve_flags(self) -> tuple[str, ...]:
        """The flags of the results from the whole curve."""
        return self._flags(self.curve.flags if self.curve else ("no-equilibrium",), self.curve_checks)

    def _flags(self, own: tuple[str, ...], checks: list[Check]) -> tuple[str, ...]:
        failed = [check.flag for check in (*self.layout_checks, *checks) if not check.passed]
        return unique((*own, *failed, *self.fastener.flags))


def predict_wall(keys: Parameters, fastener: Fastener, limit: float) -> Wall:
    """Calculate a wall by each method that its fastener's data allow. `limit` is the greatest angle."""
    formula = closed_form(keys, fastener.constants) if fastener.constants else None
    curve = whole_curve(keys, fastener.mean, limit, fastener.unbroken) if fastener.mean else None
    return Wall(keys, fastener, limit, formula, curve)


def closed_form(keys: Parameters, nail: Constants) -> ClosedForm:
    """Apply the closed form to each type of sheet, and add up the sheets."""
    patterns = tuple(formulas.pattern(sheet.closed_form_places(), sheet.area) for sheet in keys.sheets)
    sheets = tuple(formulas.of_sheet(p.Aw, p.Ixy, p.Zxy, p.Cxy, nail, keys.rigidity) for p in patterns)
    stresses = tuple(formulas.shear_stress(p, nail, keys.thickness_mm) for p in patterns)
    whole = formulas.of_wall(list(zip(sheets, keys.counts, strict=True)))
    return ClosedForm(patterns, sheets, stresses, whole, whole.allowable(keys.height_mm))


def whole_curve(
    keys: Parameters, nail: Nail, limit: float, unbroken: Nail | None = None
) -> WholeCurve | None:
    """Calculate the wall's curve and fit it. None if the nails' forces cannot be balanced.

    If `unbroken` is given, the ultimate angle is that of a wall with this nail.
    """
    du = None
    try:
        sheets, curve = _racked(keys, nail, limit)
        if unbroken:
            _, unbroken_curve = _racked(keys, unbroken, limit)
            du = min(ultimate_displacement(unbroken_curve), curve.end)
    except NoEquilibriumError:
        return None
    fitted = fit(curve, limit, du)
    values = {name: value for name, value in asdict(fitted).items() if name != "flags"}
    values = completed(values | {"P_at_1/150": curve.load_at(1 / 150)})
    flags = fitted.flags
    has_failed = curve.falls_to(FAILURE * curve.peak) is not None
    if curve.end < limit and fitted.du == curve.end and not has_failed:
        flags += ("fastener-data-end",)
    return WholeCurve(sheets, curve, values, flags)


def _racked(keys: Parameters, nail: Nail, limit: float) -> tuple[tuple[Racked, ...], Curve]:
    sheets = tuple(rack(sheet.places(), nail, keys.rigidity * sheet.area, limit) for sheet in keys.sheets)
    return sheets, wall_curve(list(zip(sheets, keys.counts, strict=True)), keys.height_mm, limit)
