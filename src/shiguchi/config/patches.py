"""The keys of decisions.yaml beside `series`, such as the cover or a mix. They are a patch of config.yaml."""

from collections.abc import Mapping
from typing import Any


def patched(below: Any, patch: Any) -> Any:
    """Lay a patch over a value. Mappings merge key by key, and any other value replaces.

    A null removes the key below. If config.yaml no longer has that key, the null does nothing.
    """
    if not isinstance(patch, Mapping):
        return patch
    result = dict(below) if isinstance(below, Mapping) else {}
    for key, value in patch.items():
        if value is None:
            result.pop(key, None)
        elif key in result or not _only_removes(value):
            result[key] = patched(result.get(key), value)
    return result


def _only_removes(patch: Any) -> bool:
    """Whether a patch holds nulls and nothing else."""
    if not isinstance(patch, Mapping):
        return patch is None
    return bool(patch) and all(_only_removes(value) for value in patch.values())


def patch_from(below: Any, wanted: Any) -> Any:
    """Return the smallest patch that turns `below` into `wanted`."""
    if not (isinstance(below, Mapping) and isinstance(wanted, Mapping)):
        return wanted
    patch = {}
    for key, value in wanted.items():
        if key not in below or below[key] != value:
            patch[key] = patch_from(below.get(key), value)
    for key in below:
        if key not in wanted:
            patch[key] = None
    return patch
