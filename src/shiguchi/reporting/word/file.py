"""Makes results/report.docx from the blocks that the HTML page shows."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from shiguchi.config.appearance import Appearance
from shiguchi.reporting.page.outline import outline, room_for_images
from shiguchi.reporting.page.pictures import Pictures
from shiguchi.reporting.word.filling import filled
from shiguchi.reporting.word.markers import Markers
from shiguchi.reporting.word.own_layout import in_own_layout
from shiguchi.reporting.word.package import file_bytes
from shiguchi.reporting.word.template import Template, read_template
from shiguchi.reporting.words import language
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.text import InputError


def word_report(
    campaign: Campaign, pictures: Pictures, appearance: Appearance, root: Path
) -> tuple[bytes, tuple[Problem, ...]]:
    """Return the Word file, and the problems that it lists.

    If the template cannot be used, the file is a draft in our own layout. So no old number stays there.
    """
    words, room = language(appearance.language), room_for_images(campaign)
    document = outline(campaign, pictures, appearance, room)
    template = _usable_template(root, appearance.report.template)
    if template is not None:
        try:
            file = filled(template, document, Markers(campaign, appearance), words)
            return file_bytes(file), campaign.problems
        except InputError as error:
            problem = Problem(appearance.report.template, error.text)
            campaign = replace(campaign, problems=(*campaign.problems, problem))
            document = outline(campaign, pictures, appearance, room)
    return file_bytes(in_own_layout(document, words)), campaign.problems


def _usable_template(root: Path, name: str) -> Template | None:
    if name:
        with suppress(InputError):  # it is among the campaign's problems already
            return read_template(root, name)
    return None
