"""The keys at the top of the config: the cover, the units and the figures."""

from typing import Any

from shiguchi.config.decisions import given_keys
from shiguchi.config.keys import Config
from shiguchi.results.campaign import Campaign
from shiguchi.review.forms.inputs import Choice, Group
from shiguchi.review.forms.schema import Schema
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown
from shiguchi.review.views.entry_forms import SECTIONS

_IMAGES = (".png", ".jpg", ".jpeg")


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    group = _group(review)
    return {"group": group, "values": _values(review, group)}


def save(review: Review, form: Form) -> str:
    group = _group(review)
    wanted = group.read(form, "", _values(review, group)) or {}
    review.write(review.folder.entries_for({key.name: wanted.get(key.name) for key in group.keys}))
    return ""


def _group(review: Review) -> Group:
    """The other keys have views of their own. A language in config.yaml cannot be overruled."""
    fixed = review.folder.config.model_fields_set & {"language"}
    files = sorted((*review.root.glob("*.*"), *review.root.glob("config/*.*")))
    images = [path.relative_to(review.root).as_posix() for path in files if path.suffix.lower() in _IMAGES]
    schema = Schema(page_words(review), {"logo": [Choice(name, name, name) for name in images]})
    return schema.group(Config).without("format", "series", "photos", "captions", *SECTIONS, *fixed)


def _values(review: Review, group: Group) -> dict[str, Any]:
    return given_keys(review.folder.plan.config, *(key.name for key in group.keys))
