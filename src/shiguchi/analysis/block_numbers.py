"""Keeps stored decisions with their blocks, in files whose blocks were once numbered in another order.

With `block: split`, blocks are numbered from the top. Before version 0.5, those with the header of the
longest block came first. So in a few files, a name such as `wood-block1` once meant another block.

A decision on such a block means the old numbering, unless its name ends in `FROM_TOP`, or the series has
`blocks_from_top: true`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from shiguchi.config.reading import ReadSpec
from shiguchi.decision import Decision
from shiguchi.files.raw_file import RawFile
from shiguchi.records.reader import renumbered_parts
from shiguchi.records.specimens import name_of
from shiguchi.results.questions import Answer, Finding, question
from shiguchi.text import InputError, Text

FROM_TOP = " (from top)"
_KEY = "blocks_from_top"
Renumbered = Mapping[str, str]
"""For each block whose number has changed: its name before version 0.5, and its name now."""


def renumbered_blocks(root: Path, files: Sequence[RawFile], settings: ReadSpec) -> dict[str, str]:
    """Find the blocks of a series whose numbers have changed. Only with `block: split` is a file read."""
    if settings.block != "split":
        return {}
    renumbered = {}
    for file in files:
        try:
            parts = renumbered_parts(root / file.path, settings)
        except InputError:
            continue  # the series reports it
        for old, new in parts.items():
            renumbered[name_of(file.specimen, old)] = name_of(file.specimen, new)
    return renumbered


def counts_from_top(decisions: Iterable[Decision]) -> bool:
    """Tell whether the engineer has said that all names in the series count their blocks from the top."""
    said = [one.value for one in decisions if one.key == _KEY and not one.specimen]
    return bool(said and said[-1])


def current_name(stored: str, renumbered: Renumbered, from_top: bool) -> str:
    """Return the specimen that a name in the config stands for."""
    if stored.endswith(FROM_TOP):
        return stored.removesuffix(FROM_TOP)
    block = _block_of(stored, renumbered)
    if from_top or block is None:
        return stored
    return renumbered[block] + stored.removeprefix(block)


def with_current_names(decisions: Sequence[Decision], renumbered: Renumbered) -> tuple[Decision, ...]:
    """Return a series' stored decisions, each under the name that its specimen has now."""
    from_top = counts_from_top(decisions)
    return tuple(one.on(current_name(one.specimen, renumbered, from_top), one.side) for one in decisions)


def for_saving(decisions: Iterable[Decision], renumbered: Renumbered) -> tuple[Decision, ...]:
    """Mark new decisions on renumbered blocks, so that they are never taken for old ones."""
    marked = []
    for decision in decisions:
        # The old names and the new ones are the same set.
        if _block_of(decision.specimen, renumbered) and not decision.specimen.endswith(FROM_TOP):
            decision = decision.on(decision.specimen + FROM_TOP, decision.side)
        marked.append(decision)
    return tuple(marked)


def renumbering_questions(decisions: Sequence[Decision], renumbered: Renumbered) -> Iterator[Finding]:
    """Ask which block the stored decisions were meant for, if any of them has moved to another name."""
    from_top = counts_from_top(decisions)
    moves = {}
    for stored in (one.specimen for one in decisions if not one.specimen.endswith(FROM_TOP)):
        now = current_name(stored, renumbered, from_top)
        if now != stored:
            moves[stored] = now
    if moves:
        text = Text(
            "Blocks are numbered from the top of the file. Before version 0.5 they had other numbers, so"
            " these decisions were kept with the blocks that they then named: {moves}.",
            moves=", ".join(f"{old} → {new}" for old, new in moves.items()),
        )
        answer = Answer(
            Text("The decisions count the blocks from the top"),
            (Decision(_KEY, True),),
            code="count-from-top",
        )
        yield question("blocks-renumbered", text, answer)


def _block_of(specimen: str, renumbered: Renumbered) -> str | None:
    """Return the old name of the renumbered block that holds this specimen."""
    for block in renumbered:
        if specimen == block or specimen.startswith(f"{block}-"):
            return block
    return None
