"""Reads a table that gives only the mean, CV and n of each quantity."""

from dataclasses import replace

from shiguchi.analysis.series.tabulated.columns import (
    Columns,
    conversion,
    kind_of,
    meaning_of,
    repeated,
    result_in,
)
from shiguchi.config.series import SeriesSettings
from shiguchi.files.cells import fold
from shiguchi.quantities import Kind, Quantity
from shiguchi.records.tables import Table
from shiguchi.text import InputError, Text


def read_statistics(
    columns: Columns, table: Table, settings: SeriesSettings
) -> tuple[Kind, tuple[Quantity, ...]]:
    """Return the kind of test, and a quantity for each row."""
    if not {"cv", "n"} <= columns.keys():
        raise InputError(Text("A table of statistics needs the columns quantity, unit, mean, cv and n."))
    units = columns["unit"].texts if "unit" in columns else (columns["mean"].unit,) * len(table.rows)
    names = [meaning_of(text, unit) for text, unit in zip(columns["quantity"].texts, units, strict=True)]
    twice = repeated(names)
    if twice:
        raise InputError(Text('"{name}" has two rows. Give each series its own file.', name=twice[0]))
    kind = kind_of(dict(zip(names, units, strict=True)), settings)

    found = {}
    for index, name in enumerate(names):
        unit, factor = conversion(name, units[index], kind)
        mean, cv, n = _row(columns, index, table, units[index])
        found[name] = Quantity(name, unit, n, mean * factor, cv)
    pmax = found.get("Pmax")
    if pmax and pmax.mean and "2/3Pmax" not in found:
        found["2/3Pmax"] = replace(pmax, name="2/3Pmax", mean=2 / 3 * pmax.mean)
    return kind, tuple(found.values())


def _row(columns: Columns, index: int, table: Table, unit: str) -> tuple[float, float | None, int]:
    """Return one row's mean, CV and n."""
    mean = result_in(columns["mean"], index, table, unit)
    n = result_in(columns["n"], index, table, "")
    cv = result_in(columns["cv"], index, table, columns["cv"].unit, may_be_zero=True)
    if cv and "%" in fold(columns["cv"].unit):
        cv /= 100
    if mean is None or n is None or n != int(n) or (cv is not None and cv >= 1):
        raise InputError(
            Text(
                'Row {row} needs a mean, a whole n, and a CV below 1. For percentages, write "cv (%)".',
                row=table.rows[index],
            )
        )
    return mean, cv, int(n)
