"""The keys of decisions.yaml beside `series`, such as the cover or a mix. They are a patch of config.yaml."""

from collections.abc import Mapping
from typing import Any

from shiguchi.config.comparisons import ComparisonSettings
from shiguchi.config.mixes import MixSettings
from shiguchi.config.plots import PlotSettings

_PARAMETERS = ("parameters", "assumed", "inferred")
_FURTHER_KEYS = {
    "mixes": set(MixSettings.model_fields) - {"parts"},
    "comparisons": set(ComparisonSettings.model_fields) - {"model"},
    "plots": set(PlotSettings.model_fields) - {"series", "specimens", "mixes", "comparisons"},
}
"""By section, the keys that do not make an entry by themselves."""


def patched(below: Any, patch: Any, path: tuple[str, ...] = ()) -> Any:
    """Lay a patch over a value. Mappings merge key by key, and any other value replaces.

    A null removes the key below. If config.yaml no longer has that key, the null does nothing.
    Nor does an edit of a mix, comparison or plot that config.yaml no longer has.
    `path` has the keys that lead to the value.
    """
    if not isinstance(patch, Mapping):
        return patch
    result = dict(below) if isinstance(below, Mapping) else {}
    for key, value in patch.items():
        place = (*path, key)
        if key not in result and (_only_removes(value, place) or _only_edits(value, place)):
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


def _only_edits(patch: Any, path: tuple[str, ...]) -> bool:
    """Whether a patch is for a mix, comparison or plot, and is too little to be one."""
    if len(path) != 2 or path[0] not in _FURTHER_KEYS or not isinstance(patch, Mapping):
        return False
    given = {key for key, value in patch.items() if value is not None}
    return bool(given) and given <= _FURTHER_KEYS[path[0]]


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
