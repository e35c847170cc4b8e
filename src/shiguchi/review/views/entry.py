"""One mix, comparison or plot, with a live preview of what it gives.

`key` is the section of the config that holds the entry: "mixes", "comparisons" or "plots".
"""

from collections.abc import Collection, Mapping
from typing import Any

from werkzeug.exceptions import NotFound

from shiguchi.config.appearance import Appearance
from shiguchi.config.comparisons import MODELS
from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.loading import validated
from shiguchi.config.names import normalize_name
from shiguchi.reporting.messages import in_labels
from shiguchi.reporting.page.grids import Formatter
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.questions import Problem
from shiguchi.results.studies import Study
from shiguchi.review.folder import Folder
from shiguchi.review.forms.inputs import Group, Single, keys_within
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views.display import Form, Shown, data_address, link
from shiguchi.review.views.entry_forms import SECTIONS, form_of
from shiguchi.text import InputError, Text, Words

_MOST_CHARTS = 3
_MOST_ROWS = 40
_NEW_NAMES = {"mixes": Text("mix"), "comparisons": Text("comparison"), "plots": Text("fig")}


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    key = _section(asked)
    name = asked.get("name", "")
    words = page_words(review)
    entries = getattr(review.folder.plan.config, key)
    if name and name not in entries:
        raise ChangedError
    values = _as_mapping(entries.get(name))
    model = asked.get("model") or values.get("model")
    is_choosing_model = key == "comparisons" and (model not in MODELS or "choose" in asked)
    return {
        "key": key,
        "name": name,
        "new_name": name or _free_name(words(_NEW_NAMES[key]), entries),
        "model": model or "",
        "models": MODELS if is_choosing_model else (),
        "group": form_of(key, str(model), results, words),
        "values": values,
    }


def _free_name(stem: str, taken: Collection[str]) -> str:
    number = 1
    while f"{stem}-{number}" in taken:
        number += 1
    return f"{stem}-{number}"


def preview(review: Review, form: Form, words: Language) -> tuple[Shown, None]:
    review.reload()  # the draft is planned from the files as they are now, so the series must be too
    key = _section(form)
    group = form_of(key, form["model"], review.results(), words)
    is_new = not form["entry:old"]
    try:
        if is_new and group.read(form, "entry", None) is None:
            return {"is_new": True}, None  # nothing is typed yet, so nothing is wrong yet
        name, folder, results = _try_entry(review, form, group)
    except InputError as error:
        return {"fault": _in_form_labels(error.text, group, words), "is_new": is_new}, None
    if key == "plots":
        png = review.studies.pictures.get(name)
        caption = folder.plan.config.plots[name].get("caption", "")
        return {"pictures": [(caption, data_address(png, "png"))] if png else [], "is_plot": True}, None
    appearance = folder.plan.appearance.model_copy(update={"language": words.code})
    for study in getattr(results, key):
        if study.name == name:
            return _study_preview(study, appearance), None
    return {"pictures": []}, None  # it is skipped, since its series are not in raw/


def _study_preview(study: Study, appearance: Appearance) -> Shown:
    from shiguchi.reporting.figures.drawing import Painter  # late, as Matplotlib takes long to load

    charts = [chart.without_empty_panels() for chart in study.charts]
    charts = [chart for chart in charts if chart.panels]
    pictures: list[tuple[Words, str]] = []
    for chart in charts[:_MOST_CHARTS]:
        png = Painter(appearance).draw(chart, "png")
        pictures.append((chart.caption, data_address(png, "png")))
    grids = [Formatter(appearance).report_table(report_table) for report_table in study.report_tables]
    return {
        "study": study,
        "grids": grids,
        "pictures": pictures,
        "most_rows": _MOST_ROWS,
    }


def save(review: Review, form: Form) -> str:
    key = _section(form)
    if form.get("entry:delete"):
        review.write(_with_entry(review.folder, key, form["entry:old"], {}))
        return link("overview")
    words = page_words(review)
    group = form_of(key, form["model"], review.results(), words)
    try:
        name, folder, _ = _try_entry(review, form, group)
    except InputError as error:
        raise InputError(Text("{text}", text=_in_form_labels(error.text, group, words))) from None
    review.write(folder.saved)
    return link("entry", key=key, name=name)


def _section(form: Form) -> str:
    if form.get("key") not in SECTIONS:
        raise NotFound
    return form["key"]


def _as_mapping(entry: object) -> Mapping[str, Any]:
    """An entry that was edited by hand may be anything."""
    return entry if isinstance(entry, Mapping) else {}


def _try_entry(review: Review, form: Form, group: Group) -> tuple[str, Folder, Campaign]:
    """Return the entry's name, and the folder and the results as they would be if it were saved.

    Raise InputError for an entry that a run would refuse.
    """
    key = _section(form)
    old_name = form["entry:old"]
    name = normalize_name(form["entry:name"].strip())
    entries = getattr(review.folder.plan.config, key)
    if not name or (name != old_name and name in entries):
        raise InputError(Text("Give it a name that is not in use."))
    entry = group.read(form, "entry", entries.get(old_name)) or {}
    if form["model"]:
        entry = {"model": form["model"]} | entry
    folder = review.folder.with_draft(_with_entry(review.folder, key, old_name, {name: entry}))
    if name not in getattr(folder.plan.config, key):  # too little for an entry, so it was taken for an edit
        validated(SECTIONS[key], entry)
    results = review.results(folder)
    for problem in results.problems:
        if problem.entry == (key, name):
            raise InputError(problem.text)
    return name, folder, results


def _with_entry(folder: Folder, key: str, old_name: str, new: Mapping[str, Any]) -> DecisionsFile:
    """Put `new` in the old entry's place, or else at the end. An empty `new` deletes the old entry."""
    wanted: dict[str, Any] = {}
    for name, entry in getattr(folder.plan.config, key).items():
        if name == old_name:
            wanted.update(new)
        else:
            wanted[name] = entry
    wanted.update(new)
    return folder.draft_for({key: wanted})


def describe_problem(problem: Problem, review: Review, results: Campaign) -> str:
    """Word a problem with the labels of the form on which it can be fixed."""
    words = page_words(review)
    if problem.entry is None:
        return in_labels(problem.text, words)
    key, name = problem.entry
    entry = _as_mapping(getattr(review.folder.plan.config, key).get(name))
    group = form_of(key, str(entry.get("model", "")), results, words)
    return in_labels(problem.text, words, _labels(group, words))


def _in_form_labels(text: Text, group: Group, words: Language) -> str:
    return in_labels(text, words, _labels(group, words), in_form=True)


def _labels(group: Group, words: Language) -> dict[str, str]:
    """Return the labels of the keys, and of the values that they offer. An outer key's label wins."""
    key_labels: dict[str, str] = {}
    value_labels: dict[str, str] = {}
    for key in keys_within(group):
        key_labels.setdefault(key.name, words(key.label))
        if isinstance(key.input, Single) and key.input.closed:
            for choice in key.input.choices:
                value_labels.setdefault(choice.text, words(choice.label))
    return value_labels | key_labels
