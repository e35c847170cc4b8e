"""Picks the blocks of the report that a marker stands for."""

from collections.abc import Iterable, Sequence

from shiguchi.reporting.page.document import (
    Block,
    Document,
    Group,
    Heading,
    Paragraph,
    ReportFigure,
    every_block,
)
from shiguchi.reporting.word.markers import DASH, Marker


def headings(part: Iterable[Block]) -> list[Heading]:
    return [block for block in every_block(part) if isinstance(block, Heading)]


def blocks_for(marker: Marker, document: Document, follows_heading: bool) -> Sequence[Block]:
    """Return the blocks of a part. If it has one title, the lab's heading just before it replaces that."""
    part = _part(marker, document)
    if not part:
        return [Paragraph.of(DASH)]
    chapters = [heading for heading in headings(part) if heading.level == 1]
    if follows_heading and chapters == [part[0]]:
        return part[1:]
    return part


def what_must_be_added(document: Document, printed: set[Marker]) -> list[Block]:
    """Return what a signed report cannot be without, if no marker prints it."""
    added: list[Block] = []
    if Marker("summary") not in printed:
        added += [*document.warnings, *document.open_items]
    if Marker("appendix") not in printed:
        added += document.decisions
    if Marker("method") not in printed:
        added.append(Paragraph.of(document.made_by, "note"))
    return added


def _part(marker: Marker, document: Document) -> Sequence[Block]:
    if marker.name:
        return [block for block in every_block(document.results) if _is_named_by(marker, block)]
    parts = {
        "summary": document.first_page,
        "results": document.results,
        "method": document.method,
        "appendix": document.appendix,
    }
    part = parts[marker.key]
    if len(part) == 1 and isinstance(part[0], Group):
        return part[0].blocks
    return part


def _is_named_by(marker: Marker, block: Block) -> bool:
    if marker.key == "plot":
        return isinstance(block, ReportFigure) and block.plot == marker.name
    return isinstance(block, Group) and block.name == marker.name
