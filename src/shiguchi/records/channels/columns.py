"""Which columns are the load and the displacement. Where that is not clear, the user is asked."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shiguchi.config.reading import Channel, ReadSpec
from shiguchi.files.cells import NUMBER, fold, sample
from shiguchi.records import vocabulary
from shiguchi.records.advice import Cures, SettingNeededError, listed, quoted
from shiguchi.records.channels.needs import columns_needed, example_for, units_needed, why_unsettled
from shiguchi.records.channels.terms import BASES, KINDS, Terms, could_be
from shiguchi.records.header.headings import Heading
from shiguchi.records.header.labels import is_unit
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.results.questions import Answer, Finding
from shiguchi.text import Text
from shiguchi.units import parse_unit

# Columns that differ by less than this share of their range are one channel shown twice.
_SAME = 0.002


@dataclass(frozen=True)
class Choice:
    """The columns of one specimen."""

    name: str
    load: Terms
    displacement: Terms
    then: Terms = ()
    """The gauge that takes over from `displacement`."""
    findings: tuple[Finding, ...] = ()
    spare: tuple[Heading, ...] = ()
    """The other columns, of which one might take over."""

    @property
    def headings(self) -> list[Heading]:
        """The columns that are read."""
        return [heading for heading, _ in (*self.load, *self.displacement, *self.then)]


def choose_columns(region: Region, spec: ReadSpec, cures: Cures) -> list[Choice]:
    """One choice, or one for each specimen where they stand side by side."""
    channels = {LOAD: spec.load, DISPLACEMENT: spec.displacement}
    needs, named = [], {}
    for role, channel in channels.items():
        try:
            named[role] = _named(region, channel, role, cures)
        except SettingNeededError as need:
            needs.append(need)
    seconds = _second_gauges(region, spec, cures)
    taken = {h.index for options in (*named.values(), seconds) for terms in options for h, _ in terms}
    free = [heading for heading in region.headings if heading.index not in taken]
    options = {role: named[role] or _found(region, free, role, spec) for role in named}
    if not needs and _side_by_side(region, options[LOAD], options[DISPLACEMENT]):
        pairs = list(zip(options[LOAD], options[DISPLACEMENT], strict=True))
        seconds = _one_each(seconds, len(pairs), region, cures)
        return [
            Choice(n, *pair, then) for n, pair, then in zip(_pair_names(pairs), pairs, seconds, strict=True)
        ]
    main = {role: _main(region, options[role]) for role in options}
    if unsettled := {role: rivals for role, rivals in main.items() if len(rivals) != 1}:
        needs.append(columns_needed(region, unsettled, spec, cures))
    if needs:
        for role in (role for role in main if role not in unsettled):
            needs += units_needed(region, main[role][0], channels[role], role, cures)
        raise cures.together(needs)
    load, displacement = main[LOAD][0], main[DISPLACEMENT][0]
    findings = (
        *(_chosen_among(main[role][0], options[role]) for role in BASES if len(options[role]) > 1),
        *_hidden_columns(region, (*load, *displacement), free),
        *_called_by_number(region, spec),
        *(() if spec.displacement.terms else _unnamed_gauge(region, displacement[0][0])),
    )
    (then,) = _one_each(seconds, 1, region, cures)
    spare = (heading for heading in free if heading not in (load[0][0], displacement[0][0]))
    return [Choice("", load, displacement, then, findings, () if then else tuple(spare))]


def _found(region: Region, free: list[Heading], role: str, spec: ReadSpec) -> list[Terms]:
    """A hidden column is used only if no visible one fits."""
    shown = [heading for heading in free if heading.index not in region.sheet.look.hidden_columns]
    return [((h, 1.0),) for h in _candidates(shown, role, spec) or _candidates(free, role, spec)]


def _named(region: Region, channel: Channel, role: str, cures: Cures) -> list[Terms]:
    """The columns that the config names: several times over, if the names repeat."""
    matches = []
    for reference, weight in channel.terms:
        found = _matching(region.headings, reference, alone=len(channel.terms) == 1)
        if not found:
            cause = Text(
                "there is no column of numbers called {column}. The columns are: {columns}.",
                column=quoted(reference),
                columns=listed(region.headings),
            )
            raise cures.error(cause, *example_for(region, role, [], channel))
        matches.append([(heading, weight) for heading in found])
    if len({len(found) for found in matches}) > 1:
        rivals: list[Terms] = [(term,) for term in max(matches, key=len)]
        raise cures.error(why_unsettled(role, rivals), *example_for(region, role, rivals, channel))
    return list(zip(*matches, strict=True))


def _second_gauges(region: Region, spec: ReadSpec, cures: Cures) -> list[Terms]:
    try:
        return _named(region, spec.displacement.then or Channel(), DISPLACEMENT, cures)
    except SettingNeededError as need:
        raise cures.error(need.cause, "displacement: {then: NUMBER}") from None


def _one_each(seconds: list[Terms], specimens: int, region: Region, cures: Cures) -> list[Terms]:
    if seconds and len(seconds) != specimens:
        cause = Text(
            "`then` must name one gauge for each specimen. The columns are: {columns}.",
            columns=listed(region.headings),
        )
        raise cures.error(cause, "displacement: {then: NUMBER}")
    return seconds or [()] * specimens


def _matching(headings: tuple[Heading, ...], reference: int | str, alone: bool) -> list[Heading]:
    name = fold(str(reference)).lstrip("#")
    if isinstance(reference, str):
        exact = [heading for heading in headings if fold(heading.name) == name]
        if found := exact or [heading for heading in headings if name in heading.aliases]:
            return found
    if name.isdecimal():
        return [heading for heading in headings if heading.index + 1 == int(name)]
    # Within a series, one file's `GAMMA` is often another's `GAMMA1`.
    numbered = [h for h in headings if re.fullmatch(re.escape(name) + r"[ _]?\d+", fold(h.name))]
    return numbered if alone and len(numbered) == 1 and not name[-1:].isdigit() else []


def _candidates(headings: list[Heading], role: str, spec: ReadSpec) -> list[Heading]:
    found = [heading for heading in headings if could_be(heading, role)]
    # A column in a unit that fits is preferred to one in volts or strain.
    found = [h for h in found if h.unit or not is_unit(h.unit_text)] or found
    base = _base_asked_for(role, spec)
    return [h for h in found if not h.unit or h.unit.base == base] or found if base else found


def _base_asked_for(role: str, spec: ReadSpec) -> str | None:
    if role == LOAD and spec.load.arm_mm:
        return "kN"
    if role == DISPLACEMENT and spec.displacement.divisor_mm:
        return "mm"
    if spec.kind:
        return KINDS[spec.kind][role == DISPLACEMENT]
    unit = parse_unit((spec.load if role == LOAD else spec.displacement).unit or "")
    return unit.base if unit else None


def _side_by_side(region: Region, loads: list[Terms], displacements: list[Terms]) -> bool:
    """Whether the same two quantities repeat across the sheet, with other readings each time."""
    if len(loads) != len(displacements) or len(loads) < 2:
        return False
    pairs = [
        (load[0][0], displacement[0][0]) for load, displacement in zip(loads, displacements, strict=True)
    ]
    order = [index for pair in pairs for index in sorted(heading.index for heading in pair)]
    names = {tuple(vocabulary.keywords(heading.name) for heading in pair) for pair in pairs}
    bases = {heading.unit.base for pair in pairs for heading in pair if heading.unit}
    converted = len({load.unit for load, _ in pairs}) > 1 and _same(region, pairs[0][0], pairs[1][0])
    return order == sorted(order) and len(names) == 1 and len(bases) <= 2 and not converted


def _pair_names(pairs: list[tuple[Terms, Terms]]) -> list[str]:
    """The labels above the pairs, else what differs in their names, else their numbers."""
    firsts = [min(load[0][0], displacement[0][0], key=lambda h: h.index) for load, displacement in pairs]
    words = [
        re.findall(r"[A-Za-z0-9.]+(?:-[A-Za-z0-9.]+)*|[^\W_A-Za-z0-9]+", load[0][0].name) for load, _ in pairs
    ]
    shared = set(words[0]).intersection(*words)
    own = ["-".join(word for word in each if word not in shared) for each in words]
    groups = [heading.group for heading in firsts]
    for names in (groups, [re.sub(r"(?i)^(load|force|kraft)-?", "", name) for name in own]):
        if all(names) and len(set(map(fold, names))) == len(names):
            return names
    return [str(number) for number in range(1, len(pairs) + 1)]


def _main(region: Region, options: list[Terms]) -> list[Terms]:
    """The one option that is clearly meant, or all that could be."""
    if len(options) < 2 or len(options[0]) > 1:
        return options
    headings = [terms[0][0] for terms in options]
    filled = [heading for heading in headings if (region.kinds(heading.index) >= NUMBER).any()]
    distinct: list[Heading] = []
    for heading in sorted(filled or headings, key=lambda h: not _is_plain(h)):
        if not any(_same(region, heading, other) for other in distinct):
            distinct.append(heading)
    means = [h for h in distinct if vocabulary.MEAN.search(fold(h.name))]
    gauges = [h for h in distinct if h.roles or vocabulary.CHANNEL.fullmatch(fold(h.name))]
    one_quantity = len({heading.unit and heading.unit.base for heading in distinct}) == 1
    if one_quantity and len(means) == 1:
        distinct = means
    elif one_quantity and len(gauges) == 1 and _is_plain(gauges[0]):
        distinct = gauges
    return [terms for terms in options if terms[0][0] in distinct]


def _is_plain(heading: Heading) -> bool:
    return bool(vocabulary.PLAIN.fullmatch(fold(heading.name)))


def _same(region: Region, one: Heading, other: Heading) -> bool:
    if not (one.unit and other.unit) or one.unit.base != other.unit.base:
        return False
    a = np.array(sample(region.numbers(one.index), 2000)) * one.unit.factor
    b = np.array(sample(region.numbers(other.index), 2000)) * other.unit.factor
    read = ~np.isnan(a)
    if not read.any() or (read == np.isnan(b)).any():
        return False
    return bool(min(np.abs(a - b)[read].max(), np.abs(a + b)[read].max()) <= _SAME * np.ptp(a[read]))


def _chosen_among(chosen: Terms, options: list[Terms]) -> Finding:
    others = listed(terms[0][0] for terms in options if terms is not chosen)
    return Finding(
        "",
        Text(
            "Column {column} was read. These were not: {others}.",
            column=listed([chosen[0][0]]),
            others=others,
        ),
    )


def _hidden_columns(region: Region, used: Terms, free: list[Heading]) -> Iterator[Finding]:
    hidden = [heading for heading in region.headings if heading.index in region.sheet.look.hidden_columns]
    read = [heading for heading, _ in used if heading in hidden]
    if unasked := [heading for heading in read if heading in free]:
        note = Text(
            "Hidden columns were read, because no other column fits: {columns}.", columns=listed(unasked)
        )
        yield Finding("hidden-columns", note)
    if passed := [h for h in hidden if h not in read and any(could_be(h, role) for role in BASES)]:
        yield Finding(
            "hidden-columns", Text("Hidden columns were skipped: {columns}.", columns=listed(passed))
        )


def _unnamed_gauge(region: Region, gauge: Heading) -> Iterator[Finding]:
    """A heading merged over two gauges is saved in a CSV file over the first alone."""
    beside = next((h for h in region.headings if h.index == gauge.index + 1), None)
    if not beside or beside.name or beside.unit_text or not gauge.unit:
        return
    a, b = (np.nan_to_num(sample(region.numbers(h.index), 2000)) for h in (gauge, beside))
    if _SAME * np.ptp(a) < np.abs(a - b).max() < 0.6 * max(np.ptp(a), np.ptp(b)):
        note = Text(
            "Column {number} has no heading and was not read, but moves like the gauge {gauge} beside it.",
            number=beside.index + 1,
            gauge=quoted(gauge.title),
        )
        mean = {"mean": [gauge.index + 1, beside.index + 1], "unit": gauge.unit.name}
        yield Finding(
            "unnamed-gauge", note, True, (Answer(Text("Take the mean of the two"), {"displacement": mean}),)
        )


def _called_by_number(region: Region, spec: ReadSpec) -> Iterator[Finding]:
    """`column: 2` is the second column, though its writer may have meant the one headed `2` or `CH2`."""
    for reference, _ in (*spec.load.terms, *spec.displacement.terms):
        if not str(reference).isdecimal():
            continue
        prefix = "" if isinstance(reference, int) else r"((ch|channel)\W?_?)?"
        namesakes = [h for h in region.headings if re.fullmatch(prefix + str(reference), fold(h.name))]
        read = _matching(region.headings, reference, alone=True)
        if namesakes and read[0] not in namesakes:
            note = Text(
                "{reference} was taken as the number of column {read}, and not as the name of {other}.",
                reference=str(reference),
                read=listed(read),
                other=listed(namesakes),
            )
            yield Finding("", note)
