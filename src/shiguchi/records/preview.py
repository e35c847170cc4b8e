"""A file's first rows and its columns, as the reader sees them, for a person who must say what they are."""

from dataclasses import dataclass
from pathlib import Path

from shiguchi.config.reading import ReadSpec
from shiguchi.files.formats import read_sheets
from shiguchi.records.channels.terms import reference_to
from shiguchi.records.regions import Region, find_regions, signs_of_a_record
from shiguchi.text import InputError, Text


@dataclass(frozen=True)
class Column:
    """One column of numbers."""

    number: int
    name: str
    unit: str
    """As written; empty if there is none."""
    reference: int | str
    """How the config would call it."""
    roles: frozenset[str]
    """What its name suggests: `load`, `displacement`, `other`."""


@dataclass(frozen=True)
class Preview:
    """The columns of numbers in a file, and their first rows as written."""

    sheet: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]


def preview(path: Path, spec: ReadSpec, rows: int = 8) -> Preview:
    """Return the first rows of the block that is likeliest to be the record."""
    regions = [region for sheet in read_sheets(path, spec) for region in find_regions(sheet, spec)]
    if not regions:
        raise InputError(Text("it has no columns of numbers. Check the export."))

    def likelihood(region: Region) -> tuple[bool, bool, int]:
        return not region.sheet.hidden, signs_of_a_record(region, spec) == 2, region.size

    region = max(regions, key=likelihood)
    columns = []
    for heading in region.headings:
        reference = reference_to(region, heading)
        columns.append(Column(heading.index + 1, heading.name, heading.unit_text, reference, heading.roles))
    cells = []
    for row in range(region.start, region.blocks[0].stop)[:rows]:
        cells.append(tuple(region.sheet.text(heading.index, row) for heading in region.headings))
    return Preview(region.sheet.name, tuple(columns), tuple(cells))
