"""A specimen's values from the weaker of its two sides."""

from collections.abc import Collection, Mapping, Sequence
from math import inf

from shiguchi.quantities import unit_of
from shiguchi.rating.criteria import Criterion, displacement_of
from shiguchi.rating.design import Values, unique

# Values that mean something only together come from one side: the one where the first of them is lower.
_TOGETHER = (
    ("Py", "dy", "K"),
    ("Pmax", "d_Pmax", "P_peak"),
    ("Pu", "dv", "du", "mu", "Ds", "0.2Pu/Ds", "slack"),
)


def weaker_sides(
    sides: Mapping[str, Values], stopped: Collection[str], criteria: Sequence[Criterion]
) -> dict[str, str]:
    """Return the side that each value is taken from. At least one side must not be `stopped`.

    A stopped side gives only its loads at set displacements, as far as it went. A blank on any other side
    counts as the lower value, since it may hide the weaker one.
    """

    def lower_side(name: str, quantity: str) -> str:
        compared = {}
        for side, values in sides.items():
            value = values.get(name)
            if side not in stopped:
                compared[side] = -inf if value is None else value
            elif value is not None and displacement_of(quantity):
                compared[side] = value
        return min(compared, key=compared.__getitem__)

    # A table's other columns, such as density, may be filled in on one side alone.
    taken_from: dict[str, str] = {}
    for side, values in sides.items():
        taken_from |= {name: side for name, value in values.items() if value is not None}
    for name in unique(name for values in sides.values() for name in values):
        if unit_of(name, None) is not None:
            taken_from[name] = lower_side(name, name)

    rates_ductility = any(term.quantity == "0.2Pu/Ds" for term in criteria)
    for group in _TOGETHER:
        leading = "0.2Pu/Ds" if rates_ductility and "0.2Pu/Ds" in group else group[0]
        for name in group:
            if name in taken_from:
                taken_from[name] = lower_side(leading, leading)

    for term in criteria:
        taken_from[term.name] = lower_side(term.name, term.quantity)
    return taken_from
