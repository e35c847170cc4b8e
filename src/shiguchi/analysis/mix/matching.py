"""Matches the specimens of a mix's parts with each other, and with the tests of the mixed joint."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from shiguchi.analysis.mix.parts import parts_of
from shiguchi.config.mixes import MixSettings
from shiguchi.config.names import normalize_name
from shiguchi.curves.mixing import Part
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.text import Text

MEAN = "mean"
"""The label of the parts' mean curves."""
CATALOGUE = "catalogue"
"""The label of the parts, if all of them are given by catalogue values."""
_REPLICATE = re.compile(r"(?P<number>\d+)[)）]?$|(?<![A-Za-z])(?P<letter>[A-Za-z])$")


@dataclass(frozen=True)
class Matching:
    """The sets of parts to be summed, and the tests that each is compared with."""

    parts: dict[str, list[Part]]
    """The parts by label: the number or letter that their specimens share, `MEAN` or `CATALOGUE`."""
    notes: tuple[Text, ...] = ()
    flags: tuple[str, ...] = ()
    tests: tuple[tuple[Specimen, str], ...] = ()
    """Each test, with the label of its parts."""


def match_specimens(settings: MixSettings, series: Mapping[str, Series], limit: float | None) -> Matching:
    """Match by the number or letter that ends the specimens' names. What has no match uses mean curves."""
    matching = _matched_parts(settings, series, limit)
    tests = series[settings.tested].rated if settings.tested else ()
    own_labels = list(replicates(tests)) or [""] * len(tests)
    otherwise = CATALOGUE if CATALOGUE in matching.parts else MEAN
    labels = [label if label in matching.parts else otherwise for label in own_labels]
    if MEAN in labels and MEAN not in matching.parts:
        parts = matching.parts | {MEAN: parts_of(settings, series, limit)}
        note = Text("Tests with no matching specimens are compared with the parts' mean curves.")
        matching = replace(matching, parts=parts, notes=(*matching.notes, note))
    return replace(matching, tests=tuple(zip(tests, labels, strict=True)))


def replicates(specimens: Sequence[Specimen]) -> dict[str, Specimen]:
    """Return the specimens by the last number or letter of their names. Return none unless all differ."""
    found = {}
    for specimen in specimens:
        match = _REPLICATE.search(normalize_name(specimen.name))
        if match:
            label = str(int(match["number"])) if match["number"] else match["letter"].lower()
            found[label] = specimen
    return found if len(found) == len(specimens) else {}


def _matched_parts(settings: MixSettings, series: Mapping[str, Series], limit: float | None) -> Matching:
    rated = {part.series: series[part.series].rated for part in settings.parts if part.series}
    if not rated:
        return Matching({CATALOGUE: parts_of(settings, series, limit)})
    labelled = {name: replicates(specimens) for name, specimens in rated.items()}
    first, *others = labelled.values()
    common = [label for label in first if all(label in other for other in others)]
    if not settings.match or 2 * len(common) <= max(map(len, rated.values())):
        note = Text(
            "The specimens are not matched by number or letter, so each part is its series' mean curve."
        )
        return Matching({MEAN: parts_of(settings, series, limit)}, (note,), ("mean-curves",))

    parts = {}
    for label in common:
        singles = {name: replace(series[name], specimens=(own[label],)) for name, own in labelled.items()}
        parts[label] = parts_of(settings, singles, limit)
    matched = Text("Specimens are matched by the number or letter that ends their names.")
    left_out = []
    for own in labelled.values():
        left_out += [specimen.name for label, specimen in own.items() if label not in common]
    if not left_out:
        return Matching(parts, (matched,))
    note = Text(
        "Left out, because another part has no matching specimen: {names}.", names=", ".join(left_out)
    )
    return Matching(parts, (matched, note), ("unmatched",))
