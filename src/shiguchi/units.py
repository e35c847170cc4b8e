"""Units as people write them, and their size in the units used inside: kN, mm, rad and kN·m."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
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
    ("gf", 1e-3 * _KGF, "g重"),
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
_DECIMAL = re.compile(r"(?P<times>[x×*])?0?[.,](?P<digits>0{0,5}1)(?P<unit>\D.*)")
# Millinewtons, nanometres and a moment must not pass as MN, N·m and metres.
_OTHER_BY_CASE = re.compile(r"(?<![A-Za-z])(mN|mn|nm|^M$)(?![a-z])")


def _key(text: str) -> str:
    """Return one spelling for `kN·m`, `KN-m`, `kN.m` and `ｋＮｍ`."""
    text = re.sub("(?<=10)(?=[¹²³⁴⁵⁶])", "^", text)
    text = unicodedata.normalize("NFKC", text).replace("−", "-").casefold()
    # Only after a figure is this mark an inch. Alone, it may mean "as on the left".
    text = re.sub(r"""(?<=\d) ?(′′|''|["”])$""", "in", text)
    return re.sub(r"[\s·・⋅∙•_]|\.(?!\d)|(?<=[a-z])[-*×](?=[a-z])", "", text)


def _spellings(units: tuple[tuple[str, float, str], ...], base: str) -> dict[str, Unit]:
    found = {}
    for name, size, others in units:
        for spelling in (name, *others.split()):
            found[_key(spelling)] = Unit(name, base, size)
    return found


def _known_units() -> dict[str, Unit]:
    forces = _spellings(_FORCES, "kN")
    lengths = _spellings(_LENGTHS, "mm")
    moments = {}
    for spelling, force in forces.items():
        for arm in ("mm", "cm", "m", "in", "ft"):
            moment = Unit(f"{force.name}·{arm}", "kN·m", force.factor * lengths[arm].factor / 1e3)
            moments[spelling + arm] = moment
            if arm in ("in", "ft"):
                moments[arm + spelling] = moment
    return moments | forces | lengths | _spellings(_ANGLES, "rad")


_UNITS = _known_units()


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that `text` spells, or None. Letter case is free, unless it changes the meaning."""
    if _OTHER_BY_CASE.search(unicodedata.normalize("NFKC", text)):
        return None
    key = _key(text)
    return _plain_or_scaled(key) or _quotient(key)


def unit_of_resolution(text: str) -> Unit | None:
    """Return mm for `0.01 mm`, and None for a text of another form.

    With no × before it, such a text may be a gauge's resolution, and not the unit of its readings.
    """
    decimal = _DECIMAL.fullmatch(_key(text))
    if decimal is None or decimal["times"]:
        return None
    return _UNITS.get(decimal["unit"])


def _plain_or_scaled(key: str) -> Unit | None:
    if key in _UNITS:
        return _UNITS[key]
    power, plain = _split_power_of_ten(key)
    # A positive power is refused: writers mean both ×1000 and ÷1000 by it.
    if plain not in _UNITS or power >= 0:
        return None
    unit = _UNITS[plain]
    return Unit(f"10⁻{'⁰¹²³⁴⁵⁶⁷⁸⁹'[-power]} {unit.name}", unit.base, unit.factor * 10.0**power)


def _split_power_of_ten(key: str) -> tuple[int, str]:
    """Return −2 and `mm` for `×10⁻² mm`, `1/100 mm`, `mm/100` or `0.01 mm`."""
    power = _POWER_OF_TEN.fullmatch(key)
    if power:
        return int(power[1]), power[2]
    fraction = _FRACTION.fullmatch(key)
    if fraction:
        return 1 - len(fraction[1] or fraction[4]), fraction[2] or fraction[3]
    decimal = _DECIMAL.fullmatch(key)
    if decimal:
        return -len(decimal["digits"]), decimal["unit"]
    return 0, key


def _quotient(key: str) -> Unit | None:
    """Read a stiffness, or a force per metre of wall."""
    above, _, below = key.partition("/")
    top, bottom = _UNITS.get(above), _plain_or_scaled(below)
    if top is None or bottom is None:
        return None
    name, base = f"{top.name}/{bottom.name}", f"{top.base}/{bottom.base}"
    if base == "kN/mm" and bottom.name in ("m", "ft"):
        return Unit(name, "kN/m", 1e3 * top.factor / bottom.factor)
    if base in ("kN/mm", "kN/rad", "kN·m/rad"):
        return Unit(name, base, top.factor / bottom.factor)
    return None
