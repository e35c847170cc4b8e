"""Excel 2003's XML spreadsheet, which machines save as .xls or .xml."""

import io
import re
from xml.etree import ElementTree

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.sheet import Sheet
from shiguchi.files.text.decoding import markup_text
from shiguchi.files.workbooks.excel import opening
from shiguchi.files.workbooks.grid import Grid, is_percent_format

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"


def read_xml2003(data: bytes, spec: ReadSpec) -> list[Sheet]:
    """Return the worksheets of an XML spreadsheet."""
    text = re.sub(r"^\s*<\?xml[^>]*>", "", markup_text(data, spec.encoding))
    sheets: list[Sheet] = []
    reader = _Reader(set())
    with opening():
        for _, element in ElementTree.iterparse(io.StringIO(text)):
            tag = element.tag.rpartition("}")[2]
            if tag == "Style":
                reader.style(element)
            elif tag == "Column":
                reader.column(element)
            elif tag == "Row":
                reader.row(element)
                element.clear()
            elif tag == "Visible":
                reader.grid.hidden = "Hidden" in (element.text or "")
            elif tag == "Worksheet":
                name = _get(element, "Name") or f"Sheet{len(sheets) + 1}"
                sheets.append(reader.grid.sheet(name, spec.decimal))
                reader = _Reader(reader.percent)
    return sheets


def _get(element: ElementTree.Element, name: str) -> str:
    return element.get(_SS + name) or element.get(name) or ""


def _span(element: ElementTree.Element, before: int, more: str) -> range:
    """Return the rows or columns that an element stands for, when `before` of them have been passed."""
    first = max(before, int(_get(element, "Index") or 0) - 1)
    return range(first, first + 1 + int(_get(element, more) or 0))


class _Reader:
    """Collects the cells of one worksheet."""

    def __init__(self, percent: set[str]) -> None:
        self.percent = percent
        """The styles in percent format."""
        self.grid = Grid()
        self.column_styles: dict[int, str] = {}
        self.columns = self.rows = 0

    def style(self, element: ElementTree.Element) -> None:
        own = element.find("{*}NumberFormat")
        if own is None:
            is_percent = _get(element, "Parent") in self.percent
        else:
            is_percent = is_percent_format(_get(own, "Format"))
        if is_percent:
            self.percent.add(_get(element, "ID"))

    def column(self, element: ElementTree.Element) -> None:
        columns = _span(element, self.columns, "Span")
        self.columns, columns = columns.stop, columns[: limits.MAX_COLUMNS]
        self.column_styles |= dict.fromkeys(columns, _get(element, "StyleID"))
        if _get(element, "Hidden") == "1":
            self.grid.look.hidden_columns.update(columns)

    def row(self, element: ElementTree.Element) -> None:
        rows = _span(element, self.rows, "Span")
        self.rows, passed, grid = rows.stop, 0, self.grid
        if _get(element, "Hidden") == "1":
            grid.look.hidden_rows.add(rows.start)
        for cell in element:
            columns = _span(cell, passed, "MergeAcross")
            passed, place = columns.stop, (columns.start, rows.start)
            data = cell.find("{*}Data")
            if data is None:
                if _get(cell, "Formula"):
                    grid.unsaved.append(place)
                continue
            grid.put(place, _value(data))
            grid.merge(place, len(columns), 1 + int(_get(cell, "MergeDown") or 0))
            style = _get(cell, "StyleID") or _get(element, "StyleID") or self.column_styles.get(columns.start)
            if style in self.percent:
                grid.look.percent.add(place)


def _value(data: ElementTree.Element) -> object:
    text = "".join(data.itertext())
    try:
        return float(text) if _get(data, "Type") == "Number" else text
    except ValueError:
        return text
