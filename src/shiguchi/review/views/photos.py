"""The photos, each with its caption. One that is not named after a specimen has a list to pick it from."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath

from shiguchi.config.names import normalize_name
from shiguchi.reporting.page.photos import subject_of
from shiguchi.results.campaign import Campaign
from shiguchi.review.folder import Folder
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown


@dataclass(frozen=True)
class PhotoCard:
    path: str
    specimen: str
    """The one that it shows. A photo with none is not in the report."""
    choices: tuple[str, ...]
    """The specimens to pick from. There are none if the photo's name decides."""
    caption: str


def photo_cards(folder: Folder, results: Campaign) -> list[PhotoCard]:
    """List the photos of the series that have specimens."""
    config = folder.plan.config
    assignments = {normalize_name(path): specimen for path, specimen in config.photos.items()}
    captions = {normalize_name(path): caption for path, caption in config.captions.items()}
    cards = []
    for path, names in _possible_specimens(folder, results).items():
        assigned = assignments.get(normalize_name(path))
        named = subject_of(PurePosixPath(path).stem, names)
        caption = captions.get(normalize_name(path), "")
        if named and assigned is None:
            cards.append(PhotoCard(path, named, (), caption))
        else:
            cards.append(PhotoCard(path, subject_of(assigned or "", names), names, caption))
    return cards


def _possible_specimens(folder: Folder, results: Campaign) -> dict[str, tuple[str, ...]]:
    """Return the specimens that each photo may show. A loose photo belongs to several series."""
    found: dict[str, list[str]] = {}
    for series in results.series:
        for path in folder.plan.found.photos.get(series.name, ()):
            found.setdefault(path, []).extend(specimen.name for specimen in series.specimens)
    return {path: tuple(dict.fromkeys(names)) for path, names in found.items() if names}


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    return {"photos": photo_cards(review.folder, results)}


def save(review: Review, form: Form) -> str:
    new_specimens, new_captions = {}, {}
    for card in photo_cards(review.folder, review.results()):
        specimen = form.get(card.path, card.specimen)
        if card.choices and specimen != card.specimen:
            new_specimens[card.path] = specimen
        caption = form.get(f"caption:{card.path}", card.caption)
        if caption.split() != card.caption.split():
            new_captions[card.path] = caption.strip()
    config = review.folder.plan.config
    wanted = {
        "photos": _updated(config.photos, new_specimens),
        "captions": _updated(config.captions, new_captions),
    }
    review.write(review.folder.draft_for(wanted))
    return ""


def _updated(saved: Mapping[str, str], typed: Mapping[str, str]) -> dict[str, str]:
    """Lay what was typed over what is saved, by the photo's path. A blank removes the photo's entry."""
    saved_spellings = {normalize_name(path): path for path in saved}
    merged = dict(saved)
    for path, value in typed.items():
        merged[saved_spellings.get(normalize_name(path), path)] = value
    return {path: value for path, value in merged.items() if value}
