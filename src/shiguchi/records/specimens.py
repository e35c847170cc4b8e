"""Decides which of the curves in a file are specimens, and names them."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.files.cells import Floats
from shiguchi.files.sheet import Sheet
from shiguchi.records.assembly import Record, Request, specimen_name
from shiguchi.records.channels.columns import Choice
from shiguchi.records.channels.terms import Terms
from shiguchi.records.extracts import Points, is_copy_of, is_model_of, is_named_as_extract, is_taken_from
from shiguchi.records.regions import Region
from shiguchi.results.questions import LEAVE_OUT, Finding, question
from shiguchi.text import InputError, Text

_LONGEST_ENVELOPE = 60


@dataclass(frozen=True, eq=False)
class Find:
    """A specimen's place in the file, or why it has none."""

    sheet: Sheet
    name: str
    region: Region | None
    outcome: Choice | InputError

    @cached_property
    def points(self) -> Points | None:
        """A rough reading, to compare it with others in the file."""
        if self.region is None or isinstance(self.outcome, InputError):
            return None
        displacement = _rough_sum(self.region, self.outcome.displacement)
        load = _rough_sum(self.region, self.outcome.load)
        read = np.isfinite(displacement) & np.isfinite(load)
        return (displacement[read], load[read]) if read.any() else None

    @property
    def size(self) -> int:
        """The number of its readings, or of its rows if it cannot be read."""
        if self.points:
            return len(self.points[0])
        return self.region.size if self.region else 0


def _rough_sum(region: Region, terms: Terms) -> Floats:
    columns = []
    for heading, weight in terms:
        factor = heading.unit.factor if heading.unit else 1
        columns.append(weight * region.numbers(heading.index) * factor)
    return np.asarray(np.sum(columns, axis=0))


def name_of(stem: str, part: str) -> str:
    """Return a specimen's name in the Unicode form that the config's names have."""
    return unicodedata.normalize("NFC", specimen_name(stem, part))


def specimens_among(
    finds: list[Find], request: Request, named: Collection[str]
) -> tuple[dict[str, Find], list[Finding]]:
    """Return the specimens by part, without hidden sheets and the lab's own extracts, and notes on those."""
    parts = dict(zip(finds, _parts(finds), strict=True))
    # If the config names a sheet as a specimen, even to exclude it, that name must still work.
    in_config = set(named)
    if isinstance(request.spec.displacement.post_ei_knm2, dict):
        in_config |= request.spec.displacement.post_ei_knm2.keys()
    pinned = [find for find, part in parts.items() if part and name_of(request.stem, part) in in_config]
    shown = [find for find in finds if not find.sheet.hidden]
    hidden = [find for find in finds if find.sheet.hidden and find not in pinned] if shown else []
    extracts = [find for find in _extracts(shown, request.spec) if find not in pinned]
    kept = [find for find in finds if find not in hidden and find not in extracts]

    findings = []
    if hidden:
        sheets = ", ".join(dict.fromkeys(find.sheet.name for find in hidden))
        note = Text("Hidden sheets were skipped: {sheets}.", sheets=sheets)
        findings.append(Finding("passed-over", note))
    if extracts:
        note = Text(
            "Skipped as an envelope or chart data, and not counted as a specimen: {names}.",
            names=", ".join(parts[find] for find in extracts),
        )
        findings.append(Finding("passed-over", note, any(_stands_alone(each, kept) for each in extracts)))
    if not shown:
        findings.append(Finding("", Text("A hidden sheet was read, because no other has a record.")))
    names = [parts[find] for find in kept] if pinned else _parts(kept)
    return dict(zip(names, kept, strict=True)), findings


def _extracts(finds: list[Find], spec: ReadSpec) -> list[Find]:
    """Find the curves that are named as drawn from a record, or whose points lie on one.

    If the config names its sheets, a curve is compared only with those on its own sheet.
    """
    if len(finds) < 2:
        return []

    def is_named(find: Find) -> bool:
        names = [find.name] if spec.sheet else [find.name, find.sheet.name]
        return any(is_named_as_extract(name, or_mean=len(finds) > 2) for name in names)

    def weight(find: Find) -> float:
        # Data for a chart may be resampled, and so be somewhat longer than its record.
        return find.size / 3 if is_named(find) else find.size

    records: list[Find] = []
    for find in sorted(finds, key=weight, reverse=True):
        others = [other for other in records if other.sheet is find.sheet or not spec.sheet]
        if is_named(find) and not all(map(is_named, others)):
            continue
        if spec.block != "split" and any(_is_drawn_from(find, other) for other in others):
            continue
        records.append(find)
    return [find for find in finds if find not in records]


def _is_drawn_from(find: Find, other: Find) -> bool:
    if find.points is None or other.points is None:
        return False
    return is_model_of(find.points, other.points) or is_taken_from(find.points, other.points)


def _stands_alone(extract: Find, records: list[Find]) -> bool:
    """Tell whether, despite its name, it is as long as a record and has a peak that none of them has."""
    loads = [each.points[1] for each in records if each.points]
    if not loads or extract.points is None or 2 * extract.size <= min(map(len, loads)):
        return False
    peaks = [np.abs(load).max() for load in loads]
    return not 0.97 * min(peaks) <= np.abs(extract.points[1]).max() <= 1.03 * max(peaks)


def doubts(record: Record, all_read: list[Record], request: Request) -> Iterator[Finding]:
    """Ask whether a record is a specimen of its own, beside the others in its file."""
    longest = max(len(each.rows) for each in all_read)
    # An envelope that was smoothed or averaged does not lie on its record, but is as short as any.
    if len(record.rows) <= min(_LONGEST_ENVELOPE, longest // 5) and not request.spec.sheet:
        note = Text(
            "It has {count} readings beside a record of {longest} in the same file, so it may be an"
            " envelope, not a specimen.",
            count=len(record.rows),
            longest=longest,
        )
        yield question("short-record", note, LEAVE_OUT)
    for other in all_read:
        if other is record:  # only the later of two is asked about
            return
        if is_copy_of((record.displacement, record.load), (other.displacement, other.load)):
            note = Text(
                "Its curve is the same as that of {other}, so one test may count twice.",
                other=specimen_name(request.stem, other.part),
            )
            yield question("likely-copy", note, LEAVE_OUT)
            return


def join(*names: str) -> str:
    """Join the names that are not empty with hyphens."""
    return "-".join(name for name in names if name)


def _parts(finds: list[Find]) -> list[str]:
    """Return names that tell the specimens of a file apart, and say no more."""
    if len(finds) == 1:
        return [""]
    names = [find.name for find in finds]
    if len({find.sheet.name for find in finds}) > 1:
        names = [join(find.sheet.name.strip(), find.name) for find in finds]
    counts = Counter(name.casefold() for name in names)
    parts = []
    for number, name in enumerate(names, 1):
        is_unique = name and counts[name.casefold()] == 1
        parts.append(name if is_unique else join(name, f"#{number}"))
    return parts
