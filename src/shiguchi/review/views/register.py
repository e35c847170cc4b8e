"""The lab's register of specimens: what it holds, and a new one to fill in."""

import io

from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.register import FILES
from shiguchi.review.own_files import write_new
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown
from shiguchi.text import InputError, Text

# A workbook, since Excel turns a name such as 1-2 into a date when it opens a CSV file.
_NEW_FILE = "config/specimens.xlsx"
_COLUMNS = (
    # The heading, the width in characters, and Excel's format.
    (Text("Series"), 24, "@"),
    (Text("Specimen"), 24, "@"),
    (Text("Test date"), 14, "yyyy-mm-dd"),
    (Text("Density (kg/m³)"), 18, "General"),
    (Text("Moisture content (%)"), 22, "General"),
    (Text("How it failed"), 48, "@"),
)


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    return {
        "files": _existing_files(review),
        "new_file": _NEW_FILE,
        "folder": review.root,
        "specimens": _specimens(results),
    }


def make(review: Review, words: Language) -> str:
    """Make a register with a row for each specimen, and return its name. An existing one is kept."""
    review.reload()
    specimens = _specimens(review.results())
    if not specimens:
        raise InputError(Text("No specimen can be read yet. Fix the problems first."))
    if _existing_files(review) or not write_new(review.root, _NEW_FILE, _workbook(specimens, words)):
        raise InputError(Text("There is a register already, and it is kept as it is."))
    return _NEW_FILE


def _existing_files(review: Review) -> list[str]:
    return [name for name in FILES if (review.root / name).exists()]


def _specimens(results: Campaign) -> list[tuple[str, str]]:
    """List each specimen once, with its series."""
    found = []
    for series in results.series:
        if series.form != "data":
            found += [(series.name, specimen.name) for specimen in series.specimens]
    return list(dict.fromkeys(found))


def _workbook(specimens: list[tuple[str, str]], words: Language) -> bytes:
    import xlsxwriter  # late, so that the page opens sooner

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet = book.add_worksheet(words(Text("Register")))
        sheet.freeze_panes(1, 2)
        heading_style = book.add_format({"bold": True, "bottom": 1})
        for column, (heading, width, cell_format) in enumerate(_COLUMNS):
            sheet.set_column(column, column, width, book.add_format({"num_format": cell_format}))
            sheet.write_string(0, column, words(heading), heading_style)
        for row, (series, specimen) in enumerate(specimens, 1):
            sheet.write_string(row, 0, series)
            sheet.write_string(row, 1, specimen)
    return data.getvalue()
