"""All the settings of a run: config.yaml, then Snakemake's `config`, then the decisions."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from shiguchi.config.decisions import DECISIONS, read_decisions, with_decisions
from shiguchi.config.keys import Config
from shiguchi.config.loading import CONFIG, config_of, entries_in
from shiguchi.config.yaml_file import read_yaml, remarks
from shiguchi.text import InputError, Text, placed


def load_settings(
    root: Path, given: Mapping[str, Any] | None = None, files: Sequence[Path] = (), *, replacing: bool = False
) -> tuple[Config, list[str], list[Text]]:
    """The config, the files that it comes from, and notes on it. An InputError names the file.

    `given` was read from `files` and the command line, and is laid over config.yaml or is `replacing` it.
    """
    with naming(CONFIG):
        entries = {} if replacing else entries_in(root)
        config = config_of(entries)
    named = [*([] if replacing else [CONFIG]), *(_from(root, file) for file in files)]
    notes, typed = [], {}
    if given and isinstance(entries, dict):
        # A campaign's own rules may have keys of their own, but a slip of the pen must not pass for one.
        ours = {k: v for k, v in given.items() if get_close_matches(str(k), Config.model_fields, cutoff=0.8)}
        with naming(", ".join(named[-len(files) :]) if files else "--config"):
            config = config_of(merged(entries, ours))
        if changed := [k for k, v in ours.items() if merged(entries, {k: v}) != entries]:
            keys = ", ".join(k if files and isinstance(ours[k], dict) else f"{k}={ours[k]}" for k in changed)
            typed = {} if files else {key: ours[key] for key in changed}
            notes.append(Text("Given for this run, beside the config: {keys}.", keys=keys))
        if other := ", ".join(str(key) for key in given if key not in ours):
            notes.append(
                Text("These are not shiguchi's keys, and are passed to other rules: {keys}.", keys=other)
            )
    with naming(DECISIONS):
        decisions = read_decisions(root)
        # What is typed on the command line is for this run, so it also wins over the page's settings.
        patch = merged(decisions.patch, {k: v for k, v in typed.items() if k in decisions.patch})
        config = with_decisions(config, replace(decisions, patch=patch))
    sources = [file for file in dict.fromkeys([*named, DECISIONS]) if (root / file).is_file()]
    return config, sources, [*(note for file in sources for note in remarks(root / file)), *notes]


def merged(below: Mapping[str, Any], above: Any) -> dict[str, Any]:
    """Key by key at every depth, as Snakemake merges configs; but a blank `series:` takes nothing away."""
    result = dict(below)
    for key, value in above.items():
        both = isinstance(value, Mapping | None) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value or {}) if both else value
    return result


def read_from(file: Path) -> object:
    with naming(str(file)):
        return read_yaml(file)


def _from(root: Path, file: Path) -> str:
    path = Path(os.path.normpath(file.absolute()))
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Puts the source before an InputError's text."""
    try:
        yield
    except InputError as error:
        raise InputError(placed(source, error.text)) from None
