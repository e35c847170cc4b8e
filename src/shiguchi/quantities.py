"""The one table of quantities: each one's symbol, meaning, unit, order and rounding.

The tables, the workbook, the report and the review page take their columns from here.
docs/development.md lists the steps for a new one.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from shiguchi.text import Text

Kind = Literal["joint", "moment", "wall"]
Cell = str | float | None
Row = Mapping[str, Cell]

Dimension = Literal["load", "displacement", "stiffness", "number"]
Role = Literal["record", "characteristic", "criterion", "other", "design"]
"""A `characteristic` value is a column of the report's table of that name. A `design` value belongs to a
series. All the others belong to a specimen, and are printed only where they are needed."""
Rounding = Literal["three figures", "four figures", "multiplier", "tenths"]
"""A `multiplier` is quoted rounded down to 0.1, so its printed digits must never reach the next tenth."""


@dataclass(frozen=True)
class Definition:
    """One row of the table of quantities."""

    name: str
    """As in the columns of the CSV files."""
    symbol: str
    dimension: Dimension
    role: Role
    meaning: Text | None = None
    wall: Text | None = None
    """The meaning for a wall or floor, where it differs."""
    floor: Text | None = None
    moment: Text | None = None
    """The meaning for a moment joint, where it differs."""
    rounding: Rounding = "three figures"
    in_figure: bool = False
    """Whether it is printed beside a specimen's figure."""

    def unit(self, kind: str | None) -> str:
        """Return its unit in the tables, for a kind of test."""
        load, displacement = units_of(kind)
        units = {"load": load, "displacement": displacement, "stiffness": f"{load}/{displacement}"}
        return units.get(self.dimension, "")


# fmt: off
_TABLE = (
    Definition("P_peak", "Ppeak", "load", "record", Text("Greatest load of the whole record"),
               moment=Text("Greatest moment of the whole record")),
    Definition("Pmax", "Pmax", "load", "characteristic", Text("Maximum load"),
               moment=Text("Maximum moment"), in_figure=True),
    Definition("d_Pmax", "δPmax", "displacement", "characteristic", Text("Displacement at maximum load"),
               wall=Text("Shear angle at maximum load"), moment=Text("Rotation at maximum moment")),
    Definition("Py", "Py", "load", "characteristic", Text("Yield strength"),
               moment=Text("Yield moment"), in_figure=True),
    Definition("dy", "δy", "displacement", "characteristic", Text("Yield displacement"),
               wall=Text("Yield shear angle"), moment=Text("Yield rotation"), in_figure=True),
    Definition("K", "K", "stiffness", "characteristic", Text("Initial stiffness"),
               moment=Text("Initial rotational stiffness")),
    Definition("Pu", "Pu", "load", "characteristic", Text("Ultimate strength"),
               moment=Text("Ultimate moment"), in_figure=True),
    Definition("dv", "δv", "displacement", "characteristic", Text("Yield displacement of the model"),
               wall=Text("Yield shear angle of the model"), moment=Text("Yield rotation of the model"),
               in_figure=True),
    Definition("du", "δu", "displacement", "characteristic", Text("Ultimate displacement"),
               wall=Text("Ultimate shear angle"), moment=Text("Ultimate rotation"), in_figure=True),
    Definition("mu", "μ", "number", "characteristic", Text("Ductility factor"), in_figure=True),
    Definition("Ds", "Ds", "number", "characteristic", Text("Structural characteristic factor"),
               in_figure=True),

    Definition("2/3Pmax", "2/3 Pmax", "load", "criterion"),
    Definition("0.2Pu/Ds", "0.2 Pu/Ds", "load", "criterion"),
    Definition("P_at_half_d_Pmax", "P(δPmax/2)", "load", "other"),
    Definition("slack", "slack", "displacement", "other", Text("Initial slack taken out")),

    Definition("P0", "P0", "load", "design", Text("Short-term reference strength"),
               wall=Text("Short-term reference shear strength"), moment=Text("Short-term reference moment"),
               rounding="four figures"),
    Definition("Pa", "Pa", "load", "design", Text("Short-term allowable strength"),
               wall=Text("Short-term allowable shear strength"), moment=Text("Short-term allowable moment"),
               rounding="four figures"),
    Definition("N_value", "", "number", "design", Text("N value"), rounding="four figures"),
    Definition("P0_per_fastener", "", "load", "design", Text("Short-term reference strength of one fastener"),
               rounding="four figures"),
    Definition("Pa_per_fastener", "", "load", "design", Text("Short-term allowable strength of one fastener"),
               rounding="four figures"),
    Definition("N_value_per_fastener", "", "number", "design", Text("N value of one fastener"),
               rounding="four figures"),
    Definition("multiplier", "", "number", "design", Text("Wall multiplier"),
               floor=Text("Floor multiplier"), rounding="multiplier"),
    Definition("multiplier_rounded", "", "number", "design", Text("Wall multiplier, rounded down"),
               floor=Text("Floor multiplier, rounded down"), rounding="tenths"),
    Definition("multiplier_capped", "", "number", "design", Text("Wall multiplier, capped"),
               floor=Text("Floor multiplier, capped"), rounding="multiplier"),
    Definition("multiplier_before_2000", "", "number", "design",
               Text("Wall multiplier by the rule before 2000"), rounding="multiplier"),
)
# fmt: on

QUANTITIES = {definition.name: definition for definition in _TABLE}
"""By name, in the order in which they are shown."""


def names_of(*roles: Role) -> tuple[str, ...]:
    """Return the names of the quantities that have one of these roles, in the table's order."""
    return tuple(definition.name for definition in _TABLE if definition.role in roles)


CHARACTERISTIC_VALUES = names_of("characteristic")
SPECIMEN_VALUES = names_of("record", "characteristic", "criterion")
"""The columns that every specimen has, in their order."""
DESIGN_VALUES = names_of("design")
"""The rows of a series that are no statistic of its specimens."""


def units_of(kind: str | None) -> tuple[str, str]:
    """Return the units of load and of displacement for a kind of test."""
    if kind == "moment":
        return "kN·m", "rad"
    if kind == "wall":
        return "kN", "rad"
    return "kN", "mm"


def unit_of(name: str, kind: str | None) -> str | None:
    """Return the unit of a value that shiguchi finds for a specimen, or None for any other name."""
    if name.startswith("P_at_"):
        return units_of(kind)[0]
    definition = QUANTITIES.get(name)
    if definition is None or definition.role == "design":
        return None
    return definition.unit(kind)


def with_symbols_of(kind: str | None, text: str) -> str:
    """Return one of shiguchi's own texts with the symbols of a kind of test: a wall's angle is γ, not δ."""
    if kind != "wall":
        return text
    return re.sub("δ(?=[uvy]|Pmax)", "γ", text)


@dataclass(frozen=True)
class Quantity:
    """One row of series.csv. `value` is the lower limit, or the design value that the row names."""

    name: str
    unit: str
    n: int
    mean: float | None = None
    cv: float | None = None
    factor: float | None = None
    value: float | None = None
    flags: tuple[str, ...] = ()
    k: float | None = None
    governed_by: str = ""
