"""The whole report, in the order in which it is read."""

from collections.abc import Iterable

from shiguchi.config.appearance import Appearance
from shiguchi.reporting.page import engineer
from shiguchi.reporting.page.appendix import appendix, decisions_part
from shiguchi.reporting.page.chapters import chapter_blocks
from shiguchi.reporting.page.document import Document, Group
from shiguchi.reporting.page.first_page import cover, first_page
from shiguchi.reporting.page.grids import Formatter
from shiguchi.reporting.page.method import made_by, method
from shiguchi.reporting.page.omissions import pictures_to_print, results_to_print
from shiguchi.reporting.page.photos import with_captions
from shiguchi.reporting.page.pictures import Pictures, within
from shiguchi.reporting.page.questions import Asked, all_asked
from shiguchi.reporting.page.sections import Editor, Section
from shiguchi.results.campaign import Campaign
from shiguchi.text import Text

MOST_BYTES = 24_500_000  # to fit a mail of 25 MB
_BYTES_A_ROW = 1500  # of a specimen's tables and remarks: a guess, which saves making the page twice


def room_for_images(campaign: Campaign) -> int:
    """Return how many bytes the figures and photos may have. An image grows by a third in an HTML page."""
    text = _BYTES_A_ROW * sum(len(series.specimens) for series in campaign.series)
    return 3 * (MOST_BYTES - text) // 4


def outline(campaign: Campaign, pictures: Pictures, appearance: Appearance, room: int) -> Document:
    """Return the report, with as many figures and photos as fit in `room` bytes."""
    formatter = Formatter(appearance)
    campaign = results_to_print(campaign, appearance.report)
    campaign = with_captions(campaign, appearance.captions)
    asked = list(all_asked(campaign, formatter))
    questioned = _questioned_specimens(asked)
    pictures = pictures_to_print(pictures, appearance.report.omit, questioned)
    shown, photos = within(room, pictures, campaign.photos, questioned)

    chapters = Editor(campaign, formatter, asked, pictures, shown, photos).chapters()
    sections: list[Section] = []
    for chapter in chapters:
        sections += chapter.sections
    has_decisions = any(section.decisions for section in sections)
    is_draft = bool(campaign.problems) or any(one.is_open for one in asked)
    first = first_page(campaign, chapters, sections, formatter)
    decisions = decisions_part(sections, formatter)
    return Document(
        cover(campaign, appearance, formatter),
        draft=formatter.words(Text("DRAFT")) if is_draft else "",
        warnings=first.warnings,
        summary=first.summary,
        open_items=first.open_items,
        results=chapter_blocks(chapters, formatter),
        method=[Group(list(method(campaign, len(chapters) + 1, formatter, has_decisions)), "method")],
        appendix=list(appendix(campaign, decisions, formatter)),
        decisions=decisions,
        made_by=formatter.words(made_by(campaign)),
        for_engineer=list(engineer.notes(campaign, sections, pictures, appearance.report, formatter)),
    )


def _questioned_specimens(asked: Iterable[Asked]) -> set[tuple[str, str]]:
    """Return the series and name of each specimen whose figure an open question points to."""
    questioned = set()
    for one in asked:
        if one.is_open:
            questioned.add((one.source.name, one.question.specimen or one.example))
    return questioned
