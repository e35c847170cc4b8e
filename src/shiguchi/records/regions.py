"""Finds the blocks of a sheet with their headers, and chooses those that are read."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shiguchi.config.reading import ReadSpec
from shiguchi.decision import Decision
from shiguchi.files.cells import NUMBER, TEXT, Floats, fold
from shiguchi.files.sheet import Sheet
from shiguchi.records.advice import Remedies
from shiguchi.records.blocks import Block, Rows, find_blocks, with_numbered_names, with_typed_units
from shiguchi.records.header.headings import Header, Heading, read_header
from shiguchi.records.header.labels import tidy
from shiguchi.records.header.lines import MANY_SETTINGS
from shiguchi.records.vocabulary import DISPLACEMENT, LOAD, SPECIMEN
from shiguchi.results.questions import Answer, Finding
from shiguchi.text import InputError, Text, row_ranges

# A block this many times shorter than the longest is a list of peaks or results, not the record.
_MINOR = 10
_FEWEST_ROWS = 3


class NotARecordError(InputError):
    """Nothing here looks like a test. In a workbook that holds records too, such a sheet is skipped."""


@dataclass(frozen=True, eq=False)
class Region:
    """The rows under one header."""

    sheet: Sheet
    header: Header
    blocks: tuple[Block, ...]
    name: str = ""
    """It tells the specimens of one sheet apart, as `block2` does."""
    findings: tuple[Finding, ...] = ()
    old_name: str = ""
    """Its name before version 0.5, which stored decisions may use."""

    @property
    def headings(self) -> tuple[Heading, ...]:
        """The headings of its columns of readings."""
        return self.header.headings

    @property
    def size(self) -> int:
        """The number of its rows."""
        return sum(map(len, self.blocks))

    @property
    def start(self) -> int:
        """Its first row, counted from 0."""
        return self.blocks[0].start

    @property
    def span(self) -> str:
        """Its first and last row as the user counts them, such as `3–22`."""
        return f"{self.start + 1}–{self.blocks[-1].stop}"

    def rows(self, first: int = 0) -> Rows:
        """Return its row numbers, where the sheet's first row has the number `first`."""
        return _joined([np.arange(first + block.start, first + block.stop) for block in self.blocks])

    def kinds(self, column: int) -> np.ndarray:
        """Return the kind of each cell in a column."""
        return _joined([self.sheet.kinds[column, block.start : block.stop] for block in self.blocks])

    def numbers(self, column: int) -> Floats:
        """Return the numbers of a column, with NaN for each cell that is no number."""
        numbers = _joined([self.sheet.numbers[column, block.start : block.stop] for block in self.blocks])
        is_number = self.kinds(column) == NUMBER
        return numbers if is_number.all() else np.where(is_number, numbers, np.nan)

    def noting(self, *findings: Finding) -> "Region":
        """Return the region with these findings added."""
        return replace(self, findings=(*self.findings, *findings))


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def wanted_names(spec: ReadSpec) -> set[str]:
    """Return the folded names of the columns that the config asks for."""
    terms = (*spec.load.terms, *spec.displacement.terms)
    return {fold(column) for column, _ in terms if isinstance(column, str)}


def find_regions(sheet: Sheet, spec: ReadSpec) -> list[Region]:
    """Return a region for each block of numbers, from the top down."""
    sheet = with_typed_units(with_numbered_names(sheet), spec.decimal)
    wanted = wanted_names(spec)
    regions = []
    top_of_later_headers = sheet.height
    for block in reversed(find_blocks(sheet)):
        region = _without_settings(Region(sheet, read_header(sheet, block, wanted), (block,)))
        # Numbers inside the header of a later block are a logger's settings.
        if region.start < top_of_later_headers:
            regions.append(region)
        top_of_later_headers = min(top_of_later_headers, region.header.top)
    return regions[::-1]


def _without_settings(region: Region) -> Region:
    """Cut off the rows of bare numbers in which a long list of settings may end. A blank row follows them."""
    (block,) = region.blocks
    names_row = region.header.names_row
    if names_row is None or block.start - names_row < MANY_SETTINGS or len(block) < _MINOR * _FEWEST_ROWS:
        return region
    filled = np.asarray(region.sheet.kinds[:, block.start : block.start + _MINOR].any(axis=0))
    gap = int(filled.argmin())
    if not 0 < gap <= _FEWEST_ROWS or not filled[-_FEWEST_ROWS:].all():
        return region
    after_gap = gap + int(filled[gap:].argmax())
    return replace(region, blocks=(replace(block, start=block.start + after_gap),))


def signs_of_a_record(region: Region, spec: ReadSpec) -> int:
    """Count how many of load and displacement its header names: 0, 1 or 2."""
    wanted = wanted_names(spec)
    named = sum(bool(heading.aliases & wanted) for heading in region.headings)
    roles = {role for heading in region.headings for role in heading.roles}
    bases = {heading.unit.base for heading in region.headings if heading.unit and not heading.roles}
    has_load = LOAD in roles or bool(bases & {"kN", "kN·m"})
    has_displacement = DISPLACEMENT in roles or bool(bases & {"mm", "rad"})
    return min(2, max(named, [has_load, has_displacement].count(True)))


def choose_regions(regions: list[Region], spec: ReadSpec, cures: Remedies) -> list[Region]:
    """Return the regions that hold records. Blocks that carry on from each other are joined."""
    if isinstance(spec.block, int):
        if spec.block > len(regions):
            cause = Text(
                "there is no block {block}. The blocks are: {blocks}.",
                block=spec.block,
                blocks=_listed(regions),
            )
            raise cures.error(cause, "block: 1")
        return [regions[spec.block - 1]]

    main = max(regions, key=lambda region: (signs_of_a_record(region, spec) == 2, region.size))
    family = [region for region in regions if _is_kin(region, main)]
    family_size = sum(region.size for region in family)
    rivals, skipped = [], []
    for region in regions:
        if _is_kin(region, main):
            continue
        if _is_rival(region, main, spec) and region.size * _MINOR > family_size:
            rivals.append(region)
        else:
            skipped.append(region)
    if rivals and spec.block != "split":
        cause = Text("more than one block of numbers could be the record: {blocks}.", blocks=_listed(regions))
        raise cures.error(cause, f"block: {regions.index(main) + 1}  # or split")

    chosen = _numbered(_merge(family, main, spec) + rivals, spec)
    if skipped:
        rows = ", ".join(region.span for region in skipped[:10])
        note = Finding("", Text("Other blocks of numbers were skipped: rows {rows}.", rows=rows))
        chosen = [region.noting(note) for region in chosen]
    return chosen


def _listed(regions: list[Region]) -> str:
    entries = []
    for number, region in enumerate(regions[:10], 1):
        names = ", ".join(heading.title for heading in region.headings[:6])
        entries.append(f"{number} [{region.span}] {names}")
    return "; ".join(entries)


def _is_rival(region: Region, main: Region, spec: ReadSpec) -> bool:
    return region.size > _FEWEST_ROWS and signs_of_a_record(region, spec) >= signs_of_a_record(main, spec)


def _layout(region: Region) -> list[tuple[int, str, str]]:
    return [(heading.index, heading.name, heading.unit_text) for heading in region.headings]


def _is_kin(region: Region, main: Region) -> bool:
    """Tell whether a region repeats the main one's header, or continues its columns below a remark."""
    if _layout(region) == _layout(main):
        return True
    same_columns = region.blocks[0].columns == main.blocks[0].columns
    is_remark = not any(heading.unit or heading.roles for heading in region.headings)
    return same_columns and is_remark and region.start > main.start and region.size > _FEWEST_ROWS


def _merge(family: list[Region], main: Region, spec: ReadSpec) -> list[Region]:
    """Join each block that carries on from the one before, as when a logger repeats its header."""
    merged = [family[0]]
    for before, after in pairwise(family):
        is_smooth, has_clock = _continuity(before, after)
        if spec.block == "split" or (spec.block is None and not is_smooth):
            merged.append(replace(after, header=replace(after.header, headings=main.headings)))
            continue
        longer = replace(merged[-1], blocks=(*merged[-1].blocks, *after.blocks))
        if spec.block is None and not has_clock and not longer.findings:
            note = Text("The blocks above and below row {row} were joined.", row=after.start + 1)
            split = Answer(
                Text("Read each block as a specimen"), (Decision("block", "split"),), code="split-blocks"
            )
            longer = longer.noting(Finding("several-blocks", note, True, (split,)))
        merged[-1] = longer
    return merged


def _continuity(before: Region, after: Region) -> tuple[bool, bool]:
    """Tell whether no column jumps at the seam, and whether one keeps rising through it, as a clock does."""
    is_smooth, has_clock = True, False
    for heading in before.headings:
        above, below = before.numbers(heading.index), after.numbers(heading.index)
        above, below = above[~np.isnan(above)], below[~np.isnan(below)]
        if len(above) < 2 or not len(below):
            continue
        steps = np.concatenate([np.diff(above), np.diff(below)])
        seam = below[0] - above[-1]
        if seam >= 0 and (steps > 0).all():
            has_clock = True
        elif abs(seam) > min(5 * np.abs(steps).max(), 0.5 * np.ptp(np.concatenate([above, below]))):
            is_smooth = False
    return is_smooth, has_clock


def _numbered(regions: list[Region], spec: ReadSpec) -> list[Region]:
    """Name several regions from the top down. Before version 0.5, they were numbered in the order given."""
    if len(regions) == 1:
        return regions
    regions = [replace(region, old_name=f"block{number}") for number, region in enumerate(regions, 1)]
    join = Answer(Text("Join the blocks into one record"), (Decision("block", "join"),), code="join-blocks")
    numbered = []
    for number, region in enumerate(sorted(regions, key=lambda region: region.start), 1):
        note = Text("Rows {rows} were read as a specimen of their own.", rows=region.span)
        finding = Finding("", note) if spec.block else Finding("several-blocks", note, True, (join,))
        numbered.append(replace(region, name=f"block{number}").noting(finding))
    return numbered


def by_specimen(region: Region) -> list[Region]:
    """Split the rows that a `specimen` column assigns to several specimens."""
    column = _specimen_column(region)
    if column is None:
        return [region]
    groups: dict[str, list[Block]] = {}
    for block in region.blocks:
        for label, part in _runs_of_a_label(region.sheet, block, column):
            groups.setdefault(label, []).append(part)
    if len(groups) == 1:
        return [region]
    if 2 * len(groups) > region.size:
        raise NotARecordError(
            Text(
                "rows {rows} hold one specimen each, so this is a table of results, not a record. "
                "Give its series `form: table`, or move it out of raw/.",
                rows=row_ranges(region.rows(1)),
            )
        )
    return [
        replace(region, blocks=tuple(blocks), name=label, old_name="") for label, blocks in groups.items()
    ]


def _specimen_column(region: Region) -> int | None:
    if region.header.names_row is None:
        return None
    for column, name in enumerate(region.sheet.texts(region.header.names_row)):
        if SPECIMEN.fullmatch(fold(tidy(name))):
            return column
    return None


def _runs_of_a_label(sheet: Sheet, block: Block, column: int) -> list[tuple[str, Block]]:
    """Split a block wherever the label in this column changes. A blank cell keeps the label above it."""
    labels: list[str] = []
    starts: list[int] = []
    for row in range(block.start, block.stop):
        if sheet.kinds[column, row] < TEXT:
            continue
        label = sheet.text(column, row)
        if label != (labels[-1] if labels else ""):
            labels.append(label)
            starts.append(row)
    edges = [block.start, *starts[1:], block.stop]
    parts = [Block(start, stop, block.columns) for start, stop in pairwise(edges)]
    return list(zip(labels or [""], parts, strict=True))
