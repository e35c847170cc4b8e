"""All that decisions.yaml holds. Each decision can be withdrawn, and its reason can be edited."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.names import normal
from shiguchi.config.reading import RECIPES
from shiguchi.decision import ACCEPT, EXCLUDE, REMARK, Decision
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.labels import side_name
from shiguchi.results.series import Series
from shiguchi.review.changes import Change
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views.display import Form, Shown, link
from shiguchi.review.views.entry_forms import SECTIONS
from shiguchi.review.views.fields import typed
from shiguchi.settings import unit_in_key
from shiguchi.text import InputError, Text, Words, placed

_USERS_TEXT = ("description", "source", "assumed", "sheet", *RECIPES)


@dataclass(frozen=True)
class Row:
    """One decision, or the settings of a series that have the same reason."""

    series: str
    decisions: tuple[Decision, ...]
    actions: tuple[Words, ...]

    @property
    def name(self) -> str:
        """It names the row in the form, and stays the same when other rows come and go."""
        return json.dumps([self.series, [one.place for one in self.decisions]], ensure_ascii=False)

    @property
    def specimen(self) -> str:
        return self.decisions[0].specimen

    @property
    def reason(self) -> str:
        """On one line, as its field shows it."""
        return " ".join(self.decisions[0].reason.split())

    @property
    def needs_reason(self) -> bool:
        return not self.decisions[0].is_series_setting


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    return {
        "decisions": list(_rows(review)),
        "others": list(_others(review.folder.saved, page_words(review))),
    }


def save(review: Review, form: Form) -> str:
    """Save the edited reasons, and then withdraw the row whose button was pressed."""
    rows = list(_rows(review))
    withdrawn = [row for row in rows if row.name == form.get("withdraw")]
    if form.get("withdraw") and not withdrawn:
        raise ChangedError
    draft = review.folder.saved
    for row in rows:
        reason = " ".join(form.get(f"reason.{row.name}", row.reason).split())
        if reason != row.reason:
            draft = _with_reason(draft, row, reason)
    if draft != review.folder.saved or not withdrawn:
        review.write(draft)
    if withdrawn:
        review.save([Change(row.series, withdrawn=row.decisions) for row in withdrawn], "")
    return ""


def _with_reason(draft: DecisionsFile, row: Row, reason: str) -> DecisionsFile:
    if row.needs_reason and not reason:
        raise InputError(Text("Give a reason. The report will print it."))
    places = {decision.place for decision in row.decisions}
    entry = [
        replace(one, reason=reason) if one.place in places else one for one in draft.on_series(row.series)
    ]
    return draft.with_series(row.series, entry)


def _others(saved: DecisionsFile, words: Language) -> Iterator[tuple[str, str]]:
    """Yield the keys beside `series`, each with a link to its form."""
    if saved.language:
        yield words.keys["language"], link("settings")
    for key, value in saved.patch.items():
        if key in SECTIONS:
            for name, entry in value.items():
                if entry is not None:
                    yield f"{words.keys[key]}: {name}", link("entry", key=key, name=name)
        else:
            yield words.keys.get(key, key), link("photos" if key in ("photos", "captions") else "settings")


def _rows(review: Review) -> Iterator[Row]:
    known = {normal(name): name for name in review.folder.names}
    words = page_words(review)
    for key in review.folder.saved.series:
        series = review.series(known[normal(key)]) if normal(key) in known else Series(key)
        for decisions in _grouped(review.folder.saved.on_series(key)):
            actions = tuple(_action(decision, series, words) for decision in decisions)
            yield Row(series.name, tuple(decisions), actions)


def _grouped(entry: Sequence[Decision]) -> list[list[Decision]]:
    """The settings of the series that have the same reason share a row."""
    by_reason: dict[str, list[Decision]] = {}
    others = []
    for decision in entry:
        if decision.is_series_setting:
            by_reason.setdefault(decision.reason, []).append(decision)
        elif not decision.is_bookkeeping:
            others.append([decision])
    return [*by_reason.values(), *others]


def _action(decision: Decision, series: Series, words: Language) -> Words:
    """Say what a decision does, in the words of the forms."""
    action: Words
    if decision.key == ACCEPT:
        action = placed(Text("Accepted"), words.flag_name(decision.value))
    elif decision.key == EXCLUDE:
        action = Text("Excluded")
    elif decision.key == REMARK:
        action = Text("Notes") if decision.specimen else Text("The decisions are still right")
    else:
        action = f"{_setting(decision.key, decision.value, words)} {_unit(decision, series)}".rstrip()
    if decision.side:
        return placed(Text("Side {side}", side=side_name(decision.side)), action)
    return action


def _unit(decision: Decision, series: Series) -> str:
    """Return the unit of an override's number, if the series is known."""
    if not (series.kind and decision.specimen and isinstance(decision.value, int | float)):
        return ""
    if decision.key == "Py":
        return series.load_unit
    return series.displacement_unit if decision.key in ("slack", "limit", "du") else ""


def _setting(key: str, value: Any, words: Language) -> str:
    """In the words of the forms."""

    def shown(item: Any) -> str:
        if isinstance(item, Mapping):
            parts = (f"{k} × {shown(v)}" if key == "sum" else _setting(k, v, words) for k, v in item.items())
            return "; ".join(parts)
        if isinstance(item, list):
            return ", ".join(
                "–".join(map(typed, one)) if isinstance(one, list) else shown(one) for one in item
            )
        if isinstance(item, bool):
            return words(Text("Yes") if item else Text("No"))
        if key in _USERS_TEXT or isinstance(item, float):
            return typed(item)
        return words.choices.get(f"{key}.{item}") or words.choices.get(str(item), str(item))

    label = words.keys.get(key, key)
    if value in (None, "", []):
        return words(Text("{name}: cleared", name=label))
    said = words(Text("{count} points", count=len(value))) if key == "envelope" else shown(value)
    return f"{label}: {said} {unit_in_key(key)}".rstrip()
