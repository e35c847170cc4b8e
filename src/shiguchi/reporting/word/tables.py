"""The report's tables as Word tables."""

from collections.abc import Callable, Iterator, Sequence
from math import floor
from unicodedata import east_asian_width

import numpy as np
from docx.document import Document
from docx.shared import Mm, Pt
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from shiguchi.reporting.page.grids import Entry, Grid
from shiguchi.reporting.word.styles import PADDING_MM, TABLE_PT
from shiguchi.reporting.word.text import add, styled, write, write_spans

_EM_MM = TABLE_PT * 25.4 / 72
_THIN, _LATIN, _CAPITAL = 0.38, 0.64, 0.72  # ems: generous, since a computer without Arial uses a wider font
_BOLD, _SMALL = 1.12, 0.87  # relative to plain text
_INDENT_MM = 1.5  # of text that follows a number
_LONGEST_WORD = 12  # ems: a longer word may be broken
_LEAST_TEXT = 7  # ems: no column of Japanese text is made narrower
_NARROW = 0.65  # of the page: the width of a table with few columns
_KEPT_AT_START, _KEPT_AT_END = 3, 2  # rows that are never left alone on a page
_STATISTICS_FILL = "F6F7F9"


def frame(file: Document, widths_mm: Sequence[float], style: str = "Frame") -> Table:
    """Add a table that has no rows yet. A frame has no lines."""
    table: Table = file.add_table(0, len(widths_mm))
    table.autofit = False
    table._tbl.tblStyle_val = style
    for column, width in zip(table.columns, widths_mm, strict=True):
        column.width = Mm(width)
    return table


def whole_row(table: Table, heading: bool = False) -> list[_Cell]:
    """Add a row that stays on one page. A heading is repeated on each page."""
    row = table.add_row()._tr
    add(row.get_or_add_trPr(), "cantSplit")
    if heading:
        add(row.trPr, "tblHeader")
    return [_Cell(cell, table) for cell in row.tc_lst]


def add_grid(file: Document, grid: Grid, page_mm: float, finish: Callable[[Paragraph, Entry], None]) -> None:
    """Add a table that fits the page's width. `finish` is called for each cell, after it is filled."""
    widths, scale = _widths(grid, page_mm)
    table = frame(file, widths, "Results")
    rows = list(grid.rows)
    if grid.has_head:
        rows.insert(0, ("head", grid.head))
    stays_whole = grid.stays_whole
    for index, (look, entries) in enumerate(rows):
        rows_below = len(rows) - 1 - index
        if rows_below:
            keep_with_next = stays_whole or index < _KEPT_AT_START or rows_below < _KEPT_AT_END
        else:
            keep_with_next = bool(grid.note)
        before = Entry()
        for cell, entry in _joined_cells(whole_row(table, look == "head"), widths, entries):
            paragraph = _fill(cell, entry, look)
            if scale < 1:
                _shrink(paragraph, scale)
            if _looks(before, "number") and not _looks(entry, "number"):
                paragraph.paragraph_format.left_indent = Mm(_INDENT_MM)
            if keep_with_next:
                paragraph.paragraph_format.keep_with_next = True
            finish(paragraph, entry)
            before = entry


def _joined_cells(
    cells: Sequence[_Cell], widths: Sequence[float], entries: Sequence[Entry]
) -> Iterator[tuple[_Cell, Entry]]:
    """Yield each entry with its cell, which has taken the place of the cells that it covers."""
    first = 0
    for entry in Grid.shown(entries):
        cell, end = cells[first], first + 1 + entry.joins
        if entry.joins:
            for covered in cells[first + 1 : end]:
                covered._tc.getparent().remove(covered._tc)
            cell.width = Mm(sum(widths[first:end]))
            cell._tc.grid_span = 1 + entry.joins
        yield cell, entry
        first = end


def _looks(entry: Entry, *looks: str) -> bool:
    """Tell whether the entry has one of these looks."""
    return not set(looks).isdisjoint(entry.look.split())


def _fill(cell: _Cell, entry: Entry, row_look: str) -> Paragraph:
    if row_look == "statistic":
        add(cell._tc.tcPr, "shd", val="clear", color="auto", fill=_STATISTICS_FILL)
    paragraph = styled(cell.paragraphs[0], "Table Number" if _looks(entry, "number") else "Table Text")
    style = ""
    if row_look == "head" or _looks(entry, "key"):
        style = "Strong"
    elif _looks(entry, "code"):
        style = "Code"
    if entry.text:
        run = write(paragraph, entry.text, style, entry.link)
        if row_look == "aside":
            run.italic = True
    write_spans(paragraph, entry.after)
    if entry.below:
        write(paragraph, f"\n{entry.below}", "Small")
    return paragraph


def _shrink(paragraph: Paragraph, scale: float) -> None:
    for run in paragraph._p.xpath(".//w:r"):  # those in links too
        size = TABLE_PT * _SMALL if run.style in ("Small", "Code") else TABLE_PT
        Run(run, paragraph).font.size = Pt(max(1, floor(2 * scale * size) / 2))


def _widths(grid: Grid, page_mm: float) -> tuple[list[float], float]:
    """Return the widths of the columns in mm, and the scale of the letters.

    If the page is too narrow, the headings wrap first, then the widest text. Last, the letters get smaller.
    """
    least, wanted = _needs(grid, wrap_head=False)
    if sum(wanted) > page_mm:
        least, wanted = _needs(grid, wrap_head=True)
    widths = least
    for widest in range(floor(page_mm), -1, -1):
        capped = np.clip(widest, least, wanted)
        if capped.sum() <= page_mm:
            widths = list(capped)
            break
    is_narrow = sum(widths) < 0.9 * _NARROW * page_mm and not grid.look
    table_mm = _NARROW * page_mm if is_narrow else page_mm
    padding = 2 * PADDING_MM * len(widths)
    scale = (table_mm - padding) / (sum(widths) - padding)
    return [width * table_mm / sum(widths) for width in widths], scale


def _needs(grid: Grid, wrap_head: bool) -> tuple[list[float], list[float]]:
    """Return the least width of each column, and the width at which none of its lines wraps."""
    least, wanted = [0.0] * len(grid.head), [0.0] * len(grid.head)
    cells = []
    for look, row in (("head", grid.head), *grid.rows):
        cells += [(first, cell, look == "head") for first, cell in enumerate(row)]
    # A cell over several columns comes last. Its last column takes what those before it lack.
    for first, cell, is_head in sorted(cells, key=lambda found: found[1].joins):
        last = first + cell.joins
        for wrapped, unwrapped in _sizes(cell, is_head):
            whole = wrapped if wrap_head and is_head else unwrapped
            least[last] = max(least[last], wrapped - sum(least[first:last]))
            wanted[last] = max(wanted[last], least[last], whole - sum(wanted[first:last]))
    return least, wanted


def _sizes(cell: Entry, is_head: bool) -> Iterator[tuple[float, float]]:
    """Yield the width of each line in mm: wrapped as far as it may be, and not wrapped."""
    wraps = is_head or not _looks(cell, "number", "tight", "index", "code")
    em_mm = _EM_MM
    if is_head or _looks(cell, "key"):
        em_mm *= _BOLD
    if _looks(cell, "code") or not cell.text:
        em_mm *= _SMALL
    margin = 2 * PADDING_MM
    if not _looks(cell, "number", "index", "name"):
        margin += _INDENT_MM
    text = " ".join((cell.text, *(span.text for span in cell.after))).strip()
    lines = [(line, em_mm) for line in text.split("\n")]
    lines.append((cell.below, _SMALL * _EM_MM))
    for line, size in lines:
        whole = _ems(line)
        wrapped = _longest_word_ems(line) if wraps else whole
        yield size * wrapped + margin, size * whole + margin


def _longest_word_ems(line: str) -> float:
    """Japanese text may wrap anywhere, and so may a very long word."""
    longest = 0.0
    for word in line.split():
        limit = _LONGEST_WORD if word.isascii() else _LEAST_TEXT
        longest = max(longest, min(_ems(word), limit))
    return longest


def _ems(text: str) -> float:
    """Estimate the width of a text, in units of its font's size."""
    return sum(map(_character_ems, text)) + 0.3


def _character_ems(character: str) -> float:
    if character in "▶mwMW%" or east_asian_width(character) in "WF":
        return 1
    if character in " .,:()/ijlrtf":
        return _THIN
    return _CAPITAL if character.isupper() else _LATIN
