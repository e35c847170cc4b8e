"""Finds which zero the engineer's displacements count from, if the gauge did not start at zero."""

from dataclasses import replace

import numpy as np

from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.config.specimens import SpecimenSettings
from shiguchi.records.assembly import Record
from shiguchi.results.questions import Answer, Finding, for_this_specimen, question
from shiguchi.text import Text

_ROUNDED = 0.99  # of the start: a value read from a figure may be this much too small


def as_meant(record: Record, name: str, settings: SeriesSettings) -> Record:
    """Return the record with the zero that the specimen's own `slack`, `du` or `envelope` counts from.

    That is the first reading or the logged zero. Where both are possible, the engineer is asked. Keys under
    `sides` always count from the zero in use.
    """
    own, start = override_of(name, settings), abs(record.origin)
    if not start or own.slack == "auto" or "absolute-position" in (*own.accept, *settings.accept):
        return record
    slack = own.slack or 0.0
    places = [displacement for displacement, _ in own.envelope or () if displacement]
    if own.du:
        places.append(own.du + slack)
    at_peak = record.displacement[np.abs(record.load).argmax()]
    if at_peak * record.origin <= 0 or not (slack or places):
        return record

    travel = np.abs(record.displacement).max()
    may_count_from_logged_zero = min(places, default=slack + travel) >= _ROUNDED * start
    if not may_count_from_logged_zero:  # the places would be before the record's start
        return record
    may_count_from_first_reading = slack < abs(at_peak) and max(places, default=0) <= travel / _ROUNDED
    slack_removes_offset = slack >= _ROUNDED * start
    if slack_removes_offset and not may_count_from_first_reading:
        return record.as_logged()

    # Until the question is answered: if the slack removes the offset, do not remove it twice.
    if slack_removes_offset or not may_count_from_first_reading:
        return record.as_logged().noting(_which_zero(own, start, is_read_as_logged=True))
    findings = []
    for finding in record.findings:  # the new question replaces the reader's
        findings.append(replace(finding, asks=False) if finding.flag == "absolute-position" else finding)
    return replace(record, findings=tuple(findings)).noting(_which_zero(own, start, is_read_as_logged=False))


def _which_zero(own: SpecimenSettings, start: float, *, is_read_as_logged: bool) -> Finding:
    """Make the question. Its first answer is the reading that is not in use."""
    logged: dict[str, object] = {"displacement": {"zero": False}}
    if not own.slack:  # a slack must then remove the offset
        logged["slack"] = start
        if own.du and own.du > start:
            logged["du"] = own.du - start
    zeroed = {"displacement": {"zero": True}}
    answers = [
        Answer(Text("They count from the logged zero"), for_this_specimen(logged), code="logged-zero"),
        Answer(Text("They count from the first reading"), for_this_specimen(zeroed), code="first-reading"),
    ]
    if is_read_as_logged:
        answers.reverse()
    text = Text(
        "The gauge was logged from {start:.4g}, not from zero. The slack, δu or envelope that was set"
        " may count from the first reading or from the logged zero.",
        start=start,
    )
    return question("which-zero", text, *answers)
