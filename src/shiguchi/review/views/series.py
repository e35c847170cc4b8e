"""How the files of a series are read and rated, with their first rows and a preview of the curve.

The form's `scope` says what a save applies to: the whole series if it is blank, else "file" or "exclude".
"""

from collections.abc import Mapping
from typing import Any

from shiguchi.config.layers import override_of
from shiguchi.config.series import SeriesSettings
from shiguchi.decision import EXCLUDE, exclusion
from shiguchi.files.raw_file import RawFile
from shiguchi.records.preview import Preview
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.review.analyses import Analysis
from shiguchi.review.changes import Change
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.views import channel_form, figures
from shiguchi.review.views.channel_form import ROLES, SHEAR, UNITS
from shiguchi.review.views.display import Form, Shown, link
from shiguchi.review.views.series_form import SeriesForm, values_of
from shiguchi.text import InputError


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    saved = review.analyse(asked.get("series", ""))
    file = _file_shown(saved, asked)
    settings = review.folder.task(saved.series.name).settings
    series_form = _series_form(review, saved, asked)
    words = page_words(review)
    alike = _unread_series_alike(review, results, saved, file)
    return {
        "series": saved.series,
        "file": file,
        "files": saved.task.files,
        "fields": _channel_fields(settings),
        "columns": [(choice.text, words(choice.label)) for choice in series_form.columns],
        "groups": series_form.groups,
        "values": values_of(settings),
        "units": UNITS,
        "alike": {name: _channel_fields(review.folder.task(name).settings) for name in alike},
    }


def _channel_fields(settings: SeriesSettings) -> dict[str, str]:
    fields: dict[str, str] = {}
    for role in ROLES:
        fields |= channel_form.fields(role, getattr(settings, role))
    return fields


def _unread_series_alike(review: Review, results: Campaign, saved: Analysis, file: RawFile) -> list[str]:
    """List the other series that have problems, and whose files seem to come from the same logger."""
    rows = review.analyses.first_rows(saved.task, file)
    if rows is None:
        return []
    alike = []
    for series in results.series:
        is_unread = series.name != saved.series.name and series.form == "curves" and series.problems
        if is_unread and _has_file_like(review, series.name, rows):
            alike.append(series.name)
    return alike


def _has_file_like(review: Review, series: str, rows: Preview) -> bool:
    """Tell whether the first two columns of one of the series' files have the same names."""
    task = review.folder.task(series)
    names = [column.name for column in rows.columns[:2]]
    for file in task.files:
        their_rows = review.analyses.first_rows(task, file)
        if their_rows and [column.name for column in their_rows.columns[:2]] == names:
            return True
    return False


def preview(review: Review, form: Form, words: Language) -> tuple[Shown, dict[str, Any] | None]:
    saved = review.analyse(form["series"])
    file = _file_shown(saved, form)
    draft, fault = saved, None
    try:
        draft = review.analyse(form["series"], [_change(review, saved, form)])
    except InputError as error:
        fault = error.text
    specimens = [specimen for specimen in draft.series.specimens if specimen.file == file.label]
    source = specimens[0].source if specimens and not fault else {}
    first_rows = review.analyses.first_rows(draft.task, file)
    own_keys = override_of(file.specimen, draft.task.settings)
    decisions = review.folder.saved.on_series(saved.series.name)
    shown = {
        "series": draft.series,
        "file": file,
        "files": draft.task.files,
        "fault": fault,
        "source": source,
        "first_rows": first_rows,
        "marked": _columns_read(first_rows, source) | channel_form.chosen_columns(form),
        "excluded": bool(specimens) and all("excluded" in specimen.flags for specimen in specimens),
        "decided": any(decision.specimen and decision.key != EXCLUDE for decision in decisions),
        "lacks_height": _is_wall_without_height(form),
        "excluding": form.get("scope") == "exclude",
        "read_apart": bool(own_keys.load or own_keys.displacement) and form.get("scope") != "file",
    }
    if fault:
        return shown, None
    return shown, figures.of_file(draft, file.label, form, words)


def _is_wall_without_height(form: Form) -> bool:
    is_wall = bool(form.get("length_m")) or form.get("kind") in ("wall", "floor")
    has_height = bool(form.get("displacement.length")) or form.get("displacement.how") == SHEAR
    return is_wall and not has_height


def _columns_read(rows: Preview | None, source: Mapping[str, object]) -> dict[int | str, str]:
    """Return the role of each column that was read as it stands, and not as part of a formula."""
    if rows is None:
        return {}
    roles = {source.get(f"{role}_column"): role for role in ROLES}
    return {column.reference: roles[column.name] for column in rows.columns if column.name in roles}


def save(review: Review, form: Form) -> str:
    saved = review.analyse(form["series"])
    changes = [_change(review, saved, form)]
    if not form.get("scope"):
        series_form = _series_form(review, saved, form)
        for name in form.getlist("also"):
            their_settings = review.folder.task(name).settings
            changes.append(series_form.reading_for(name, form, their_settings, review.folder.beneath(name)))
    review.save(changes, form["reason"])
    return link("next") if saved.series.problems else ""


def _change(review: Review, saved: Analysis, form: Form) -> Change:
    name = saved.series.name
    specimen = _file_shown(saved, form).specimen
    if form.get("scope") == "exclude":
        return Change(name, (exclusion(specimen),))
    series_form = _series_form(review, saved, form)
    if form.get("scope") == "file":
        return series_form.change_of_one(name, specimen, form)
    return series_form.change(name, form, review.folder.beneath(name))


def _series_form(review: Review, saved: Analysis, asked: Form) -> SeriesForm:
    rows = review.analyses.first_rows(saved.task, _file_shown(saved, asked))
    return SeriesForm.of(review.folder.task(saved.series.name).settings, rows, page_words(review))


def _file_shown(analysis: Analysis, asked: Form) -> RawFile:
    """Return the file that was asked for, else the first with a problem, else the first."""
    files = {file.label: file for file in analysis.task.files}
    labels_with_problems = [problem.file for problem in analysis.series.problems]
    for label in (asked.get("file", ""), *labels_with_problems):
        if label in files:
            return files[label]
    return analysis.task.files[0]
