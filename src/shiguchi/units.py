"""Units as people write them, and their size in the units used inside: kN, mm, rad and kN·m."""

import re
import unicodedata
from dataclasses import dataclass
from math import pi


@dataclass(frozen=True)
class Unit:
    """A value in this unit, times `factor`, is the value in `base`."""

    name: str
    base: str
    factor: float


_KGF = 9.80665e-3
_LBF = 4.4482216152605e-3

# Tidy name, size, and other spellings. A bare "t" or "ton" is left out: there are three tons.
_FORCES = (
    ("N", 1e-3, "newton newtons ニュートン"),
    ("daN", 1e-2, ""),
    ("kN", 1.0, "kilonewton kilonewtons キロニュートン"),
    ("MN", 1e3, ""),
    ("kgf", _KGF, "kp kgw kg重"),
    ("tf", 1e3 * _KGF, "tonf"),
    ("lbf", _LBF, "lb lbs"),
    ("kip", 1e3 * _LBF, "kips klbf"),
)
_LENGTHS = (
    ("µm", 1e-3, "um micron"),
    ("mm", 1.0, "millimeter millimeters millimetre millimetres ミリ"),
    ("cm", 10.0, ""),
    ("m", 1e3, ""),
    ("in", 25.4, "inch inches"),
    ("ft", 304.8, ""),
)
_ANGLES = (
    ("rad", 1.0, "radian radians ラジアン"),
    ("10⁻³ rad", 1e-3, "mrad ‰"),
    ("%", 1e-2, "%rad percent"),
    ("deg", pi / 180, "° degree degrees grad 度"),
)
_POWER_OF_TEN = re.compile(r"[x×*]?(?:10\^?\(?(?=-)|10\^\(?|1e)([-+]?\d)\)?[x×*]?(.+)")
_FRACTION = re.compile(r"[x×*]?1/(10{1,6})(\D.*)|(.+)/(10{1,6})")


def _key(text: str) -> str:
    """One spelling for `kN·m`, `KN-m`, `kN.m` and `ｋＮｍ`."""
    text = re.sub("(?<=10)(?=[¹²³⁴⁵⁶])", "^", text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-").casefold()
    return re.sub(r"[\s·・⋅∙•_]|\.(?!\d)|(?<=[a-z])[-*×](?=[a-z])", "", text)


def _spellings(units: tuple[tuple[str, float, str], ...], base: str) -> dict[str, Unit]:
    return {_key(s): Unit(name, base, size) for name, size, others in units for s in (name, *others.split())}


def _known_units() -> dict[str, Unit]:
    forces = _spellings(_FORCES, "kN")
    lengths = _spellings(_LENGTHS, "mm")
    moments = {}
    for f, force in forces.items():
        for arm in ("mm", "cm", "m", "in", "ft"):
            moments[f + arm] = Unit(f"{force.name}·{arm}", "kN·m", force.factor * lengths[arm].factor / 1e3)
            if arm in ("in", "ft"):
                moments[arm + f] = moments[f + arm]
    return moments | forces | lengths | _spellings(_ANGLES, "rad")


_UNITS = _known_units()


def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, or None. Letter case is free, except where it changes the meaning."""
    if re.search(r"(?<![A-Za-z])(mN|mn|nm|^M$)(?![a-z])", unicodedata.normalize("NFKC", text)):
        return None  # millinewtons, nanometres and a moment must not pass as MN, N·m and metres
    key = _key(text)
    return _UNITS.get(key) or _scaled(key) or _quotient(key)


def _scaled(key: str) -> Unit | None:
    """`×10⁻³ rad` or `1/100 mm`. A positive power is refused: writers mean both ×1000 and ÷1000 by it."""
    if match := _POWER_OF_TEN.fullmatch(key):
        power, unit = int(match[1]), _UNITS.get(match[2])
    elif match := _FRACTION.fullmatch(key):
        power, unit = 1 - len(match[1] or match[4]), _UNITS.get(match[2] or match[3])
    else:
        return None
    if unit is None or power >= 0:
        return None
    return Unit(f"10⁻{'⁰¹²³⁴⁵⁶⁷⁸⁹'[-power]} {unit.name}", unit.base, unit.factor * 10.0**power)


def _quotient(key: str) -> Unit | None:
    """A stiffness, or a force per metre of wall."""
    above, _, below = key.partition("/")
    top, bottom = _UNITS.get(above), _UNITS.get(below) or _scaled(below)
    if top is None or bottom is None:
        return None
    name, base = f"{top.name}/{bottom.name}", f"{top.base}/{bottom.base}"
    if base == "kN/mm" and bottom.name in ("m", "ft"):
        return Unit(name, "kN/m", 1e3 * top.factor / bottom.factor)
    return Unit(name, base, top.factor / bottom.factor) if base in ("kN/mm", "kN/rad", "kN·m/rad") else None
