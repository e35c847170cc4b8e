"""The chapters on series, mixes and comparisons, as blocks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from shiguchi.reporting.page.document import Block, Gallery, Group, Heading, Paragraph, ReportFigure, Snapshot
from shiguchi.reporting.page.grids import Entry, Formatter, Grid, Span
from shiguchi.reporting.page.questions import Asked, WordedDecision
from shiguchi.reporting.page.sections import Chapter, Figure, Remarks, Section, in_pairs
from shiguchi.results import register
from shiguchi.results.campaign import Photo
from shiguchi.results.labels import basis_of, kind_name
from shiguchi.results.questions import Problem
from shiguchi.results.series import Series
from shiguchi.text import Text, Words

_MOST_NOTES_BESIDE = 2  # more would outgrow the rating table
_SHORT_OPENING = 5  # paragraphs
_SHORT_NOTE = 100  # characters
_LONG_RATING = 30  # rows: a longer table may be split between pages
_LEFT_OUT = Text(
    "Some figures or photos are left out, to keep this report small enough to mail."
    " The laboratory has them all."
)


def chapter_blocks(chapters: Sequence[Chapter], formatter: Formatter) -> list[Block]:
    """Return the blocks of all these chapters. Their tables are numbered from 1."""
    table_numbers = count(1)
    blocks: list[Block] = []
    for chapter in chapters:
        blocks.append(Heading(1, formatter.words(chapter.title), chapter.anchor, str(chapter.number)))
        for row in in_pairs(chapter.figures):
            blocks.append(_figure_row(row, [_plain_plate(figure, formatter) for figure in row]))
        for section in chapter.sections:
            writer = _SectionWriter(section, formatter.for_kind(section.kind), table_numbers)
            look = "section whole" if section.is_brief else "section"
            blocks.append(Group(list(writer.blocks()), look, section.subject.name))
    return blocks


def question_marks(numbers: Iterable[int]) -> list[Span]:
    """Return a link to each of these open questions."""
    return [Span(f"Q{number}", "asked", f"question-{number}") for number in numbers]


def unused(problems: Sequence[Problem], formatter: Formatter) -> Paragraph:
    """Return a paragraph that names the files with problems, and points to the appendix."""
    names = dict.fromkeys(formatter.words(_name_for_client(problem.file)) for problem in problems)
    said = Text(
        "Some or all of this could not be used, and what depends on that is left out."
        " The appendix gives the cause."
    )
    return Paragraph([Span(", ".join(names), link="problems"), Span("\n" + formatter.words(said))], "problem")


def _name_for_client(file: str) -> Words:
    if file in register.FILES:
        return Text("The laboratory's register")
    if file.endswith(".yaml"):
        return Text("The settings")
    return file


def _plain_plate(figure: Figure, formatter: Formatter) -> ReportFigure:
    caption = formatter.words(figure.picture.chart.caption)
    return ReportFigure(figure.number, figure.picture, caption, plot=figure.plot)


def _figure_row(figures: Sequence[Figure], shown_figures: Sequence[ReportFigure]) -> Group:
    return Group(shown_figures, "figures" if figures[0].takes_a_row else "figures columns")


def _owner(name: str) -> list[Span]:
    """Return the bold name that begins a remark, if there is one."""
    name = name.strip()
    return [Span(f"{name} ", "strong")] if name else []


@dataclass(frozen=True)
class _SectionWriter:
    """Turns one section into blocks."""

    section: Section
    formatter: Formatter
    table_numbers: Iterator[int]
    """Shared by all sections."""

    def blocks(self) -> Iterator[Block]:
        """Yield the section's paragraphs, tables and figures, in the order of the page."""
        section, words = self.section, self.formatter.words
        opening = list(self._opening())
        # It stays with what follows it, unless it is so long that it would leave half a page empty.
        if len(opening) <= _SHORT_OPENING:
            yield Group(opening, "opening")
        else:
            yield from opening
        if section.rating:
            yield from self._rating()
        yield from self._remarks(section.remarks)
        for grids in in_pairs(section.grids):
            tables = [self._table(grid) for grid in grids]
            yield Group(tables, "pair") if len(tables) > 1 else tables[0]
        for text in section.afterword:
            yield Paragraph.of(words(text), "note")
        for remarks in section.undrawn:
            yield from self._remarks(remarks)
            if remarks.photos:
                yield Gallery(self._snapshots(remarks.photos))
        for figures in in_pairs(section.figures):
            yield _figure_row(figures, [self._report_figure(figure) for figure in figures])
        if section.left_out:
            yield Paragraph.of(words(_LEFT_OUT), "note")

    def _opening(self) -> Iterator[Block]:
        section, subject = self.section, self.section.subject
        tag = self.formatter.words(Text("Synthetic data")) if subject.synthetic else ""
        yield Heading(2, subject.name, section.anchor, section.number, tag)
        if isinstance(subject, Series):
            yield from self._basis(subject)
        else:
            yield from self._study_notes(subject.notes)
        if subject.problems:
            yield unused(subject.problems, self.formatter)
        if not section.rating:
            yield from self._footnotes()

    def _rating(self) -> Iterator[Block]:
        """Yield the table of lower limits, with the design values beside it, and the footnotes."""
        limits, design_values, *others = [self._table(grid) for grid in self.section.rating]
        look = "rating whole" if len(limits.rows) < _LONG_RATING else "rating"
        footnotes = self._footnotes()
        if len(footnotes) <= _MOST_NOTES_BESIDE:
            yield Group([limits, Group([design_values, *footnotes, *others])], look)
        else:
            yield Group([limits, Group([design_values, *others])], look)
            yield from footnotes

    def _study_notes(self, notes: Iterable[Text]) -> list[Paragraph]:
        """Return a paragraph for each note. A short note shares its paragraph with the next."""
        paragraphs: list[str] = []
        for note in notes:
            if paragraphs and len(paragraphs[-1]) < _SHORT_NOTE:
                paragraphs[-1] = self.formatter.sentences((paragraphs[-1], note))
            else:
                paragraphs.append(self.formatter.sentences((note,)))
        return [Paragraph.of(text) for text in paragraphs]

    def _basis(self, series: Series) -> Iterator[Paragraph]:
        words = self.formatter.words
        if series.description:
            yield Paragraph.of(series.description)
        if series.kind:
            basis = self.formatter.sentences(basis_of(series))
            yield Paragraph([Span(words(kind_name(series)), "strong"), Span(f" · {basis}")], "basis")
        if series.source:
            yield Paragraph.of(words(Text("Source: {text}", text=series.source)), "basis")
        if series.assumed:
            yield Paragraph.of(words(Text("Assumed: {text}", text=series.assumed)), "basis")

    def _footnotes(self) -> list[Paragraph]:
        """Return the explanation of each flag that the section marks."""
        words, footnotes = self.formatter.words, []
        for flag, number in self.section.marks.items():
            spans = [
                Span(f"*{number}", "label"),
                Span(self.section.flag_name(flag, words), "strong"),
                Span(f" {words.flags.get(flag, '')}"),
            ]
            footnotes.append(Paragraph(spans, "footnote", self.section.note(flag)))
        return footnotes

    def _footnote_marks(self, flags: Sequence[str]) -> list[Span]:
        marks = []
        for flag, number in self.section.marks.items():
            if flag in flags:
                marks.append(Span(f"*{number}", "mark", self.section.note(flag)))
        return marks

    def _table(self, grid: Grid) -> Grid:
        """Return the table with its number, and with the marks of its flags and questions."""
        rows = []
        for look, row in grid.rows:
            rows.append((look, [self._marked(cell) for cell in row]))
        return replace(grid, rows=rows, number=next(self.table_numbers))

    def _marked(self, cell: Entry) -> Entry:
        if not cell.flags and not cell.questions:
            return cell
        return replace(cell, after=(*self._footnote_marks(cell.flags), *question_marks(cell.questions)))

    def _remarks(self, remarks: Remarks, captioned: str = "") -> Iterator[Paragraph]:
        """Yield the questions, decisions and notes. Each names its specimen, unless that is `captioned`."""
        for asked in remarks.asked:
            yield self._question(asked, asked.subject.removeprefix(captioned))
        for decision in remarks.decisions:
            yield self._decision(decision, decision.subject.removeprefix(captioned))
        if remarks.notes:
            notes = Span(self.formatter.sentences(remarks.notes))
            yield Paragraph([*_owner(remarks.name.removeprefix(captioned)), notes], "note")

    def _question(self, asked: Asked, owner: str) -> Paragraph:
        said = Span(self.formatter.sentences((asked.question.text, *asked.readings)))
        return Paragraph([*question_marks([asked.number]), Span(" "), *_owner(owner), said], "open")

    def _decision(self, decision: WordedDecision, owner: str) -> Paragraph:
        spans = [*_owner(owner), Span(decision.action)]
        if decision.accepted_flag:
            spans += self._footnote_marks([decision.accepted_flag])
        reason = " ".join(decision.reason.split())
        if reason:
            spans += [Span(f" — {self.formatter.words(Text('Reason'))}: ", "strong"), Span(reason)]
        return Paragraph(spans, "decision")

    def _snapshots(self, photos: Iterable[Photo]) -> list[Snapshot]:
        snapshots = []
        for photo in photos:
            description = self.formatter.words(Text("Photo of {name}", name=photo.specimen))
            snapshots.append(Snapshot(photo.jpeg, photo.title, description))
        return snapshots

    def _report_figure(self, figure: Figure) -> ReportFigure:
        remarks = figure.remarks
        marks = question_marks(remarks.shared)
        for flag, sides in remarks.flags:
            name = self.section.flag_name(flag, self.formatter.words, remarks.name)
            if sides:
                name += f" ({sides})"
            marks += [Span(f" · {name}", "note", self.section.note(flag)), *self._footnote_marks([flag])]
        return replace(
            _plain_plate(figure, self.formatter),
            marks=marks,
            remarks=list(self._remarks(remarks, captioned=remarks.name)),
            photos=self._snapshots(remarks.photos),
        )
