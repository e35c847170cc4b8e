"""From the specimens' values to lower limits, P0 and the wall multiplier. docs/design-values.md explains."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import floor

from shiguchi.quantities import Kind, Quantity
from shiguchi.rating.criteria import Criterion, criterion
from shiguchi.rating.limits import k_factor, mean_and_cv, outlier

Values = Mapping[str, float | None]

KN_PER_M = 1.96  # a wall or floor of multiplier 1
KN_PER_N_VALUE = 5.3  # what such a wall, 2.7 m high, pulls out of its post
KN_PER_M_BEFORE_2000 = 130 * 9.80665e-3
CRITERIA_BEFORE_2000 = ("P_at_1/120", "2/3Pmax", "P_at_half_d_Pmax")


@dataclass(frozen=True)
class Rule:
    """How a series is rated."""

    kind: Kind
    criteria: tuple[str, ...]
    level: int
    factor: float | None = None
    """A fixed factor, in place of 1 − k·CV."""
    alpha: float | None = None
    length_m: float | None = None
    fasteners: int | None = None
    n_value: bool = False
    multiplier_cap: float | None = None
    floor: bool = False
    true_shear: bool = False

    @property
    def terms(self) -> tuple[Criterion, ...]:
        """Each criterion, as a factor times a quantity."""
        return tuple(map(criterion, self.criteria))

    @property
    def usual_count(self) -> int:
        """How many specimens a series of this kind usually has."""
        return 3 if self.kind == "wall" else 6


def usual_criteria(kind: Kind, true_shear: bool) -> tuple[str, ...]:
    """Return the criteria whose smallest lower limit is P0."""
    if kind == "wall":
        return "Py", "0.2Pu/Ds", "2/3Pmax", "P_at_1/150" if true_shear else "P_at_1/120"
    return "Py", "2/3Pmax"


def usual_level(kind: Kind) -> int:
    """Return the percentage of the population that should exceed the lower limit."""
    return 50 if kind == "wall" else 95


def completed(values: Values) -> dict[str, float | None]:
    """Return the values, with those that follow from them where they are not given."""
    known = dict(values)

    def derive(name: str, value: float | None) -> None:
        if known.get(name) is None and value:
            known[name] = value

    def ratio(numerator: str, denominator: str) -> float | None:
        above, below = known.get(numerator), known.get(denominator)
        return above / below if above and below else None

    derive("K", ratio("Py", "dy"))
    derive("dv", ratio("Pu", "K"))
    derive("mu", ratio("du", "dv"))
    mu = known.get("mu")
    if mu and mu >= 1:
        derive("Ds", (2 * mu - 1) ** -0.5)
    derive("2/3Pmax", _times(2 / 3, known.get("Pmax")))
    derive("0.2Pu/Ds", _times(0.2, ratio("Pu", "Ds")))
    return known


def summarise(name: str, unit: str, values: Sequence[float | None], rule: Rule) -> Quantity:
    """Return the statistics of one quantity.

    A specimen without a value may be the weakest, so it leaves the lower limit blank.
    """
    known = [value for value in values if value is not None]
    row = with_limit(Quantity(name, unit, len(known), *mean_and_cv(known)), rule)
    if name in rule.criteria and outlier(known) is not None:
        row = flagged(row, "outlier")
    if len(known) < len(values):
        return withheld(row, "missing-values")
    return row


def with_limit(row: Quantity, rule: Rule) -> Quantity:
    """Add the lower limit to a row that has its mean and CV."""
    mean = row.mean
    if mean is None or row.name == "Ds":  # a low Ds is the unsafe one
        return row
    if row.n < rule.usual_count:
        row = flagged(row, "too-few")
    if rule.factor is not None:
        return replace(row, factor=rule.factor, value=mean * rule.factor)
    if row.cv is None or row.n < 2:
        return row
    k = k_factor(row.n, rule.level)
    factor = 1 - k * row.cv
    if factor <= 0:
        return flagged(replace(row, k=k, factor=factor), "factor-not-positive")
    return replace(row, k=k, factor=factor, value=mean * factor)


def design_values(rows: Sequence[Quantity], rule: Rule, unit: str) -> list[Quantity]:
    """Return P0, and the design values that follow from it."""
    by_name = {row.name: row for row in rows}
    criteria = [by_name.get(name) for name in rule.criteria]
    p0 = _least("P0", unit, criteria, [row.value if row else None for row in criteria])
    values = [p0]
    if rule.alpha is not None:
        values.append(_scaled(p0, "Pa", unit, rule.alpha))
    if rule.n_value and rule.kind == "joint":
        values.append(_scaled(p0, "N_value", "", (rule.alpha or 1) / KN_PER_N_VALUE))
    if rule.fasteners:
        values += [_scaled(row, f"{row.name}_per_fastener", row.unit, 1 / rule.fasteners) for row in values]
    if rule.kind == "wall":
        values += _multipliers(p0, rule)
        if not rule.floor:  # the old rule was for walls alone
            values.append(_multiplier_before_2000(by_name, rule))
    return values


def _multipliers(p0: Quantity, rule: Rule) -> Iterator[Quantity]:
    """Yield the multiplier as calculated, rounded down to a tenth, and capped."""
    per_metre = 1 / rule.length_m if rule.length_m else None
    scale = (rule.alpha or 1) * per_metre / KN_PER_M if per_metre else None
    exact = _scaled(p0, "multiplier", "", scale)
    yield exact
    rounded = None if exact.value is None else floor(round(10 * exact.value, 9)) / 10
    yield replace(exact, name="multiplier_rounded", value=rounded)
    cap = rule.multiplier_cap
    if cap:
        capped = replace(exact, name="multiplier_capped")
        if exact.value and exact.value > cap:
            capped = flagged(replace(capped, value=cap), "capped")
        yield capped


def _multiplier_before_2000(by_name: Mapping[str, Quantity], rule: Rule) -> Quantity:
    """Return the multiplier by the old rule: three quarters of the smallest mean, with no lower limit."""
    criteria = [by_name.get(name) for name in CRITERIA_BEFORE_2000]
    means = [_complete_mean(row) for row in criteria]
    per_metre = 1 / rule.length_m if rule.length_m else None
    scale = 0.75 * per_metre / KN_PER_M_BEFORE_2000 if per_metre else None
    return _scaled(_least("", "", criteria, means), "multiplier_before_2000", "", scale)


def flagged(row: Quantity, *flags: str) -> Quantity:
    """Return the row with these flags added."""
    return replace(row, flags=unique((*row.flags, *flags)))


def withheld(row: Quantity, flag: str) -> Quantity:
    """Return the row without its lower limit, and with the flag that says why."""
    return replace(flagged(row, flag), factor=None, value=None, k=None, governed_by="")


def unique(flags: Iterable[str]) -> tuple[str, ...]:
    """Return each item once, in the order in which they first occur."""
    return tuple(dict.fromkeys(flags))


def _least(name: str, unit: str, rows: Sequence[Quantity | None], values: Sequence[float | None]) -> Quantity:
    """Return the smallest of the values, with the flags of all rows. It is blank if any value is blank."""
    present = [row for row in rows if row]
    flags = unique(flag for row in present for flag in row.flags)
    blank = Quantity(name, unit, max((row.n for row in present), default=0), flags=flags)
    if any(_complete_mean(row) is None for row in rows):
        return flagged(blank, "missing-criterion")
    known = [value for value in values if value is not None]
    if len(known) < len(values):
        return blank
    governing = present[known.index(min(known))]
    return replace(blank, n=governing.n, value=min(known), governed_by=governing.name)


def _complete_mean(row: Quantity | None) -> float | None:
    """Return a row's mean, or None if any specimen has no value."""
    if row is None or "missing-values" in row.flags:
        return None
    return row.mean


def _scaled(row: Quantity, name: str, unit: str, scale: float | None) -> Quantity:
    """Return a design value that is a multiple of another. There is no scale without a wall's length."""
    if not scale:
        return flagged(replace(row, name=name, unit=unit, value=None), "no-length")
    return replace(row, name=name, unit=unit, value=_times(scale, row.value))


def _times(factor: float, value: float | None) -> float | None:
    return factor * value if value else None
