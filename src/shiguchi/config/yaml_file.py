"""A YAML file, read so that it means what was typed."""

import codecs
import re
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any, Self

import yaml

from shiguchi.settings import wide_sign
from shiguchi.text import InputError, Text, joined, placed, unopenable

MAX_BYTES = 5_000_000
MAX_DEPTH = 50
MAX_REPEATED = 100_000
"""Keys and values that aliases stand for, in all."""

_ZEROED = bytes(4)
"""Text in UTF-16 has NUL bytes too, but never so many in a row."""
_UTF_32 = (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)
_TAG = "tag:yaml.org,2002:"
_NUMBER_SIGN = re.compile(r" +#\d")


class _Typed:
    """A number that knows its spelling, for where text is wanted: `2024.10` as a title, `02` as a sheet."""

    typed: str

    def spelt(self, typed: str) -> Self:
        self.typed = typed
        return self

    def __str__(self) -> str:
        return self.typed


class _TypedInt(_Typed, int):
    pass


class _TypedFloat(_Typed, float):
    pass


class _Loader(yaml.SafeLoader):
    """Keys are names, so `010` and `no` stay as typed. A key given twice is an error, not a silent loss."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.depth = self.repeated = 0

    def fetch_flow_collection_start(self, token: type[yaml.Token]) -> None:
        """The scanner reads far ahead of the nodes, and slowly where brackets pile up."""
        self._check_depth(self.flow_level, self.line + 1)
        super().fetch_flow_collection_start(token)

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        line = event.start_mark.line + 1
        self._check_depth(self.depth, line)
        self.depth += 1
        node = super().compose_node(parent, index)
        self.depth -= 1
        if node and isinstance(event, yaml.AliasEvent):
            self._count(node, self.depth, line)
        return node

    def _count(self, node: yaml.Node, depth: int, line: int) -> None:
        """Walks what an alias stands for. One that holds itself has no end yet, and would have no bottom."""
        self._check_depth(depth if node.end_mark else MAX_DEPTH, line)
        self.repeated += 1
        if self.repeated > MAX_REPEATED:
            raise InputError(
                Text(
                    "Line {line}: aliases (*name) stand for over {limit:,} entries, which is the limit."
                    " Name several series with a pattern such as wall-* instead.",
                    line=line,
                    limit=MAX_REPEATED,
                )
            )
        for child in _children(node):
            self._count(child, depth + 1, line)

    def _check_depth(self, depth: int, line: int) -> None:
        if depth >= MAX_DEPTH:
            raise InputError(
                Text(
                    "Line {line} is nested more than {limit} deep, which is the limit."
                    " Check its brackets, indents and aliases.",
                    line=line,
                    limit=MAX_DEPTH,
                )
            )

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    line = key.start_mark.line + 1
                    raise InputError(
                        Text('Line {line}: "{key}" is given twice. Join the two.', line=line, key=key.value)
                    )
                seen.add(key.value)
                key.tag = _TAG + "str"
        return super().construct_mapping(node, deep)


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [each for pair in node.value for each in pair]
    return list(node.value) if isinstance(node, yaml.SequenceNode) else []


def _text(loader: _Loader, node: yaml.ScalarNode) -> str:
    return loader.construct_scalar(node)


def _number(loader: _Loader, node: yaml.ScalarNode) -> object:
    """Decimal, or no number: YAML would read `010` as 8, and `1:15` and `1:15.0` as 75."""
    typed = loader.construct_scalar(node)
    plain, spelt = (int, _TypedInt) if node.tag == _TAG + "int" else (float, _TypedFloat)
    try:
        number = plain(typed)
    except ValueError:
        return typed
    return number if str(number) == typed else spelt(number).spelt(typed)


def _truth(loader: _Loader, node: yaml.ScalarNode) -> object:
    """`no` and `on` may be names. A key that wants true or false takes them as text too."""
    typed = loader.construct_scalar(node)
    return {"true": True, "false": False}.get(typed.lower(), typed)


_Loader.add_constructor(_TAG + "int", _number)
_Loader.add_constructor(_TAG + "float", _number)
_Loader.add_constructor(_TAG + "bool", _truth)
_Loader.add_constructor(_TAG + "timestamp", _text)
_Loader.add_constructor(_TAG + "value", _text)
yaml.SafeDumper.add_representer(_TypedInt, lambda to, n: to.represent_scalar(_TAG + "int", str(n)))
yaml.SafeDumper.add_representer(_TypedFloat, lambda to, n: to.represent_scalar(_TAG + "float", str(n)))


def read_yaml(path: Path) -> object:
    """Read a YAML file. Raises InputError, to which the caller adds the file's name."""
    return parse_yaml(text_in(contents_of(path)))


def parse_yaml(text: str) -> object:
    try:
        return yaml.load(text, _Loader)
    except yaml.reader.ReaderError:
        raise _unreadable() from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        cause = Text(
            "Line {line} is not valid YAML ({cause}). Indent with spaces, close every bracket, and put"
            " quotes around a - and around a name that starts with *.",
            line=line,
            cause=error.problem,
        )
        # YAML often stops a line or two below the mistake.
        hints = filter(None, map(wide_sign, text.split("\n")[max(0, line - 3) : line]))
        raise InputError(joined([cause, *hints], "\n")) from None


def contents_of(path: Path) -> bytes:
    """Return a config file's bytes. Raises InputError if it cannot be opened, or is too large."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(unopenable(error)) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            Text(
                "It is over {limit} MB, which is the limit for a config. Records belong in raw/.",
                limit=MAX_BYTES // 10**6,
            )
        )
    return data


def text_in(data: bytes) -> str:
    """Return a config file's text. Raises InputError if the file is damaged, or in an unknown encoding."""
    if _ZEROED in data and not data.startswith(_UTF_32):
        raise InputError(
            Text("It is damaged: its text was replaced by NUL bytes, as after a power cut or a failed sync.")
        )
    text = decoded(data)
    if text is None:
        raise _unreadable()
    return text


def decoded(data: bytes) -> str | None:
    """By the encodings in which Windows editors save."""
    for encoding in ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "cp932"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _unreadable() -> InputError:
    return InputError(Text("Its characters cannot be read. Save it as UTF-8."))


def remarks(path: Path) -> list[Text]:
    """Where the file may not mean what its writer thinks. `read_yaml` reports one that cannot be read."""
    try:
        text = text_in(contents_of(path))
        root = yaml.compose(text, _Loader)
    except (InputError, yaml.YAMLError):
        return []
    return list(dict.fromkeys(_remarks(root, text, path.name))) if root else []


def _remarks(node: yaml.Node, text: str, file: str) -> Iterator[Text]:
    for key, value in node.value if isinstance(node, yaml.MappingNode) else ():
        line = key.start_mark.line + 1
        if isinstance(key.value, str) and key.value != key.value.strip() and (hint := wide_sign(key.value)):
            yield placed(file, hint)
        if not isinstance(value, yaml.ScalarNode):
            yield from _remarks(value, text, file)
        elif key.value == "limit" and value.tag == _TAG + "null":
            yield Text(
                "{file}, line {line}: `limit` is blank, which was taken as no limit."
                " Write `limit: none` if that is meant, or remove the line for the usual limit.",
                file=file,
                line=line,
            )
        elif value.tag == _TAG + "str" and not value.style and _NUMBER_SIGN.match(text, value.end_mark.index):
            yield Text(
                '{file}, line {line}: `{key}` was read as "{value}", since # begins a comment. Put quotes'
                " around the whole text to keep the rest.",
                file=file,
                line=line,
                key=key.value,
                value=value.value,
            )
