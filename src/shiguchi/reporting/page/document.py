"""The report as blocks of finished text, in no file format. The HTML page and the Word file both show these.

A `look` names a style. Each format has a style of that name.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from shiguchi.reporting.page.grids import Grid, Span
from shiguchi.reporting.page.pictures import Picture


@dataclass(frozen=True)
class Heading:
    level: int
    """1 for a chapter, and 2 for a section of it."""
    title: str
    anchor: str = ""
    number: str = ""
    tag: str = ""
    listed: bool = True
    """Whether it is in the table of contents. The headings of the first page are not."""


@dataclass(frozen=True)
class Paragraph:
    spans: Sequence[Span]
    look: str = ""
    anchor: str = ""

    @classmethod
    def of(cls, text: str, look: str = "") -> "Paragraph":
        """Return a paragraph of plain text."""
        return cls([Span(text)], look)


@dataclass(frozen=True)
class Snapshot:
    """A photo, with the caption below it and a description for a reader who cannot see it."""

    jpeg: bytes
    title: str
    alt: str


@dataclass(frozen=True)
class Gallery:
    """The photos of a specimen that has no figure."""

    photos: Sequence[Snapshot]


@dataclass(frozen=True)
class ReportFigure:
    """A figure, with what is said below it."""

    number: int
    picture: Picture
    caption: str
    marks: Sequence[Span] = ()
    remarks: Sequence[Paragraph] = ()
    photos: Sequence[Snapshot] = ()
    plot: str = ""
    """Its name under `plots:`, if it is one of those."""

    @property
    def anchor(self) -> str:
        return figure_anchor(self.number)


@dataclass(frozen=True)
class Group:
    """Blocks that belong together. Those of a `pair`, `rating` or `columns` may stand side by side."""

    blocks: Sequence["Block"]
    look: str = ""
    name: str = ""
    """The name of the series, mix or comparison, if the group is its whole section."""


Block = Heading | Paragraph | Grid | ReportFigure | Gallery | Group


@dataclass(frozen=True)
class Cover:
    title: str
    genre: str
    """A line above the title."""
    laboratory: str
    number: str
    logo: bytes
    facts: Sequence[tuple[str, str]]
    signers: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Document:
    cover: Cover
    draft: str
    """The mark on every page. It is empty when nothing is open."""
    warnings: Sequence[Block]
    """The paragraphs that say that this is a draft, or that it has synthetic data."""
    summary: Sequence[Block]
    """The design values, and the main results of mixes and comparisons."""
    open_items: Sequence[Block]
    """What could not be used, and the open questions. It is empty when nothing is open."""
    results: Sequence[Block]
    """The chapters on series, mixes, comparisons and plots."""
    method: Sequence[Block]
    appendix: Sequence[Block]
    decisions: Sequence[Block]
    """The heading and table of the engineer's decisions, if there are any. The appendix has them too."""
    made_by: str
    """The sentence that names the program and its version. The method has it too."""
    for_engineer: Sequence[Block]
    """It has config keys, so it is shown only on the screen."""

    @property
    def first_page(self) -> list[Block]:
        """What stands between the cover and the table of contents."""
        return [*self.warnings, *self.summary, *self.open_items]

    @property
    def body(self) -> list[Block]:
        """What follows the table of contents."""
        return [*self.results, *self.method, *self.appendix]

    @property
    def running_head(self) -> str:
        """The line that is repeated on every printed page."""
        if self.cover.number:
            return f"{self.cover.number} · {self.cover.title}"
        return self.cover.title

    @property
    def contents(self) -> list[tuple[Heading, list[Heading]]]:
        """Each chapter with its sections."""
        chapters: list[tuple[Heading, list[Heading]]] = []
        for block in every_block(self.body):
            if not isinstance(block, Heading) or not block.listed:
                continue
            if block.level == 1:
                chapters.append((block, []))
            else:
                _, sections = chapters[-1]
                sections.append(block)
        return chapters


def figure_anchor(number: int) -> str:
    return f"figure-{number}"


def every_block(part: Iterable[Block]) -> Iterator[Block]:
    """Yield the blocks, and those inside each group too."""
    for block in part:
        yield block
        if isinstance(block, Group):
            yield from every_block(block.blocks)
