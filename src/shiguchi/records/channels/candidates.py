"""Finds the columns that could be the load or the displacement, where the config names none."""

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.files.cells import NUMBER, Floats, fold, sample
from shiguchi.records import vocabulary
from shiguchi.records.channels.terms import KINDS, could_be
from shiguchi.records.header.headings import Heading
from shiguchi.records.header.labels import is_unit
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.units import parse_unit

# Columns that differ by less than this share of their range are one channel shown twice.
SAME = 0.002
_SAMPLED_ROWS = 2000
# With fewer rows, noise cannot be told from a few readings far apart.
_FEWEST_ROWS_OF_NOISE = 30
# Noise has a correlation near 0 with anything, and a live channel near 1 with its own next reading.
_CORRELATED = 0.5
# Beside another column of the same quantity, one that moves less than this share of it is suggested last.
_TINY = 0.01


def candidates(region: Region, free: list[Heading], role: str, spec: ReadSpec) -> list[Heading]:
    """Return the columns whose name and unit fit a role. Hidden ones count only if no visible one fits."""
    shown = [heading for heading in free if heading.index not in region.sheet.look.hidden_columns]
    return _fitting(shown, role, spec) or _fitting(free, role, spec)


def _fitting(headings: list[Heading], role: str, spec: ReadSpec) -> list[Heading]:
    found = [heading for heading in headings if could_be(heading, role)]
    # A column in a unit that fits is preferred to one in volts or strain.
    found = [each for each in found if each.unit or not is_unit(each.unit_text)] or found
    base = _base_asked_for(role, spec)
    if base is None:
        return found
    return [each for each in found if not each.unit or each.unit.base == base] or found


def _base_asked_for(role: str, spec: ReadSpec) -> str | None:
    """Return the base unit that the config implies for the columns of a role."""
    if role == LOAD and spec.load.arm_mm:
        return "kN"
    if role == DISPLACEMENT and spec.displacement.divisor_mm:
        return "mm"
    if spec.kind:
        load_base, displacement_base = KINDS[spec.kind]
        return load_base if role == LOAD else displacement_base
    channel = spec.load if role == LOAD else spec.displacement
    unit = parse_unit(channel.unit or "")
    return unit.base if unit else None


def narrowed(region: Region, headings: list[Heading], role: str) -> list[Heading]:
    """Return the one column that is clearly meant. Otherwise return all that could be, best first."""
    distinct = _distinct(region, headings)
    idle = [heading for heading in distinct if _is_idle(region, heading)]
    live = [heading for heading in distinct if heading not in idle]
    meant = _meant_by_name(distinct)
    if meant and (meant in live or not live):
        return [meant]
    # A machine logs all of its load cells. But if a gauge is idle, or the cell that is called just `Load`,
    # it has failed, and the user must say what replaces it.
    if role == LOAD and len(live) == 1 and not any(map(_is_plain, idle)):
        return live
    rivals = [heading for heading in headings if heading in distinct]
    return sorted(rivals, key=lambda each: (each in idle, _is_tiny(region, each, live), not each.roles))


def _distinct(region: Region, headings: list[Heading]) -> list[Heading]:
    """Leave out empty columns, and those that repeat another."""
    filled = [heading for heading in headings if (region.kinds(heading.index) >= NUMBER).any()]
    distinct: list[Heading] = []
    for heading in sorted(filled or headings, key=lambda heading: not _is_plain(heading)):
        if not any(are_same(region, heading, other) for other in distinct):
            distinct.append(heading)
    return distinct


def _meant_by_name(headings: list[Heading]) -> Heading | None:
    """Find the mean of the others, or a column called just `Load` or `Displacement` beside no gauge."""
    bases = {heading.unit.base if heading.unit else None for heading in headings}
    if len(bases) > 1:
        return None
    means = [each for each in headings if vocabulary.MEAN.search(fold(each.name))]
    if len(means) == 1:
        return means[0]
    gauges = [each for each in headings if each.roles or vocabulary.CHANNEL.fullmatch(fold(each.name))]
    if len(gauges) == 1 and _is_plain(gauges[0]):
        return gauges[0]
    return None


def _is_plain(heading: Heading) -> bool:
    return bool(vocabulary.PLAIN.fullmatch(fold(heading.name)))


def sampled(region: Region, heading: Heading) -> Floats:
    """Return some of a column's numbers, evenly spread. They are in the base unit, if it has a unit."""
    numbers = np.array(sample(region.numbers(heading.index), _SAMPLED_ROWS))
    return numbers * heading.unit.factor if heading.unit else numbers


def are_same(region: Region, one: Heading, other: Heading) -> bool:
    """Tell whether two columns show one channel, perhaps in other units or with the other sign."""
    if not one.unit or not other.unit or one.unit.base != other.unit.base:
        return False
    first, second = sampled(region, one), sampled(region, other)
    read = ~np.isnan(first)
    if not read.any() or (read == np.isnan(second)).any():
        return False
    first, second = first[read], second[read]
    difference = min(np.abs(first - second).max(), np.abs(first + second).max())
    return bool(difference <= SAME * np.ptp(first))


def _is_idle(region: Region, heading: Heading) -> bool:
    """Tell whether a column is constant or pure noise. Noise follows neither itself nor another column."""
    values = sampled(region, heading)
    if np.count_nonzero(~np.isnan(values)) < _FEWEST_ROWS_OF_NOISE or _are_correlated(
        values[1:], values[:-1]
    ):
        return False
    others = (sampled(region, other) for other in region.headings if other is not heading)
    return not any(_are_correlated(values, other) for other in others)


def _are_correlated(one: Floats, other: Floats) -> bool:
    read = ~np.isnan(one) & ~np.isnan(other)
    if not read.any() or not np.ptp(one[read]) or not np.ptp(other[read]):
        return False
    return bool(abs(np.corrcoef(one[read], other[read])[0, 1]) > _CORRELATED)


def _is_tiny(region: Region, heading: Heading, live: list[Heading]) -> bool:
    """Tell whether a column hardly moves beside another of the same quantity, as when it only drifts."""

    def extent(each: Heading) -> float:
        values = sampled(region, each)
        return float(np.fmax.reduce(values) - np.fmin.reduce(values))

    if heading.unit is None:
        return False
    alike = [other for other in live if other.unit and other.unit.base == heading.unit.base]
    return any(extent(heading) < _TINY * extent(other) for other in alike)
