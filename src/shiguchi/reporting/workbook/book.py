"""results/results.xlsx: the tables, then the sheets of each series."""

from shiguchi.config.appearance import Appearance
from shiguchi.reporting.tables.results import Table, result_tables
from shiguchi.reporting.words import Language, language
from shiguchi.reporting.workbook.check_sheet import add_check_sheet
from shiguchi.reporting.workbook.curves import add_curves
from shiguchi.reporting.workbook.lower_limits import add_k_table, uses_k_table
from shiguchi.reporting.workbook.sheets import MOST_ROWS, Book, Sheet, column_width
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import MEANINGS, meaning
from shiguchi.text import Text

_EVEN_IF_EMPTY = ("series", "specimens", "problems")
_ROWS_MEASURED = 500  # for the width of a column


def workbook_bytes(campaign: Campaign, appearance: Appearance) -> bytes:
    """Return the whole workbook, in the report's language and in the units of the tables."""
    book, words = Book(), language(appearance.language)
    for name, table in _tables(campaign, words).items():
        if table.rows or name in _EVEN_IF_EMPTY:
            _add_table(book.sheet(words.sheets.get(name, name)), table, words)
    k_table = ""
    needing_k = [series for series in campaign.series if uses_k_table(series)]
    if needing_k:
        k_table = add_k_table(book.sheet("k", " (95 %)"), needing_k, words)
    for series in campaign.series:
        if series.rule:
            sheet = book.sheet(series.name, " " + words(Text("check")))
            add_check_sheet(sheet, series, series.rule, words.for_kind(series.kind), k_table)
        if any(specimen.envelope for specimen in series.specimens):
            add_curves(book.sheet(series.name), series, words)
    return book.saved()


def _tables(campaign: Campaign, words: Language) -> dict[str, Table]:
    """Return the result tables as a person reads them, with the design values first."""
    tables = result_tables(campaign, words)
    series = _with_meanings(tables.pop("series"), campaign, words)
    questions = tables["questions"]
    # The answers are JSON, which only a program can use.
    tables["questions"] = Table(
        tuple(name for name in questions.columns if name != "answers"), questions.rows
    )
    return {"series": series, **tables}


def _with_meanings(table: Table, campaign: Campaign, words: Language) -> Table:
    meanings = []
    for series in campaign.series:
        for quantity in series.quantities:
            meanings.append(words(meaning(quantity.name, series)) if quantity.name in MEANINGS else "")
    rows = [{**row, "meaning": text} for row, text in zip(table.rows, meanings, strict=True)]
    return Table((*table.columns, "meaning"), tuple(rows))


def _add_table(sheet: Sheet, table: Table, words: Language) -> None:
    headings = [name if name in table.own else words.columns.get(name, name) for name in table.columns]
    rows = [list(map(row.get, table.columns)) for row in table.rows[: MOST_ROWS - 2]]
    widths = [column_width(cells) for cells in zip(headings, *rows[:_ROWS_MEASURED], strict=True)]
    sheet.head([headings], widths, frozen_columns=min(2, len(headings) - 1))
    if len(rows) < len(table.rows):
        rows.append([words(Text("Excel holds no more rows. The rest are in results/tables/."))])
    sheet.fill(1, rows)
