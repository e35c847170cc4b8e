"""A sheet filled in from the top down, with inputs and formulas in different colours."""

from math import ceil

from xlsxwriter.utility import xl_rowcol_to_cell

from shiguchi.quantities import Cell
from shiguchi.reporting.words import Language
from shiguchi.reporting.workbook.sheets import HEADING, Sheet, number_format, text_width
from shiguchi.text import Words

_LABEL_WIDTH, _WIDTH = 42, 12  # characters
_LINE_PT = 15
_TALLEST_ROW_PT = 409  # Excel's limit
_BOX = {"border": 1, "border_color": "#BBBBBB"}
_INPUT = {"font_color": "#0000FF", "bg_color": "#FFFBE6"}


class Form:
    """Writes on the row `row`, which `line` moves on. Inputs and formulas return their addresses."""

    def __init__(self, sheet: Sheet, words: Language, columns: int) -> None:
        self.sheet = sheet
        self.words = words
        self.columns = columns
        self.row = -1
        cells = sheet.cells
        cells.set_column(0, 0, _LABEL_WIDTH)
        cells.set_column(1, columns, _WIDTH)
        cells.hide_gridlines(2)
        cells.set_paper(9)  # A4
        cells.fit_to_pages(1, 0)

    def line(self, label: Words, **style: object) -> None:
        """Begin the next row with its label."""
        self.row += 1
        self.text(0, label, **style)

    def text(self, column: int, text: Words, **style: object) -> None:
        self.sheet.text(self.row, column, self.words(text), self.sheet.book.style(**_BOX | style))

    def headings(self, *texts: Words) -> None:
        self.line(texts[0], **HEADING)
        for column, text in enumerate(texts[1:], 1):
            self.text(column, text, **HEADING, align="center", shrink=True)

    def section(self, title: Words, size: int = 12) -> None:
        """Write a title, with an empty row above it unless it is the first."""
        self.row += 1 if self.row < 0 else 2
        self.sheet.text(self.row, 0, self.words(title), self.sheet.book.style(bold=True, font_size=size))

    def remark(self, column: int, text: Words) -> None:
        self.sheet.text(self.row, column, self.words(text), self.sheet.book.style(indent=1))

    def paragraph(self, text: Words) -> None:
        """Write text across all columns. Excel does not fit a merged cell's height, so it is estimated."""
        self.row += 1
        said, style = self.words(text), self.sheet.book.style(text_wrap=True, valign="top")
        self.sheet.cells.merge_range(self.row, 0, self.row, self.columns, "", style)
        self.sheet.text(self.row, 0, said, style)
        room = _LABEL_WIDTH + _WIDTH * self.columns
        lines = sum(max(1, ceil(1.05 * text_width(part) / room)) for part in said.split("\n"))
        self.sheet.cells.set_row(self.row, min(_TALLEST_ROW_PT, _LINE_PT * lines + 1))

    def number(self, column: int, value: float | None, shown: str = "", **style: object) -> str:
        """Write a value. `shown` is Excel's format, by default four figures."""
        if not shown:
            shown = number_format(value or 1.0)
        look = self.sheet.book.style(**_BOX | style, num_format=shown)
        self.sheet.cells.write(self.row, column, value, look)
        return self.address(column)

    def input(self, column: int, value: float | None, shown: str = "") -> str:
        """Write a value that the checker may change."""
        return self.number(column, value, shown, **_INPUT)

    def formula(self, column: int, formula: str, value: Cell, shown: str = "", **style: object) -> str:
        """Write a formula with the `value` that shiguchi found. Previews show it; Excel calculates again."""
        if not shown:
            shown = number_format(value if isinstance(value, float) else 1.0)
        look = self.sheet.book.style(**_BOX | style, num_format=shown, align="right")
        self.sheet.cells.write_formula(self.row, column, f"={formula}", look, "" if value is None else value)
        return self.address(column)

    def address(self, column: int) -> str:
        return str(xl_rowcol_to_cell(self.row, column))


def if_numbers(formula: str, *cells: str) -> str:
    """Return a formula that is blank unless each of the cells holds a number."""
    return f'IF(COUNT({",".join(cells)})={len(cells)},{formula},"")'
