"""Chooses the columns of the load and the displacement. Where that is not clear, the user is asked."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shiguchi.config.reading import Channel, ReadSpec
from shiguchi.files.cells import fold
from shiguchi.records import vocabulary
from shiguchi.records.advice import Remedies, SettingNeededError, listed, quoted
from shiguchi.records.channels.candidates import SAME, are_same, candidates, narrowed, sampled
from shiguchi.records.channels.needs import columns_needed, example_for, units_needed, why_unsettled
from shiguchi.records.channels.terms import BASES, Terms, alone, could_be, first_of
from shiguchi.records.header.headings import Heading
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.results.questions import Answer, Finding, for_this_specimen
from shiguchi.text import Text

Options = dict[str, list[Terms]]
"""For each role, the ways in which its channel could be made."""
_WORD = re.compile(r"[A-Za-z0-9.]+(?:-[A-Za-z0-9.]+)*|[^\W_A-Za-z0-9]+")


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


def choose_columns(region: Region, spec: ReadSpec, cures: Remedies) -> list[Choice]:
    """Return one choice, or one for each specimen where they stand side by side."""
    options, needs = _named_in_config(region, spec, cures)
    second_gauges = _second_gauges(region, spec, cures)
    taken = set()
    for named in (*options.values(), second_gauges):
        taken |= {heading.index for terms in named for heading, _ in terms}
    free = [heading for heading in region.headings if heading.index not in taken]
    for role in options:
        if not options[role]:
            options[role] = [alone(heading) for heading in candidates(region, free, role, spec)]

    if not needs and _are_side_by_side(region, options):
        pairs = list(zip(options[LOAD], options[DISPLACEMENT], strict=True))
        second_gauges = _one_each(second_gauges, len(pairs), region, cures)
        named_pairs = zip(_pair_names(pairs), pairs, second_gauges, strict=True)
        return [Choice(name, load, displacement, then) for name, (load, displacement), then in named_pairs]

    load, displacement = _settled(region, options, needs, spec, cures)
    findings = [
        *_chosen_among(load, options[LOAD]),
        *_chosen_among(displacement, options[DISPLACEMENT]),
        *_hidden_columns(region, (*load, *displacement), free),
        *_called_by_number(region, spec),
    ]
    if not spec.displacement.terms:
        findings += _unnamed_gauge(region, first_of(displacement))
    (then,) = _one_each(second_gauges, 1, region, cures)
    spare = [heading for heading in free if heading not in (first_of(load), first_of(displacement))]
    return [Choice("", load, displacement, then, tuple(findings), () if then else tuple(spare))]


def _named_in_config(
    region: Region, spec: ReadSpec, cures: Remedies
) -> tuple[Options, list[SettingNeededError]]:
    """Find the columns that the config names. A role whose columns are missing has a need, and no entry."""
    options, needs = {}, []
    for role, channel in ((LOAD, spec.load), (DISPLACEMENT, spec.displacement)):
        try:
            options[role] = _named(region, channel, role, cures)
        except SettingNeededError as need:
            needs.append(need)
    return options, needs


def _settled(
    region: Region, options: Options, needs: list[SettingNeededError], spec: ReadSpec, cures: Remedies
) -> tuple[Terms, Terms]:
    """Return the load and the displacement. If either is unclear, ask for all that is missing at once."""
    settled, unsettled = {}, {}
    for role, rivals in options.items():
        if len(rivals) > 1 and len(rivals[0]) == 1:
            by_heading = {first_of(terms): terms for terms in rivals}
            rivals = [by_heading[heading] for heading in narrowed(region, list(by_heading), role)]
        if len(rivals) == 1:
            settled[role] = rivals[0]
        else:
            unsettled[role] = rivals
    if not needs and not unsettled:
        return settled[LOAD], settled[DISPLACEMENT]
    needs = list(needs)
    if unsettled:
        needs.append(columns_needed(region, unsettled, spec, cures))
    for role, terms in settled.items():
        needs += units_needed(region, terms, getattr(spec, role), role, cures)
    raise cures.together(needs)


def _named(region: Region, channel: Channel, role: str, cures: Remedies) -> list[Terms]:
    """Find the columns that a channel names. If their names repeat, there are several sets."""
    matches = []
    for reference, weight in channel.terms:
        found = _matching(region.headings, reference, is_alone=len(channel.terms) == 1)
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


def _second_gauges(region: Region, spec: ReadSpec, cures: Remedies) -> list[Terms]:
    if spec.displacement.then is None:
        return []
    try:
        return _named(region, spec.displacement.then, DISPLACEMENT, cures)
    except SettingNeededError as need:
        raise cures.error(need.cause, "displacement: {then: NUMBER}") from None


def _one_each(second_gauges: list[Terms], specimens: int, region: Region, cures: Remedies) -> list[Terms]:
    """Return a second gauge for each specimen, or an empty one for each."""
    if not second_gauges:
        return [()] * specimens
    if len(second_gauges) != specimens:
        cause = Text(
            "`then` must name one gauge for each specimen. The columns are: {columns}.",
            columns=listed(region.headings),
        )
        raise cures.error(cause, "displacement: {then: NUMBER}")
    return second_gauges


def _matching(headings: tuple[Heading, ...], reference: int | str, is_alone: bool) -> list[Heading]:
    """Find the columns that a reference means. Text is a name first, and a number is a position first."""
    name = fold(str(reference)).lstrip("#")
    exact = [heading for heading in headings if fold(heading.name) == name]
    by_name = exact or [heading for heading in headings if name in heading.aliases]
    if isinstance(reference, str) and by_name:
        return by_name
    if name.isdecimal():
        is_a_position = int(name) <= max(heading.index for heading in headings) + 1
        return [heading for heading in headings if heading.index + 1 == int(name)] if is_a_position else exact
    if not is_alone or name[-1:].isdigit():
        return []
    # Within a series, one file's `GAMMA` is often another's `GAMMA1`.
    numbered = [each for each in headings if re.fullmatch(re.escape(name) + r"[ _]?\d+", fold(each.name))]
    return numbered if len(numbered) == 1 else []


def _are_side_by_side(region: Region, options: Options) -> bool:
    """Tell whether the same two quantities repeat across the sheet, with other readings each time."""
    loads = [first_of(terms) for terms in options[LOAD]]
    displacements = [first_of(terms) for terms in options[DISPLACEMENT]]
    if len(loads) != len(displacements) or len(loads) < 2:
        return False
    pairs = list(zip(loads, displacements, strict=True))
    order = [index for pair in pairs for index in sorted(heading.index for heading in pair)]
    keywords = {(vocabulary.keywords(load.name), vocabulary.keywords(gauge.name)) for load, gauge in pairs}
    bases = {heading.unit.base for heading in (*loads, *displacements) if heading.unit}
    is_converted = len({load.unit for load in loads}) > 1 and are_same(region, loads[0], loads[1])
    return order == sorted(order) and len(keywords) == 1 and len(bases) <= 2 and not is_converted


def _pair_names(pairs: list[tuple[Terms, Terms]]) -> list[str]:
    """Name the pairs by the labels above them, or else by what differs in their names, or else by number."""
    labels, words = [], []
    for load, displacement in pairs:
        leftmost = min(first_of(load), first_of(displacement), key=lambda heading: heading.index)
        labels.append(leftmost.group)
        words.append(_WORD.findall(first_of(load).name))
    shared = set(words[0]).intersection(*words)
    differences = []
    for own in words:
        difference = "-".join(word for word in own if word not in shared)
        differences.append(re.sub(r"(?i)^(load|force|kraft)-?", "", difference))
    for names in (labels, differences):
        if all(names) and len(set(map(fold, names))) == len(names):
            return names
    return [str(number) for number in range(1, len(pairs) + 1)]


def _chosen_among(chosen: Terms, options: list[Terms]) -> Iterator[Finding]:
    """Note the columns that could have been read, and were not."""
    others = [first_of(terms) for terms in options if terms is not chosen]
    if others:
        note = Text(
            "Column {column} was read. These were not: {others}.",
            column=listed([first_of(chosen)]),
            others=listed(others),
        )
        yield Finding("", note)


def _hidden_columns(region: Region, used: Terms, free: list[Heading]) -> Iterator[Finding]:
    hidden = [heading for heading in region.headings if heading.index in region.sheet.look.hidden_columns]
    read = [heading for heading, _ in used if heading in hidden]
    unasked = [heading for heading in read if heading in free]
    if unasked:
        note = Text(
            "Hidden columns were read, because no other column fits: {columns}.", columns=listed(unasked)
        )
        yield Finding("hidden-columns", note)
    channels = [heading for heading in hidden if any(could_be(heading, role) for role in BASES)]
    skipped = [heading for heading in channels if heading not in read]
    if skipped:
        note = Text("Hidden columns were skipped: {columns}.", columns=listed(skipped))
        yield Finding("hidden-columns", note)


def _unnamed_gauge(region: Region, gauge: Heading) -> Iterator[Finding]:
    """Ask about a nameless column beside the gauge. In CSV, a merged heading stands over the first alone."""
    beside = next((heading for heading in region.headings if heading.index == gauge.index + 1), None)
    if not beside or beside.name or beside.unit_text or not gauge.unit:
        return
    first = np.nan_to_num(sampled(region, gauge))
    second = np.nan_to_num(sampled(region, beside)) * gauge.unit.factor
    if SAME * np.ptp(first) < np.abs(first - second).max() < 0.6 * max(np.ptp(first), np.ptp(second)):
        note = Text(
            "Column {number} has no heading and was not read, but moves like the gauge {gauge} beside it.",
            number=beside.index + 1,
            gauge=quoted(gauge.title),
        )
        mean = {"mean": [gauge.index + 1, beside.index + 1], "unit": gauge.unit.name}
        answer = Answer(
            Text("Take the mean of the two"), for_this_specimen({"displacement": mean}), code="mean-of-gauges"
        )
        yield Finding("unnamed-gauge", note, True, (answer,))


def _called_by_number(region: Region, spec: ReadSpec) -> Iterator[Finding]:
    """Note that `column: 2` is the second column, if its writer may have meant one headed `2` or `CH2`."""
    for reference, _ in (*spec.load.terms, *spec.displacement.terms):
        if not str(reference).isdecimal():
            continue
        prefix = "" if isinstance(reference, int) else r"((ch|channel)\W?_?)?"
        pattern = re.compile(prefix + str(reference))
        namesakes = [heading for heading in region.headings if pattern.fullmatch(fold(heading.name))]
        read = _matching(region.headings, reference, is_alone=True)
        if namesakes and read[0] not in namesakes:
            note = Text(
                "{reference} was taken as the number of column {read}, and not as the name of {other}.",
                reference=str(reference),
                read=listed(read),
                other=listed(namesakes),
            )
            yield Finding("", note)
