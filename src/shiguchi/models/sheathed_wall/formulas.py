"""The closed form of Japanese practice (詳細計算法), in kN, mm and rad.

HOWTEC's manual of allowable-stress design, sections 3.2 and 3.3, as the program min-nano/portal quotes it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import hypot, sqrt

import numpy as np

from shiguchi.models.sheathed_wall.solver import Points

GREATEST_KN_PER_M = 13.72  # a multiplier of 7
LEAST_PITCH_MM = 75
LEAST_EDGE_MM, LEAST_EDGE_DIAMETERS = 10, 5  # both apply, though the manual's own tables use 10 mm


@dataclass(frozen=True)
class Constants:
    """One nail's elasto-plastic model. Its strength ΔPv is the plateau Pu, and not Py."""

    k: float
    dv: float
    du: float
    strength: float


@dataclass(frozen=True)
class Pattern:
    """The constants of a sheet's nails (section 3.2). x and y run from their centroid."""

    Aw: float
    Ix: float
    Iy: float
    x_max: float
    y_max: float
    a: float
    Ixy: float
    Zx: float
    Zy: float
    Zxy: float
    Zpxy: float
    Cxy: float


def pattern(places: Points, area: float) -> Pattern:
    """Calculate the constants of the nails at `places`, on a sheet of the area Aw."""
    x = places.real - places.real.mean()
    y = places.imag - places.imag.mean()
    ix, iy = float(y @ y), float(x @ x)
    x_max, y_max = float(np.abs(x).max()), float(np.abs(y).max())
    a = iy / (ix + iy)
    zx, zy = ix / y_max, iy / x_max
    zxy = 1 / (area * hypot(1 / zx, 1 / zy))
    zpxy = float(np.hypot(a * y, (1 - a) * x).sum()) / area
    return Pattern(area, ix, iy, x_max, y_max, a, a * ix / area, zx, zy, zxy, zpxy, max(1.0, zpxy / zxy))


@dataclass(frozen=True)
class Resistance:
    """The stiffness, the moments and the ductility of one sheet, or of a whole wall."""

    K0: float
    My: float
    Mu: float
    mu: float

    @property
    def criteria(self) -> tuple[float, float, float]:
        """The moments at yield, at 1/150 rad, and from the ductility. Pa·H is the least (eq. 3.3.1)."""
        return self.My, self.K0 / 150, 0.2 * sqrt(2 * self.mu - 1) * self.Mu

    def allowable(self, height: float) -> float:
        """Pa, in kN."""
        return min(self.criteria) / height


def of_sheet(aw: float, ixy: float, zxy: float, cxy: float, nail: Constants, gt: float) -> Resistance:
    """Calculate one sheet (eqs. 3.3.3 to 3.3.7). `gt` is the sheet's G·t."""
    nails = ixy * nail.k
    my = aw * zxy * nail.strength
    mu = (nail.du * gt + nail.dv * nails) / (nail.dv * (gt + nails))
    return Resistance(aw / (1 / nails + 1 / gt), my, cxy * my, mu)


def of_wall(sheets: Sequence[tuple[Resistance, int]]) -> Resistance:
    """Add up the sheets. Each comes with its number in the wall."""
    return Resistance(
        sum(count * sheet.K0 for sheet, count in sheets),
        sum(count * sheet.My for sheet, count in sheets),
        sum(count * sheet.Mu for sheet, count in sheets),
        min(sheet.mu for sheet, _ in sheets),
    )


def shear_stress(nails: Pattern, nail: Constants, thickness: float) -> float:
    """The shear stress τ in the sheet, in MPa (eq. 3.3.9)."""
    return 1e3 * nails.Cxy * nails.Zxy * nail.strength / thickness


def forces_at_yield(places: Points, nails: Pattern, nail: Constants) -> Points:
    """Each nail's force at My, when a nail in a corner would reach ΔPv."""
    centred = places - places.mean()
    slips = nails.a * centred.imag + 1j * (1 - nails.a) * centred.real
    return np.asarray(nail.strength * slips / hypot(nails.a * nails.y_max, (1 - nails.a) * nails.x_max))
