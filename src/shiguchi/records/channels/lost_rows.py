"""Reports rows that lack a reading or are hidden, and asks if that could change a result."""

from collections.abc import Iterator

import numpy as np

from shiguchi.files.cells import BLANK, MARK
from shiguchi.records.blocks import Mask, Rows
from shiguchi.records.channels.columns import Choice
from shiguchi.records.extracts import Points
from shiguchi.records.regions import Region
from shiguchi.results.questions import Answer, Finding, for_this_specimen
from shiguchi.text import Text, row_ranges, spans


def lost_rows(
    region: Region, choice: Choice, complete: Mask, kept: Mask, rows: Rows, curve: Points
) -> Iterator[Finding]:
    """Report the rows of summaries, those that lack a reading, and those that are hidden.

    `complete` marks the region's rows that have both readings, and `kept` those that the config keeps.
    `rows` are the row numbers of the points of `curve`.
    """
    summary = [row + 1 for block in region.blocks for row in block.summary]
    if summary:
        yield Finding("", Text("Rows {rows} are a summary and were not read.", rows=row_ranges(summary)))
    if not complete.all():
        lacking = region.rows(1)[_lacking(region, choice, complete) & kept]
        if len(lacking):
            yield _left_out(lacking, rows, curve)
    if region.sheet.look.hidden_rows:
        is_hidden = np.isin(rows - 1, list(region.sheet.look.hidden_rows))
        if is_hidden.any():
            yield _hidden_rows(rows[is_hidden], is_hidden, curve)


def _lacking(region: Region, choice: Choice, complete: Mask) -> Mask:
    """Mark the rows that lack a reading. Blank rows, remarks and a longer neighbour's rows lack nothing."""
    kinds = np.array([region.kinds(heading.index) for heading, _ in (*choice.load, *choice.displacement)])
    has_part = (kinds >= MARK).any(axis=0)
    is_within = np.logical_or.accumulate(complete) & np.logical_or.accumulate(complete[::-1])[::-1]
    was_logged = region.sheet.has_number()[region.rows()] | (kinds != BLANK).all(axis=0)
    return np.asarray(~complete & (has_part | (is_within & was_logged)))


def _left_out(lacking: Rows, rows: Rows, curve: Points) -> Finding:
    note = Text(
        "Left out because of an empty, over-range or unreadable cell: {count} of the rows ({rows}).",
        count=len(lacking),
        rows=row_ranges(lacking.tolist()),
    )
    return Finding("rows-left-out", note, asks=_could_matter(np.searchsorted(rows, lacking), curve))


def _could_matter(places: Rows, curve: Points) -> bool:
    """Tell whether a gap may hide the peak, spans a long way, or ends the record before the failure.

    `places` has, for each missing row, the index of the point that follows it.
    """
    gaps, missing = np.unique(places, return_counts=True)
    displacement, load = curve
    share = np.abs(load) / np.abs(load).max()
    count = len(load)
    before, after = np.maximum(gaps - 1, 0), np.minimum(gaps, count - 1)
    # One or two readings of a dense log hide nothing.
    is_wide = (missing > count // 100) | (missing > 2)
    at_peak = np.maximum(share[before], share[after]) > 0.95
    long_way = np.abs(displacement[after] - displacement[before]) > 0.1 * np.ptp(displacement)
    ends_strong = share[-max(1, count // 10) :].max() > 0.8
    cut_short = (gaps == count) & ends_strong
    return bool((is_wide & (at_peak | long_way | cut_short)).any())


def _hidden_rows(rows: Rows, is_hidden: Mask, curve: Points) -> Finding:
    """Rows are mostly hidden to shorten a long log, so they are read. Ask if they hold an extreme value."""
    hold_an_extreme = False
    if not is_hidden.all():
        hold_an_extreme = any(np.ptp(values[~is_hidden]) < 0.99 * np.ptp(values) for values in curve)
    note = Text(
        "Rows {rows} are hidden in the workbook, and were read like the others.", rows=row_ranges(rows)
    )
    leave_out = Answer(
        Text("Leave the hidden rows out"),
        for_this_specimen({"skip_rows": spans(rows)}),
        code="skip-hidden-rows",
    )
    return Finding("hidden-rows", note, hold_an_extreme, (leave_out,))
