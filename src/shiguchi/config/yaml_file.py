"""A YAML file, read so that it means what was typed."""

import codecs
import re
from collections.abc import Hashable, Iterator
from functools import lru_cache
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
    """A number that remembers how it was typed. A title may be `2024.10`, and a sheet's name `02`."""

    typed: str

    def typed_as(self, typed: str) -> Self:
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
        """Check the depth here too. The scanner reads far ahead, and is slow where brackets pile up."""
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
            self._count_aliased(node, self.depth, line)
        return node

    def _count_aliased(self, node: yaml.Node, depth: int, line: int) -> None:
        """Count all that an alias stands for, and refuse it if it is too large or too deep."""
        if not node.end_mark:  # the alias is inside its own node, so its depth has no end
            depth = MAX_DEPTH
        self._check_depth(depth, line)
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
            self._count_aliased(child, depth + 1, line)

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
        for key, _ in _pairs(node):
            if not isinstance(key, yaml.ScalarNode) or key.value == "<<":
                continue
            if key.value in seen:
                line = key.start_mark.line + 1
                text = Text('Line {line}: "{key}" is given twice. Join the two.', line=line, key=key.value)
                raise InputError(text)
            seen.add(key.value)
            key.tag = _TAG + "str"
        return super().construct_mapping(node, deep)


def _pairs(node: yaml.Node) -> list[tuple[yaml.Node, yaml.Node]]:
    """Return a mapping's keys with their values. Any other node has none."""
    if isinstance(node, yaml.MappingNode):
        return list(node.value)
    return []


def _children(node: yaml.Node) -> list[yaml.Node]:
    if isinstance(node, yaml.SequenceNode):
        return list(node.value)
    return [child for pair in _pairs(node) for child in pair]


def _text(loader: _Loader, node: yaml.ScalarNode) -> str:
    return loader.construct_scalar(node)


def _number(loader: _Loader, node: yaml.ScalarNode) -> object:
    """Read a decimal number, and leave anything else as text. YAML would read `010` as 8, `1:15` as 75."""
    typed = loader.construct_scalar(node)
    is_whole = node.tag == _TAG + "int"
    try:
        number = int(typed) if is_whole else float(typed)
    except ValueError:
        return typed
    if str(number) == typed:
        return number
    if is_whole:
        return _TypedInt(number).typed_as(typed)
    return _TypedFloat(number).typed_as(typed)


def _truth(loader: _Loader, node: yaml.ScalarNode) -> object:
    """Leave `no` and `on` as text, since they may be names. A key that wants true or false takes them."""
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
    """Read YAML text. Raises InputError, which gives the line."""
    try:
        return yaml.load(text, _Loader)
    except yaml.reader.ReaderError:
        raise _unreadable() from None
    except yaml.MarkedYAMLError as error:
        raise InputError(_invalid(error, text)) from None


def _invalid(error: yaml.MarkedYAMLError, text: str) -> Text:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    cause = Text(
        "Line {line} is not valid YAML ({cause}). Indent with spaces, close every bracket, and put"
        " quotes around a - and around a name that starts with *.",
        line=line,
        cause=error.problem,
    )
    # YAML often stops a line or two below the mistake.
    nearby = text.split("\n")[max(0, line - 3) : line]
    hints = [wide_sign(typed) for typed in nearby]
    return joined([cause, *filter(None, hints)], "\n")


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
    """Decode a file in any encoding that Windows editors save in. Returns None if none fits."""
    is_utf_16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encodings = ["utf-16"] if is_utf_16 else ["utf-8-sig", "cp932"]
    for encoding in encodings:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


def _unreadable() -> InputError:
    return InputError(Text("Its characters cannot be read. Save it as UTF-8."))


def remarks(path: Path) -> list[Text]:
    """Return a note for each place that may not mean what its writer thinks.

    A file that cannot be read gets none, because `read_yaml` reports it.
    """
    try:
        return list(_remarks_on(text_in(contents_of(path)), path.name))
    except (InputError, yaml.YAMLError):
        return []


@lru_cache(maxsize=8)  # the review page reads the same files at every click
def _remarks_on(text: str, file: str) -> tuple[Text, ...]:
    root = yaml.compose(text, _Loader)
    if root is None:
        return ()
    return tuple(dict.fromkeys(_remarks_under(root, text, file)))


def _remarks_under(node: yaml.Node, text: str, file: str) -> Iterator[Text]:
    for key, value in _pairs(node):
        line = key.start_mark.line + 1
        if isinstance(key.value, str) and key.value != key.value.strip():
            hint = wide_sign(key.value)
            if hint:
                yield placed(file, hint)
        if not isinstance(value, yaml.ScalarNode):
            yield from _remarks_under(value, text, file)
        elif key.value == "limit" and value.tag == _TAG + "null":
            yield Text(
                "{file}, line {line}: `limit` is blank, which was taken as no limit."
                " Write `limit: none` if that is meant, or remove the line for the usual limit.",
                file=file,
                line=line,
            )
        elif _is_cut_by_a_comment(value, text):
            yield Text(
                '{file}, line {line}: `{key}` was read as "{value}", since # begins a comment. Put quotes'
                " around the whole text to keep the rest.",
                file=file,
                line=line,
                key=key.value,
                value=value.value,
            )


def _is_cut_by_a_comment(value: yaml.ScalarNode, text: str) -> bool:
    """Whether an unquoted text is followed by something like ` #3`, which was probably meant as its end."""
    is_unquoted_text = value.tag == _TAG + "str" and not value.style
    return is_unquoted_text and bool(_NUMBER_SIGN.match(text, value.end_mark.index))
