"""The names and symbols that readers know the quantities by."""

import re

from shiguchi.charts import Axis
from shiguchi.quantities import QUANTITIES, units_of, with_symbols_of
from shiguchi.rating.design import Rule
from shiguchi.results.series import Series
from shiguchi.text import Text, Words, joined

MEANINGS = {name: definition.meaning for name, definition in QUANTITIES.items() if definition.meaning}
KINDS = {"joint": Text("Joint"), "moment": Text("Moment joint"), "wall": Text("Wall")}
YIELD_METHODS: dict[str, Words] = {
    "10-40-90": "10/40/90 %",
    "eeep": "EEEP",
    "one-sixth": Text("1/6 slope"),
    "offset": Text("5 % offset"),
    "half-Pmax": "Pmax/2",
}
MIX_METHODS: dict[str, Words] = {
    "A": Text("Method A"),
    "A-no-slip": Text("Method A, no slip"),
    "B": Text("Method B"),
    "two-slope": Text("Two-slope sum"),
    "two-slope-no-slip": Text("Two-slope sum, no slip"),
    "sum-Py": Text("Plain sum of Py"),
    "tested": Text("Test"),
}
_COLUMNS = {"slack": Text("Slack"), "specific_gravity": Text("Specific gravity")}
_SIDES: dict[str, Words] = {"-": "−", "weaker": Text("weaker side"), "mean": Text("mean of both sides")}
_CALCULATIONS = {"mean": Text("Mean curves"), "catalogue": Text("Catalogue values")}
_SCALED_LOAD = re.compile(r"(?P<factor>[\d./]+)(?P<load>P.*)")


def meaning(name: str, series: Series) -> Text:
    """Return what a quantity is called in the series' kind of test."""
    definition = QUANTITIES[name]
    if series.floor and definition.floor:
        return definition.floor
    if series.kind == "wall" and definition.wall:
        return definition.wall
    if series.kind == "moment" and definition.moment:
        return definition.moment
    return MEANINGS[name]


def kind_name(series: Series) -> Words:
    """Return the name of the series' kind of test. It is blank if the kind is not known."""
    if series.floor:
        return Text("Floor")
    return KINDS[series.kind] if series.kind else ""


def calculation_name(name: str) -> Words:
    """Return the name of one sum of a mix: its specimen, or what stands in for a specimen."""
    return _CALCULATIONS.get(name, name)


def side_name(side: str) -> Words:
    """Return a side as the reader sees it: +, −, or the words for both sides."""
    return _SIDES.get(side, side)


def symbol(name: str, kind: str | None = None) -> str:
    """Return the symbol of a quantity or criterion. Any other name is returned as it is."""
    definition = QUANTITIES.get(name)
    if definition and definition.symbol:
        return with_symbols_of(kind, definition.symbol)
    if name == "theta":  # a column of a lab's own table
        return "θ"
    scaled = _SCALED_LOAD.fullmatch(name)
    if scaled:
        return f"{scaled['factor']} {symbol(scaled['load'], kind)}"
    if name.startswith("P_at_"):
        displacement = name.removeprefix("P_at_")
        return f"P({displacement} mm)" if kind == "joint" else f"P({displacement})"
    return name


def named_in_full(name: str, series: Series) -> Words:
    """Return the meaning of a design value, followed by its symbol if it has one."""
    if QUANTITIES[name].symbol:
        return joined((meaning(name, series), symbol(name, series.kind)), " ")
    return meaning(name, series)


def column_name(name: str, kind: str | None = None) -> Words:
    """Return the heading of a quantity, or of a column of the lab's own table."""
    if name in _COLUMNS:
        return _COLUMNS[name]
    return symbol(name, kind).replace("_", " ")


def _kind(test: Series | Rule | str | None) -> str | None:
    return test.kind if isinstance(test, Series | Rule) else test


def axis_names(test: Series | Rule | str | None) -> tuple[Text, Text]:
    """Return the names of displacement and of load. Only a rule tells which shear angle a wall's is."""
    kind = _kind(test)
    if kind == "moment":
        return Text("Rotation"), Text("Moment")
    if kind != "wall":
        return Text("Displacement"), Text("Load")
    rule = test.rule if isinstance(test, Series) else test
    if not isinstance(rule, Rule):
        return Text("Shear angle"), Text("Load")
    if rule.true_shear:
        return Text("True shear angle"), Text("Load")
    return Text("Apparent shear angle"), Text("Load")


def basis_of(series: Series) -> list[Text]:
    """Return the sentences on how a series was rated. For a wall, the first says which angle was used."""
    if series.kind == "wall":
        return [Text("Angles: {terms}.", terms=axis_names(series)[0]), *series.basis]
    return list(series.basis)


def axes_for(
    test: Series | Rule | str | None,
    x: tuple[float, float] | None = None,
    y: tuple[float, float] | None = None,
) -> tuple[Axis, Axis]:
    """Return the axes of a load–displacement figure, with the ranges `x` and `y` if they are given."""
    displacement, load = axis_names(test)
    load_unit, displacement_unit = units_of(_kind(test))
    return Axis(displacement, displacement_unit, x), Axis(load, load_unit, y)
