"""The fields that pick the columns of a load or a displacement, from its settings and back.

A channel's `role` is "load" or "displacement". Its fields are called `load.how`, `load.a`, and so on.
"""

import json
from collections.abc import Mapping
from typing import Any

from shiguchi.config.decisions import given_keys
from shiguchi.config.reading import RECIPES, Channel, ShearGauges
from shiguchi.config.values import amount
from shiguchi.records.preview import Preview
from shiguchi.review.forms.inputs import Choice, Group
from shiguchi.review.views.display import Form
from shiguchi.review.views.fields import as_amount, as_typed, typed
from shiguchi.text import InputError, Text, Words

UNITS = {
    "load": ("kN", "N", "kgf", "tf", "lbf", "kip", "kN·m", "N·m", "kgf·m"),
    "displacement": ("mm", "cm", "m", "in", "rad", "mrad", "%", "deg"),
}
"""Those that the form offers, by role."""
ROLES = tuple(UNITS)
SHEAR = "shear_gauges"
POST_STIFFNESS = "post_ei_knm2"
OWN_KEYS = ("column", "mean", "difference", "unit", "sign", "zero", "arm_mm", "over_mm")
"""The keys that have a field here. A channel's other keys get theirs from the schema."""

_LENGTH_KEYS = {"load": "arm_mm", "displacement": "over_mm"}
_LENGTH_LABELS = {"load": Text("× lever arm"), "displacement": Text("÷ height or span, for an angle")}
_SHEAR_SIZES = {"height_mm": Text("Height between the gauges"), "distance_mm": Text("Distance between them")}
_COLUMN_LISTS = ("a", "b", "c", "d")
_LISTS_IN_USE = {"column": 1, "difference": 2, "mean": len(_COLUMN_LISTS)}
_LONG_MEAN = "kept"  # a mean of more columns than the form has lists for
_SHORTEST_MM = 10  # below this, mm and m were mixed up


def fields(role: str, channel: Channel) -> dict[str, str]:
    """Return the text of each field, by its name."""
    how = channel.recipe
    picked = []
    if how in _LISTS_IN_USE:
        picked = [_as_option(column) for column, _ in channel.terms]
    if len(picked) > len(_COLUMN_LISTS):
        how, picked = _LONG_MEAN, []
    texts = dict.fromkeys(_COLUMN_LISTS, "")
    texts.update(zip(_COLUMN_LISTS, picked, strict=False))
    texts["how"] = how
    texts["unit"] = channel.unit or ""
    texts["length"] = typed(getattr(channel, _LENGTH_KEYS[role]))
    texts["sign"] = "on" if channel.sign == -1 else ""
    texts["zero"] = "on" if channel.zero else ""
    gauges = getattr(channel, SHEAR, None)
    for size in _SHEAR_SIZES:
        texts[size] = typed(getattr(gauges, size)) if gauges else ""
    return {f"{role}.{key}": text for key, text in texts.items()}


def _as_option(column: int | str) -> str:
    """Write a column as JSON, since column 2 and the column called "2" differ."""
    return json.dumps(column, ensure_ascii=False)


def column_choices(rows: Preview | None, *channels: Channel) -> list[Choice]:
    """List the columns by name, and then by number. Those that the channels name stay in the list."""
    columns = rows.columns if rows else ()
    labels: dict[int | str, Words] = {}
    for column in columns:
        if isinstance(column.reference, str):
            unit = f" ({column.unit})" if column.unit else ""
            labels[column.reference] = f"{column.number}  {column.name}{unit}"
    for column in columns:
        labels[column.number] = Text("Column number {number}", number=column.number)
    for channel in channels:
        for reference, _ in channel.terms:
            labels.setdefault(reference, str(reference))
    return [Choice(_as_option(reference), reference, label) for reference, label in labels.items()]


def chosen_columns(form: Form) -> dict[int | str, str]:
    """Return the role of each column that the form picks."""
    roles = {}
    for role in ROLES:
        for column in _picked_columns(form, role):
            roles[column] = role
    return roles


def _picked_columns(form: Form, role: str) -> list[int | str]:
    how = form.get(f"{role}.how", "")
    if how == SHEAR:
        lists = [f"{SHEAR}.{key}" for key in ("top", "bottom", "left", "right")]
    else:
        lists = list(_COLUMN_LISTS[: _LISTS_IN_USE.get(how, 0)])
    options = [form.get(f"{role}.{name}") for name in lists]
    return [json.loads(option) for option in options if option]


def keys_of(channel: Channel) -> dict[str, Any]:
    """Return the keys that are set, as a person would write them."""
    return _without_blanks(given_keys(channel))


def channel_in(form: Form, role: str, saved: Channel, schema_inputs: Group) -> dict[str, Any]:
    """Return the channel's keys as the form has them. A field that was not touched keeps its saved value."""
    shown = fields(role, saved)
    keys = keys_of(saved)
    typed_keys = schema_inputs.read(form, role, keys) or {}
    for name in schema_inputs.names:
        keys[name] = typed_keys.get(name)
    other_keys = {key: value for key, value in keys.items() if key not in RECIPES}
    keys = _recipe(form, role, keys) | other_keys
    keys["unit"] = form.get(f"{role}.unit") or None
    length = as_typed(form.get(f"{role}.length", ""))
    if SHEAR in keys:  # the four gauges give an angle by themselves, so the form hides these
        keys[_LENGTH_KEYS[role]] = None
        keys[POST_STIFFNESS] = None
    elif length != shown[f"{role}.length"]:
        keys[_LENGTH_KEYS[role]] = _length(length, _LENGTH_LABELS[role])
    for key, value_if_ticked in (("sign", -1), ("zero", True)):
        ticked = form.get(f"{role}.{key}", "")
        if ticked != shown[f"{role}.{key}"]:
            keys[key] = value_if_ticked if ticked else None
    return _without_blanks(keys)


def _recipe(form: Form, role: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    """Return the one key that names the channel's columns. There is none if the header decides."""
    how = form.get(f"{role}.how", "column")
    if how == _LONG_MEAN:
        return {"mean": keys.get("mean")}
    if how == "sum":
        if not keys["sum"] or None in keys["sum"].values():
            raise InputError(Text("Add a row for each column, with its weight."))
        return {"sum": keys["sum"]}
    if how == SHEAR:
        gauges = keys.get(SHEAR) or {}
        needed = [name for name, info in ShearGauges.model_fields.items() if info.is_required()]
        if not all(name in gauges for name in needed):
            raise InputError(Text("Pick the four gauges, and give their height and their distance."))
        return {SHEAR: gauges}
    picked = _picked_columns(form, role)
    if how == "column":
        return {"column": picked[0]} if picked else {}
    if len(picked) < 2 or len(set(picked)) < len(picked):
        raise InputError(Text("Choose two or more different columns for a mean or a difference."))
    return {how: tuple(picked)}


def with_own_size(form: Form, role: str, keys: dict[str, Any], series: str) -> dict[str, Any]:
    """Return a channel's keys for another series, with the sizes that were typed for that series."""
    if SHEAR in keys:
        sizes = {key: _own_size(form, f"{role}.{key}", label, series) for key, label in _SHEAR_SIZES.items()}
        return keys | {SHEAR: keys[SHEAR] | sizes}
    length_key, label = _LENGTH_KEYS[role], _LENGTH_LABELS[role]
    has_typed_length = as_typed(form.get(f"{role}.length:{series}", ""))
    if length_key in keys or has_typed_length:
        keys = keys | {length_key: _own_size(form, f"{role}.length", label, series)}
    if _weights_may_hold_a_size(keys):
        raise InputError(
            Text(
                "The weights of a sum may depend on the size of the specimen, so they are not copied."
                " Untick {series}, and set its columns there.",
                series=series,
            )
        )
    return keys


def _own_size(form: Form, field: str, label: Text, series: str) -> float | str:
    size = _length(as_typed(form.get(f"{field}:{series}", "")), label)
    if size is None:
        raise InputError(
            Text("Give {field} for {series} too. A size is not copied.", field=label, series=series)
        )
    return size


def _weights_may_hold_a_size(keys: Mapping[str, Any]) -> bool:
    """Unequal weights, and weights that give an angle, are usually made from the specimen's size."""
    weights = {abs(weight) for _, weight in Channel(sum=keys.get("sum")).terms}
    if not weights:
        return False
    return len(weights) > 1 or keys.get("unit") in ("rad", "mrad")


def _length(text: str, label: Text) -> float | str | None:
    if not text:
        return None
    length = as_amount(text, label, "mm")
    if amount(length) < _SHORTEST_MM:
        raise InputError(Text("{field}: give it in mm, such as 2730.", field=label))
    return length


def _without_blanks(keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}
