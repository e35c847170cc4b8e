"""Reads and checks config.yaml."""

from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from shiguchi.config.keys import FORMAT, Config
from shiguchi.config.yaml_file import read_yaml
from shiguchi.decision import CONFIG as CONFIG
from shiguchi.settings import explain
from shiguchi.text import InputError, Text, joined

Model = TypeVar("Model", bound=BaseModel)


def load_config(root: Path) -> Config:
    """The campaign's config.yaml, or the defaults where it has none."""
    return config_of(entries_in(root))


def entries_in(root: Path) -> object:
    path = root / CONFIG
    if not path.exists():
        for stray in ("config/config.yml", "config/config.yaml.txt", "config.yaml", "config.yml"):
            if (root / stray).is_file():
                raise InputError(Text("It is missing, but {stray} is there. Rename that file.", stray=stray))
        return {}
    return read_yaml(path) or {}


def config_of(entries: object) -> Config:
    if isinstance(entries, dict):
        if isinstance(version := entries.get("format"), int) and version > FORMAT:
            raise InputError(Text("It is in format {n}, from a later shiguchi. Upgrade shiguchi.", n=version))
        entries = {key: value for key, value in entries.items() if value is not None}
        if isinstance(series := entries.get("series"), dict):
            entries["series"] = {name: {} if entry is None else entry for name, entry in series.items()}
    return validated(Config, entries)


def validated(model: type[Model], entries: object, *within: str) -> Model:
    try:
        return model.model_validate(entries)
    except ValidationError as error:
        raise InputError(joined(explain(error, model, within), "\n")) from None
