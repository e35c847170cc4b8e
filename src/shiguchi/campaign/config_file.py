"""Reads config.yaml, and works out each series' settings."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from shiguchi.campaign.config import FORMAT, Config, SeriesSettings
from shiguchi.settings import explain
from shiguchi.text import InputError, Text, joined, unopenable

CONFIG = "config/config.yaml"
Model = TypeVar("Model", bound=BaseModel)


class _Loader(yaml.SafeLoader):
    """Keys are names, so `010` and `no` stay as typed. A key given twice is an error, not a silent loss."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    line = key.start_mark.line + 1
                    raise InputError(
                        Text('Line {line}: "{key}" is given twice. Join the two.', line=line, key=key.value)
                    )
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)

    def construct_yaml_int(self, node: yaml.ScalarNode) -> Any:
        """YAML would read `010` as 8, and `1:15` as 75."""
        return int(node.value) if node.value.lstrip("+-").isdigit() else node.value


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_yaml_int)
_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: node.value)


def load_config(root: Path) -> Config:
    """The campaign's config, or the defaults where it has none."""
    path = root / CONFIG
    if not path.exists():
        for stray in ("config/config.yml", "config/config.yaml.txt", "config.yaml", "config.yml"):
            if (root / stray).is_file():
                raise InputError(Text("It is missing, but {stray} is there. Rename that file.", stray=stray))
        return Config()
    entries = _parse(path) or {}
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


def _parse(path: Path) -> object:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(unopenable(error)) from None
    # Windows editors save in all of these.
    for encoding in ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp932"):
        try:
            return yaml.load(data.decode(encoding), _Loader)
        except (UnicodeDecodeError, yaml.reader.ReaderError):
            continue
        except yaml.MarkedYAMLError as error:
            raise InputError(
                Text(
                    "Line {line} is not valid YAML ({cause}). Indent with spaces, close every bracket,"
                    " and put quotes round a - and round a name that starts with *.",
                    line=error.problem_mark.line + 1 if error.problem_mark else 1,
                    cause=error.problem,
                )
            ) from None
    raise InputError(Text("Its characters cannot be read. Save it as UTF-8."))


def normal(name: str) -> str:
    """macOS stores が as two characters and an editor types it as one; both are the same name."""
    return unicodedata.normalize("NFC", name)


def matching(key: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if normal(name) == normal(key) or fnmatchcase(normal(name), normal(key))]


def settings_of(name: str, config: Config, stems: Mapping[str, Sequence[str]]) -> SeriesSettings:
    """Later entries override earlier ones key by key; `exclude` and `specimens` add up.

    `stems` has the files of every series. Under a glob, another series' specimens are left to it.
    """

    def holds(series: str, specimen: str) -> bool:
        return any(
            re.match(rf"{re.escape(normal(stem))}($|[-.])", normal(specimen)) for stem in stems[series]
        )

    def elsewhere(specimen: str, key: str) -> bool:
        return not holds(name, specimen) and any(holds(other, specimen) for other in matching(key, stems))

    merged: dict[str, Any] = {}
    for key, entry in config.series.items():
        for field in sorted(entry.model_fields_set) if matching(key, [name]) else ():
            value = getattr(entry, field)
            if field in ("exclude", "specimens"):
                value = merged.get(field, {}) | {
                    normal(specimen): v for specimen, v in value.items() if not elsewhere(specimen, key)
                }
            merged[field] = value
    return SeriesSettings.model_construct(**merged)
