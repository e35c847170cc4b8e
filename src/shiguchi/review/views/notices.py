"""The notices above every view, on decisions that are not used. Each has buttons that put it right."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from shiguchi.campaign import history
from shiguchi.campaign.conflict_copies import conflict_copies
from shiguchi.config.decisions import DecisionsFile, decisions_from, with_decisions
from shiguchi.config.loading import load_config
from shiguchi.decision import DECISIONS
from shiguchi.review import renaming, store
from shiguchi.review.folder import Folder
from shiguchi.review.state import Review
from shiguchi.review.store import ChangedError
from shiguchi.review.views.display import Form, link
from shiguchi.text import InputError, Text, placed


@dataclass(frozen=True)
class Button:
    """A button that needs no form."""

    label: Text
    action: str
    """What the button posts to `act`."""


@dataclass(frozen=True)
class Notice:
    """One line above the view."""

    text: Text
    buttons: tuple[Button, ...] = ()
    address: str = ""
    """Of a view that shows more."""


def notices(review: Review) -> list[Notice]:
    """Return all that must be said about the campaign's decisions."""
    folder = review.folder
    copies = [
        Notice(copy.text, address=link("history")) for copy in conflict_copies(folder.root, folder.saved)
    ]
    return [*_on_a_loss(folder), *copies, *_on_files(folder)]


def _on_a_loss(folder: Folder) -> Iterator[Notice]:
    data = folder.bytes_read[DECISIONS]
    lost = history.lost_version(folder.root, data)
    if lost:
        restore = restoring(lost, data, Text("Restore the version of {when}", when=lost.when))
        text = Text("The decisions in {file} are gone, and were not used.", file=DECISIONS)
        yield Notice(text, (restore, starting_again(data)), link("history"))


def _on_files(folder: Folder) -> Iterator[Notice]:
    data = folder.bytes_read[DECISIONS]
    found_again: set[str] = set()
    for renamed in renaming.renamed_files(folder):
        found_again.update(renamed.files)
        text = Text("Decisions were made on files that now have other names: {files}.", files=_pairs(renamed))
        buttons = [_button(Text("Give them their decisions"), data, "rename", _pairs(renamed))]
        # The file may also have been a copy of the other one, and been deleted.
        gone = [file for file in renaming.missing_files(folder, renamed.old_series) if file in renamed.files]
        if gone:
            buttons.append(_withdrawing_files(data, renamed.old_series, gone))
        yield Notice(text, tuple(buttons))
    for series in folder.names:
        missing = [file for file in renaming.missing_files(folder, series) if file not in found_again]
        if missing:
            text = Text("Decisions were made on files that are missing: {files}.", files=", ".join(missing))
            yield Notice(text, (_withdrawing_files(data, series, missing),), link("decisions"))


def _withdrawing_files(data: bytes | None, series: str, files: list[str]) -> Button:
    return _button(Text("Withdraw those decisions"), data, "withdraw-files", series, files)


def _pairs(renamed: renaming.RenamedFiles) -> str:
    return ", ".join(f"{old} → {new.label}" for old, new in renamed.files.items())


def restoring(version: history.Version, data: bytes | None, label: Text) -> Button:
    """Return the button that restores a version. `data` is what decisions.yaml holds now."""
    return _button(label, data, "restore", version.path.name)


def starting_again(data: bytes | None) -> Button:
    """Return the button that makes decisions.yaml a file without decisions."""
    return _button(Text("Go on without the decisions"), data, "start-again")


def withdrawing_series(folder: Folder, series: str) -> Button:
    """Return the button that withdraws every decision on a series."""
    return _button(Text("Withdraw all of them"), folder.bytes_read[DECISIONS], "withdraw-series", series)


def _button(label: Text, data: bytes | None, *action: Any) -> Button:
    return Button(label, json.dumps([_digest(data), *action], ensure_ascii=False))


def _digest(data: bytes | None) -> str:
    return hashlib.sha256(repr(data).encode()).hexdigest()[:16]


def act(review: Review, form: Form) -> Text:
    """Do what a button stands for, and say what was done. It works even if decisions.yaml cannot be read."""
    data = store.contents(review.root / DECISIONS)
    try:
        digest, action, *subjects = json.loads(form["action"])
    except (ValueError, TypeError):
        raise ChangedError from None
    if digest != _digest(data):
        raise ChangedError
    if action == "restore":
        return _restore(review, data, *subjects)
    if action == "start-again":
        store.replace_file(review.root, data, store.written(DecisionsFile(), None))
        review.reload()
    else:
        review.write(_draft_for(review.reload(), action, subjects))
    return Text("Saved in config/decisions.yaml.")


def _draft_for(folder: Folder, action: str, subjects: list[Any]) -> DecisionsFile:
    if action == "withdraw-series":
        return folder.saved.with_series(subjects[0], ())
    if action == "withdraw-files" and set(subjects[1]) <= set(renaming.missing_files(folder, subjects[0])):
        return renaming.withdrawal_on_missing(folder, *subjects)
    if action == "rename":
        for renamed in renaming.renamed_files(folder):
            if [_pairs(renamed)] == subjects:
                return renaming.with_renamed_files(folder, renamed)
    raise ChangedError


def _restore(review: Review, data: bytes | None, name: str) -> Text:
    """Write a version back, byte for byte. What the file holds now is kept as a version too."""
    version = next((one for one in history.versions(review.root) if one.path.name == name), None)
    contents = version.contents() if version else None
    if version is None or contents is None:
        raise ChangedError
    try:
        with_decisions(load_config(review.root), decisions_from(contents))
    except InputError as error:
        raise InputError(placed(f"{history.HISTORY}/{name}", error.text)) from None
    store.replace_file(review.root, data, contents or None)
    review.reload()
    return Text("The version of {when} is restored.", when=version.when)
