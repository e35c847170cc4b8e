"""Merges a case's parameters with its comparison's, validates them, and lists where each came from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from shiguchi.config.comparisons import CaseSettings
from shiguchi.config.loading import validated
from shiguchi.models.case import DOUBTS, Input
from shiguchi.models.presentation import headed, name_of
from shiguchi.models.usual import CALCULABLE, Usual
from shiguchi.results.studies import ReportTable
from shiguchi.settings import unit_in_key
from shiguchi.text import InputError, Text, Words, joined, placed

P = TypeVar("P", bound=BaseModel)
Note = TypeVar("Note")
Key = tuple[str, ...]
"""The path to a value, such as `("main", "thickness_mm")`."""


def read_inputs(model: type[P], *layers: CaseSettings) -> tuple[P, tuple[Input, ...]]:
    """Return a model's checked parameters, and the same as a flat list for the report.

    A later layer overrides an earlier one, key by key, also inside a nested group.
    """
    values: dict[str, Any] = {}
    origins: dict[Key, str] = {}
    for layer in layers:
        for key, (value, origin) in _values_of(layer).items():
            origins[key] = origin
            _put(values, key, value)
    _refuse_incalculable(values)
    parameters = validated(model, values)
    return parameters, tuple(_listed(parameters, origins))


def _values_of(layer: CaseSettings) -> dict[Key, tuple[object, str]]:
    """Collect each value of one layer, with the heading that it stands under."""
    found: dict[Key, tuple[object, str]] = {}
    for origin in ("parameters", *DOUBTS):
        for key, value in _leaves(getattr(layer, origin)):
            if key in found:
                raise InputError(
                    Text(
                        "{key} may be under only one of parameters, assumed and inferred.", key=".".join(key)
                    )
                )
            found[key] = (value, origin)
    return found


def _leaves(values: Mapping[str, object], above: Key = ()) -> Iterator[tuple[Key, object]]:
    for name, value in values.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, (*above, name))
        else:
            yield (*above, name), value


def _put(values: dict[str, Any], key: Key, value: object) -> None:
    """Set a value in nested dicts, and make the groups on its path."""
    group = values
    for name in key[:-1]:
        if not isinstance(group.get(name), dict):
            group[name] = {}
        group = group[name]
    # An empty group is copied, since a later layer may fill it.
    group[key[-1]] = {} if value == {} else value


def _refuse_incalculable(value: object, key: Key = ()) -> None:
    """Refuse a number that would overflow. This comes first, because the models' own checks calculate too."""
    if isinstance(value, Mapping):
        for name, inner in value.items():
            _refuse_incalculable(inner, (*key, name))
    elif isinstance(value, list):
        for number, inner in enumerate(value, 1):
            _refuse_incalculable(inner, (*key, str(number)))
    elif key and not _is_calculable(value, key):
        cause = Text(
            "{value} is too large or too small to calculate with. Check the number and its unit.", value=value
        )
        raise InputError(placed(" → ".join(key), cause))


def _is_calculable(value: object, key: Key) -> bool:
    # YAML reads 1e308 as text, and a key with a unit takes that text as a number.
    if isinstance(value, str) and any(unit_in_key(name) for name in key):
        try:
            value = float(value)
        except ValueError:
            return True
    if not isinstance(value, int | float) or value == 0:
        return True
    least, greatest = CALCULABLE
    return least <= abs(value) <= greatest


def _note(field: FieldInfo, kind: type[Note]) -> Note | None:
    """Find a note in a key's annotation, such as its label or its usual range."""
    for note in field.metadata:
        if isinstance(note, kind):
            return note
    return None


def _listed(parameters: BaseModel, origins: Mapping[Key, str], above: Key = ()) -> Iterator[Input]:
    """List the values of a group of keys, and those of the groups inside it."""
    for name, field in type(parameters).model_fields.items():
        key = (*above, name)
        value = getattr(parameters, name)
        label = _note(field, Text) or ""
        if isinstance(value, BaseModel):
            for inner in _listed(value, origins, key):
                yield _under(label, inner)
        elif isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
            yield from _each_of(value, label, key, origins.get(key, "default"))
        elif isinstance(value, Mapping):
            for entry_name, entry in value.items():
                entry_label = joined((label or name, entry_name), ": ")
                yield _input((*key, entry_name), entry_label, entry, unit_in_key(name), field, origins)
        elif value not in (None, ()) and value is not False:
            yield _input(key, label or name, value, unit_in_key(name), field, origins)


def _input(
    key: Key, label: Words, value: object, unit: str, field: FieldInfo, origins: Mapping[Key, str]
) -> Input:
    usual = _note(field, Usual)
    doubt = _first_doubt(value, unit, usual) if usual else None
    return Input(".".join(key), label, value, unit, origins.get(key, "default"), doubt)


def _first_doubt(value: object, unit: str, usual: Usual) -> Text | None:
    """Word the doubt about a number, or about the first unusual number of a list."""
    if isinstance(value, int | float):
        return usual.doubt(value, unit)
    if isinstance(value, tuple):
        for each in value:
            doubt = _first_doubt(each, unit, usual)
            if doubt is not None:
                return doubt
    return None


def _under(group: Words, inner: Input) -> Input:
    """Put the name of a group before the label of one of its inputs."""
    if not group:
        return inner
    return replace(inner, label=joined((group, inner.label), ": "))


def _each_of(groups: Sequence[BaseModel], label: Words, key: Key, origin: str) -> Iterator[Input]:
    """List the values in a list of groups, such as a wall's sheets. The whole list has one origin."""
    for number, group in enumerate(groups, 1):
        place = (*key, str(number))
        origins = {(*place, given): origin for given in group.model_fields_set}
        for inner in _listed(group, origins, place):
            yield _under(joined((label, str(number)), " "), inner)


def _shown(value: object, choices: Mapping[str, Words]) -> Words:
    if isinstance(value, tuple) and isinstance(value[0], tuple):
        points = [joined(("(", _shown(point, choices), ")"), "") for point in value]
        return joined(points, " ")
    if isinstance(value, tuple):
        return joined((_shown(each, choices) for each in value), ", ")
    if isinstance(value, str):
        return choices.get(value) or name_of(value)
    if value is True:
        return "●"
    return f"{value:.10g}"


def inputs_table(inputs: Mapping[str, Sequence[Input]], choices: Mapping[str, Words]) -> ReportTable:
    """Make the table of inputs: one row for each value of each parameter, with the cases that use it."""
    cases_by_key: dict[str, dict[Input, list[str]]] = {}
    for case, entries in inputs.items():
        for entry in entries:
            cases_by_value = cases_by_key.setdefault(entry.key, {})
            cases_by_value.setdefault(entry, []).append(case)
    bases = {**DOUBTS, "default": Text("by default")}
    rows = []
    for cases_by_value in cases_by_key.values():
        for entry, cases in cases_by_value.items():
            names = Text("all") if cases == list(inputs) else ", ".join(cases)
            basis = bases.get(entry.origin, "")
            rows.append((entry.label, _shown(entry.value, choices), entry.unit, basis, names))
    columns = headed(Text("Input"), Text("Value"), Text("Unit"), Text("Basis"), Text("Cases"))
    return ReportTable(Text("Inputs of the model"), columns, tuple(rows))


def unusual_inputs(inputs: Mapping[str, Sequence[Input]]) -> Iterator[Text]:
    """Write a note on each input that is outside its usual range, with the cases that use it."""
    cases_by_doubt: dict[tuple[Words, Text], list[str]] = {}
    for case, entries in inputs.items():
        for entry in entries:
            if entry.doubt is not None:
                cases_by_doubt.setdefault((entry.label, entry.doubt), []).append(case)
    for (label, doubt), cases in cases_by_doubt.items():
        yield Text(
            "Unusual input in {cases}. {label}: {doubt}", cases=", ".join(cases), label=label, doubt=doubt
        )
