"""Reads and checks config.yaml."""

from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from shiguchi.config.keys import FORMAT, Config
from shiguchi.config.yaml_file import read_yaml
from shiguchi.decision import CONFIG
from shiguchi.settings import explain
from shiguchi.text import InputError, Text, joined

_WRONG_NAMES = ("config/config.yml", "config/config.yaml.txt", "config.yaml", "config.yml")
Model = TypeVar("Model", bound=BaseModel)


def load_config(root: Path) -> Config:
    """Read the campaign's config.yaml. A campaign without one gets the defaults."""
    return config_of(entries_in(root))


def entries_in(root: Path) -> object:
    """Return the keys of config.yaml, unchecked. A config with a slightly wrong name is an error."""
    if (root / CONFIG).exists():
        return read_yaml(root / CONFIG) or {}
    for stray in _WRONG_NAMES:
        if (root / stray).is_file():
            raise InputError(Text("It is missing, but {stray} is there. Rename that file.", stray=stray))
    return {}


def config_of(entries: object) -> Config:
    """Check the keys of a config. A heading with nothing under it is allowed."""
    if not isinstance(entries, dict):
        return validated(Config, entries)
    version = entries.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(Text("It is in format {n}, from a later shiguchi. Upgrade shiguchi.", n=version))
    keys = {key: value for key, value in entries.items() if value is not None}
    if isinstance(keys.get("series"), dict):
        keys["series"] = {name: {} if entry is None else entry for name, entry in keys["series"].items()}
    return validated(Config, keys)


def validated(model: type[Model], entries: object, *within: str) -> Model:
    """Check keys against a model, or raise InputError. `within` are the keys that lead to them."""
    try:
        return model.model_validate(entries)
    except ValidationError as error:
        raise InputError(joined(explain(error, model, within), "\n")) from None
