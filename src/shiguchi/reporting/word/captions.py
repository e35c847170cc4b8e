"""Numbers our tables and figures together with the lab's own, and in the same form.

Word keeps a caption's number in a SEQ field, and does not update it when the file is opened. So the numbers,
and the cross-references to them, are written here as Word would calculate them.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from shiguchi.reporting.word.elements import Element, W, text_of, text_pieces
from shiguchi.reporting.word.fields import Field, fields_in
from shiguchi.reporting.word.layout import Styles

Kind = Literal["table", "figure"]
_NAMES: dict[Kind, str] = {"table": r"表|tab(?:le|\.)?", "figure": r"図|fig(?:ure|\.)?|illustration"}
_ALTERNATIVES = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_FULL_WIDTH = str.maketrans("0123456789", "０１２３４５６７８９")


@dataclass(frozen=True)
class CaptionForm:
    """How a label such as "Table 3" or "表 2-1" is written."""

    before: str
    """The text before the number."""
    code: str
    """The code of the number's field."""
    chapter_code: str = ""
    """The code of a field for the chapter's number, if the label has one."""
    after_chapter: str = ""
    example: Element | None = None
    """One of the lab's captions, whose look ours take."""


def caption_form(body: Element, kind: Kind, usual: CaptionForm) -> CaptionForm:
    """Return the form of the lab's first caption of this kind, or the usual form if it has none."""
    fields = fields_in(body)
    for number in fields:
        if number.kind == "SEQ" and _kind_of(number.subject) == kind and number.result:
            return _form_of(number, fields, usual)
    for paragraph, typed in _typed_captions(body, kind, fields).items():
        digits = "ARABIC" if typed["number"].isascii() else "DBCHAR"
        return CaptionForm(typed["before"], usual.code.replace("ARABIC", digits), example=paragraph)
    return usual


def _form_of(number: Field, fields: Sequence[Field], usual: CaptionForm) -> CaptionForm:
    pieces = text_pieces(number.paragraph)
    if number.result[0] not in pieces:
        return usual
    label = pieces[: pieces.index(number.result[0])]
    code = re.sub(r"\\r\s*\d+|\\[ch]\b", "", number.code).strip()
    for chapter in fields:
        if chapter.kind == "STYLEREF" and chapter.result and chapter.result[-1] in label:
            before = text_of(label[: label.index(chapter.result[0])])
            between = text_of(label[label.index(chapter.result[-1]) + 1 :])
            # Word puts a hyphen that does not break here. It is an element, and not text.
            return CaptionForm(before, code, chapter.code.strip(), between or "-", number.paragraph)
    return CaptionForm(text_of(label), code, example=number.paragraph)


def _kind_of(sequence: str) -> Kind | None:
    for kind, names in _NAMES.items():
        if re.fullmatch(rf"(?:{names})[\W_]*", sequence, re.IGNORECASE):
            return kind
    return None


def _typed_captions(body: Element, kind: Kind, fields: Sequence[Field]) -> dict[Element, re.Match[str]]:
    """Find the captions whose number was typed by hand. A Japanese sentence is no caption."""
    label = (
        rf"\s*(?P<before>(?:{_NAMES[kind]})[\s.．\-－‐−―ー]*)(?P<number>\d{{1,4}})(?=$|[\s:：]|[.．](?!\d))"
    )
    calculated = {piece for one in fields for piece in one.result}
    found = {}
    for paragraph in body.iter(W + "p"):
        pieces = text_pieces(paragraph)
        text = _text_with_tabs(pieces)
        typed = re.match(label, text, re.IGNORECASE)
        if typed and calculated.isdisjoint(pieces) and not text.rstrip().endswith("。"):
            found[paragraph] = typed
    return found


def typed_numbers(body: Element, kind: Kind) -> dict[Element, int]:
    """Return the caption numbers that the lab typed by hand, by paragraph."""
    found = _typed_captions(body, kind, fields_in(body))
    return {paragraph: int(label["number"]) for paragraph, label in found.items()}


def _text_with_tabs(pieces: Sequence[Element]) -> str:
    text = ""
    for piece in pieces:
        run = piece.getparent()
        before = piece.xpath("preceding-sibling::*[1]") or run.xpath("preceding-sibling::*[1]/*[last()]")
        if before and before[0].tag == W + "tab":
            text += "\t"
        text += piece.text or ""
    return text


@dataclass
class _Counter:
    """The state of one sequence of captions, while the document is read from its start."""

    typed: Mapping[Element, int]
    """The numbers that were typed by hand, by paragraph. They cannot change, so ours go around them."""
    number: int = 0
    last_typed: int = 0
    levels_passed: set[int] = field(default_factory=set)
    """The levels of the headings since the last caption."""

    def next_for(self, caption: Field, is_ours: bool) -> int:
        restart_level = re.search(r"\\s\s*(\d)", caption.code)
        if restart_level and any(level <= int(restart_level[1]) for level in self.levels_passed):
            self.number = 0
        self.levels_passed.clear()
        if restart := re.search(r"\\r\s*(\d+)", caption.code):
            self.number = int(restart[1])
        elif not re.search(r"\\c\b", caption.code):
            self.number += 1
        if is_ours:
            self._skip_typed_numbers(caption)
        return self.number

    def _skip_typed_numbers(self, caption: Field) -> None:
        free = max(self.number, self.last_typed + 1)
        while free in self.typed.values():
            free += 1
        if free != self.number:
            self.number = free
            caption.code_pieces[-1].text += rf" \r {free}"


def number_captions(
    body: Element, ours: Collection[Element], typed: Mapping[Kind, Mapping[Element, int]], styles: Styles
) -> dict[Element, str]:
    """Number all captions of tables and figures in their order. Return the label of each of ours."""
    fields = fields_in(body)
    by_paragraph: dict[Element, list[Field]] = {}
    for one in fields:
        by_paragraph.setdefault(one.paragraph, []).append(one)
    changed: list[Field] = []
    for kind in _NAMES:
        changed += _number_kind(body, kind, by_paragraph, _Counter(typed[kind]), ours, styles)
    _number_fallbacks(body)
    _update_references(body, fields, changed)
    return {caption.paragraph: _label_of(caption) for caption in changed if caption.paragraph in ours}


def _number_kind(
    body: Element,
    kind: Kind,
    fields: Mapping[Element, Sequence[Field]],
    counter: _Counter,
    ours: Collection[Element],
    styles: Styles,
) -> Iterator[Field]:
    """Number one sequence, and yield each of its fields. A second sequence of the same kind is left alone."""
    sequence = _sequence_of_ours(kind, fields, ours)
    chapter = 0
    for paragraph in _shown_paragraphs(body):
        if level := styles.heading_level(paragraph):
            counter.levels_passed.add(level)
        if level == 1 and styles.is_numbered(paragraph):
            chapter += 1
        counter.last_typed = counter.typed.get(paragraph, counter.last_typed)
        for one in fields.get(paragraph, ()):
            if one.kind == "STYLEREF" and paragraph in ours:
                one.show(str(chapter))
            elif one.kind == "SEQ" and one.subject.lower() == sequence:
                _show_number(one, counter.next_for(one, paragraph in ours))
                yield one


def _sequence_of_ours(
    kind: Kind, fields: Mapping[Element, Sequence[Field]], ours: Collection[Element]
) -> str:
    for paragraph in ours:
        for one in fields.get(paragraph, ()):
            if one.kind == "SEQ" and _kind_of(one.subject) == kind:
                return one.subject.lower()
    return ""


def _shown_paragraphs(body: Element) -> Iterator[Element]:
    """A text box is stored twice: its fallback is for old programs."""
    for paragraph in body.iter(W + "p"):
        if next(paragraph.iterancestors(_ALTERNATIVES + "Fallback"), None) is None:
            yield paragraph


def _show_number(caption: Field, number: int) -> None:
    """A number in letters or Roman numerals is left for Word to update."""
    if not caption.shown.isdecimal():
        return
    is_full_width = "DBCHAR" in caption.code.upper() or not caption.shown.isascii()
    caption.show(str(number).translate(_FULL_WIDTH) if is_full_width else str(number))


def _number_fallbacks(body: Element) -> None:
    for fallback in body.iter(_ALTERNATIVES + "Fallback"):
        choice = fallback.getparent()[0]
        for shown, copy in zip(fields_in(choice), fields_in(fallback), strict=False):
            if copy.kind == "SEQ":
                copy.show(shown.shown)


def _label_of(caption: Field) -> str:
    pieces = text_pieces(caption.paragraph)
    return text_of(pieces[: pieces.index(caption.result[-1]) + 1]).strip()


def _update_references(body: Element, fields: Sequence[Field], captions: Sequence[Field]) -> None:
    """Give each cross-reference to a caption the text that its bookmark holds now."""
    numbers = {piece for caption in captions for piece in caption.result}
    bookmarks = _bookmarked_text(body)
    for reference in fields:
        shows_the_text = reference.kind == "REF" and not re.search(r"\\[pnrw]\b", reference.code)
        pieces = bookmarks.get(reference.subject, [])
        if shows_the_text and not numbers.isdisjoint(pieces):
            reference.show(text_of(pieces))


def _bookmarked_text(body: Element) -> dict[str, list[Element]]:
    found: dict[str, list[Element]] = {}
    unfinished: dict[str, list[Element]] = {}
    for element in body.iter(W + "bookmarkStart", W + "bookmarkEnd", W + "t"):
        if element.tag == W + "bookmarkStart":
            unfinished[element.get(W + "id")] = found.setdefault(element.get(W + "name"), [])
        elif element.tag == W + "bookmarkEnd":
            unfinished.pop(element.get(W + "id"), None)
        else:
            for pieces in unfinished.values():
                pieces.append(element)
    return found
