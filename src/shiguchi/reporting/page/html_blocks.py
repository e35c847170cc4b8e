"""Each block of `document.py` as HTML. A Jinja template took three times as long for the same tables.

Every text goes through `escape`. Looks and anchors do not, because they never hold a user's text.
"""

from collections.abc import Iterable, Sequence

from markupsafe import Markup, escape

from shiguchi.reporting.page.document import Block, Gallery, Group, Heading, Paragraph, ReportFigure, Snapshot
from shiguchi.reporting.page.grids import Entry, Grid, Span
from shiguchi.reporting.words import Language
from shiguchi.text import Text


class HtmlWriter:
    """Writes blocks, and collects their images."""

    def __init__(self, words: Language) -> None:
        self._words = words
        self.images: list[bytes] = []

    def image_placeholder(self, data: bytes) -> Markup:
        """Return `<n>`, which stands for the nth image until the page is finished.

        Otherwise each level of the page would copy the image. Escaped text cannot hold such a placeholder.
        """
        self.images.append(data)
        return Markup(f"<{len(self.images) - 1}>")

    def blocks(self, blocks: Iterable[Block]) -> Markup:
        """Return the blocks as HTML."""
        return Markup("".join(self._block(block) for block in blocks))

    def _block(self, block: Block) -> str:
        match block:
            case Heading():
                return _heading(block)
            case Paragraph():
                return _paragraph(block)
            case Grid():
                return self._table(block)
            case ReportFigure():
                return self._figure(block)
            case Gallery():
                return self._gallery(block.photos)
            case Group():
                return f'<div class="{block.look}">\n{self.blocks(block.blocks)}</div>\n'

    def _table(self, grid: Grid) -> str:
        lines = [f'<div class="{_table_classes(grid)}">', "<table>"]
        if grid.caption:
            number = self._words(Text("Table {number}", number=grid.number))
            lines.append(f"<caption><b>{escape(number)}</b> {escape(grid.caption)}</caption>")
        if grid.has_head:
            lines.append(f"<thead><tr>{_cells(grid.head, 'th')}</tr></thead>")
        lines.append("<tbody>")
        lines += [f'<tr class="{look}">{_cells(row, "td")}</tr>' for look, row in grid.rows]
        lines += ["</tbody>", "</table>"]
        if grid.note:
            lines.append(f'<p class="note">{escape(grid.note)}</p>')
        lines.append("</div>\n")
        return "\n".join(lines)

    def _figure(self, figure: ReportFigure) -> str:
        """The first photo stands beside the figure, and the others below its caption."""
        picture = figure.picture
        width, height = picture.size
        figure_class = ' class="photographed"' if figure.photos and picture.is_wide else ""
        plate_class = "figure" if picture.is_wide else "figure halves"
        image = (
            f'<img src="data:image/png;base64,{self.image_placeholder(picture.png)}"'
            f' width="{width}" height="{height}" alt="{escape(figure.caption)}">'
        )
        first_photo = self._photo(figure.photos[0]) if figure.photos else ""
        number = self._words(Text("Fig. {number}", number=figure.number))
        caption = f"<b>{escape(number)}</b> {escape(figure.caption)}{_spans(figure.marks)}"
        return (
            f'<figure id="{figure.anchor}"{figure_class}>\n'
            f'<div class="{plate_class}">\n{image}\n{first_photo}</div>\n'
            f"<figcaption>{caption}\n{self.blocks(figure.remarks)}</figcaption>\n"
            f"{self._gallery(figure.photos[1:])}</figure>\n"
        )

    def _gallery(self, photos: Sequence[Snapshot]) -> str:
        if not photos:
            return ""
        figures = "".join(self._photo(photo) for photo in photos)
        return f'<div class="photos">{figures}</div>\n'

    def _photo(self, photo: Snapshot) -> str:
        source = f"data:image/jpeg;base64,{self.image_placeholder(photo.jpeg)}"
        return (
            f'<figure class="photo"><img src="{source}" alt="{escape(photo.alt)}">'
            f"<figcaption>{escape(photo.title)}</figcaption></figure>\n"
        )


def numbered_title(heading: Heading) -> Markup:
    """Return a heading's number and title, as the table of contents shows them too."""
    number = f"<i>{escape(heading.number)}</i> " if heading.number else ""
    return Markup(f"{number}{escape(heading.title)}")


def _attribute(name: str, value: str) -> str:
    return f' {name}="{value}"' if value else ""


def _heading(heading: Heading) -> str:
    element = f"h{heading.level + 1}"  # h1 is the report's title
    look = "chapter" if heading.level == 1 and heading.listed else ""
    tag = f' <span class="tag">{escape(heading.tag)}</span>' if heading.tag else ""
    attributes = _attribute("id", heading.anchor) + _attribute("class", look)
    return f"<{element}{attributes}>{numbered_title(heading)}{tag}</{element}>\n"


def _paragraph(paragraph: Paragraph) -> str:
    attributes = _attribute("class", paragraph.look) + _attribute("id", paragraph.anchor)
    return f"<p{attributes}>{_spans(paragraph.spans)}</p>\n"


def _spans(spans: Iterable[Span]) -> str:
    return "".join(_span(span) for span in spans)


def _span(span: Span) -> str:
    text = escape(span.text)
    if span.link:
        return f'<a{_attribute("class", span.look)} href="#{span.link}">{text}</a>'
    if span.look == "strong":
        return f"<b>{text}</b>"
    if span.look == "code":
        return f"<code>{text}</code>"
    if span.look:
        return f'<span class="{span.look}">{text}</span>'
    return str(text)


def _table_classes(grid: Grid) -> str:
    classes = f"table {grid.look}"
    if grid.stays_whole:
        classes += " whole"
    if not grid.is_short:
        classes += " tall"
    if grid.is_narrow and not grid.look:
        classes += " narrow"
    return classes


def _cells(row: Sequence[Entry], element: str) -> str:
    return "".join(_cell(cell, element) for cell in Grid.shown(row))


def _cell(cell: Entry, element: str) -> str:
    attributes = ' scope="col"' if element == "th" else ""
    attributes += f' class="{cell.look} long"' if cell.is_long else f' class="{cell.look}"'
    if cell.joins:
        attributes += f' colspan="{cell.joins + 1}"'
    if cell.anchor:
        attributes += f' id="{cell.anchor}"'
    content = str(escape(cell.text))
    if cell.link:
        content = f'<a href="#{cell.link}">{content}</a>'
    if cell.after:
        content += _spans(cell.after)
    if cell.below:
        content += f"<small>{escape(cell.below)}</small>"
    return f"<{element}{attributes}>{content}</{element}>"
