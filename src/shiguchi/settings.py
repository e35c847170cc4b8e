"""The base of every part of the config, and its mistakes in plain words."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import get_args

from pydantic import BaseModel, ConfigDict, ValidationError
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
    """Frozen, with no unknown keys. Built on first use, since most jobs validate nothing."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    def __repr_args__(self) -> Iterator[tuple[str, object]]:
        """The keys given, and no others. Results are kept under the `repr`, and `du: null` cancels a δu."""
        shown = (key for key in sorted(self.model_fields_set) if type(self).model_fields[key].repr)
        return ((key, getattr(self, key)) for key in shown)


def unit_in_key(key: str) -> str:
    return next((unit for ending, unit in _UNITS.items() if key.lower().endswith(ending)), "")


def wide_sign(typed: object) -> Text | None:
    """A Japanese keyboard or a web page gives spaces and colons that look right, but are text to YAML."""
    if not isinstance(typed, str) or (shown := re.sub("[\u3000\xa0：]", "□", typed)) == typed:
        return None
    return Text('"{shown}" has a full-width space or colon, shown as □. Type a half-width one.', shown=shown)


def explain(error: ValidationError, model: type[BaseModel], within: Iterable[str] = ()) -> list[Text]:
    """One sentence a mistake, each with its place. `within` is the path of keys that leads to `model`."""
    found = []
    for mistake in error.errors():
        keys = [str(key + 1) if isinstance(key, int) else key for key in mistake["loc"]]
        if mistake["type"] == "too_short" and len(mistake["input"]) >= mistake["ctx"]["min_length"]:
            continue  # it has enough items, and the wrong ones have their own sentences
        place = " → ".join([*within, *keys])
        if mistake["type"] == "extra_forbidden":
            cause = unknown(keys[-1], _keys_at(model, keys[:-1]))
        elif mistake["type"] == "missing":
            cause = KEY_IS_NEEDED
        elif mistake["type"] in ("model_type", "dict_type"):
            cause = Text("Write `key: value` lines under this, not {found!r}.", found=mistake["input"])
        elif mistake["type"] == "value_error":
            reason = mistake["ctx"]["error"].args[0]
            cause = reason if isinstance(reason, Text) else Text("{text}", text=reason)
        else:
            cause = Text("{rule}, but it is {found!r}.", rule=_rule(mistake), found=mistake["input"])
        if hint := wide_sign(mistake["input"]) or wide_sign(keys and keys[-1]):
            cause = joined([cause, hint], " ")
        found.append(placed(place, cause) if place else cause)
    return found


def _rule(mistake: ErrorDetails) -> Words:
    """The usual rules are sentences of our own, so that they can be translated."""
    kind, bound = mistake["type"], mistake.get("ctx", {})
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
    return rules.get(kind) or rules.get(kind.partition("_")[0]) or mistake["msg"]


def unknown(name: str, known: Iterable[str]) -> Text:
    """Says that a name is unknown, and suggests the nearest one."""
    choices = sorted(set(known))
    if nearest := get_close_matches(name, choices, n=1):
        return Text('"{name}" is unknown. Did you mean "{nearest}"?', name=name, nearest=nearest[0])
    return Text('"{name}" is unknown. Choose from: {choices}.', name=name, choices=", ".join(choices[:40]))


def _keys_at(model: type[BaseModel], path: list[str]) -> list[str]:
    models = [model]
    for key in path:
        fields = [f for m in models for name, f in m.model_fields.items() if (f.alias or name) == key]
        # A key that is no field is a name of the user's or a place in a list.
        models = [inner for field in fields for inner in _models_in(field.annotation)] or models
    return [field.alias or name for m in models for name, field in m.model_fields.items()]


def _models_in(annotation: object) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
