"""A web page's tables, which machines save as .xls: one sheet, with the tables one below another."""

import re
from contextlib import suppress
from html.parser import HTMLParser

from shiguchi.config.reading import ReadSpec
from shiguchi.files import limits
from shiguchi.files.cells import percentage
from shiguchi.files.sheet import Sheet
from shiguchi.files.text.decoding import markup_text
from shiguchi.files.workbooks.grid import Grid
from shiguchi.text import InputError, Text

_UNSEEN = ("script", "style", "title", "xml")
_PARAGRAPHS = ("p", "div", "caption", "h1", "h2", "h3", "h4", "br")


def read_html(data: bytes, spec: ReadSpec) -> list[Sheet]:
    """Return the tables of a web page as one sheet."""
    page = _Page()
    text = markup_text(data, spec.encoding)
    if re.search("(?i)<td", text):
        page.feed(text)
    page.close()
    page.end_cell()
    if page.grid.width < 2:
        raise InputError(
            Text("it is a web page (HTML) with no table of readings. Export the record as CSV or .xlsx.")
        )
    return [page.grid.sheet("", spec.decimal)]


class _Page(HTMLParser):
    """Collects the cells of a page. End tags may be left out, so a cell ends where the next thing begins."""

    def __init__(self) -> None:
        super().__init__()
        self.grid = Grid()
        self.row, self.column, self.columns = -1, 0, 0
        self.cell: dict[str, str | None] | None = None
        self.words: list[str] = []
        self.unseen = False
        self.covered: dict[int, int] = {}
        """By column, the first row that a cell from above no longer covers."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag in ("table", "tr", "td", "th") or (tag in _PARAGRAPHS and self.cell is None):
            self.end_cell()
        self.unseen = tag in _UNSEEN or (self.unseen and ":" in tag)
        if tag == "table":
            self.covered, self.columns = {}, 0
        elif tag == "tr":
            self.row, self.column = self.row + 1, 0
            if _is_hidden(attributes):
                self.grid.look.hidden_rows.add(self.row)
        elif tag == "col":
            columns = range(self.columns, self.columns + _span(attributes, "span"))
            self.columns = columns.stop
            if _is_hidden(attributes):
                self.grid.look.hidden_columns.update(columns)
        elif tag in ("td", "th"):
            self.cell, self.row = attributes, max(self.row, 0)
        elif tag in _PARAGRAPHS:
            self.words.append(" ")
        elif tag == "sup":
            self.words.append("^")

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self.unseen = False
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.words.append(data)

    def end_cell(self) -> None:
        """Put the words that were collected into the grid."""
        text, cell = " ".join("".join(self.words).split()), self.cell
        self.words, self.cell = [], None
        if cell is None:
            if text:  # a title between tables
                self.row += 1
                self.grid.put((0, self.row), text)
            return
        while self.covered.get(self.column, 0) > self.row:
            self.column += 1
        place, across, down = (self.column, self.row), _span(cell, "colspan"), _span(cell, "rowspan")
        value: object = text
        share = percentage(text)
        if share is not None:
            value = share
            self.grid.look.percent.add(place)
        with suppress(ValueError):  # spreadsheets keep the unrounded number beside what they show
            value = float(cell.get("x:num") or cell.get("sdval") or "")
        if text:
            self.grid.put(place, value)
            self.grid.merge(place, across, down)
        if down > 1:
            self.covered |= dict.fromkeys(range(self.column, self.column + across), self.row + down)
        self.column += across


def _span(attributes: dict[str, str | None], name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", attributes.get(name) or "")
    return min(max(1, int(digits[1])), limits.MAX_COLUMNS) if digits else 1


def _is_hidden(attributes: dict[str, str | None]) -> bool:
    return "hidden" in attributes or bool(re.search(r"display:\s*none", attributes.get("style") or ""))
