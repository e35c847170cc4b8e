"""What the values of an .ods file do not tell."""

import zipfile
from itertools import product
from xml.etree import ElementTree

from shiguchi.files import limits
from shiguchi.files.workbooks.grid import Grid

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def inspect(archive: zipfile.ZipFile) -> dict[str, Grid]:
    """Return a grid for each sheet, with its formats and errors, but without values."""
    grids, grid = {}, Grid()
    column = row = 0
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            hidden = element.get(_TABLE + "visibility", "visible") != "visible"
            if element.tag == _TABLE + "table-column":
                columns = range(column, column + _count(element, "columns-repeated"))
                column = columns.stop
                if hidden:
                    grid.look.hidden_columns.update(columns[: limits.MAX_COLUMNS])
            elif element.tag == _TABLE + "table-row":
                rows = range(row, row + _count(element, "rows-repeated"))
                row = rows.stop
                is_filled = _inspect_row(element, rows, grid)
                if is_filled and hidden:
                    grid.look.hidden_rows.update(rows)
                element.clear()
            elif element.tag == _TABLE + "table":
                grids[element.get(_TABLE + "name", "")] = grid
                grid = Grid()
                column = row = 0
    return grids


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))


def _inspect_row(element: ElementTree.Element, rows: range, grid: Grid) -> bool:
    """Note a row's merged cells, percentages and errors in the grid. Return whether it holds anything."""
    column, filled = 0, False
    for cell in element:
        columns = range(column, column + _count(cell, "columns-repeated"))
        column = columns.stop
        if not len(cell) and not cell.get(_TYPE):
            continue
        filled = True
        limits.check_shape(rows.stop, columns.stop, limits.MAX_WORKBOOK_CELLS)
        grid.merge((columns.start, rows.start), _count(cell, "columns-spanned"), _count(cell, "rows-spanned"))
        if cell.get(_TYPE) == "percentage":
            grid.look.percent.update(product(columns, rows))
        elif cell.get(_CALC_TYPE) == "error":
            grid.errors |= dict.fromkeys(product(columns, rows), "".join(cell.itertext()))
    return filled
