"""A file's records: load and displacement in base units, with where they came from."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from shiguchi.reading.spec import Channel, ReadSpec
from shiguchi.text import InputError, Text
from shiguchi.units import parse_unit

Keep = Callable[[str, NDArray[np.int64]], NDArray[np.bool_]]


@dataclass(frozen=True)
class Record:
    part: str
    displacement: NDArray[np.float64]
    load: NDArray[np.float64]
    rows: NDArray[np.int64]
    kind: Literal["joint", "moment", "wall"]
    source: dict[str, str]
    flags: tuple[str, ...] = ()
    notes: tuple[Text, ...] = ()


@dataclass(frozen=True)
class Unreadable:
    part: str
    text: Text


def _cells(path: Path) -> list[list[str]]:
    if path.suffix == ".xlsx":
        from python_calamine import CalamineWorkbook

        sheet = CalamineWorkbook.from_path(path).get_sheet_by_index(0)
        return [[str(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    try:
        text = path.read_text(encoding="utf-8-sig")
    except UnicodeError:
        text = path.read_text(encoding="cp932")
    return list(csv.reader(text.splitlines(), delimiter="\t" if "\t" in text else ","))


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan


def _channel(
    cells: list[list[str]], channel: Channel, bases: tuple[str, ...]
) -> tuple[NDArray[np.float64], str]:
    names = [name.strip("# ") for name in cells[0]]
    units = [
        parse_unit(re.sub(r".*\(|\)", "", n)) or parse_unit(u) for n, u in zip(names, cells[1], strict=False)
    ]
    terms = [
        (r - 1 if isinstance(r, int) else [n.startswith(r) for n in names].index(True), w)
        for r, w in channel.terms
    ]
    terms = terms or [(i, 1.0) for i, u in enumerate(units) if u and u.base in bases][:1]
    unit = terms and (parse_unit(channel.unit or "") or units[terms[0][0]])
    if not unit:
        raise InputError(Text("no column with a unit was found."))
    values = [sum(w * _number(row[i]) if i < len(row) else np.nan for i, w in terms) for row in cells]
    return np.array(values) * unit.factor, unit.base


def read_records(
    path: Path, spec: ReadSpec, series: str | None = None, *, keep: Keep | None = None
) -> list[Record | Unreadable]:
    cells = _cells(path)
    load, load_base = _channel(cells, spec.load, ("kN", "kN·m"))
    displacement, base = _channel(cells, spec.displacement, ("mm", "rad"))
    if spec.displacement.over_mm:
        displacement, base = displacement / spec.displacement.over_mm, "rad"
    good = np.isfinite(load + displacement)
    keys = ("sheet", "load_column", "load_read_as", "displacement_column", "displacement_read_as")
    kind = spec.kind or ("moment" if load_base != "kN" else "joint" if base == "mm" else "wall")
    return [
        Record("", displacement[good], load[good], np.flatnonzero(good) + 1, kind, dict.fromkeys(keys, ""))
    ]
