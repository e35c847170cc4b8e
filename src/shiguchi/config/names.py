"""Compares the names of series, specimens and files."""

import unicodedata
from collections.abc import Iterable
from fnmatch import fnmatchcase


def normalize_name(name: str) -> str:
    """Return the name in one Unicode form. macOS stores が as two characters, and an editor types one."""
    return unicodedata.normalize("NFC", name)


def matching(key: str, names: Iterable[str]) -> list[str]:
    """Return the names that a key of the config stands for. The key is a name or a pattern."""
    key = normalize_name(key)
    return [name for name in names if normalize_name(name) == key or fnmatchcase(normalize_name(name), key)]
