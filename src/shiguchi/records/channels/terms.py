"""The columns that a channel is made from, and what each can stand for."""

from typing import get_args

from shiguchi.config.reading import Channel
from shiguchi.files.cells import fold
from shiguchi.quantities import Kind, units_of
from shiguchi.records import vocabulary
from shiguchi.records.header.headings import Heading
from shiguchi.records.regions import Region
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD
from shiguchi.units import Unit, parse_unit

Terms = tuple[tuple[Heading, float], ...]
"""Columns, each with its weight."""
BASES = {LOAD: ("kN", "kN·m"), DISPLACEMENT: ("mm", "rad")}
KINDS: dict[Kind, tuple[str, str]] = {kind: units_of(kind) for kind in get_args(Kind)}


def alone(heading: Heading) -> Terms:
    """Return the terms of a channel that is just this column."""
    return ((heading, 1.0),)


def first_of(terms: Terms) -> Heading:
    """Return the first column, which stands for all of them in a message or a comparison."""
    heading, _ = terms[0]
    return heading


def could_be(heading: Heading, role: str) -> bool:
    """Tell whether a column's name and unit allow this role."""
    unit = heading.unit
    if unit is None:
        return role in heading.roles
    if unit.name in ("%", "deg") and not vocabulary.ANGLE.search(fold(heading.name)):
        return False  # a strain, or a temperature
    return unit.base in BASES[role] and (role in heading.roles or not heading.roles)


def reference_to(region: Region, heading: Heading) -> int | str:
    """Return how the config would call a column: by its name if that is unique, or else by its number."""
    namesakes = [other for other in region.headings if fold(other.name) == fold(heading.name)]
    return heading.name if heading.name and len(namesakes) == 1 else heading.index + 1


def unit_of(heading: Heading, channel: Channel, role: str) -> Unit | None:
    """Return the unit to read a column in, or None if it has none that fits the role.

    A unit in the config may correct the size of the heading's unit, but cannot make a length a force.
    """
    unit = parse_unit(channel.unit) if channel.unit else heading.unit
    for each in (unit, heading.unit):
        if each and each.base not in BASES[role]:
            return None
    return unit
