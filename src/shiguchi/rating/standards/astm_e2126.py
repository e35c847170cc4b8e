"""The equivalent energy elastic-plastic (EEEP) curve after ASTM E2126."""

from shiguchi.curves.bilinear import plateau, ultimate_displacement
from shiguchi.curves.polyline import Curve
from shiguchi.curves.yields import eeep
from shiguchi.rating.standards.rated import Rated, ends_unbroken, raised

UNITS = {"Ke": "{load}/{displacement}", "Pyield": "{load}", "du": "{displacement}", "D": ""}


def rate(curve: Curve, both_sides: bool, du: float | None = None) -> Rated:
    """Rate the whole curve, since the standard sets no limit. It asks for the mean of two sides."""
    ultimate = min(du, curve.end) if du else ultimate_displacement(curve)
    dy, py = eeep(curve, ultimate) or (None, None)
    ke = py / dy if py and dy else None
    ductility = ultimate / dy if dy else None
    flags = {
        "other-loading": not both_sides,
        "no-yield-point": ke is None,
        "eeep-fallback": ke is not None and plateau(ke, ultimate, curve.up_to(ultimate).area()) is None,
        "no-fall": not du and ends_unbroken(curve, None),
    }
    return Rated({"Ke": ke, "Pyield": py, "du": ultimate, "D": ductility}, raised(flags))
