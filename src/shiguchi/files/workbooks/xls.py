"""What the values of an .xls file do not tell."""

import io
from typing import Any

from shiguchi.files.sheet import CellFormats
from shiguchi.files.workbooks.grid import Grid, is_percent_format


def inspect(data: bytes) -> dict[str, Grid]:
    """Return a grid for each sheet, with its formats and errors, but without values."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,
        )
    except Exception:
        # Machines write files that only the reader of the values can open. It reports a damaged one.
        return {}
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    percent = {
        index for index, xf in enumerate(book.xf_list) if is_percent_format(codes.get(xf.format_key, ""))
    }
    return {sheet.name: _grid(sheet, percent) for sheet in book.sheets()}


def _grid(sheet: Any, percent: set[int]) -> Grid:
    import xlrd

    merged = [((left, top), (right - 1, bottom - 1)) for top, bottom, left, right in sheet.merged_cells]
    hidden_rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
    hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
    grid = Grid(look=CellFormats(set(), merged, hidden_rows, hidden_columns))
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                code = sheet.cell_value(row, column)
                grid.errors[column, row] = xlrd.error_text_from_code.get(code, "#N/A")
            elif percent and kind == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in percent:
                grid.look.percent.add((column, row))
    return grid
