"""The first page: the cover, the results and the open questions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from shiguchi.config.appearance import Appearance
from shiguchi.quantities import DESIGN_VALUES
from shiguchi.reporting import blanks
from shiguchi.reporting.numbers import multiplier_to_quote
from shiguchi.reporting.page.chapters import question_marks, unused
from shiguchi.reporting.page.document import Block, Cover, Heading, Paragraph, figure_anchor
from shiguchi.reporting.page.grids import Entry, Formatter, Grid, Span
from shiguchi.reporting.page.questions import Asked
from shiguchi.reporting.page.sections import Chapter, Section, open_questions
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import axis_names, kind_name, meaning, symbol
from shiguchi.results.series import Series
from shiguchi.results.studies import Headline, Study
from shiguchi.text import Text, Words, joined, placed

_LINES = 42  # of its tables, that fit on A4 below a full cover
_LINES_OF_A_HEADING = 4  # with the head of its table
_LINES_OF_A_QUESTION = 2.5  # with its whole text
_LONGEST_DESCRIPTION = 120
_MOST_NAMED = 3  # notes of a study
_DERIVED: dict[str, Words] = {"Pa": "Pa", "N_value": Text("N value")}
_DERIVED_PER_FASTENER: dict[str, Words] = {
    "P0_per_fastener": Text("{name}/fastener", name="P0"),
    "Pa_per_fastener": Text("{name}/fastener", name="Pa"),
    "N_value_per_fastener": Text("{name}/fastener", name="N"),
}


@dataclass(frozen=True)
class FirstPage:
    """The parts of the first page. `Document` has fields of the same names, and explains them."""

    warnings: Sequence[Block]
    summary: Sequence[Block]
    open_items: Sequence[Block]


def cover(campaign: Campaign, appearance: Appearance, formatter: Formatter) -> Cover:
    """Return the cover, with only the fields that are filled in."""

    def filled(*fields: tuple[Text, str]) -> list[tuple[str, str]]:
        return [(formatter.words(name), value) for name, value in fields if value]

    keys = appearance.report
    genre = formatter.words(Text("Test report"))
    title = appearance.title or genre
    return Cover(
        title,
        genre if title != genre else "",
        keys.laboratory,
        keys.number,
        campaign.logo,
        facts=filled(
            (Text("Client"), keys.client), (Text("Report number"), keys.number), (Text("Date"), keys.date)
        ),
        signers=filled((Text("Tested by"), keys.tested_by), (Text("Approved by"), keys.approved_by)),
    )


def printed_values(series: Series, formatter: Formatter) -> dict[str, str]:
    """Return the design values that a series has, by name, with their units.

    `multiplier` is the one to quote: rounded down, and capped.
    """
    values = {}
    for row in series.quantities:
        if row.name in DESIGN_VALUES and row.value is not None:
            values[row.name] = formatter.design_value(row, series)
    to_quote = multiplier_to_quote(series)
    if to_quote and to_quote.name in values:
        values["multiplier"] = values[to_quote.name]
    return values


def first_page(
    campaign: Campaign, chapters: Sequence[Chapter], sections: Sequence[Section], formatter: Formatter
) -> FirstPage:
    """Return the first page. If it would overflow, questions and then studies are cut to one line each."""
    rated, studies = [], []
    for section in sections:
        if isinstance(section.subject, Study):
            studies.append((section, section.subject))
        elif section.subject.form != "data":
            rated.append((section, section.subject))
    asked = open_questions(sections)

    design_table = _design_table(rated, formatter)
    further_parts = [part for part in (studies, asked, campaign.problems) if part]
    room = _LINES - design_table.lines - _LINES_OF_A_HEADING * len(further_parts)
    study_table = _study_table(studies, formatter, brief=False)
    if study_table.lines + len(asked) > room:
        study_table = _study_table(studies, formatter, brief=True)
    brief_questions = study_table.lines + _LINES_OF_A_QUESTION * len(asked) > room

    summary: list[Block] = [_heading(Text("Design values"), "design-values", formatter)]
    if rated:
        note = _note_on_terms([series for _, series in rated], formatter)
        summary.append(replace(design_table, note=formatter.sentences(note)))
    else:
        summary.append(Paragraph.of(formatter.words(Text("There is no series to rate."))))
    summary += _count_of_decisions(sections, formatter)
    if studies:
        titles = [chapter.title for chapter in chapters if chapter.anchor in ("mixes", "comparisons")]
        summary += [_heading(joined(titles, formatter.words(Text(" / "))), "studies", formatter), study_table]

    open_items: list[Block] = []
    if campaign.problems:
        open_items.append(_heading(Text("What could not be used"), "unused", formatter))
        open_items.append(unused(campaign.problems, formatter))
    if asked:
        open_items.append(_heading(Text("Open questions"), "questions", formatter))
        open_items.append(_question_table(asked, formatter, brief_questions))
    return FirstPage(list(_warnings(campaign, len(asked), formatter)), summary, open_items)


def _heading(title: Text, anchor: str, formatter: Formatter) -> Heading:
    return Heading(1, formatter.words(title), anchor, listed=False)


def _count_of_decisions(sections: Sequence[Section], formatter: Formatter) -> list[Paragraph]:
    count = sum(len(section.decisions) for section in sections)
    if not count:
        return []
    said = Text("Decisions by the engineer: {count}. The appendix lists them.", count=count)
    return [Paragraph([Span(formatter.words(said), link="decisions")], "note")]


def _warnings(campaign: Campaign, question_count: int, formatter: Formatter) -> Iterator[Paragraph]:
    words = formatter.words
    causes = []
    if question_count:
        said = Text("Open questions: {count}.", count=question_count)
        causes.append(Span(f" {words(said)}", link="questions"))
    if campaign.problems:
        files = {problem.file for problem in campaign.problems}
        said = Text("Files or settings that could not be used: {count}.", count=len(files))
        causes.append(Span(f" {words(said)}", link="unused"))
    if causes:
        caution = Span(" " + words(Text("The values may change until these are resolved.")))
        yield Paragraph([Span(words(Text("DRAFT")), "strong"), *causes, caution], "warning")
    if any(series.synthetic for series in campaign.series):
        said = Text("Series marked as synthetic were not measured. Do not design from them.")
        yield Paragraph.of(words(said), "warning")


def _name_cells(section: Section, formatter: Formatter, description: str = "") -> list[Entry]:
    """Return the cells with a section's number and name."""
    tags = (Span(formatter.words(Text("synthetic")), "tag"),) if section.subject.synthetic else ()
    description = " ".join(description.split())
    if len(description) > _LONGEST_DESCRIPTION:
        description = description[: _LONGEST_DESCRIPTION - 1] + "…"
    name = Entry(section.subject.name, description, "name", link=section.anchor, after=tags)
    return [Entry(section.number, look="index"), name]


def _noted_flags(section: Section) -> list[str]:
    return [flag for flag in section.flags if flag not in blanks.CAUSES]


def _remarks_cell(section: Section, formatter: Formatter) -> Entry:
    """Return the cell that names a section's open questions and flags."""
    words = formatter.for_kind(section.kind).words
    spans = question_marks(one.number for one in section.asked)
    for position, flag in enumerate(_noted_flags(section)):
        if position > 0:
            spans.append(Span(" ·", "note"))
        gap = " " if spans else ""
        spans.append(Span(gap + section.flag_name(flag, words), "note", section.note(flag)))
    return Entry(look="remarks", after=tuple(spans))


def _wide_heading(title: Text, formatter: Formatter) -> list[Entry]:
    """Return a heading that covers two columns."""
    return [Entry(formatter.words(title), joins=1), Entry()]


def _design_table(rated: Sequence[tuple[Section, Series]], formatter: Formatter) -> Grid:
    head = [
        *_wide_heading(Text("Series"), formatter),
        formatter.text(Text("Kind")),
        formatter.heading("n"),
        formatter.heading("P0"),
        formatter.text(Text("Governed by")),
        *_wide_heading(Text("Derived from P0"), formatter),
        formatter.heading(Text("Remarks"), look="remarks"),
    ]
    rows = []
    for section, series in rated:
        rows.append(
            [
                *_name_cells(section, formatter, series.description),
                formatter.text(kind_name(series)),
                formatter.number(_specimen_count(series)),
                *_design_cells(series, formatter),
                _remarks_cell(section, formatter),
            ]
        )
    return Grid.of("", head, rows, "summary")


def _specimen_count(series: Series) -> int:
    """A table of statistics has no specimens, but it gives their number."""
    p0 = series.quantity("P0")
    if series.rated or p0 is None:
        return len(series.rated)
    return p0.n


def _design_cells(series: Series, formatter: Formatter) -> list[Entry]:
    """Return four cells: P0, its criterion, and the names and values of what follows from it."""
    p0 = series.quantity("P0")
    if p0 is None or p0.value is None:
        why = formatter.words(Text("No value: {causes}", causes=blanks.why_no_p0(series)))
        return [Entry(why, look="blank", joins=3), Entry(), Entry(), Entry()]
    values, labels = printed_values(series, formatter), _derived_labels(series)
    shown = [name for name in values if name in labels]
    return [
        Entry(values["P0"], look="number key"),
        Entry(symbol(p0.governed_by, series.kind), look="tight"),
        Entry("\n".join(formatter.words(labels[name]) for name in shown), look="tight"),
        Entry("\n".join(values[name] for name in shown), look="number key"),
    ]


def _derived_labels(series: Series) -> dict[str, Words]:
    """Return the label of each design value, besides P0, that the first page may show."""
    labels = dict(_DERIVED)
    if series.fasteners > 1:
        labels |= _DERIVED_PER_FASTENER
    to_quote = multiplier_to_quote(series)
    if to_quote and to_quote.name == "multiplier_capped":
        labels["multiplier"] = meaning("multiplier_capped", series)
    else:
        labels["multiplier"] = meaning("multiplier", series)
    return labels


def _note_on_terms(rated: Sequence[Series], formatter: Formatter) -> Iterator[Words]:
    """Say what P0 is called for each kind of test, and which angle was used for each wall."""
    p0_terms = [(meaning("P0", series), kind_name(series)) for series in rated if series.kind]
    if p0_terms:
        yield Text("P0: {terms}.", terms=_terms_and_users(p0_terms, formatter))
    yield Text("It is the smallest of the lower limits of a series' n specimens.")
    angles = [(axis_names(series)[0], series.name) for series in rated if series.kind == "wall"]
    if angles:
        yield Text("Angles: {terms}.", terms=_terms_and_users(angles, formatter))
    yield Text("Each section explains its remarks. The method explains the symbols.")


def _terms_and_users(pairs: Iterable[tuple[Text, Words]], formatter: Formatter) -> Text:
    """List each term with the names that it applies to. A term that applies to all stands alone."""
    comma = formatter.words(Text(", "))
    names_by_term: dict[Text, list[str]] = {}
    for term, name in pairs:
        names_by_term.setdefault(term, []).append(formatter.words(name))
    if len(names_by_term) == 1:
        return next(iter(names_by_term))
    listed = []
    for term, names in names_by_term.items():
        listed.append(Text("{term} ({names})", term=term, names=comma.join(dict.fromkeys(names))))
    return joined(listed, comma)


def _study_table(studies: Sequence[tuple[Section, Study]], formatter: Formatter, brief: bool) -> Grid:
    head = [
        *_wide_heading(Text("Name"), formatter),
        formatter.text(Text("Quantity")),
        formatter.heading(Text("Predicted")),
        formatter.heading(Text("Measured")),
        formatter.heading(Text("Measured / predicted")),
        formatter.heading(Text("Remarks"), look="remarks"),
    ]
    rows: list[tuple[str, list[Entry]]] = []
    for section, study in studies:
        first, *others = _headlines(section, study, brief)
        remarks = _study_remarks_cell(section, formatter, brief)
        rows.append(("", [*_name_cells(section, formatter), *_headline_cells(first, formatter), remarks]))
        for headline in others:
            cells = _headline_cells(headline, formatter)
            rows.append(("more", [Entry(look="index"), Entry(), *cells, Entry()]))
    return Grid("", head, rows, look="summary").without_empty_columns()


def _headlines(section: Section, study: Study, brief: bool) -> Sequence[Headline]:
    if study.headlines:
        return [_in_one_line(study.headlines)] if brief else study.headlines
    if study.problems:
        return [Headline(Text("No value: {causes}", causes=blanks.UNUSABLE), "", ())]
    return [Headline(Text("See section {number}.", number=section.number), "", ())]


def _in_one_line(headlines: Sequence[Headline]) -> Headline:
    """Values in different units cannot share a line, but their ratios can."""
    if len(headlines) == 1:
        return replace(headlines[0], tested=())
    ratios: list[float] = []
    for headline in headlines:
        ratios += headline.ratios
    label = Text("{count} quantities", count=len(headlines))
    if not ratios:
        label = placed(Text("No test"), label)
    return Headline(label, "", (), (), tuple(ratios))


def _headline_cells(headline: Headline, formatter: Formatter) -> list[Entry]:
    name, unit = headline.quantity, headline.unit
    return [
        formatter.text(headline.label),
        Entry(_range_of(headline.calculated, name, unit, formatter), look="number"),
        Entry(_range_of(headline.tested, name, unit, formatter), look="number"),
        Entry(_range_of(headline.ratios, "", "", formatter), look="number key"),
    ]


def _range_of(values: Sequence[float], name: str, unit: str, formatter: Formatter) -> str:
    """Return `low – high unit`, or one value if both ends look the same."""
    if not values:
        return ""
    low = formatter.quantity(name, min(values), unit).text
    high = formatter.quantity(name, max(values), unit).text
    high_with_unit = formatter.amount(name, max(values), unit)
    return high_with_unit if low == high else f"{low} – {high_with_unit}"


def _study_remarks_cell(section: Section, formatter: Formatter, brief: bool) -> Entry:
    """A study has the flags of all its rows. If they are many, they are only counted."""
    count = len(_noted_flags(section))
    most_named = 1 if brief else _MOST_NAMED
    if count <= most_named:
        return _remarks_cell(section, formatter)
    marks = question_marks(one.number for one in section.asked)
    gap = " " if marks else ""
    notes = Span(gap + formatter.words(Text("{count} notes", count=count)), "note", section.anchor)
    return Entry(look="remarks", after=(*marks, notes))


def _question_table(asked: Sequence[tuple[Section, Asked]], formatter: Formatter, brief: bool) -> Grid:
    """Return the list of open questions. The whole text of each also stands in its section."""
    head = [
        *_wide_heading(Text("Concerns"), formatter),
        *_wide_heading(Text("What was seen"), formatter),
        formatter.heading(Text("Used")),
        formatter.heading(Text("Other reading")),
        formatter.text(Text("See")),
    ]
    rows = [_question_row(section, one, formatter.for_kind(section.kind), brief) for section, one in asked]
    return Grid.of("", head, rows, "summary")


def _question_row(section: Section, asked: Asked, formatter: Formatter, brief: bool) -> list[Entry]:
    question = asked.question
    figure = section.figure_of(asked)
    if figure:
        place = formatter.words(Text("Fig. {number}", number=figure.number))
        link = figure_anchor(figure.number)
    else:
        place, link = section.number, section.anchor
    separator = " / " if question.specimen else " "
    name = f"{section.subject.name}{separator}{asked.subject}".strip()
    return [
        Entry(look="index", after=(Span(f"Q{asked.number}", "asked"),), anchor=f"question-{asked.number}"),
        Entry(name, look="name", link=link),
        formatter.text(formatter.words.flag_name(question.flag) if brief else question.text),
        Entry(asked.quantity, look="tight"),
        Entry(asked.used, look="number key"),
        Entry(asked.alternative or "–", look="number"),
        Entry(place, look="index", link=link),
    ]
