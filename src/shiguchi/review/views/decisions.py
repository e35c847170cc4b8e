"""All that decisions.yaml holds. Each decision can be withdrawn, and its reason can be edited."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shiguchi.config.decisions import DecisionsFile
from shiguchi.config.names import normalize_name
from shiguchi.decision import Decision
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.results.series import Series
from shiguchi.review.changes import Change
from shiguchi.review.folder import Folder
from shiguchi.review.language import page_words
from shiguchi.review.renaming import orphans
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views.display import Form, Shown, link
from shiguchi.review.views.entry_forms import SECTIONS
from shiguchi.review.views.notices import withdrawing_series
from shiguchi.review.views.wording import action_of
from shiguchi.text import InputError, Text


@dataclass(frozen=True)
class Row:
    """One decision, or the settings of a series that have the same reason."""

    series: str
    decisions: tuple[Decision, ...]
    actions: tuple[str, ...]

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
    """List the saved decisions, and offer to withdraw those on a series that is gone."""
    return {
        "decisions": list(_rows(review)),
        "deleted": {name: withdrawing_series(review.folder, name) for name in orphans(review.folder)},
        "others": list(_others(review.folder, page_words(review))),
    }


def save(review: Review, form: Form) -> str:
    """Save the edited reasons, and withdraw the row whose button was pressed."""
    rows = list(_rows(review))
    withdrawn = [row for row in rows if row.name == form.get("withdraw")]
    if form.get("withdraw") and not withdrawn:
        raise ChangedError
    draft = review.folder.saved
    for row in rows:
        reason = " ".join(form.get(f"reason.{row.name}", row.reason).split())
        if reason != row.reason:
            draft = _with_reason(draft, row, reason)
    changes = [Change(row.series, withdrawn=row.decisions) for row in withdrawn]
    review.write(review.draft_with(draft, changes, ""))
    return ""


def _with_reason(draft: DecisionsFile, row: Row, reason: str) -> DecisionsFile:
    if row.needs_reason and not reason:
        raise InputError(Text("Give a reason. The report will print it."))
    places = {decision.place for decision in row.decisions}
    entry = [
        replace(one, reason=reason) if one.place in places else one for one in draft.on_series(row.series)
    ]
    return draft.with_series(row.series, entry)


def _others(folder: Folder, words: Language) -> Iterator[tuple[str, str]]:
    """Yield the keys beside `series`, each with a link to its form."""
    saved = folder.saved
    if saved.language:
        yield words.keys["language"], link("settings")
    for key, value in saved.patch.items():
        if key in SECTIONS:
            for name in value:
                if name in getattr(folder.plan.config, key):
                    yield f"{words.keys[key]}: {name}", link("entry", key=key, name=name)
        else:
            yield words.keys.get(key, key), link("photos" if key in ("photos", "captions") else "settings")


def _rows(review: Review) -> Iterator[Row]:
    known = {normalize_name(name): name for name in review.folder.names}
    words = page_words(review)
    for key in review.folder.saved.series:
        series = review.series(known[normalize_name(key)]) if normalize_name(key) in known else Series(key)
        for decisions in _grouped(review.folder.saved.on_series(key)):
            actions = tuple(action_of(decision, words, series) for decision in decisions)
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
