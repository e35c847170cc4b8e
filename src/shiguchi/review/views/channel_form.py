"""The fields that pick the columns of a load or a displacement, from its settings and back."""

import json
from collections.abc import Mapping
from typing import Any

from shiguchi.config.decisions import given_keys
from shiguchi.config.reading import RECIPES, Channel
from shiguchi.config.values import amount
from shiguchi.records.preview import Preview
from shiguchi.review.forms.inputs import Choice, Group
from shiguchi.review.views.display import Form
from shiguchi.review.views.fields import as_amount, as_typed, typed
from shiguchi.text import InputError, Text

UNITS = {
    "load": ("kN", "N", "kgf", "tf", "lbf", "kip", "kN·m", "N·m", "kgf·m"),
    "displacement": ("mm", "cm", "m", "in", "rad", "mrad", "%", "deg"),
}
_LENGTHS = {"load": "arm_mm", "displacement": "over_mm"}
OWN_KEYS = ("column", "mean", "difference", "unit", "sign", "zero", *_LENGTHS.values())
"""Those that have a field here. A channel's other keys get theirs from the schema."""
_PICKED = ("a", "b", "c", "d")
_SHORTEST_MM = 10  # below this, mm and m were mixed up
_KEPT = "kept"  # a mean of more columns than the form has room for


def fields(role: str, channel: Channel) -> dict[str, str]:
    how = next((recipe for recipe in RECIPES if getattr(channel, recipe, None)), "column")
    picked = [] if channel.sum else [_named(column) for column, _ in channel.terms]
    if len(picked) > len(_PICKED):
        how, picked = _KEPT, []
    found = dict(zip(_PICKED, picked + [""] * len(_PICKED), strict=False)) | {
        "how": how,
        "unit": channel.unit or "",
        "length": typed(getattr(channel, _LENGTHS[role])),
        "sign": "on" if channel.sign == -1 else "",
        "zero": "on" if channel.zero else "",
    }
    return {f"{role}.{key}": value for key, value in found.items()}


def _named(reference: int | str) -> str:
    """JSON, since column 2 and the column called "2" differ."""
    return json.dumps(reference, ensure_ascii=False)


def column_choices(rows: Preview | None, *channels: Channel) -> list[Choice]:
    """By name, then by number. A column that the settings name stays, though this file may lack it."""
    columns = rows.columns if rows else ()
    labels: dict[int | str, Text | str] = {
        one.reference: f"{one.number}  {one.name}" + (f" ({one.unit})" if one.unit else "")
        for one in columns
        if isinstance(one.reference, str)
    }
    labels |= {one.number: Text("Column number {number}", number=one.number) for one in columns}
    for channel in channels:
        labels |= {column: str(column) for column, _ in channel.terms if column not in labels}
    return [Choice(_named(reference), reference, label) for reference, label in labels.items()]


def chosen_columns(form: Form) -> dict[int | str, str]:
    """The role of each."""
    return {column: role for role in _LENGTHS for column in _picked(form, role)}


def _picked(form: Form, role: str) -> list[int | str]:
    count = {"column": 1, "difference": 2, "mean": len(_PICKED)}.get(form.get(f"{role}.how", ""), 0)
    return [json.loads(value) for key in _PICKED[:count] if (value := form.get(f"{role}.{key}"))]


def channel_in(form: Form, role: str, saved: Channel, others: Group) -> dict[str, Any]:
    """The channel's keys as the form has them. `others` are its inputs from the schema."""
    was, keys = fields(role, saved), keys_of(saved)
    keys |= dict.fromkeys(key.name for key in others.keys) | (others.read(form, role, keys) or {})
    keys = _recipe(form, role, keys) | {key: value for key, value in keys.items() if key not in RECIPES}
    keys["unit"] = form.get(f"{role}.unit") or None
    if (length := as_typed(form.get(f"{role}.length", ""))) != was[f"{role}.length"]:
        keys[_LENGTHS[role]] = _length(role, length)
    for key, value in (("sign", -1), ("zero", True)):
        if (ticked := form.get(f"{role}.{key}", "")) != was[f"{role}.{key}"]:
            keys[key] = value if ticked else None
    return {key: value for key, value in keys.items() if value is not None}


def keys_of(channel: Channel) -> dict[str, Any]:
    return {key: value for key, value in given_keys(channel).items() if value is not None}


def _recipe(form: Form, role: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    how, picked = form.get(f"{role}.how", "column"), _picked(form, role)
    if how == "column":
        return {how: picked[0]} if picked else {}
    if how == _KEPT:
        return {"mean": keys.get("mean")}
    if how == "sum" and not (keys["sum"] and None not in keys["sum"].values()):
        raise InputError(Text("Add a row for each column, with its weight."))
    if how != "sum" and len(set(picked)) < max(2, len(picked)):
        raise InputError(Text("Choose two or more different columns for a mean or a difference."))
    return {how: keys["sum"] if how == "sum" else tuple(picked)}


def with_own_size(form: Form, role: str, keys: dict[str, Any], series: str) -> dict[str, Any]:
    """A channel's keys for another series, whose specimens may have another size."""
    key, size = _LENGTHS[role], _length(role, as_typed(form.get(f"{role}.length:{series}", "")))
    if key in keys and size is None:
        raise InputError(
            Text("Give {field} for {series} too. A size is not copied.", field=_label(role), series=series)
        )
    weights = {abs(weight) for _, weight in Channel(sum=keys.get("sum")).terms}
    if len(weights) > 1 or (weights and keys.get("unit") in ("rad", "mrad")):
        raise InputError(
            Text(
                "The weights of a sum may depend on the size of the specimen, so they are not copied."
                " Untick {series}, and set its columns there.",
                series=series,
            )
        )
    return keys | ({key: size} if size else {})


def _label(role: str) -> Text:
    return Text("× lever arm") if role == "load" else Text("÷ height or span, for an angle")


def _length(role: str, text: str) -> float | str | None:
    if not text:
        return None
    label = _label(role)
    if amount(length := as_amount(text, label, "mm")) < _SHORTEST_MM:
        raise InputError(Text("{field}: give it in mm, such as 2730.", field=label))
    return length
