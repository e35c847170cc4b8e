"""A series' statistics and design values, and the flags that they carry."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from shiguchi.quantities import Quantity, unit_of
from shiguchi.rating import design
from shiguchi.rating.criteria import criterion, displacement_of
from shiguchi.rating.design import Rule, flagged, unique, withheld
from shiguchi.rating.limits import outlier
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen

_AT_THE_END = 0.98  # of the envelope: a peak beyond this was still rising when the test ended
_INHERITED = (
    "no-yield-point",
    "side-not-loaded",
    "fragile",
    "kinked",
    "Pu-above-Pmax",
    "other-yield",
    "overridden",
)
"""A design value gets these flags from the specimens that count."""


def rate(series: Series, rule: Rule, statistics: Sequence[Quantity], doubtful: Collection[str]) -> Series:
    """Add the statistics and the design values.

    `statistics` are those of a table that has no single specimens. `doubtful` names the specimens whose
    readings may be wrong.
    """
    rows = _from_statistics(statistics, rule) if statistics else _from_specimens(series, rule)
    inherited = _inherited_flags(series, doubtful)
    for value in design.design_values(rows, rule, series.load_unit):
        flags = list(inherited)
        if any(_is_set_by_stop(value.governed_by, specimen) for specimen in series.rated):
            flags.append("governed-by-stop")
        rows.append(flagged(value, *flags))
    if series.problems:
        rows = [withheld(row, "incomplete") for row in rows]

    main_value = [row for row in rows if row.name in ("P0", "multiplier")][-1]
    return replace(
        series,
        specimens=_with_outliers_flagged(series, rule),
        quantities=tuple(rows),
        criteria=rule.criteria,
        rule=rule,
        flags=unique(flag for flag in main_value.flags if flag != "missing-values"),
    )


def _from_specimens(series: Series, rule: Rule) -> list[Quantity]:
    rated = series.rated
    rows = []
    for name, unit in series.units.items():
        is_a_result = unit_of(name, series.kind) is not None and name != "slack"
        if is_a_result or name in rule.criteria:
            rows.append(design.summarise(name, unit, [row.values.get(name) for row in rated], rule))
    return rows


def _from_statistics(statistics: Sequence[Quantity], rule: Rule) -> list[Quantity]:
    """Add a row for each criterion, and the lower limits. A criterion's factor does not change the CV."""
    rows = {row.name: row for row in statistics}
    for term in rule.terms:
        row = rows.get(term.quantity)
        if row and row.mean:
            rows.setdefault(term.name, replace(row, name=term.name, mean=term.factor * row.mean))
    return [design.with_limit(row, rule) for row in rows.values()]


def _inherited_flags(series: Series, doubtful: Collection[str]) -> list[str]:
    """Return the flags that every design value gets from the series' specimens."""
    rated = series.rated
    flags = [flag for flag in _INHERITED if any(flag in row.flags for row in rated)]
    if any(row.name in doubtful or "implausible" in row.flags for row in rated):
        flags.append("doubtful-data")
    if {"+", "-"} <= {row.side for row in rated}:
        flags.append("mixed-sides")
    if any("excluded" in row.flags for row in series.specimens):
        flags.append("excluded")
    if series.assumed:
        flags.append("assumed-input")
    return flags


def _is_set_by_stop(name: str, specimen: Specimen) -> bool:
    """Tell whether a criterion could be higher if the test had continued."""
    if not name or not specimen.envelope or "stopped-early" not in specimen.flags:
        return False
    quantity = criterion(name).quantity
    if quantity in ("Pu", "0.2Pu/Ds"):
        return True
    was_still_rising = (specimen.values.get("d_Pmax") or 0) >= _AT_THE_END * specimen.envelope.end
    return was_still_rising and not displacement_of(quantity)


def _with_outliers_flagged(series: Series, rule: Rule) -> tuple[Specimen, ...]:
    rows = list(series.specimens)
    outliers = set()
    for name in rule.criteria:
        known = {}
        for index, row in enumerate(rows):
            value = row.values.get(name)
            if row.rated and value:
                known[index] = value
        position = outlier(list(known.values()))
        if position is not None:
            outliers.add(list(known)[position])
    for index in outliers:
        rows[index] = replace(rows[index], flags=(*rows[index].flags, "outlier"))
    return tuple(rows)
