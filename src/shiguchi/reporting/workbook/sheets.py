"""A workbook's sheets, and cells that hold just what they are given: text stays text."""

import io
import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from html import escape
from math import isfinite
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.chart_scatter import ChartScatter
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from shiguchi.quantities import Cell
from shiguchi.reporting.names import fit_for_xml

MOST_ROWS = 1_048_576  # Excel's limits
_MOST_CHARACTERS = 32_767 // 2  # some count twice
GREY = "#EEEEEE"
HEADING = {"bold": True, "bg_color": GREY}
# XlsxWriter takes a leading bracket for a list of ranges, and then caches no values in the sheet's chart.
_NOT_IN_TITLES = re.compile(r"[\[\]:*?/\\'\t\r\n]|^\(")
# Where four figures come to need one decimal fewer, from eight down to none.
_STEPS = [0.99995 * 10.0**power for power in range(-4, 4)]
_LONGEST_STEM = 26  # of a sheet's name: Excel allows 31 UTF-16 units, and a number may be added
_NARROWEST, _WIDEST = 9, 60  # a column, in characters


class Book:
    """A workbook in memory. The same contents always give the same bytes."""

    def __init__(self) -> None:
        self._bytes = io.BytesIO()
        self.file: Any = Workbook(self._bytes, {"in_memory": True})
        self.file.set_properties({"author": "shiguchi", "created": datetime(2000, 1, 1)})  # else it is now
        self._styles: dict[tuple[tuple[str, object], ...], Any] = {}
        self._taken = {"history"}  # Excel keeps that name for itself
        self.four_figures = [self.style(num_format=number_format(step / 2)) for step in (*_STEPS, 1e4)]

    def style(self, **properties: object) -> Any:
        """Return XlsxWriter's format with these properties. Each is made only once."""
        key = tuple(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.file.add_format(properties)
        return self._styles[key]

    def sheet(self, name: str, ending: str = "") -> "Sheet":
        """Add a sheet, named as nearly as Excel allows. Names must differ in more than case."""
        plain = _NOT_IN_TITLES.sub("_", fit_for_xml(name, "_"))
        most_bytes = 2 * (_LONGEST_STEM - len(ending))
        stem = plain.encode("utf-16-le")[:most_bytes].decode("utf-16-le", "ignore")
        title, number = stem + ending, 1
        while title.casefold() in self._taken:
            number += 1
            title = f"{stem} {number}{ending}"
        self._taken.add(title.casefold())
        return Sheet(self, self.file.add_worksheet(title, _Worksheet))

    def line_chart(self) -> Any:
        """Add an empty chart of x–y lines, as XlsxWriter's `add_chart` would."""
        chart = _Chart({"subtype": "straight"})
        chart.embedded = True
        self.file.charts.append(chart)
        return chart

    def saved(self) -> bytes:
        self.file.close()
        if any(sheet.appended for sheet in self.file.worksheets()):
            raise RuntimeError("This version of XlsxWriter left rows out of the workbook.")
        return self._bytes.getvalue()


class Sheet:
    """Rows and columns count from 0."""

    def __init__(self, book: Book, cells: Any) -> None:
        self.book, self.cells = book, cells

    def text(self, row: int, column: int, text: str, style: Any = None) -> None:
        if text:
            self.cells.write_string(row, column, storable(text), style)
        else:
            self.cells.write_blank(row, column, None, style)

    def head(self, rows: Sequence[Sequence[str]], widths: Iterable[float], frozen_columns: int) -> None:
        """Write the headings, which stay in view, and set the widths of the columns."""
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)
        self.cells.freeze_panes(len(rows), frozen_columns)
        style = self.book.style(**HEADING, align="center" if len(rows) == 1 else "left")
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                self.text(row, column, text, style)

    def fill(self, top: int, rows: Sequence[Sequence[Cell]]) -> None:
        """Write the last rows of the sheet. Numbers keep all their digits, and show four."""
        self.cells.append_rows(top, rows, self.book.four_figures)


class _Worksheet(Worksheet):  # type: ignore[misc]
    """Writes a table's rows as XML itself, six times as fast as XlsxWriter does cell by cell.

    XlsxWriter documents subclassing, but not the methods used here; pyproject.toml bounds its version.
    """

    appended = ""

    def append_rows(self, top: int, rows: Sequence[Sequence[Cell]], formats: Sequence[Any]) -> None:
        styles = [style._get_xf_index() for style in formats]
        letters = [xl_col_to_name(column) for column in range(max(map(len, rows), default=0))]
        if letters:
            self._check_dimensions(top + len(rows) - 1, len(letters) - 1)
        xml = []
        for row, values in enumerate(rows, top + 1):
            xml.append(f'<row r="{row}">')
            for letter, value in zip(letters, values, strict=False):
                if isinstance(value, float) and isfinite(value):
                    style = styles[bisect_right(_STEPS, abs(value)) if value else -1]
                    xml.append(f'<c r="{letter}{row}" s="{style}"><v>{value:.16G}</v></c>')
                elif isinstance(value, int):
                    xml.append(f'<c r="{letter}{row}"><v>{value:d}</v></c>')
                elif value:
                    xml.append(f'<c r="{letter}{row}" t="inlineStr">{_inline(str(value))}</c>')
            xml.append("</row>")
        self.appended = "".join(xml)

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self.appended)
        self.appended = ""

    def _xml_formula_element(
        self, formula: str, result: object, attributes: list[tuple[str, object]]
    ) -> None:
        """An empty result must be marked as text, or it counts as never worked out, and may show as 0."""
        if result == "":
            attributes = [*attributes, ("t", "str")]
        super()._xml_formula_element(formula, result, attributes)


class _Chart(ChartScatter):  # type: ignore[misc]
    """Writes each point in one step. XlsxWriter's own way took a quarter of a large workbook's time."""

    def _write_pt(self, index: int, value: object) -> None:
        if isinstance(value, float):
            self.fh.write(f'<c:pt idx="{index}"><c:v>{value}</c:v></c:pt>')
        else:
            super()._write_pt(index, value)


@lru_cache(maxsize=1024)
def _inline(text: str) -> str:
    """Excel reads _x0041_ as A, unless its first character is itself written in that way."""
    text = re.sub("_(?=x[0-9a-fA-F]{4}_)", "_x005F_", escape(storable(text), quote=False))
    return f'<is><t xml:space="preserve">{text}</t></is>'


def storable(text: str) -> str:
    """Return as much of a text as a cell can hold."""
    return fit_for_xml(text)[:_MOST_CHARACTERS]


def number_format(value: float | None) -> str:
    """Return Excel's format for four figures of this value, with no exponent."""
    decimals = len(_STEPS) - bisect_right(_STEPS, abs(value)) if value else 0
    return f"0.{'0' * decimals}".rstrip(".")


def column_width(cells: Iterable[Cell]) -> float:
    """Return a width that fits a column's texts. Its numbers fit the narrowest."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    widest = max(map(text_width, texts), default=0)
    return min(_WIDEST, max(_NARROWEST, widest) + 2)


def text_width(text: str) -> int:
    """Return a text's width in characters. One that is not ASCII counts as two."""
    if text.isascii():
        return len(text)
    return sum(1 if character.isascii() else 2 for character in text)
