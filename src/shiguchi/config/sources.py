"""All the settings of a run: config.yaml, then Snakemake's `config`, then the decisions."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from shiguchi.config.decisions import read_decisions, with_decisions
from shiguchi.config.keys import Config
from shiguchi.config.loading import config_of, entries_in
from shiguchi.config.yaml_file import read_yaml, remarks
from shiguchi.decision import CONFIG, DECISIONS
from shiguchi.text import InputError, Text, placed


def load_settings(
    root: Path, given: Mapping[str, Any] | None = None, files: Sequence[Path] = (), *, replacing: bool = False
) -> tuple[Config, list[str], list[Text]]:
    """Return the config, the files that it comes from, and notes on it. An InputError names the file.

    `given` was read from `files` and the command line. It is laid over config.yaml, or is `replacing` it.
    """
    names = [] if replacing else [CONFIG]
    other_names = [_name_from(root, file) for file in files]
    with naming(CONFIG):
        entries = {} if replacing else entries_in(root)
        config = config_of(entries)

    notes: list[Text] = []
    changed: dict[str, Any] = {}
    if given and isinstance(entries, dict):
        ours = _own_keys(given)
        with naming(", ".join(other_names) or "--config"):
            config = config_of(merged(entries, ours))
        changed = {key: value for key, value in ours.items() if merged(entries, {key: value}) != entries}
        others = [str(key) for key in given if key not in ours]
        notes = _notes_on_given(changed, others, from_files=bool(files))

    with naming(DECISIONS):
        saved = read_decisions(root)
        if not files:
            # What is typed on the command line is for this run, so it also wins over the page's settings.
            typed = {key: value for key, value in changed.items() if key in saved.patch}
            saved = replace(saved, patch=merged(saved.patch, typed))
        config = with_decisions(config, saved)

    sources = [name for name in dict.fromkeys([*names, *other_names, DECISIONS]) if (root / name).is_file()]
    on_files = [note for name in sources for note in remarks(root / name)]
    return config, sources, [*on_files, *notes]


def _own_keys(given: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the keys of a campaign's own rules. A mistyped key of ours stays, so that it is reported."""
    ours = {}
    for key, value in given.items():
        if get_close_matches(str(key), Config.model_fields, cutoff=0.8):
            ours[key] = value
    return ours


def _notes_on_given(changed: Mapping[str, Any], others: Sequence[str], *, from_files: bool) -> list[Text]:
    notes = []
    shown = []
    for key, value in changed.items():
        is_long = from_files and isinstance(value, dict)
        shown.append(key if is_long else f"{key}={value}")
    if shown:
        notes.append(Text("Given for this run, beside the config: {keys}.", keys=", ".join(shown)))
    if others:
        keys = ", ".join(others)
        notes.append(Text("These are not shiguchi's keys, and are passed to other rules: {keys}.", keys=keys))
    return notes


def merged(below: Mapping[str, Any], above: Any) -> dict[str, Any]:
    """Merge two configs as Snakemake does, key by key at every depth. A blank heading takes nothing away."""
    result = dict(below)
    for key, value in above.items():
        if isinstance(result.get(key), Mapping) and isinstance(value, Mapping | None):
            result[key] = merged(result[key], value or {})
        else:
            result[key] = value
    return result


def read_from(file: Path) -> object:
    """Read a YAML file. An InputError names the file."""
    with naming(str(file)):
        return read_yaml(file)


def _name_from(root: Path, file: Path) -> str:
    """Return the file's path from the campaign's folder, or its whole path if it is elsewhere."""
    path = Path(os.path.normpath(file.absolute()))
    if path.is_relative_to(root):
        path = path.relative_to(root)
    return path.as_posix()


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the source's name before the text of any InputError that the block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(placed(source, error.text)) from None
