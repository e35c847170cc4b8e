"""The earlier versions of decisions.yaml, and the copies of it that hold other decisions."""

import hashlib
import json
from dataclasses import dataclass
from pathlib import Path

from shiguchi.campaign import history
from shiguchi.campaign.conflict_copies import ConflictCopy, conflict_copies
from shiguchi.config.decisions import DecisionsFile, read_decisions, with_decisions
from shiguchi.config.differences import Difference, Item, differences, items_of, place_of
from shiguchi.config.loading import load_config
from shiguchi.decision import DECISIONS, Decision
from shiguchi.reporting.words import Language
from shiguchi.results.campaign import Campaign
from shiguchi.review import store
from shiguchi.review.copying import put_away, with_copied
from shiguchi.review.language import page_words
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views.display import Form, Shown
from shiguchi.review.views.notices import Button, restoring, starting_again
from shiguchi.review.views.wording import KnownSeries, change_described, described, summary
from shiguchi.text import InputError, Text, placed

_FIRST_VERSIONS = 15
"""Each is read to say what changed in it, so the older ones are shown only when asked for."""


@dataclass(frozen=True)
class VersionRow:
    """A row of the table of versions."""

    when: str
    origin: Text
    count: int | None
    """Of its decisions. None if it cannot be read."""
    changes: list[str]
    """How it differs from the version before."""
    restore: Button | None
    is_current: bool


@dataclass(frozen=True)
class CopiedRow:
    """An item of a conflict copy."""

    field: str
    theirs: str
    ours: str
    """What decisions.yaml has in the same place. Blank if it has nothing."""


def page(review: Review, results: Campaign, asked: Form) -> Shown:
    """List the conflict copies and the kept versions."""
    words = page_words(review)
    copies = conflict_copies(review.root, review.folder.saved)
    shown = _versions(review.root, words, asked, results.series)
    shown["copies"] = [(copy, _key_of(copy), _rows_of(copy, words, results.series)) for copy in copies]
    return shown


def when_damaged(review: Review, asked: Form) -> Shown | None:
    """Return this view's values if decisions.yaml is what keeps the page from opening."""
    try:
        config = load_config(review.root)
    except InputError:
        return None
    try:
        with_decisions(config, read_decisions(review.root))
    except InputError as error:
        shown = _versions(review.root, page_words(review), asked)
        data = store.contents(review.root / DECISIONS)
        return shown | {"damage": placed(DECISIONS, error.text), "start_again": starting_again(data)}
    return None


def undo_label(review: Review) -> str:
    """Say what Undo would take back. Blank if there is nothing to undo."""
    changes = review.last_save()
    if changes is None:
        return ""
    return summary(changes, page_words(review), [review.series(name) for name in review.folder.names])


def undo(review: Review) -> Text:
    """Take back the last save, and say what it was."""
    label = undo_label(review)
    review.undo()
    return Text("Undone: {change}", change=label)


def _versions(root: Path, words: Language, asked: Form, known: KnownSeries = ()) -> Shown:
    """Return the rows of the versions, the newest first."""
    kept = history.versions(root)
    now = store.contents(root / DECISIONS)
    first = 0 if "all" in asked else max(0, len(kept) - _FIRST_VERSIONS)
    before = kept[first - 1].decisions() if first else None
    rows = []
    for version in kept[first:]:
        saved = version.decisions()
        changes = differences(before or DecisionsFile(), saved) if saved else []
        can_restore = saved is not None and not version.holds(now)
        row = VersionRow(
            when=version.when,
            origin=_origin_of(version),
            count=len(items_of(saved)) if saved else None,
            changes=[change_described(change, words, known) for change in changes],
            restore=restoring(version, now, Text("Restore")) if can_restore else None,
            is_current=version.holds(now),
        )
        rows.append(row)
        before = saved or before
    return {"versions": rows[::-1], "has_older": first > 0, "history_folder": history.HISTORY}


def _origin_of(version: history.Version) -> Text:
    if version.origin == "saved":
        return Text("Saved on this page")
    if version.origin == "undone":
        return Text("After Undo")
    return Text("Changed outside this page")


def _rows_of(copy: ConflictCopy, words: Language, known: KnownSeries) -> list[CopiedRow]:
    def with_reason(item: Item | None) -> str:
        if item is None:
            return ""
        if isinstance(item, Decision) and item.reason:
            return f"{described(item, words, known)} — {item.reason}"
        return described(item, words, known)

    return [
        CopiedRow(_field_of(copy, one), with_reason(one.after), with_reason(one.before))
        for one in copy.others
    ]


def _key_of(copy: ConflictCopy) -> str:
    """Name a copy by what it holds too, so that a form is refused if the copy has changed since."""
    return hashlib.sha256(repr((copy.name, copy.others)).encode()).hexdigest()[:16]


def _field_of(copy: ConflictCopy, difference: Difference) -> str:
    assert difference.after is not None
    return "take." + json.dumps([copy.name, *place_of(difference.after)], ensure_ascii=False)


def save(review: Review, form: Form) -> str:
    """Copy the ticked items of one conflict copy into decisions.yaml, and put the copy away."""
    copies = conflict_copies(review.root, review.folder.saved)
    copy = next((one for one in copies if _key_of(one) == form.get("copy")), None)
    if copy is None:
        raise ChangedError
    chosen = [one.after for one in copy.others if one.after and form.get(_field_of(copy, one))]
    if copy.saved and chosen:
        review.write(with_copied(review, copy.saved, chosen))
    put_away(review.root, copy)
    return ""
