"""The report's chapters: what goes in each section and under each figure."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import TypeVar

from shiguchi.reporting.flag_names import flag_name_in
from shiguchi.reporting.page.grids import Formatter, Grid
from shiguchi.reporting.page.pictures import Picture, Pictures
from shiguchi.reporting.page.questions import Asked, WordedDecision, decisions_on, notes_among
from shiguchi.reporting.page.series_grids import SeriesGrids
from shiguchi.reporting.tables.standards import standard_tables
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign, Photo
from shiguchi.results.labels import side_name
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Study
from shiguchi.text import Text

_BRIEF_SECTION = 16  # rows of its tables


@dataclass(frozen=True)
class Remarks:
    """What is said and shown of one specimen, or of a whole section."""

    name: str = ""
    asked: Sequence[Asked] = ()
    """The open questions."""
    decisions: Sequence[WordedDecision] = ()
    flags: Sequence[tuple[str, str]] = ()
    """Each flag with the sides that have it. They are blank if all sides have it."""
    notes: Sequence[Text] = ()
    photos: Sequence[Photo] = ()
    shared: Sequence[int] = ()
    """The numbers of its open questions that are asked once for several specimens."""

    @property
    def needs_a_place(self) -> bool:
        """Whether it is printed even without a figure. Flags alone are not: the tables mark them."""
        return any((self.asked, self.decisions, self.notes, self.photos))


@dataclass(frozen=True)
class Figure:
    number: int
    picture: Picture
    remarks: Remarks = field(default_factory=Remarks)
    plot: str = ""
    """Its name under `plots:`, if it is one of those."""

    @property
    def takes_a_row(self) -> bool:
        return self.picture.is_wide or bool(self.remarks.photos)


Part = TypeVar("Part", Figure, Grid)


@dataclass(frozen=True)
class Section:
    """Everything that the report says of one series, mix or comparison."""

    anchor: str
    number: str
    subject: Series | Study
    asked: Sequence[Asked]
    """The open questions."""
    decisions: Sequence[WordedDecision]
    rating: Sequence[Grid] = ()
    """The lower limits, then the tables beside them."""
    grids: Sequence[Grid] = ()
    figures: Sequence[Figure] = ()
    undrawn: Sequence[Remarks] = ()
    """The remarks on the specimens that have no figure here."""
    left_out: bool = False
    """Whether some of its figures or photos found no room."""
    afterword: Sequence[Text] = ()
    """Notes that follow its tables."""

    @property
    def kind(self) -> str | None:
        """The kind of test, if it is a series."""
        return self.subject.kind if isinstance(self.subject, Series) else None

    def note(self, flag: str) -> str:
        """Return the anchor of a flag's footnote."""
        return f"{self.anchor}-{flag}"

    def flag_name(self, flag: str, words: Language, specimen: str = "") -> str:
        """Return a flag's name, for the whole section or for one of its specimens."""
        if isinstance(self.subject, Series):
            return flag_name_in(self.subject, flag, words, specimen)
        return words.flag_name(flag)

    @property
    def is_brief(self) -> bool:
        """Whether it is short enough to be kept on one page."""
        if self.figures or self.undrawn:
            return False
        return sum(len(grid.rows) for grid in (*self.rating, *self.grids)) < _BRIEF_SECTION

    @cached_property
    def flags(self) -> tuple[str, ...]:
        """The flags on the section as a whole."""
        return notes_among(self.subject.flags, self.asked)

    @cached_property
    def marks(self) -> dict[str, int]:
        """The number of each flag's footnote."""
        flags = list(self.flags)
        for grid in (*self.rating, *self.grids):
            flags += grid.flags
        for figure in self.figures:
            flags += [flag for flag, _ in figure.remarks.flags]
        flags += [decision.accepted_flag for decision in self.decisions if decision.accepted_flag]
        return {flag: number for number, flag in enumerate(dict.fromkeys(flags), 1)}

    @cached_property
    def remarks(self) -> Remarks:
        """The questions and decisions that are not shown with a specimen."""
        shown = {remarks.name for remarks in self.undrawn} | self._first_figures.keys()
        shown.discard("")
        return Remarks(
            asked=[one for one in self.asked if one.question.specimen not in shown],
            decisions=[one for one in self.decisions if one.specimen not in shown],
        )

    @cached_property
    def _first_figures(self) -> dict[str, Figure]:
        """The first figure of each specimen. Under "" is the first figure of the whole section."""
        figures: dict[str, Figure] = {}
        for figure in self.figures:
            figures.setdefault(figure.remarks.name, figure)
        return figures

    def figure_of(self, asked: Asked) -> Figure | None:
        """Return the figure of the specimen that a question concerns most, or the one that shows them all."""
        if isinstance(self.subject, Series):
            return self._first_figures.get(asked.question.specimen or asked.example)
        return self._first_figures.get("")


@dataclass(frozen=True)
class Chapter:
    anchor: str
    number: int
    title: Text
    sections: Sequence[Section]
    figures: Sequence[Figure] = ()
    """Those that belong to none of its sections."""


@dataclass(frozen=True)
class Editor:
    """Sorts results, figures and remarks into sections, and numbers the figures."""

    campaign: Campaign
    formatter: Formatter
    asked: Sequence[Asked]
    pictures: Pictures
    shown: Collection[Picture]
    """The figures that there is room for."""
    photos: Sequence[Photo]
    """The photos that there is room for."""
    _figure_numbers: Iterator[int] = field(default_factory=lambda: count(1))

    def chapters(self) -> list[Chapter]:
        """Return the chapters that have something in them."""
        campaign = self.campaign
        rated = [series for series in campaign.series if series.form != "data"]
        data = [series for series in campaign.series if series.form == "data"]
        planned: list[tuple[str, Text, Sequence[Series | Study]]] = [
            ("series", Text("Results by series"), rated),
            ("register", Text("Strength across the series"), ()),
            ("mixes", Text("Mixed fasteners"), campaign.mixes),
            ("comparisons", Text("Tests against theory"), campaign.comparisons),
            ("plots", Text("Further figures"), ()),
            ("data", Text("Data for the comparisons"), data),
        ]
        chapters: list[Chapter] = []
        for key, title, subjects in planned:
            number = len(chapters) + 1
            sections = [self._section(key, number, i, subject) for i, subject in enumerate(subjects, 1)]
            figures = self._figures_outside_sections(key)
            if sections or figures:
                chapters.append(Chapter(key, number, title, sections, figures))
        return chapters

    def _figures_outside_sections(self, chapter: str) -> list[Figure]:
        if chapter == "register":
            return self._numbered(self.pictures.get(("register", ""), ()), {})
        if chapter != "plots":
            return []
        figures = []
        for (folder, name), pictures in self.pictures.items():
            if folder == "plots":
                figures += [replace(figure, plot=name) for figure in self._numbered(pictures, {})]
        return figures

    def _numbered(self, pictures: Sequence[Picture], remarks: Mapping[str, Remarks]) -> list[Figure]:
        """Return the figures that there is room for. That of a specimen gets its `remarks`."""
        figures = []
        for picture in pictures:
            if picture not in self.shown:
                continue
            figure = Figure(next(self._figure_numbers), picture)
            if picture.chart.of_specimen and picture.chart.name in remarks:
                figure = replace(figure, remarks=remarks[picture.chart.name])
            figures.append(figure)
        return figures

    def _section(self, key: str, chapter: int, index: int, subject: Series | Study) -> Section:
        own = [one for one in self.asked if one.source is subject]
        own.sort(key=lambda one: one.number)
        section = Section(
            anchor=f"{key}-{index}",
            number=f"{chapter}.{index}",
            subject=subject,
            asked=[one for one in own if one.is_open],
            decisions=decisions_on(subject, own, self.formatter),
        )
        if isinstance(subject, Series):
            return self._with_series_figures(self._with_series_tables(section, subject), subject)
        pictures = self.pictures.get((key, subject.name), ())
        figures = self._numbered(pictures, {})
        grids = [self.formatter.report_table(report_table) for report_table in subject.report_tables]
        return replace(section, grids=grids, figures=figures, left_out=len(figures) < len(pictures))

    def _with_series_tables(self, section: Section, series: Series) -> Section:
        formatter = self.formatter.for_kind(series.kind)
        tables = SeriesGrids(series, formatter, section.asked)
        rating, grids = tables.rating(), tables.further()
        if rating and grids and grids[-1].fits_beside(rating[0]):
            rating.append(grids.pop())
        register = self.campaign.register.report_table(series.name)
        if register:
            grids += formatter.report_table(register).in_pieces()
        grids += [
            formatter.report_table(report_table, note) for report_table, note in standard_tables(series)
        ]
        afterword: list[Text] = []
        for supplement in self.campaign.supplements:
            if supplement.name == series.name:
                grids += [formatter.report_table(report_table) for report_table in supplement.report_tables]
                afterword += supplement.notes
        return replace(section, rating=rating, grids=grids, afterword=afterword)

    def _with_series_figures(self, section: Section, series: Series) -> Section:
        photos = [photo for photo in self.photos if photo.series == series.name]
        all_photos = [photo for photo in self.campaign.photos if photo.series == series.name and photo.jpeg]
        sides_by_name: dict[str, list[Specimen]] = {}
        for side in series.specimens:
            sides_by_name.setdefault(side.name, []).append(side)
        remarks = {name: self._remarks(sides, section, photos) for name, sides in sides_by_name.items()}

        pictures = self._pictures_of(series)
        figures = self._numbered(pictures, remarks)
        drawn = {figure.remarks.name for figure in figures}
        return replace(
            section,
            figures=figures,
            undrawn=[one for one in remarks.values() if one.name not in drawn and one.needs_a_place],
            left_out=len(figures) < len(pictures) or len(photos) < len(all_photos),
        )

    def _pictures_of(self, series: Series) -> list[Picture]:
        """Return the figures of the whole series, then of each specimen, and then of its supplements."""
        own: list[Picture] = []
        of_supplements: list[Picture] = []
        for (folder, name), pictures in self.pictures.items():
            if name != series.name or folder in ("mixes", "comparisons", "plots"):
                continue
            if folder in ("series", "register"):
                own += pictures
            else:
                of_supplements += pictures
        own.sort(key=lambda picture: picture.chart.of_specimen)
        return own + of_supplements

    def _remarks(self, sides: Sequence[Specimen], section: Section, photos: Sequence[Photo]) -> Remarks:
        """Collect what is said of one specimen."""
        name = sides[0].name
        own, shared = [], []
        for asked in section.asked:
            if not asked.names(name):
                continue
            parts = [part for part in (asked, *asked.parts) if part.question.specimen == name]
            own += parts
            if not parts:
                shared.append(asked.number)
        said_in_questions = [one.question.text for one in own]
        notes = []
        for side in sides:
            notes += [note for note in side.notes if note not in said_in_questions]
        return Remarks(
            name,
            asked=own,
            decisions=[decision for decision in section.decisions if decision.specimen == name],
            flags=self._flags_with_sides(sides, section.asked),
            notes=list(dict.fromkeys(notes)),
            photos=[photo for photo in photos if photo.specimen == name],
            shared=shared,
        )

    def _flags_with_sides(self, sides: Sequence[Specimen], asked: Sequence[Asked]) -> list[tuple[str, str]]:
        sides_by_flag: dict[str, list[str]] = {}
        for side in sides:
            if not side.flags:
                continue
            for flag in notes_among(side.flags, [one for one in asked if one.concerns(side)]):
                sides_by_flag.setdefault(flag, []).append(self.formatter.words(side_name(side.side)))
        flags = []
        for flag, names in sides_by_flag.items():
            is_on_all = len(names) == len(sides)
            flags.append((flag, "" if is_on_all else ", ".join(names)))
        return flags


def open_questions(sections: Iterable[Section]) -> list[tuple[Section, Asked]]:
    """Return each open question with its section, in the order of their numbers."""
    found = []
    for section in sections:
        found += [(section, asked) for asked in section.asked]
    return sorted(found, key=lambda pair: pair[1].number)


def in_pairs(parts: Iterable[Part]) -> list[list[Part]]:
    """Arrange figures or tables in rows of two. One that needs the whole width has a row to itself."""
    rows: list[list[Part]] = []
    has_room = False
    for part in parts:
        if has_room and not part.takes_a_row:
            rows[-1].append(part)
            has_room = False
        else:
            rows.append([part])
            has_room = not part.takes_a_row
    return rows
