"""Builds the inputs for a part of the config, from its types. A new key or model needs no code here."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from shiguchi.config.reading import Channel, ShearGauges
from shiguchi.config.values import Among
from shiguchi.models.keys import Needed, Usual
from shiguchi.reporting.words import Language
from shiguchi.review.forms.inputs import (
    Choice,
    Either,
    Group,
    Input,
    Key,
    Line,
    Lines,
    Rows,
    Single,
    Tick,
    Ticks,
)
from shiguchi.settings import unit_in_key
from shiguchi.text import LANGUAGES, Text, Words

Note = TypeVar("Note")
_YES_OR_NO = (Choice("true", True, Text("Yes")), Choice("false", False, Text("No")))


@dataclass(frozen=True)
class Schema:
    words: Language
    names: Mapping[str, Sequence[Choice]] = field(default_factory=dict)
    """The names that the campaign has: by `Among.what`, or by the key that they are suggested for."""
    model: str = ""
    """The theory whose parameters these are. Their hints are under "model.key"."""
    choices: Mapping[str, Words] = field(default_factory=dict)
    """A model's own names for its choices."""
    given: Mapping[str, Input] = field(default_factory=dict)
    """The inputs of keys whose type does not say enough, such as a comparison's parameters."""
    partial: bool = False
    """Whether the keys are laid over others. Then none is needed, and a blank is no default."""

    def group(self, settings: type[BaseModel]) -> Group:
        """Build an input for each key of a class of settings."""
        keys: dict[str, Key] = {}
        for attribute, info in settings.model_fields.items():
            name = info.alias or attribute
            if name not in keys:
                keys[name] = self._key(settings, name, info)
        return Group(tuple(keys.values()))

    def _key(self, settings: type[BaseModel], name: str, info: FieldInfo) -> Key:
        required = info.is_required() and not self.partial
        default = None
        if not info.is_required() and not self.partial:
            default = info.get_default(call_default_factory=True)
        if name in self.given:
            key_input = self.given[name]
        else:
            key_input = self._input(settings, name, _kinds(info.annotation, info.metadata), default)
        if required and isinstance(key_input, Rows):
            key_input = replace(key_input, least=max(key_input.least, 1))
        needed = None if self.partial else _note(info.metadata, Needed)
        return Key(
            name=name,
            label=self._key_label(settings, name, info),
            input=key_input,
            hints=self._hints(settings, name, info, needed),
            unit=unit_in_key(name),
            required=required,
            sometimes_required=needed is not None,
        )

    def _key_label(self, settings: type[BaseModel], name: str, info: FieldInfo) -> Words:
        """A model's key has its label in its annotation. The other labels are in the words files."""
        own_label = _note(info.metadata, Text)
        if own_label is not None:
            return own_label
        return _look_up(self.words.keys, settings, name) or name

    def _hints(
        self, settings: type[BaseModel], name: str, info: FieldInfo, needed: Needed | None
    ) -> tuple[Words, ...]:
        hints: list[Words] = []
        if needed is not None:
            hints.append(needed.when)
        if _note(info.metadata, Text) is None:
            hints.append(_look_up(self.words.hints, settings, name))
        else:
            hints.append(self.words.hints.get(f"{self.model}.{name}", ""))
        usual = _note(info.metadata, Usual)
        if usual is not None:
            hints.append(usual.hint(unit_in_key(name)))
        return tuple(hint for hint in hints if hint)

    def _input(self, settings: type[BaseModel], name: str, kinds: list[Any], default: Any = None) -> Input:
        """Build the input of a key. `kinds` are the types that its value may have."""
        if kinds == [bool] and default is not None:
            return Tick(default)
        nested_kinds = [kind for kind in kinds if _is_nested(kind)]
        plain_kinds = [kind for kind in kinds if not _is_nested(kind)]
        single = self._single(settings, name, plain_kinds, default)
        if not nested_kinds:
            return single
        many = self._nested(settings, name, nested_kinds[0], default)
        if not plain_kinds:
            return many
        if isinstance(many, Line):
            return Line(replace(many.item, choices=single.choices, default=default), or_one=True)
        return Either(single, many)

    def _nested(self, settings: type[BaseModel], name: str, kind: Any, default: Any) -> Input:
        """Build the input of a class of settings, a mapping or a list."""
        container = get_origin(kind)
        if container is None:
            return self.group(kind)
        arguments = get_args(kind)
        parts = [self._input(settings, name, _kinds(part)) for part in arguments if part is not ...]
        if container in (dict, Mapping):
            return _mapping_input(key=parts[0], item=parts[-1])
        has_fixed_length = container is tuple and ... not in arguments
        return _list_input(parts[-1], len(parts) if has_fixed_length else 0, default)

    def _single(self, settings: type[BaseModel], name: str, kinds: list[Any], default: object) -> Single:
        takes_number = int in kinds or float in kinds
        takes_text = str in kinds
        names_a_column = issubclass(settings, Channel | ShearGauges) and int in kinds and takes_text
        if names_a_column and "columns" in self.names:
            return Single(tuple(self.names["columns"]))
        among = _note(kinds, Among)
        if among is not None:
            return Single(tuple(self.names.get(among.what, ())))
        choices = [self._choice(name, value) for value in self._listed_values(name, kinds)]
        if takes_text:
            choices += self.names.get(name, ())
        if bool in kinds:
            choices += _YES_OR_NO
        if name == "language":  # its type is text, but only these codes are valid
            takes_text = False
        return Single(tuple(choices), takes_number, takes_text, unit_in_key(name), default)

    def _listed_values(self, name: str, kinds: list[Any]) -> list[object]:
        """List the values that a key offers."""
        values: list[object] = list(LANGUAGES) if name == "language" else []
        for kind in kinds:
            if get_origin(kind) is Literal:
                values += get_args(kind)
        # Words for "key.value" add a choice that the type does not list: `limit: none`, or a usual unit.
        in_type = {str(value) for value in values}
        for worded in self.words.choices:
            key, dot, value = worded.partition(".")
            if dot and key == name and value not in in_type:
                values.append(value)
        return values

    def _choice(self, name: str, value: object) -> Choice:
        text = str(value)
        if text in self.choices:
            return Choice(text, value, self.choices[text])
        usual_label = self.words.choices.get(text, text)
        return Choice(text, value, self.words.choices.get(f"{name}.{text}", usual_label))


def _mapping_input(key: Input, item: Input) -> Rows:
    assert isinstance(key, Single)
    if isinstance(item, Single) and item.text:
        item = replace(item, choices=())  # the suggestions are for the rows' names
    return Rows(item, key)


def _list_input(item: Input, fixed_length: int, default: Any) -> Input:
    """Choose the input of a list by that of its items. `fixed_length` is 0 if any length will do."""
    if isinstance(item, Single) and not item.closed:
        return Line(item)
    if isinstance(item, Single) and not fixed_length:
        return Ticks(item, tuple(default or ()))
    if isinstance(item, Line):
        return Lines(item)
    return Rows(item, least=fixed_length)


def _look_up(table: Mapping[str, str], settings: type[BaseModel], name: str) -> str:
    """Find a key's words under "Class.key", for its class or a base class, or else under "key"."""
    for base in settings.__mro__:
        if f"{base.__name__}.{name}" in table:
            return table[f"{base.__name__}.{name}"]
    return table.get(name, "")


def _note(notes: Iterable[object], kind: type[Note]) -> Note | None:
    """Return the first note of this kind in an annotation."""
    for note in notes:
        if isinstance(note, kind):
            return note
    return None


def _kinds(annotation: Any, notes: Sequence[object] = ()) -> list[Any]:
    """List the members of a union, without None. The name of something in the campaign is its `Among`."""
    among = _note(notes, Among)
    if among is not None:
        return [among]
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _kinds(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        return [kind for member in arguments for kind in _kinds(member)]
    if annotation is NoneType:
        return []
    if annotation in (bool, int, float) or origin is not None or _is_nested(annotation):
        return [annotation]
    return [str]


def _is_nested(kind: Any) -> bool:
    """Tell whether a type holds other values: a list, a mapping or a class of settings."""
    if get_origin(kind):
        return get_origin(kind) is not Literal
    return isinstance(kind, type) and issubclass(kind, BaseModel)
