"""The parts of a mix, and the question about a specimen that makes a mean curve too short."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from shiguchi.analysis.series.on_decisions import with_checksums_and_reason
from shiguchi.analysis.series.sides import fit_of
from shiguchi.config.mixes import MixSettings, PartSettings
from shiguchi.curves import mixing
from shiguchi.curves.mixing import Part
from shiguchi.decision import exclusion
from shiguchi.judge.margins import COMPARED, MATTERS
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.results.series import Series
from shiguchi.text import Text

Key = tuple[str, str]
"""Series and specimen."""


def part_of(settings: PartSettings, series: Series | None, limit: float | None) -> Part:
    """Return one fastener: from the catalogue, or from the mean curve of the series' rated specimens."""
    if settings.catalogue:
        part = mixing.two_slopes(*settings.catalogue)
    else:
        assert series
        curves = [(specimen.envelope, specimen.own_du) for specimen in series.rated if specimen.envelope]
        part = mixing.mean_part(curves, limit)
        if len(series.rated) == 1:
            part = replace(part, fit=fit_of(series.rated[0]))
        part = part.shared_by(series.fasteners)
    return replace(part, count=settings.count, slip=0.0 if settings.slip_mm == "fit" else settings.slip_mm)


def parts_of(settings: MixSettings, series: Mapping[str, Series], limit: float | None) -> list[Part]:
    """Return the parts of a mix, in the order of its settings."""
    return [part_of(part, series.get(part.series or ""), limit) for part in settings.parts]


def short_specimens(
    mix: str, settings: MixSettings, series: Mapping[str, Series], limit: float | None
) -> Iterator[Finding]:
    """Ask whether to leave out the shortest specimens, if a longer mean curve would change the result.

    A mean curve ends with its shortest specimen. Specimens that end close together are asked about together,
    unless they are most of their series.
    """
    parts = parts_of(settings, series, limit)
    ends = _ends(settings, parts, series)
    for end in sorted(set(ends.values()))[:-1]:
        short = [key for key, own_end in ends.items() if own_end <= end]
        shortened = {name: _without(one, name, short) for name, one in series.items()}
        if any(2 * len(shortened[name].rated) < len(series[name].rated) for name, _ in short):
            return
        longer_parts = parts_of(settings, shortened, limit)
        quantity = _changed_by_cut(longer_parts, end, limit)
        if not quantity:
            continue
        used = _value(quantity, parts, limit)
        without_all = _value(quantity, longer_parts, limit)
        for name, specimen in short:
            # An answer is saved under one series, so it excludes only the short specimens of that series.
            excluded = tuple(exclusion(other) for other_series, other in short if other_series == name)
            answered = _value(quantity, parts_of(settings, {**series, name: shortened[name]}, limit), limit)
            label = Text("Exclude it from its series")
            answer = Answer(label, excluded, answered, code="leave-out-short")
            asked = _question(mix, short, used, without_all)
            asked = replace(asked, answers=(answer,), specimen=specimen, quantity=quantity)
            yield with_checksums_and_reason(asked, series[name])
        return


def _ends(settings: MixSettings, parts: Sequence[Part], series: Mapping[str, Series]) -> dict[Key, float]:
    """Return the displacement of the mixed joint at which each specimen's curve ends."""
    ends = {}
    for given, part in zip(settings.parts, parts, strict=True):
        if given.series is None:
            continue
        for specimen in series[given.series].rated:
            if specimen.envelope:
                curve = mixing.until_failure(specimen.envelope, specimen.own_du)
                ends[given.series, specimen.name] = curve.end + part.slip
    return ends


def _without(series: Series, name: str, short: Sequence[Key]) -> Series:
    return replace(series, specimens=tuple(each for each in series.rated if (name, each.name) not in short))


def _changed_by_cut(parts: Sequence[Part], end: float, limit: float | None) -> str:
    """Return the first quantity that changes much if the sum is cut at `end`, or an empty name.

    Both fits use the same specimens. So any difference comes from the cut, and not from scatter.
    """
    cut = mixing.method_a(parts, min(end, limit) if limit else end)
    whole = mixing.method_a(parts, limit)
    for name in COMPARED:
        values = getattr(cut, name) or 0, getattr(whole, name) or 0
        if max(values) > MATTERS * min(values):
            return name
    return ""


def _value(quantity: str, parts: Sequence[Part], limit: float | None) -> float | None:
    value: float | None = getattr(mixing.method_a(parts, limit), quantity)
    return value


def _question(mix: str, short: Sequence[Key], used: float | None, without_all: float | None) -> Finding:
    change = (without_all or 0) / used - 1 if used else 0
    text = Text(
        "Its record ends well before the others', and the summed curve of the mix {mix} ends"
        " with it. Without {names}, the sum changes by {change:+.0%}.",
        mix=mix,
        names=", ".join(specimen for _, specimen in short),
        change=change,
    )
    return question("short-specimen", text, used=used, effect=abs(change) if used and without_all else None)
