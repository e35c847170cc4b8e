"""The sheets of an Excel or OpenDocument workbook."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.sheet import Sheet
from shiguchi.files.workbooks import ods, xls, xlsx
from shiguchi.files.workbooks.grid import Grid
from shiguchi.text import InputError, Text

_DAMAGED = Text(
    "the workbook cannot be opened ({cause}). It may be damaged or have a password: "
    "open it in Excel and save it again without one."
)


def read_workbook(data: bytes, spec: ReadSpec) -> list[Sheet]:
    """Return the worksheets of an .xlsx, .xls or .ods file."""
    with opening():
        grids = _with_values(data, _inspect(data))
    return [grid.sheet(name, spec.decimal) for name, grid in grids.items()]


@contextmanager
def opening(failure: Text = _DAMAGED) -> Iterator[None]:
    """Report whatever a library raises as the `cause` in `failure`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust reader is no Exception
        raise InputError(failure.with_values({"cause": str(error)})) from error


def _inspect(data: bytes) -> dict[str, Grid]:
    """Read all but the values. This checks the size, before the values' reader could run out of memory."""
    if not data.startswith(b"PK"):
        return xls.inspect(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_bytes(sum(entry.file_size for entry in archive.infolist()), limits.MAX_UNPACKED_BYTES)
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.inspect(archive)
        return ods.inspect(archive) if "content.xml" in archive.namelist() else {}


def _with_values(data: bytes, inspected: dict[str, Grid]) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    grids = {}
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(entry.name)
            row, column = sheet.end or (0, 0)
            limits.check_shape(row + 1, column + 1, limits.MAX_WORKBOOK_CELLS)
            grid = grids[entry.name] = inspected.get(entry.name, Grid())
            grid.rows = sheet.to_python(skip_empty_area=False)
            grid.hidden = entry.visible != SheetVisibleEnum.Visible
    return grids
