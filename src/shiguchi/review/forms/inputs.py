"""The kinds of input in a form. Each shows a value of the config, and reads it back from what was sent.

`shown(value)` returns what the template draws. `read(sent, name, old)` returns the value that the form now
has, where `old` is the value that was shown. An input that was not touched returns `old` exactly, so that
saving never rounds a value. None stands for a blank.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

from shiguchi.config.values import listed
from shiguchi.review.views.fields import as_typed, typed
from shiguchi.text import InputError, Text, Words, placed

Sent = Mapping[str, str]
"""The fields that the browser sent, by name."""
_WHOLE_NUMBER = re.compile(r"-?(0|[1-9]\d{0,17})")
_WITH_THOUSANDS_SEPARATOR = re.compile(r"(?<![\d.,])\d,\d{3}(?![\d])")


@dataclass(frozen=True)
class Choice:
    text: str
    """What the browser sends."""
    value: object
    label: Words


@dataclass(frozen=True)
class Single:
    """One value that is typed, or picked from a list."""

    widget: ClassVar = "single"
    choices: tuple[Choice, ...] = ()
    number: bool = False
    """Whether any number may be typed."""
    text: bool = False
    """Whether any text may be typed."""
    unit: str = ""
    default: object = None

    @property
    def closed(self) -> bool:
        """Whether only the choices can be given."""
        return not (self.number or self.text)

    def shown(self, value: object) -> str:
        for choice in self.choices:
            if choice.value == value:
                return choice.text
        return typed(value)

    def parsed(self, text: str) -> object:
        """Return the value that a text stands for. A number may be followed by the key's unit."""
        for choice in self.choices:
            if choice.text == text:
                return choice.value
        digits = as_typed(text).removesuffix(as_typed(self.unit)).strip().replace("−", "-")
        if self.number and _WHOLE_NUMBER.fullmatch(digits):
            return int(digits)
        if self.number and not self.text:
            return _decimal_or_text(digits)
        return text.strip() or None

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        text = sent.get(name, "")
        as_shown = re.sub("[\r\n]", "", self.shown(old))  # a browser drops line breaks from a field
        return old if text == as_shown else self.parsed(text)


def _decimal_or_text(digits: str) -> float | str | None:
    """Other text, such as a fraction, is passed on. The config's schema says what it cannot take."""
    try:
        return float(digits)
    except ValueError:
        return digits or None


@dataclass(frozen=True)
class Tick:
    """Yes or no."""

    widget: ClassVar = "tick"
    default: bool

    def shown(self, value: object) -> bool:
        if value is None:
            return self.default
        return str(value).lower() in ("true", "yes", "on", "1")

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        ticked = bool(sent.get(name))
        if ticked == self.shown(old):
            return old
        return None if ticked == self.default else ticked


@dataclass(frozen=True)
class Ticks:
    """Any number of choices."""

    widget: ClassVar = "ticks"
    item: Single
    default: tuple[object, ...]

    def shown(self, value: object) -> list[str]:
        items = self.default if value is None else _items(value)
        return [self.item.shown(item) for item in items]

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        texts = [sent.get(f"{name}.{number}") for number in _row_numbers(sent, name)]
        ticked = [text for text in texts if text]
        if set(ticked) == set(self.shown(old)):
            return old
        if not ticked:
            return [] if self.default else None  # a blank would bring the default back
        # Those that were ticked before keep their order.
        in_order = dict.fromkeys((*self.shown(old or ()), *ticked))
        return [self.item.parsed(text) for text in in_order if text in ticked]


@dataclass(frozen=True)
class Line:
    """A list on one line, with commas."""

    widget: ClassVar = "line"
    item: Single
    or_one: bool = False
    """Whether one item stands for itself, and not for a list of one."""

    def shown(self, value: object) -> str:
        return ", ".join(self.item.shown(item) for item in _items(value))

    def parsed(self, text: str) -> object:
        parts = re.split("[,，、]", text) if self.item.text else _split_numbers(text)
        values = [self.item.parsed(part.strip()) for part in parts]
        items = [value for value in values if value is not None]
        if self.or_one and len(items) == 1:
            return items[0]
        return items or None

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        text = sent.get(name, "")
        return old if text == self.shown(old) else self.parsed(text)


def _split_numbers(text: str) -> list[str]:
    """Split a line at commas and spaces, but not inside a fraction such as 1 / 120."""
    text = as_typed(text)
    if _WITH_THOUSANDS_SEPARATOR.search(text):
        raise InputError(Text("Write 1820 with no comma. Put a comma and a space between two numbers."))
    with_tight_fractions = re.sub(r"\s*/\s*", "/", text)
    return re.split(r"[,、;\s]+", with_tight_fractions)


@dataclass(frozen=True)
class Lines:
    """Rows of numbers, such as coordinates. They can be pasted from a spreadsheet."""

    widget: ClassVar = "lines"
    line: Line

    def shown(self, value: object) -> str:
        return "\n".join(self.line.shown(row) for row in _items(value))

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        lines = sent.get(name, "").splitlines()
        if lines == self.shown(old).splitlines():
            return old
        rows = [self.line.parsed(line) for line in lines]
        return [row for row in rows if row] or None


@dataclass(frozen=True)
class Rows:
    """A list or a mapping, with rows to add and remove."""

    widget: ClassVar = "rows"
    item: "Input"
    key: Single | None = None
    """The input of each row's name, if this is a mapping."""
    least: int = 0
    """How many rows are shown, even if they are blank."""

    def shown(self, value: object) -> list[tuple[object, object]]:
        """Return each row's name and item. A list's rows have no name."""
        rows: list[tuple[object, object]] = []
        if self.key:
            rows.extend(_keys(value).items())
        else:
            rows.extend((None, item) for item in _items(value))
        while len(rows) < self.least:
            rows.append((None, None))
        return rows

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        old_rows = self.shown(old)
        rows = self._filled_rows(sent, name, old_rows)
        if rows == old_rows:
            return old
        if not rows:
            return None if old else old
        if not self.key:
            return [item for _, item in rows]
        by_name = dict(rows)
        if None in by_name or len(by_name) < len(rows):
            raise InputError(Text("Give each row a name of its own."))
        return by_name

    def _filled_rows(
        self, sent: Sent, name: str, old_rows: list[tuple[object, object]]
    ) -> list[tuple[object, object]]:
        rows = []
        for number in _row_numbers(sent, name):
            old_key, old_item = old_rows[number] if number < len(old_rows) else (None, None)
            key = self.key.read(sent, f"{name}.{number}:key", old_key) if self.key else None
            item = self.item.read(sent, f"{name}.{number}", old_item)
            if key is None and item is None:
                continue
            if item is None and isinstance(self.item, Group):
                item = {}
            rows.append((key, item))
        return rows


@dataclass(frozen=True)
class Either:
    """One value, or else rows of them."""

    widget: ClassVar = "either"
    one: Single
    many: "Input"

    def shown(self, value: object) -> tuple[object, object]:
        """Return the values of `one` and of `many`."""
        if isinstance(value, list | tuple | dict):
            return None, value
        return value, None

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        old_one, old_many = self.shown(old)
        one = self.one.read(sent, f"{name}:one", old_one)
        many = self.many.read(sent, name, old_many)
        if one is not None and many:
            raise InputError(Text("Give one value, or the rows, but not both."))
        return many or one


@dataclass(frozen=True)
class Key:
    """A key of the config, with its words."""

    name: str
    label: Words
    input: "Input"
    hints: tuple[Words, ...] = ()
    unit: str = ""
    required: bool = False
    sometimes_required: bool = False
    """Its first hint says when."""


@dataclass(frozen=True)
class Group:
    """The keys of one class of settings."""

    widget: ClassVar = "group"
    keys: tuple[Key, ...]

    @property
    def names(self) -> list[str]:
        return [key.name for key in self.keys]

    def input_of(self, name: str) -> "Input":
        return self.keys[self.names.index(name)].input

    def only(self, *names: str) -> Self:
        """Return the group of these keys, in this order."""
        by_name = {key.name: key for key in self.keys}
        return replace(self, keys=tuple(by_name[name] for name in names if name in by_name))

    def without(self, *names: str) -> Self:
        return replace(self, keys=tuple(key for key in self.keys if key.name not in names))

    def shown(self, value: object) -> Mapping[Any, Any]:
        return _keys(value)

    def read(self, sent: Sent, name: str, old: Any) -> Any:
        """A key that the schema does not know is dropped, so that saving removes a mistyped one."""
        old_values = _keys(old)
        values = {}
        for key in self.keys:
            field_name = f"{name}.{key.name}" if name else key.name
            try:
                value = key.input.read(sent, field_name, old_values.get(key.name))
            except InputError as error:
                raise InputError(placed(key.label, error.text)) from None
            was_null = key.name in old_values and old_values[key.name] is None
            if value is not None or was_null:
                values[key.name] = value
        if not values and old != {}:
            return None
        return values


Input = Single | Tick | Ticks | Line | Lines | Rows | Either | Group


def keys_within(outer: Input) -> Iterator[Key]:
    """Yield the keys at every depth, the outer ones first."""
    if isinstance(outer, Group):
        yield from outer.keys
        for key in outer.keys:
            yield from keys_within(key.input)
    elif isinstance(outer, Rows):
        yield from keys_within(outer.item)


def _items(value: object) -> Any:
    return () if value is None else listed(value)


def _keys(value: object) -> Mapping[Any, Any]:
    return value if isinstance(value, Mapping) else {}


def _row_numbers(sent: Sent, name: str) -> list[int]:
    """Return the numbers of a list's rows that were sent. Their fields are called `name.0`, `name.1`, …"""
    row_field = re.compile(rf"{re.escape(name)}\.(\d{{1,15}})($|[.:])")
    matches = [row_field.match(field_name) for field_name in sent]
    return sorted({int(match[1]) for match in matches if match})
