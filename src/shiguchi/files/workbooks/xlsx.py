"""What the values of an .xlsx file do not tell. Its XML is searched, which is far quicker than parsing it."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from shiguchi.files import limits
from shiguchi.files.sheet import Cell, CellFormats
from shiguchi.files.workbooks.grid import Grid, is_percent_format

_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>]*(?<!/)>')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_UNSAVED = re.compile(
    _CELL.pattern + rb"\s*<(?:\w+:)?f\b[^>]*(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<v\s*/>|<v></v>)?\s*</(?:\w+:)?c>"
)
_ERROR = re.compile(rb"(?s)(?:(?!</(?:\w+:)?c>).)*?v>(#[^<]+)<")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):([A-Z]+)(\d+)"')
_ROW_OR_CELL = re.compile(rb"<((?:\w+:)?(row|c))(?=[\s/>])([^>]*)>")
_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}


def inspect(archive: zipfile.ZipFile) -> dict[str, Grid]:
    """Return a grid for each sheet, with its formats, errors and unsaved formulas, but without values."""
    percent_styles = _percent_styles(archive)
    grids = {}
    for sheet, member in _worksheets(archive).items():
        xml = _with_references(archive.read(member))
        _check_extent(xml)
        hidden_rows, hidden_columns = _hidden(xml)
        look = CellFormats(_cells_in(xml, percent_styles), _merged(xml), hidden_rows, hidden_columns)
        errors = {_cell(tag): _error_after(tag) for tag in _cells_with(xml, b't="e"')}
        grids[sheet] = Grid(look=look, errors=errors, unsaved=_unsaved_formulas(xml))
    return grids


def _worksheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the member of the archive for each sheet's name."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"].lstrip("/").removeprefix("xl/") for link in links}
    members = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for key, link in sheet.attrib.items():
            if key.endswith("}id") and link:
                members[sheet.attrib["name"]] = f"xl/{targets[link]}"
    return members


def _percent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    """Return the numbers of the styles that are in percent format."""
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = dict(_BUILT_IN_PERCENT)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[own.get("numFmtId", "")] = own.get("formatCode", "")
    found = []
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if is_percent_format(codes.get(style.get("numFmtId", ""), "")):
            found.append(b"%d" % number)
    return found


def _cells_in(xml: bytes, styles: list[bytes]) -> set[Cell]:
    if not styles:
        return set()
    return {_cell(tag) for tag in _cells_with(xml, b's="(?:%s)"' % b"|".join(styles))}


def _merged(xml: bytes) -> list[tuple[Cell, Cell]]:
    ranges = _MERGED.findall(xml)
    return [(_place(left, top), _place(right, bottom)) for left, top, right, bottom in ranges]


def _with_references(xml: bytes) -> bytes:
    """Give every row and cell its reference, such as `r="B2"`. Some machines' exports leave it out."""
    if all(b' r="' in tag[3] for tag in _ROW_OR_CELL.finditer(xml, 0, 100_000)):
        return xml
    column = row = 0

    def referenced(tag: re.Match[bytes]) -> bytes:
        nonlocal column, row
        name, kind, attributes = tag.groups()
        given = re.search(rb'\br="([A-Z]*)(\d+)"', attributes)
        if kind == b"row":
            column = 0
            row = int(given[2]) if given else row + 1
        else:
            column = _column_number(given[1]) if given else column + 1
        return tag[0] if given else b'<%s r="%s%d"%s>' % (name, _letters(column), row, attributes)

    return _ROW_OR_CELL.sub(referenced, xml)


def _letters(number: int) -> bytes:
    """Return `AB` for column 28."""
    letters = b""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = bytes([ord("A") + rest]) + letters
    return letters


def _column_number(letters: bytes) -> int:
    """Return 28 for column `AB`."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _place(letters: bytes, number: bytes) -> Cell:
    return _column_number(letters) - 1, int(number) - 1


def _cell(tag: re.Match[bytes]) -> Cell:
    return _place(tag[1], tag[2])


def _cells_with(xml: bytes, attribute: bytes) -> Iterator[re.Match[bytes]]:
    """Yield the opening tags of the cells that have this attribute, and are not empty."""
    for found in re.finditer(attribute, xml):
        tag = _CELL.match(xml, xml.rfind(b"<", 0, found.start()))
        if tag:
            yield tag


def _error_after(tag: re.Match[bytes]) -> str:
    found = _ERROR.match(tag.string, tag.end())
    return found[1].decode(errors="replace") if found else "#N/A"


def _hidden(xml: bytes) -> tuple[set[int], set[int]]:
    """Return the hidden rows and the hidden columns."""
    rows: set[int] = set()
    columns: set[int] = set()
    for found in re.finditer(rb'hidden="(?:1|true)"', xml):
        tag = xml[xml.rfind(b"<", 0, found.start()) : xml.find(b">", found.end())]
        numbers = {key: int(value) for key, value in re.findall(rb'\b(r|min|max)="(\d+)"', tag)}
        if b"r" in numbers:
            rows.add(numbers[b"r"] - 1)
        elif b"min" in numbers:
            columns.update(range(numbers[b"min"] - 1, min(numbers.get(b"max", 0), limits.MAX_COLUMNS)))
    return rows, columns


def _check_extent(xml: bytes) -> None:
    """Refuse a sheet whose values reach too far down or too far right."""
    last_value = max(xml.rfind(b"</c>"), xml.rfind(b":c>"), 0)
    last_cells = _CELL.findall(xml, max(0, last_value - 200_000), last_value)
    rows = int(last_cells[-1][1]) if last_cells else 0
    columns = max(map(_column_number, set(_FAR_COLUMN.findall(xml))), default=1)
    limits.check_shape(rows, columns, limits.MAX_WORKBOOK_CELLS)


def _unsaved_formulas(xml: bytes) -> list[Cell]:
    if not _FORMULA.search(xml):
        return []
    # A formula whose result is the empty text has that saved, and is marked as text.
    return [_cell(cell) for cell in _UNSAVED.finditer(xml) if b't="str"' not in cell[0]]
