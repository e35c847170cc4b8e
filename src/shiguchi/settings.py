"""The base class of every part of the config. It also puts a mistake in the config into plain words."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from shiguchi.text import Text, Words, joined, placed

KEY_IS_NEEDED = Text("This key is needed: add it.")
_UNITS = {  # by the ending of a key; the longer of two that end alike comes first
    "_kn_per_mm": "kN/mm",
    "_kn_per_m": "kN/m",
    "_n_per_mm1_5": "N/mm^1.5",
    "_n_per_mm3": "N/mm³",
    "_n_per_mm": "N/mm",
    "_kg_m3": "kg/m³",
    "_nmm": "N·mm",
    "_mm3": "mm³",
    "_mm2": "mm²",
    "_mm": "mm",
    "_mpa": "MPa",
    "_kn": "kN",
    "_knm2": "kN·m²",
    "_m": "m",
    "_deg": "°",
}


class Settings(BaseModel):
    """Frozen keys, which refuse an unknown one. The checks are built on first use, to start quickly."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    def __repr_args__(self) -> Iterator[tuple[str, object]]:
        """Show only the keys that were given, also those that are null.

        Results are cached under the `repr`, and `du: null` differs from no `du`: it cancels an earlier δu.
        """
        for key in sorted(self.model_fields_set):
            if type(self).model_fields[key].repr:
                yield key, getattr(self, key)


def unit_in_key(key: str) -> str:
    """Return the unit that a key's ending names, such as `mm` for `over_mm`. Blank if it names none."""
    for ending, unit in _UNITS.items():
        if key.lower().endswith(ending):
            return unit
    return ""


def wide_sign(typed: object) -> Text | None:
    """Return a hint if the text has a full-width space or colon.

    A Japanese keyboard or a web page gives these. They look right, but YAML takes them as text.
    """
    if not isinstance(typed, str):
        return None
    shown = re.sub("[\u3000\xa0：]", "□", typed)
    if shown == typed:
        return None
    return Text('"{shown}" has a full-width space or colon, shown as □. Type a half-width one.', shown=shown)


def explain(error: ValidationError, model: type[BaseModel], within: Iterable[str] = ()) -> list[Text]:
    """Return one sentence for each mistake, with its place. `within` are the keys that lead to `model`."""
    found = []
    for mistake in error.errors():
        if mistake["type"] == "too_short" and len(mistake["input"]) >= mistake["ctx"]["min_length"]:
            continue  # it has enough items, and the wrong ones have their own sentences
        keys = [str(key + 1) if isinstance(key, int) else key for key in mistake["loc"]]
        cause = _cause(mistake, model, keys)
        hint = wide_sign(mistake["input"])
        if not hint and keys:
            hint = wide_sign(keys[-1])
        if hint:
            cause = joined([cause, hint], " ")
        place = " → ".join([*within, *keys])
        found.append(placed(place, cause) if place else cause)
    return found


def _cause(mistake: ErrorDetails, model: type[BaseModel], keys: list[str]) -> Text:
    if mistake["type"] == "extra_forbidden":
        return unknown(keys[-1], _keys_at(model, keys[:-1]))
    if mistake["type"] == "missing":
        return KEY_IS_NEEDED
    if mistake["type"] in ("model_type", "dict_type"):
        return Text("Write `key: value` lines under this, not {found!r}.", found=mistake["input"])
    if mistake["type"] == "value_error":
        reason = mistake["ctx"]["error"].args[0]
        return reason if isinstance(reason, Text) else Text("{text}", text=reason)
    return Text("{rule}, but it is {found!r}.", rule=_rule(mistake), found=mistake["input"])


def _rule(mistake: ErrorDetails) -> Words:
    """Return the rule that was broken. The usual ones are our own sentences, so they can be translated."""
    kind = mistake["type"]
    bound = mistake.get("ctx", {})
    rules = {
        "greater_than": Text("It must be greater than {bound}", bound=bound.get("gt")),
        "greater_than_equal": Text("It must be at least {bound}", bound=bound.get("ge")),
        "less_than": Text("It must be less than {bound}", bound=bound.get("lt")),
        "less_than_equal": Text("It must be at most {bound}", bound=bound.get("le")),
        "too_short": Text("It needs {count} or more items", count=bound.get("min_length")),
        "too_long": Text("It takes at most {count} items", count=bound.get("max_length")),
        "literal_error": Text("It must be {choices}", choices=bound.get("expected")),
        "int": Text("It must be a whole number"),
        "float": Text("It must be a number"),
        "finite": Text("It must be a number"),
    }
    family = kind.partition("_")[0]  # such as `int`, for `int_parsing` and `int_type`
    for name in (kind, family):
        if name in rules:
            return rules[name]
    return mistake["msg"]


def unknown(name: str, known: Iterable[str]) -> Text:
    """Say that a name is unknown, and suggest the nearest one."""
    choices = sorted(set(known))
    nearest = get_close_matches(name, choices, n=1)
    if nearest:
        return Text('"{name}" is unknown. Did you mean "{nearest}"?', name=name, nearest=nearest[0])
    return Text('"{name}" is unknown. Choose from: {choices}.', name=name, choices=", ".join(choices[:40]))


def _keys_at(model: type[BaseModel], path: list[str]) -> list[str]:
    """Return the keys that are allowed at the end of a path of keys."""
    models = [model]
    for step in path:
        inner = []
        for key, field in _fields_of(models):
            if key == step:
                inner += list(_models_in(field.annotation))
        # A step that leads to no model is a name of the user's, or a place in a list.
        if inner:
            models = inner
    return [key for key, _ in _fields_of(models)]


def _fields_of(models: Iterable[type[BaseModel]]) -> Iterator[tuple[str, FieldInfo]]:
    """Yield each field, with its key as it is typed."""
    for model in models:
        for name, field in model.model_fields.items():
            yield field.alias or name, field


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
