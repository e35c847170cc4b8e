"""What a run does before it starts, so that no decision is lost or ignored without a word."""

from contextlib import suppress
from pathlib import Path

from shiguchi.campaign import history
from shiguchi.campaign.conflict_copies import conflict_copies
from shiguchi.config.decisions import DecisionsFile, decisions_from
from shiguchi.config.yaml_file import contents_of, decoded
from shiguchi.decision import DECISIONS
from shiguchi.text import InputError, Text, joined, placed


def guard_decisions(root: Path, *, dry_run: bool = False) -> list[Text]:
    """Keep this version of decisions.yaml, and return what the terminal must say at the end of the run.

    Raises InputError if the file was emptied or damaged. A run without the decisions would replace the
    figures and the report, which may be the only other record of them.
    """
    try:
        data = contents_of(root / DECISIONS) if (root / DECISIONS).exists() else None
        saved = _checked(root, data)
    except InputError as error:
        advice = [_how_to_restore()] if history.versions(root) else []
        raise InputError(joined([placed(DECISIONS, error.text), *advice], "\n")) from None

    said = []
    kept = history.versions(root)
    is_new = bool(kept) and not kept[-1].holds(data)
    if is_new and history.lost_version(root, data):
        said += [
            Text("The decisions in {file} are gone, and were not used.", file=DECISIONS),
            _how_to_restore(),
        ]
    copies = conflict_copies(root, saved)
    said += [copy.text for copy in copies]
    if copies:
        said.append(Text("`shiguchi review` can copy them into decisions.yaml, or put the copy away."))
    if not dry_run:
        with suppress(OSError):  # a full disk is reported by the first job
            history.keep_found(root, data)
    return said


def _checked(root: Path, data: bytes | None) -> DecisionsFile:
    """Read the file. A file of nothing is what a crash leaves, so it is refused if it held decisions."""
    saved = decisions_from(data or b"")
    is_blank = data is not None and not (decoded(data) or "").strip()
    if is_blank and history.lost_version(root, data):
        raise InputError(Text("It is empty, but it held decisions. To go on without them, delete the file."))
    return saved


def _how_to_restore() -> Text:
    return Text(
        "Earlier versions are in {folder}/. `shiguchi review` can restore one.", folder=history.HISTORY
    )
