"""The keys of decisions.yaml beside `series`, such as the cover or a mix. They are a patch of config.yaml."""

from collections.abc import Mapping
from typing import Any

_PARAMETERS = ("parameters", "assumed", "inferred")


def patched(below: Any, patch: Any, path: tuple[str, ...] = ()) -> Any:
    """Lay a patch over a value. Mappings merge key by key, and any other value replaces.

    A null removes the key below. If config.yaml no longer has that key, the null does nothing.
    `path` has the keys that lead to the value.
    """
    if not isinstance(patch, Mapping):
        return patch
    result = dict(below) if isinstance(below, Mapping) else {}
    for key, value in patch.items():
        place = (*path, key)
        if key not in result and _only_removes(value, place):
            continue
        if key in result and value is None:
            del result[key]
        else:
            result[key] = patched(result.get(key), value, place)
    return result


def _only_removes(patch: Any, path: tuple[str, ...]) -> bool:
    """Whether a patch holds nothing but nulls that remove a key of config.yaml."""
    if isinstance(patch, Mapping):
        return bool(patch) and all(_only_removes(value, (*path, key)) for key, value in patch.items())
    return patch is None and not _is_a_parameter_of_a_case(path)


def _is_a_parameter_of_a_case(path: tuple[str, ...]) -> bool:
    """There a null is a value: it cancels the parameter that the case would take from its comparison."""
    return len(path) > 5 and path[0] == "comparisons" and path[2] == "cases" and path[4] in _PARAMETERS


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
