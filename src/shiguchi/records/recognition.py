"""Tells a test record from notes, lists of sizes and sheets of results."""

import re

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.files.cells import NUMBER, TEXT, Floats
from shiguchi.files.sheet import Sheet
from shiguchi.records.advice import listed
from shiguchi.records.header.labels import is_unit, split_label, tidy
from shiguchi.records.regions import NotARecordError, Region, find_regions, signs_of_a_record, wanted_names
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD, OTHER, roles_of
from shiguchi.text import InputError, Text

# On a sheet, columns with no known name are taken as a record, and asked about, from this many rows on.
_FEWEST_UNNAMED_ROWS = 10
_FEWEST_ROWS = 3
_LONGEST_LIST = 100


def regions_of_a_record(sheet: Sheet, spec: ReadSpec) -> list[Region]:
    """Return the regions of a sheet if any could be a record. Otherwise say what the sheet seems to be."""
    regions = find_regions(sheet, spec)
    if any(_could_be_a_record(region, spec) for region in regions):
        return regions
    longest_column = np.count_nonzero(sheet.kinds >= NUMBER, axis=1).max()
    if longest_column > _LONGEST_LIST or (not regions and _has_record_header(sheet)):
        raise InputError(
            Text(
                "it has no rows with both a load and a displacement. Each needs a column of plain numbers, "
                "with the unit in the header. Check the export."
            )
        )
    columns = listed(max(regions, key=lambda region: region.size).headings) if regions else "–"
    raise NotARecordError(
        Text(
            "it is not a test record: it has no columns of load and displacement "
            "(columns of numbers: {columns}). "
            "Move it out of raw/, or give its series `form: table` if it lists results.",
            columns=columns,
        )
    )


def _could_be_a_record(region: Region, spec: ReadSpec) -> bool:
    load_is_numbered = any(str(column).isdecimal() for column, _ in spec.load.terms)
    if region.size > _LONGEST_LIST or load_is_numbered:
        return True
    if _is_a_list(region) or _has_only_peak_loads(region, spec):
        return False
    names_a_channel = any(heading.roles & {LOAD, DISPLACEMENT} for heading in region.headings)
    if names_a_channel or region.header.title or signs_of_a_record(region, spec) == 2:
        return True
    return region.size >= (_FEWEST_UNNAMED_ROWS if region.sheet.name else _FEWEST_ROWS)


def _has_only_peak_loads(region: Region, spec: ReadSpec) -> bool:
    """Tell whether its only forces are results, such as `Fmax`, and the config does not ask for them."""
    forces = [heading for heading in region.headings if heading.unit and heading.unit.base == "kN"]
    if not forces or any(LOAD in heading.roles for heading in region.headings):
        return False
    return all(OTHER in heading.roles and not heading.aliases & wanted_names(spec) for heading in forces)


def _is_a_list(region: Region) -> bool:
    """Tell whether each row has a name of its own, and no column grows as it would during a test."""
    first_column = region.blocks[0].columns[0]
    names = set()
    for row in region.rows().tolist():
        cells = region.sheet.texts(row)[:first_column]
        names.add(tuple(filter(_is_a_name, cells)))
    if len(names) < region.size or not all(names):
        return False
    return not any(_grows(region.numbers(column)) for column in region.blocks[0].columns)


def _is_a_name(cell: str) -> bool:
    """Tell a name, such as `A1` or `4410_30mm_A1`, from a time, such as `10:05 AM` or `0.5 sec`."""
    if cell[:1].isalpha():
        return True
    after_figures = re.sub(r"^[-+]?[\d.,]+ ?", "", cell)
    if ":" in cell or "時" in cell or is_unit(after_figures):
        return False
    return any(char.isalpha() for char in after_figures)


def _grows(values: Floats) -> bool:
    return bool((np.diff(values) >= 0).all() and abs(values[0]) < values[-1] / 2)


def _has_record_header(sheet: Sheet) -> bool:
    """Tell whether one of the first rows names both a load and a displacement."""
    words_in_row = np.count_nonzero(sheet.kinds[:, :200] == TEXT, axis=0)
    for row in np.flatnonzero(words_in_row >= 2).tolist():
        names = [split_label(tidy(cell))[0] for cell in sheet.texts(row)]
        roles = [roles_of(name) for name in names if len(name.split()) <= 3]
        if {LOAD} in roles and {DISPLACEMENT} in roles:
            return True
    return False


def is_prose(sheet: Sheet) -> bool:
    """Tell whether a text has more letters than digits, and few lines without a letter."""
    lines = ["".join(sheet.texts(row)) for row in range(min(sheet.height, 1000))]
    lines = [line for line in lines if line]
    letters = [sum(map(str.isalpha, line)) for line in lines]
    digits = sum(map(str.isdigit, "".join(lines)))
    return sum(letters) > digits and 3 * letters.count(0) < len(lines)
