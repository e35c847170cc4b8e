"""Checks that the cells of a row belong together, and to the headings above them."""

from collections.abc import Sequence

from shiguchi.config.reading import ReadSpec
from shiguchi.records.advice import Remedies, listed
from shiguchi.records.blocks import Mask
from shiguchi.records.channels.columns import Choice
from shiguchi.records.header.headings import Heading
from shiguchi.records.regions import Region
from shiguchi.results.questions import Finding
from shiguchi.text import InputError, Text, row_ranges


def check_clocks(region: Region, headings: Sequence[Heading]) -> None:
    """Refuse channels that were sampled at different rates. Only a TDMS file says so."""
    if not region.sheet.clocks:
        return
    clocks = [region.sheet.clocks[heading.index] for heading in headings]
    counts = [count for count, _ in clocks]
    known_steps = [step for _, step in clocks if step]
    rates_differ = len(set(known_steps)) > 1
    # Where a rate is not given, the number of readings shows it.
    counts_differ = len(known_steps) < len(clocks) and min(counts) < 0.99 * max(counts)
    if rates_differ or counts_differ:
        raise InputError(
            Text(
                "the channels {columns} were sampled at different rates or times, so their readings cannot"
                " be paired. Export them with one time axis.",
                columns=listed(headings),
            )
        )


def extra_cells(region: Region, choice: Choice, kept: Mask, spec: ReadSpec, cures: Remedies) -> list[Finding]:
    """Look for numbers past the header's end. If most rows have them, the file is refused.

    The cause is a comma within a number, or a header that lacks its first name.
    """
    names_row = region.header.names_row
    if names_row is None:
        return []
    header_width = len(region.sheet.texts(names_row))
    if header_width >= len(region.sheet.kinds):
        return []
    rows = region.rows()
    table_end = _end_of_table(region, names_row, max(heading.index for heading in choice.headings))
    has_extra = region.sheet.has_number(slice(header_width, table_end))[rows] & kept
    if has_extra.mean() > 0.5 and not _names_columns_by_number(spec):
        cause = Text(
            "row {row} has more cells than the header has names, so the names may not be above their"
            " columns. If numbers hold commas, export again with another separator. Otherwise give the"
            " columns by number.",
            row=rows[has_extra][0] + 1,
        )
        setting = "load: {column: NUMBER, unit: UNIT}\ndisplacement: {column: NUMBER, unit: UNIT}"
        raise cures.error(cause, setting, "--load NUMBER --displacement NUMBER")
    if has_extra.all() or not has_extra.any():
        return []
    note = Text(
        "Rows {rows} have more cells than the header has names.", rows=row_ranges(rows[has_extra] + 1)
    )
    return [Finding("extra-cells", note, asks=True)]


def _end_of_table(region: Region, names_row: int, last_read: int) -> int | None:
    """Find the first later column that is empty in the header and in every row. A lab's notes may follow."""
    kinds, rows = region.sheet.kinds, region.rows()
    for column in range(last_read + 1, len(kinds)):
        if not kinds[column, names_row] and not kinds[column, rows].any():
            return column
    return None


def _names_columns_by_number(spec: ReadSpec) -> bool:
    if not spec.load.terms or not spec.displacement.terms:
        return False
    return all(str(column).isdecimal() for column, _ in (*spec.load.terms, *spec.displacement.terms))
