"""Finds specimens that may be one test counted twice. That matters, as a larger n raises the design value."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np

from shiguchi.config.names import normalize_name
from shiguchi.decision import exclusion
from shiguchi.files.raw_file import original_of
from shiguchi.records.extracts import without_extract_words
from shiguchi.records.overlaps import Fingerprint, share_readings, suspects
from shiguchi.records.reader import Record
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text

_FLAG = "likely-copy"


def without_copies(specimens: Sequence[Specimen], is_wanted: Callable[[Specimen], bool]) -> list[Specimen]:
    """Stop counting the files that are named as copies.

    In a folder, the file must also have the original's readings. The user may have copied it as a template.
    """
    stems = {_stem(each) for each in specimens}
    counted = [each for each in specimens if each.rated and is_wanted(each)]
    contents = {(_stem(each), content(each)) for each in counted}

    def is_copy(specimen: Specimen) -> bool:
        original = _named_after(_stem(specimen), stems)
        if original is None:
            return False
        is_loose = len(PurePosixPath(specimen.file).parts) == 2
        _, says_so = original_of(_stem(specimen))
        return (is_loose and says_so) or (original, content(specimen)) in contents

    marked = []
    for specimen in specimens:
        if specimen.rated and is_wanted(specimen) and is_copy(specimen):
            specimen = replace(specimen, rated=False, flags=(*specimen.flags, _FLAG))
        marked.append(specimen)
    return marked


def likely_copies(specimens: Sequence[Specimen]) -> Iterator[Finding]:
    """Ask about each specimen that has another's curve, or is named after it. A table is asked once."""
    asked = set()
    for specimen, text in (*_set_aside(specimens), *_counted_twice(specimens)):
        # The rows of a copied table have the same names as the originals, so its file is excluded instead.
        name = specimen.name if specimen.envelope else PurePosixPath(specimen.file).name
        if name not in asked:
            asked.add(name)
            yield question(_FLAG, text, _leave_out(name), specimen=specimen.name)


def cut_copies(
    specimens: Sequence[Specimen],
    fingerprints: dict[str, Fingerprint],
    record_of: Callable[[Specimen], Record],
) -> Iterator[Finding]:
    """Ask about each record that is a shorter copy of another, whatever their names are.

    `fingerprints` are by specimen. `record_of` may be slow, and is called only for suspects.
    """
    asked = {specimen.name for specimen, _ in _counted_twice(specimens)}
    counted = [each for each in specimens if each.rated and each.name in fingerprints]
    counted = [each for each in counted if _FLAG not in each.flags]
    for pair in suspects([fingerprints[each.name] for each in counted]):
        both = [counted[index] for index in pair]
        if any(each.name in asked for each in both):
            continue
        records = {each.name: record_of(each) for each in both}
        if share_readings(*((each.displacement, each.load, each.rows) for each in records.values())):
            lengths = {name: len(record.rows) for name, record in records.items()}
            finding = _on_a_cut_copy(lengths)
            asked.add(finding.specimen)
            yield finding


def _on_a_cut_copy(lengths: dict[str, int]) -> Finding:
    """Ask about the shorter of two records. If they are as long, the longer name is probably the copy's."""
    copy, original = sorted(lengths, key=lambda name: (lengths[name], -len(name)))
    text = Text(
        "Its {count} readings repeat those of {other}, which has {other_count}. So one test may count twice.",
        count=lengths[copy],
        other=original,
        other_count=lengths[original],
    )
    instead = Answer(
        Text("Leave out {name} instead", name=original),
        (exclusion(original),),
        code="leave-out-original",
    )
    return question(_FLAG, text, _leave_out(copy), instead, specimen=copy)


def _leave_out(name: str) -> Answer:
    return Answer(Text("Leave it out as a copy"), (exclusion(name),), code="leave-out-copy")


def _set_aside(specimens: Sequence[Specimen]) -> Iterator[tuple[Specimen, Text]]:
    """Yield the specimens that `without_copies` stopped counting, and that nobody has decided on."""
    stems = {_stem(each) for each in specimens}
    settled = set()
    for specimen in specimens:
        if specimen.rated or "excluded" in specimen.flags or "pilot" in specimen.flags:
            settled.add((specimen.file, specimen.name))
    for specimen in specimens:
        if _FLAG in specimen.flags and (specimen.file, specimen.name) not in settled:
            text = Text(
                "Its file is named as a copy of {other}, so it is not counted."
                " If it is a test of its own, rename the file.",
                other=_named_after(_stem(specimen), stems),
            )
            yield specimen, text


def _counted_twice(specimens: Sequence[Specimen]) -> Iterator[tuple[Specimen, Text]]:
    """Yield the counted specimens that have the envelope of another, or are named after another."""
    # The shorter name is probably the original.
    counted = sorted((each for each in specimens if each.rated), key=lambda each: len(each.name))
    stems = {_stem(each) for each in counted}
    first_with: dict[Hashable, Specimen] = {}
    for specimen in counted:
        twin = first_with.setdefault(content(specimen), specimen) if specimen.envelope else specimen
        if _FLAG in specimen.flags:
            continue  # the reader has already asked about a copy within one file
        namesake = _named_after(_stem(specimen), stems)
        if twin is not specimen:
            text = Text(
                "Its curve is the same as that of {other}, so one test may count twice.", other=twin.name
            )
            yield specimen, text
        elif namesake:
            text = Text(
                "Its file is named as a copy of {other}, so one test may count twice.", other=namesake
            )
            yield specimen, text


def content(specimen: Specimen) -> Hashable:
    """Return a value that is equal for two specimens with the same envelope, or the same row of a table."""
    curve = specimen.envelope
    if curve:
        # Single precision, so that a copy in another format or unit still matches.
        return np.array([curve.displacement, curve.load], "f4").tobytes()
    return specimen.name, *specimen.values.items()


def _stem(specimen: Specimen) -> str:
    return normalize_name(PurePosixPath(specimen.file).stem)


def _named_after(stem: str, stems: set[str]) -> str | None:
    """Return the file that this one is named after, as a copy or as its envelope."""
    original, says_so = original_of(stem)
    # `nail (2)` beside `nail` is often the second specimen. `nail-1 (2)` is a copy.
    if original != stem and original in stems and (says_so or original[-1:].isdigit()):
        return original
    record = without_extract_words(stem)
    return record if record != stem and record in stems else None
