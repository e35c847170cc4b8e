"""The keys at the top of the config: the cover, the units and the figures."""

from dataclasses import replace
from typing import Any

from shiguchi.config.appearance import ReportSettings
from shiguchi.config.decisions import given_keys
from shiguchi.config.keys import Config
from shiguchi.results.campaign import Campaign
from shiguchi.review.forms.inputs import Choice, Group
from shiguchi.review.forms.schema import Schema
from shiguchi.review.language import page_words
from shiguchi.review.own_files import files_beside_config
from shiguchi.review.state import Review
from shiguchi.review.views.display import Form, Shown
from shiguchi.review.views.entry_forms import SECTIONS

_IMAGE_ENDINGS = (".png", ".jpg", ".jpeg")
_IN_OTHER_VIEWS = ("series", "photos", "captions", *SECTIONS)


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    group = _group(review)
    return {"group": group, "values": _saved_values(review, group)}


def save(review: Review, form: Form) -> str:
    group = _group(review)
    typed = group.read(form, "", _saved_values(review, group)) or {}
    wanted = {name: typed.get(name) for name in group.names}
    template = review.folder.plan.config.report.template
    if template:  # it has a view of its own, and no field here
        wanted["report"] = (wanted["report"] or {}) | {"template": template}
    review.write(review.folder.draft_for(wanted))
    return ""


def _group(review: Review) -> Group:
    images = files_beside_config(review.root, _IMAGE_ENDINGS)
    schema = Schema(page_words(review), {"logo": [Choice(name, name, name) for name in images]})
    cover = schema.group(ReportSettings).without("template")
    group = replace(schema, given={"report": cover}).group(Config).without("format", *_IN_OTHER_VIEWS)
    if "language" in review.folder.config.model_fields_set:  # config.yaml's cannot be overruled
        return group.without("language")
    return group


def _saved_values(review: Review, group: Group) -> dict[str, Any]:
    return given_keys(review.folder.plan.config, *group.names)
