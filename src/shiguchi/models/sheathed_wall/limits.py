"""The limits of the method, as far as a wall's keys show them, and the check of the sheet's shear."""

from dataclasses import dataclass

from shiguchi.models.sheathed_wall import formulas, layout
from shiguchi.models.sheathed_wall.keys import Parameters
from shiguchi.text import Text, Words

_LEAST_COVER = 0.85  # the manual's own example leaves 9 % of the wall bare
_PLYWOOD_SHEAR_MPA = 2.4  # plywood's shear strength is about 2.4 to 3.6 MPa
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Check:
    """One row of the report's table of limits."""

    label: Text
    unit: str
    value: Words
    bound: Words
    flag: str
    passed: bool

    @property
    def flags(self) -> tuple[str, ...]:
        """The check's flag if it failed, and otherwise none."""
        return () if self.passed else (self.flag,)


def layout_checks(keys: Parameters, nail_diameter_mm: float | None) -> list[Check]:
    """Check the sheets and the places of their nails. These limits apply to both methods."""
    pitch = min(sheet.pitch() for sheet in keys.sheets)
    nailings = [sheet.arrangement() for sheet in keys.sheets]
    edge = min(nailing.edge_distance for nailing in nailings)
    least_edge = max(formulas.LEAST_EDGE_MM, formulas.LEAST_EDGE_DIAMETERS * (nail_diameter_mm or 0))
    cover = layout.covered(keys.sheets, keys.length_mm, keys.height_mm)

    all_round = all(sheet.is_nailed_all_round() for sheet in keys.sheets)
    four_edges = Text("all four edges")
    edges = four_edges if all_round else Text("not all edges")
    one_row = not any(nailing.has_second_row for nailing in nailings)
    rows = "1" if one_row else Text("2 or more")
    return [
        _at_least(Text("Least nail pitch"), "mm", pitch, formulas.LEAST_PITCH_MM, "close-pitch"),
        _at_least(Text("From the sheet's edge to the nails"), "mm", edge, least_edge, "near-edge"),
        Check(Text("Nailed edges"), "", edges, four_edges, "free-edges", all_round),
        Check(Text("Rows of nails along an edge"), "", rows, "1", "several-rows", one_row),
        _at_least(Text("Share of a face that is sheathed"), "", cover, _LEAST_COVER, "partly-sheathed"),
    ]


def load_checks(keys: Parameters, allowable_kn: float | None, stress_mpa: float) -> list[Check]:
    """Check the results of one method: the wall's allowable load, and the shear stress in its sheets."""
    checks = []
    if allowable_kn:
        label = Text("Allowable shear for one metre")
        per_metre = 1e3 * allowable_kn / keys.length_mm
        checks.append(_at_most(label, "kN/m", per_metre, formulas.GREATEST_KN_PER_M, "above-method-limit"))
    label = Text("Shear stress in the sheet")
    if keys.shear_strength_mpa:
        checks.append(_at_most(label, "MPa", stress_mpa, keys.shear_strength_mpa, "overstressed"))
    else:
        bound = Text("at most {value:g} (assumed: plywood)", value=_PLYWOOD_SHEAR_MPA)
        passed = stress_mpa <= _PLYWOOD_SHEAR_MPA
        checks.append(Check(label, "MPa", f"{stress_mpa:.4g}", bound, "high-sheet-stress", passed))
    return checks


def _at_least(label: Text, unit: str, value: float, least: float, flag: str) -> Check:
    bound = Text("at least {value:g}", value=least)
    return Check(label, unit, f"{value:.4g}", bound, flag, value >= least - _ROUNDING)


def _at_most(label: Text, unit: str, value: float, most: float, flag: str) -> Check:
    return Check(label, unit, f"{value:.4g}", Text("at most {value:g}", value=most), flag, value <= most)
